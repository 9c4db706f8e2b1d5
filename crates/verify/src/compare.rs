//! Compares a program with direct evaluation, case by case.

use crate::direct::Evaluated;
use crate::oracle::{Case, Task};
use crate::shrink::{SHRINKING_WORK, shrink};
use crate::suspicious_stops::SuspiciousStops;
use crate::{
    Author, Finished, Found, Interpreter, Mismatch, Oracle, Report, Runner, SmallMeasure,
    StopReason, Stops, Verdict,
};
use prstv_algebra::{Term, Terms};
use prstv_stv::{Limit, Program};
use prstv_syntax::Work;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::sync::Mutex;

/// A stopped run has used all the time that its limit allows. So after this many suspicious stops,
/// the remaining cases are left untried.
const MOST_SUSPICIOUS_STOPS: usize = 3;

enum Outcome {
    Agreed { has_leftovers: bool },
    EvaluationStopped(StopReason),
    ProgramStopped(Limit),
    Mismatch(Found),
}

struct Comparison<'a> {
    oracle: &'a Oracle<'a>,
    runner: Runner<'a>,
    author: Author,
    suspicious: SuspiciousStops,
    /// The numbers of the cases that have had a suspicious stop so far.
    suspicious_cases: Mutex<BTreeSet<usize>>,
}

/// What a task found.
struct Tried {
    outcomes: Vec<Outcome>,
    /// For each branch, the first finished case that took it.
    first_takers: Vec<usize>,
}

impl Oracle<'_> {
    /// Tries the cases on all cores. The program must be over the definitions' own algebra.
    pub fn compare(&self, program: &Program, author: Author) -> Report {
        self.compare_showing(program, author, &|_| {})
    }

    /// Like [`Oracle::compare`], but calls `advance` with the fraction of all cases that each task
    /// has just finished.
    pub fn compare_showing(
        &self,
        program: &Program,
        author: Author,
        advance: &(dyn Fn(f64) + Sync),
    ) -> Report {
        let comparison = Comparison::new(self, Runner::with_coverage(program), author);
        let tried = self.tasks.par_iter().map(|task| comparison.try_task(task));
        let tried = tried.inspect(|_| advance(1.0 / self.tasks.len() as f64));
        comparison.report(&tried.collect::<Vec<Tried>>())
    }

    /// Tries the large cases on a program that takes its inputs with inverses, unless the `report`
    /// on the usual cases has not passed. A large case that a limit stops is left out, since a
    /// correct program may well be too slow for it.
    pub fn add_to(&self, report: &mut Report, program: &Program, author: Author) {
        if report.verdict() != Verdict::Passed {
            return;
        }
        let mut large = self.compare(program, author);
        report.large = large.agreed + large.mismatched;
        report.agreed += large.agreed;
        report.undefined += large.undefined;
        report.mismatched += large.mismatched;
        report.with_leftovers += large.with_leftovers;
        report.unreached_equations.retain(|equation| large.unreached_equations.contains(equation));
        if let Some(found) = large.small_measure {
            let smallest = self.copy_all(&mut report.terms, &large.terms, &found.smallest);
            let first = SmallMeasure { smallest, cases: 0, ..found };
            report.small_measure.get_or_insert(first).cases += found.cases;
        }
        if let Some(mismatch) = large.mismatch {
            // The report takes over the terms of the large cases.
            for stops in &mut report.stops {
                stops.first = self.copy_all(&mut large.terms, &report.terms, &stops.first);
            }
            if let Some(SmallMeasure { smallest, .. }) = &mut report.small_measure {
                *smallest = self.copy_all(&mut large.terms, &report.terms, smallest);
            }
            report.is_shrinking_cut_short = large.is_shrinking_cut_short;
            (report.mismatch, report.first_stopped) = (Some(mismatch), None);
            report.terms = large.terms;
        }
    }

    /// Whether [`Oracle::compare`] would give a verdict other than `Passed`. It stops at the first
    /// case that decides this.
    pub fn rejects(&self, program: &Program, author: Author) -> bool {
        let comparison = Comparison::new(self, Runner::new(program, Interpreter::Fast), author);
        let mut has_agreed = false;
        comparison.any(|terms, case, outcome| {
            has_agreed |= matches!(outcome, Outcome::Agreed { .. });
            matches!(outcome, Outcome::Mismatch(_))
                || comparison.is_suspicious(terms, case, outcome)
        }) || !has_agreed
    }

    /// Whether some case has a wrong result, leaves nodes, or is stopped.
    pub fn differs(&self, program: &Program) -> bool {
        Comparison::new(self, Runner::new(program, Interpreter::Fast), Author::Translator).any(
            |_, _, outcome| matches!(outcome, Outcome::Mismatch(_) | Outcome::ProgramStopped(_)),
        )
    }
}

impl<'a> Comparison<'a> {
    fn new(oracle: &'a Oracle<'a>, runner: Runner<'a>, author: Author) -> Comparison<'a> {
        let suspicious = SuspiciousStops::of(runner.program, author, oracle);
        Comparison { oracle, runner, author, suspicious, suspicious_cases: Mutex::default() }
    }

    fn is_suspicious(&self, terms: &Terms, case: &Case, outcome: &Outcome) -> bool {
        let Outcome::ProgramStopped(limit) = *outcome else { return false };
        self.suspicious.include(case, self.oracle.probes(terms, &case.arguments), limit)
    }

    fn suspicious_cases(&self) -> impl std::ops::DerefMut<Target = BTreeSet<usize>> {
        self.suspicious_cases.lock().expect("nothing panics while it is held")
    }

    /// The number of the last case that the report covers. Further suspicious stops can only lower
    /// it, so every case up to its final value is tried, in whatever order the tasks run.
    fn last_case(&self) -> usize {
        self.suspicious_cases()
            .iter()
            .nth(MOST_SUSPICIOUS_STOPS - 1)
            .copied()
            .unwrap_or(usize::MAX - 1)
    }

    /// Runs the cases in order, until `is_found` holds.
    fn any(&self, mut is_found: impl FnMut(&Terms, &Case, &Outcome) -> bool) -> bool {
        self.oracle.tasks.iter().any(|task| {
            let mut terms = task.terms.clone();
            task.cases
                .iter()
                .any(|case| is_found(&task.terms, case, &self.try_case(&mut terms, case, &mut [])))
        })
    }

    fn try_task(&self, task: &Task) -> Tried {
        let (mut terms, branches) = (task.terms.clone(), self.runner.branches().len());
        let mut tried = Tried { outcomes: Vec::new(), first_takers: vec![usize::MAX; branches] };
        for case in task.cases.iter().take_while(|case| case.number <= self.last_case()) {
            let mut taken = vec![false; branches];
            let outcome = self.try_case(&mut terms, case, &mut taken);
            if self.is_suspicious(&task.terms, case, &outcome) {
                self.suspicious_cases().insert(case.number);
            }
            if !matches!(outcome, Outcome::ProgramStopped(_)) {
                let takers = tried.first_takers.iter_mut().zip(taken).filter(|(_, taken)| *taken);
                takers.for_each(|(first, _)| *first = case.number.min(*first));
            }
            tried.outcomes.push(outcome);
        }
        tried
    }

    fn try_case(&self, terms: &mut Terms, case: &Case, taken: &mut [bool]) -> Outcome {
        match case.expected {
            Ok(expected) => self.judge(self.run(terms, &case.arguments, taken), expected),
            Err(reason) => Outcome::EvaluationStopped(reason),
        }
    }

    fn run(
        &self,
        terms: &mut Terms,
        arguments: &[Term],
        taken: &mut [bool],
    ) -> Result<Finished, Limit> {
        self.runner.covering(terms, arguments, self.oracle.settings.limits, taken)
    }

    fn judge(&self, run: Result<Finished, Limit>, expected: Option<Term>) -> Outcome {
        let mut finished = match run {
            Ok(finished) => finished,
            Err(limit) => return Outcome::ProgramStopped(limit),
        };
        Outcome::Mismatch(match finished.outputs.swap_remove(0) {
            Err(malformed) => Found::Malformed(malformed.reason),
            Ok(found) if found != expected => found.map_or(Found::NoRoot, Found::Term),
            Ok(_) if finished.leftover > 0 && self.author != Author::User => {
                Found::Leftovers(finished.leftover)
            }
            Ok(_) => return Outcome::Agreed { has_leftovers: finished.leftover > 0 },
        })
    }

    fn report(&self, tried: &[Tried]) -> Report {
        let (oracle, last) = (self.oracle, self.last_case());
        let mut report = Report {
            exhaustive: oracle.exhaustive,
            has_suspicious_stop: !self.suspicious_cases().is_empty(),
            unreached_equations: oracle.unreached_equations(),
            ..Report::default()
        };
        for (task, Tried { outcomes, .. }) in oracle.tasks.iter().zip(tried) {
            for (at, case) in task.cases.iter().enumerate() {
                report.random += usize::from(case.number >= oracle.exhaustive);
                if case.number <= last {
                    self.tally(&mut report, &task.terms, case, &outcomes[at]);
                } else {
                    report.untried += 1;
                }
            }
        }
        let is_unreached = |&(at, _): &(usize, _)| tried.iter().all(|t| t.first_takers[at] > last);
        let branches = self.runner.branches().iter().copied().enumerate().filter(is_unreached);
        report.unreached_branches = branches.map(|(_, branch)| branch).collect();
        report
    }

    fn tally(&self, report: &mut Report, terms: &Terms, case: &Case, outcome: &Outcome) {
        let arguments =
            |report: &mut Report| self.oracle.copy_all(&mut report.terms, terms, &case.arguments);
        let count_stop = |report: &mut Report, reason| {
            if let Some(stops) = report.stops.iter_mut().find(|stops| stops.reason == reason) {
                stops.cases += 1;
            } else {
                let first = arguments(report);
                report.stops.push(Stops { reason, cases: 1, first });
            }
        };
        if case.outruns_measure {
            if report.small_measure.is_none() {
                let arguments = arguments(report);
                report.small_measure = self.small_measure(&mut report.terms, arguments);
            }
            report.small_measure.iter_mut().for_each(|found| found.cases += 1);
        }
        match outcome {
            Outcome::EvaluationStopped(reason) => {
                report.evaluation_stopped += 1;
                count_stop(report, *reason);
            }
            Outcome::Agreed { has_leftovers } => {
                report.agreed += 1;
                report.undefined += usize::from(matches!(case.expected, Ok(None)));
                report.with_leftovers += usize::from(*has_leftovers);
            }
            Outcome::ProgramStopped(limit) => {
                report.program_stopped += 1;
                count_stop(report, StopReason::Program(*limit));
                if report.first_stopped.is_none() {
                    report.first_stopped = Some((arguments(report), *limit));
                }
            }
            Outcome::Mismatch(_) => {
                report.mismatched += 1;
                if report.mismatch.is_none() {
                    let arguments = arguments(report);
                    let work = Work::new(SHRINKING_WORK);
                    report.mismatch = self.smallest_mismatch(&mut report.terms, arguments, &work);
                    report.is_shrinking_cut_short =
                        work.left() == 0 && case.number >= self.oracle.exhaustive;
                }
            }
        }
    }

    /// With no cases counted yet.
    fn small_measure(&self, terms: &mut Terms, start: Vec<Term>) -> Option<SmallMeasure> {
        self.smallest(terms, start, &Work::new(SHRINKING_WORK), |_, arguments, evaluated| {
            Some(SmallMeasure {
                function: evaluated.outrun?,
                cases: 0,
                smallest: arguments.to_vec(),
            })
        })
    }

    fn smallest_mismatch(
        &self,
        terms: &mut Terms,
        start: Vec<Term>,
        work: &Work,
    ) -> Option<Mismatch> {
        let mut taken = vec![false; self.runner.branches().len()];
        self.smallest(terms, start, work, |terms, arguments, evaluated| {
            let expected = evaluated.expected.ok()?;
            let run = self.run(terms, arguments, &mut taken);
            let steps = run.as_ref().map_or(self.oracle.settings.limits.steps, |run| run.steps);
            _ = work.spend(steps.try_into().unwrap_or(usize::MAX));
            let Outcome::Mismatch(found) = self.judge(run, expected) else { return None };
            Some(Mismatch { arguments: arguments.to_vec(), expected, found })
        })
    }

    /// Shrinks a case. `fault` is given each candidate with its direct evaluation.
    fn smallest<T>(
        &self,
        terms: &mut Terms,
        start: Vec<Term>,
        work: &Work,
        mut fault: impl FnMut(&mut Terms, &[Term], Evaluated) -> Option<T>,
    ) -> Option<T> {
        let Oracle { definitions, function, .. } = *self.oracle;
        let sorts = &definitions[function].parameters;
        self.oracle.with_direct(|direct| {
            shrink(&definitions.algebra, terms, sorts, start, work, |terms, arguments| {
                let evaluated = direct.evaluate(terms, arguments);
                _ = work.spend(evaluated.work);
                fault(terms, arguments, evaluated)
            })
        })
    }
}
