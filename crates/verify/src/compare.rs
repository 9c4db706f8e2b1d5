//! Compares a program with direct evaluation, case by case.

use crate::cases::Cases;
use crate::shrink::shrink;
use crate::{Author, ExternRunners, Found, Mismatch, Report, Runner, Settings};
use itertools::Itertools;
use prstv_algebra::{Term, Terms};
use prstv_pr::{Analysis, Budget, Definitions, Evaluator, FunctionId, Stop};
use prstv_stv::Program;
use prstv_translate::Externs;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

/// The cases that one task takes. It does not depend on the cores, so neither does the report.
const CASES_A_TASK: usize = 25;

/// A function's cases, with the result of direct evaluation on each.
pub struct Oracle<'a> {
    definitions: &'a Definitions,
    analysis: &'a Analysis,
    externs: ExternRunners<'a>,
    function: FunctionId,
    settings: Settings,
    exhaustive: usize,
    tasks: Vec<Task>,
}

struct Task {
    terms: Terms,
    cases: Vec<(Vec<Term>, Expected)>,
    applied: FxHashSet<(FunctionId, usize)>,
}

/// The value of a case, `None` if it is undefined; or that evaluation was stopped.
type Expected = Result<Option<Term>, Stopped>;

#[derive(Clone, Copy)]
struct Stopped;

enum Outcome {
    Agreed { has_leftovers: bool },
    ProgramStopped,
    Mismatch(Found),
}

impl<'a> Oracle<'a> {
    /// The function must need nothing unusable.
    pub fn new(
        definitions: &'a Definitions,
        analysis: &'a Analysis,
        externs: &'a Externs,
        function: FunctionId,
        settings: Settings,
    ) -> Oracle<'a> {
        let externs = ExternRunners::new(externs, settings.limits);
        let cases = Cases::of(definitions, analysis, function, &settings);
        let (exhaustive, tasks) = (cases.exhaustive, Vec::new());
        let mut oracle =
            Oracle { definitions, analysis, externs, function, settings, exhaustive, tasks };
        let chunks = cases.inputs.par_chunks(CASES_A_TASK);
        oracle.tasks = chunks.map(|inputs| oracle.task(&cases.terms, inputs)).collect();
        oracle
    }

    fn task(&self, source: &Terms, inputs: &[Vec<Term>]) -> Task {
        let algebra = &self.definitions.algebra;
        let mut evaluator = Evaluator::new(self.definitions, self.analysis, &self.externs);
        let (mut terms, mut cases) = (Terms::default(), Vec::new());
        for input in inputs {
            // What an evaluation builds on the way is dropped with `scratch`.
            let mut scratch = Terms::default();
            let arguments = copy_all(self.definitions, &mut scratch, source, input);
            let expected = self.evaluate(&mut evaluator, &mut scratch, &arguments);
            let expected =
                expected.map(|value| value.map(|t| terms.copy_from(algebra, &scratch, t)));
            cases.push((copy_all(self.definitions, &mut terms, source, input), expected));
        }
        let applied =
            self.definitions.function_ids().zip(&evaluator.applied).flat_map(|(id, flags)| {
                flags.iter().enumerate().filter(|&(_, &flag)| flag).map(move |(at, _)| (id, at))
            });
        Task { terms, cases, applied: applied.collect() }
    }

    fn evaluate(
        &self,
        evaluator: &mut Evaluator<'_>,
        terms: &mut Terms,
        arguments: &[Term],
    ) -> Expected {
        let budget = Budget { steps: self.settings.equations, nodes: self.settings.limits.nodes };
        match evaluator.call(terms, self.function, arguments, budget) {
            Ok(value) => Ok(Some(value)),
            Err(Stop::Undefined(_)) => Ok(None),
            Err(Stop::Steps | Stop::Nodes | Stop::Depth) => Err(Stopped),
        }
    }

    /// Tries every case. The program must be over the definitions' own algebra.
    pub fn compare(&self, program: &Program, author: Author) -> Report {
        let runner = Runner::with_coverage(program);
        let run_task = |task: &Task| {
            let (mut terms, mut taken) = (task.terms.clone(), vec![false; runner.branches().len()]);
            let mut run = |(arguments, expected): &(Vec<Term>, Expected)| {
                let expected = expected.ok()?;
                Some(self.try_case(&runner, author, &mut terms, arguments, expected, &mut taken))
            };
            (task.cases.iter().map(&mut run).collect::<Vec<Option<Outcome>>>(), taken)
        };
        let results: Vec<_> = self.tasks.par_iter().map(run_task).collect();

        let mut report = Report { exhaustive: self.exhaustive, ..Report::default() };
        for (task, (outcomes, _)) in self.tasks.iter().zip(&results) {
            for (case, outcome) in task.cases.iter().zip(outcomes) {
                self.tally(&mut report, &runner, author, (&task.terms, case), outcome.as_ref());
            }
        }
        let outcomes = results.iter().flat_map(|(outcomes, _)| outcomes);
        let stopped: Vec<usize> =
            outcomes.positions(|o| matches!(o, Some(Outcome::ProgramStopped))).collect();
        report.is_in_doubt = author.is_in_doubt(&stopped, report.agreed);
        report.random = report.agreed + report.mismatched + report.stopped() - report.exhaustive;
        let is_unreached = |&(at, _): &(usize, _)| !results.iter().any(|(_, taken)| taken[at]);
        let branches = runner.branches().iter().copied().enumerate().filter(is_unreached);
        report.unreached_branches = branches.map(|(_, branch)| branch).collect();
        for id in self.analysis.needed_by(self.function) {
            let equations = (0..self.definitions[id].equations().len()).map(|at| (id, at));
            let is_unreached =
                |equation: &_| !self.tasks.iter().any(|t| t.applied.contains(equation));
            report.unreached_equations.extend(equations.filter(is_unreached));
        }
        report
    }

    /// Whether [`Oracle::compare`] would not pass the program. This ends at the first mismatch.
    pub fn rejects(&self, program: &Program, author: Author) -> bool {
        let (mut agreed, mut stopped) = (0, Vec::new());
        self.any_outcome(program, author, |case, outcome| {
            match outcome {
                Outcome::Agreed { .. } => agreed += 1,
                Outcome::ProgramStopped => stopped.push(case),
                Outcome::Mismatch(_) => return true,
            }
            author == Author::User && !stopped.is_empty()
        }) || agreed == 0
            || author.is_in_doubt(&stopped, agreed)
    }

    /// Whether some case has a wrong result, leaves nodes, or is stopped.
    pub fn differs(&self, program: &Program) -> bool {
        self.any_outcome(program, Author::Translator, |_, outcome| {
            !matches!(outcome, Outcome::Agreed { .. })
        })
    }

    /// Runs the cases in order, each with its number, until `is_found` holds.
    fn any_outcome(
        &self,
        program: &Program,
        author: Author,
        mut is_found: impl FnMut(usize, Outcome) -> bool,
    ) -> bool {
        let runner = Runner::new(program, crate::Interpreter::Fast);
        self.tasks.iter().zip((0..).step_by(CASES_A_TASK)).any(|(task, first)| {
            let mut terms = task.terms.clone();
            (first..).zip(&task.cases).any(|(case, (arguments, expected))| {
                expected.is_ok_and(|expected| {
                    is_found(
                        case,
                        self.try_case(&runner, author, &mut terms, arguments, expected, &mut []),
                    )
                })
            })
        })
    }

    fn try_case(
        &self,
        runner: &Runner<'_>,
        author: Author,
        terms: &mut Terms,
        arguments: &[Term],
        expected: Option<Term>,
        taken: &mut [bool],
    ) -> Outcome {
        let Ok(mut finished) = runner.covering(terms, arguments, self.settings.limits, taken)
        else {
            return Outcome::ProgramStopped;
        };
        Outcome::Mismatch(match finished.outputs.swap_remove(0) {
            Err(malformed) => Found::Malformed(malformed.0),
            Ok(found) if found != expected => found.map_or(Found::NoRoot, Found::Term),
            Ok(_) if finished.leftover > 0 && author != Author::User => {
                Found::Leftovers(finished.leftover)
            }
            Ok(_) => return Outcome::Agreed { has_leftovers: finished.leftover > 0 },
        })
    }

    fn tally(
        &self,
        report: &mut Report,
        runner: &Runner<'_>,
        author: Author,
        (terms, (arguments, expected)): (&Terms, &(Vec<Term>, Expected)),
        outcome: Option<&Outcome>,
    ) {
        let arguments =
            |report: &mut Report| copy_all(self.definitions, &mut report.terms, terms, arguments);
        match outcome {
            None => report.evaluation_stopped += 1,
            Some(Outcome::Agreed { has_leftovers }) => {
                report.agreed += 1;
                report.undefined += usize::from(matches!(expected, Ok(None)));
                report.with_leftovers += usize::from(*has_leftovers);
            }
            Some(Outcome::ProgramStopped) => {
                report.program_stopped += 1;
                if report.first_stopped.is_none() {
                    report.first_stopped = Some(arguments(report));
                }
            }
            Some(Outcome::Mismatch(_)) => {
                report.mismatched += 1;
                if report.mismatch.is_none() {
                    let arguments = arguments(report);
                    report.mismatch =
                        self.smallest_mismatch(runner, author, &mut report.terms, arguments);
                }
            }
        }
    }

    fn smallest_mismatch(
        &self,
        runner: &Runner<'_>,
        author: Author,
        terms: &mut Terms,
        start: Vec<Term>,
    ) -> Option<Mismatch> {
        let mut evaluator = Evaluator::new(self.definitions, self.analysis, &self.externs);
        let mut taken = vec![false; runner.branches().len()];
        let mismatch_on = |terms: &mut Terms, arguments: &[Term]| {
            let expected = self.evaluate(&mut evaluator, terms, arguments).ok()?;
            match self.try_case(runner, author, terms, arguments, expected, &mut taken) {
                Outcome::Mismatch(found) => {
                    Some(Mismatch { arguments: arguments.to_vec(), expected, found })
                }
                _ => None,
            }
        };
        let sorts = &self.definitions[self.function].parameters;
        shrink(&self.definitions.algebra, terms, sorts, start, mismatch_on)
    }
}

fn copy_all(
    definitions: &Definitions,
    terms: &mut Terms,
    source: &Terms,
    all: &[Term],
) -> Vec<Term> {
    all.iter().map(|&term| terms.copy_from(&definitions.algebra, source, term)).collect()
}
