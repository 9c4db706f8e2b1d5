//! Finds why a written program failed, from the plain interpreter's run of the failing case.
//!
//! Correct programs are full of steps that do nothing. So `observation` and `output` only collect
//! symptoms, and `evidence` decides which of them to blame.

mod evidence;
mod finding;
mod history;
mod last_resort;
mod observation;
mod output;
mod repair;

pub use finding::{Absence, Confidence, Finding, Moment, Stall, Symptom};

use crate::{Mismatch, Oracle, Report};
use evidence::Evidence;
use itertools::Itertools;
use last_resort::last_resort;
use observation::Observation;
use output::output_sighting;
use prstv_algebra::Term;
use prstv_stv::{Limits, Program, input_structure};

/// A longer run is not followed. A lesson could not show its later steps either.
const MOST_STEPS: u64 = 100_000;
const MOST_FINDINGS: usize = 3;

impl Oracle<'_> {
    /// What explains the report's mismatch, the best first; or else, which loop a suspicious stop
    /// cut short. The report must be of this program.
    pub fn diagnose(&self, program: &Program, report: &Report) -> Vec<Finding> {
        let findings = match (&report.mismatch, &report.first_stopped) {
            (Some(mismatch), _) => self.diagnose_mismatch(program, report, mismatch),
            (None, Some((arguments, _))) if report.has_suspicious_stop => {
                let run = self.observe(program, report, arguments);
                run.and_then(|run| unfinished_loop(&run)).map(|finding| vec![finding])
            }
            (None, _) => None,
        };
        findings.unwrap_or_default()
    }

    fn observe(&self, program: &Program, report: &Report, case: &[Term]) -> Option<Observation> {
        let Limits { steps, nodes } = self.settings.limits;
        let input = input_structure(program, &report.terms, case, nodes).ok()?;
        Some(Observation::of(program, &input, Limits { steps: steps.min(MOST_STEPS), nodes }))
    }

    fn diagnose_mismatch(
        &self,
        program: &Program,
        report: &Report,
        mismatch: &Mismatch,
    ) -> Option<Vec<Finding>> {
        let run = self.observe(program, report, &mismatch.arguments).filter(|r| r.end.is_some())?;
        if mismatch.expected.is_some() && !run.ever_set.contains(&program.outputs[0].root) {
            let (symptom, confidence) = (Symptom::OutputNeverSet, Confidence::Confirmed);
            return Some(vec![Finding { symptom, statement: None, step: run.steps, confidence }]);
        }
        let mut evidence = Evidence::gather(self, program, (report, mismatch), &run);
        // What is wrong with the output is often the effect of an earlier symptom, so it comes last.
        let in_order = run.sightings.iter().cloned().sorted_by_key(|sighting| sighting.at.step);
        let sightings = in_order.chain(output_sighting(program, &run, &mismatch.found));
        let weighed = sightings.filter_map(|s| evidence.weigh(&s).map(|weight| s.finding(weight)));
        let findings = best(weighed.collect());
        if findings.is_empty() {
            return Some(vec![last_resort(program, report, &run, &evidence)]);
        }
        Some(findings)
    }
}

/// The findings that have the most confidence. Each statement and each undefined term has only one.
fn best(findings: Vec<Finding>) -> Vec<Finding> {
    let most_confident = findings.into_iter().min_set_by_key(|finding| finding.confidence);
    let subject = |finding: &Finding| match &finding.symptom {
        Symptom::Undefined { term, .. } => (Some(term.head), None),
        _ => (None, finding.statement),
    };
    let distinct = most_confident.into_iter().unique_by(|f| f.statement).unique_by(subject);
    distinct.take(MOST_FINDINGS).collect()
}

/// Of the loops that were running, the one that had made the most passes.
fn unfinished_loop(run: &Observation) -> Option<Finding> {
    let open = run.open_loops.iter().max_by_key(|open| open.passes)?;
    Some(Finding {
        symptom: Symptom::LoopUnfinished { passes: open.passes },
        statement: Some(open.at.statement),
        step: run.branches[&(open.at.statement, true)].step,
        confidence: Confidence::Possible,
    })
}
