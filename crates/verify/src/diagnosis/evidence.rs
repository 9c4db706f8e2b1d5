//! Weighs a failing run's symptoms against the cases that pass, and against repairs.

use super::finding::{Confidence, Likeness, Oddity, Sighting, Symptom};
use super::observation::Observation;
use super::repair::repaired;
use crate::{Found, Interpreter, Mismatch, Oracle, Report, Runner};
use prstv_algebra::{Term, Terms};
use prstv_stv::{Limits, Program, input_structure, read_term};
use rustc_hash::FxHashSet;

/// How many of the smallest cases are watched for comparison, and for how many steps each.
const COMPARED_CASES: usize = 40;
const COMPARED_STEPS: u64 = 10_000;
/// Each repair compiles the program again.
const MOST_REPAIRS: usize = 40;

pub struct Evidence<'a> {
    program: &'a Program,
    mismatch: &'a Mismatch,
    terms: Terms,
    /// Enough for a repaired program, which may do the work that this one left out, or never halt.
    repair_limits: Limits,
    repairs: usize,
    passing: Vec<(Vec<Term>, Option<Term>)>,
    seen_passing: FxHashSet<Likeness>,
    passing_branches: FxHashSet<(usize, bool)>,
}

enum Repair {
    /// The case now agrees, and so do those that did.
    Mends,
    ChangesNothing,
    Unknown,
}

impl<'a> Evidence<'a> {
    pub fn gather(
        oracle: &Oracle<'_>,
        program: &'a Program,
        (report, mismatch): (&Report, &'a Mismatch),
        failing: &Observation,
    ) -> Evidence<'a> {
        let limits = Limits { steps: COMPARED_STEPS, ..oracle.settings.limits };
        let mut evidence = Evidence {
            program,
            mismatch,
            terms: report.terms.clone(),
            repair_limits: Limits { steps: 10 * failing.steps + 2 * COMPARED_STEPS, ..limits },
            repairs: 0,
            passing: Vec::new(),
            seen_passing: FxHashSet::default(),
            passing_branches: FxHashSet::default(),
        };
        let cases = oracle.tasks.iter().flat_map(|task| task.cases.iter().map(move |c| (task, c)));
        for (task, case) in cases.take(COMPARED_CASES) {
            let Ok(expected) = case.expected else { continue };
            let terms = &mut evidence.terms;
            let arguments = oracle.copy_all(terms, &task.terms, &case.arguments);
            let expected =
                expected.map(|term| terms.copy_from(&program.algebra, &task.terms, term));
            let Ok(input) = input_structure(program, terms, &arguments, limits.nodes) else {
                continue;
            };
            let run = Observation::of(program, &input, limits);
            let Some(end) = &run.end else { continue };
            let read = read_term(program, &program.outputs[0], end, terms);
            if read.is_ok_and(|found| found.map(|(term, _)| term) == expected) {
                evidence.passing.push((arguments, expected));
                evidence.seen_passing.extend(run.seen);
                evidence.passing_branches.extend(run.branches.into_keys());
            }
        }
        evidence
    }

    /// `None` if the symptom is harmless.
    pub fn weigh(&mut self, sighting: &Sighting) -> Option<Confidence> {
        let is_shared = self.seen_passing.contains(&sighting.likeness());
        match (self.try_repair(sighting), sighting.oddity) {
            (Repair::Mends, _) => Some(Confidence::Confirmed),
            (Repair::ChangesNothing, _) | (_, Oddity::Idiom) => None,
            _ if !is_shared => Some(Confidence::Likely),
            (_, Oddity::Grave) => Some(Confidence::Possible),
            (_, Oddity::Odd) => None,
        }
    }

    /// Whether the cases that pass reach this guard, and all go the other way.
    pub fn only_fails(&self, statement: usize, holds: bool) -> bool {
        self.passing_branches.contains(&(statement, !holds))
            && !self.passing_branches.contains(&(statement, holds))
    }

    /// Whether some case that passes enters a loop or a branch, and none has this symptom.
    pub fn only_failing_sees(&self, sighting: &Sighting) -> bool {
        self.passing_branches.iter().any(|&(_, holds)| holds)
            && !self.seen_passing.contains(&sighting.likeness())
    }

    fn try_repair(&mut self, sighting: &Sighting) -> Repair {
        let affordable = (self.repairs < MOST_REPAIRS).then(|| repaired(self.program, sighting));
        let Some(program) = affordable.flatten() else { return Repair::Unknown };
        self.repairs += 1;
        let runner = Runner::new(&program, Interpreter::Fast);
        let mut output = |arguments: &[Term]| {
            let finished = runner.on_terms(&mut self.terms, arguments, self.repair_limits);
            Some(finished.ok()?.outputs.swap_remove(0))
        };
        let Mismatch { arguments, expected, found } = self.mismatch;
        match (output(arguments), found) {
            (Some(Ok(now)), _) if now == *expected => {
                let agrees = |(input, result): &(Vec<_>, _)| output(input) == Some(Ok(*result));
                if self.passing.iter().all(agrees) { Repair::Mends } else { Repair::Unknown }
            }
            // A loop that goes on, and still comes to the same result, may hide a second mistake.
            _ if matches!(sighting.symptom, Symptom::LoopStalled(_)) => Repair::Unknown,
            (Some(Ok(Some(now))), Found::Term(before)) if now == *before => Repair::ChangesNothing,
            (Some(Ok(None)), Found::NoRoot) => Repair::ChangesNothing,
            (Some(Err(now)), Found::Malformed(before)) if now.reason == *before => {
                Repair::ChangesNothing
            }
            _ => Repair::Unknown,
        }
    }
}
