//! Where to start looking, when every step did what it says.

use super::evidence::Evidence;
use super::finding::{Confidence, Finding, Moment, Symptom};
use super::observation::Observation;
use crate::Report;
use itertools::Itertools;
use prstv_stv::{Action, Program, statements};

pub fn last_resort(
    program: &Program,
    report: &Report,
    run: &Observation,
    evidence: &Evidence<'_>,
) -> Finding {
    let all = statements(&program.body).collect_vec();
    let is_unreached = |statement, holds| {
        report.unreached_branches.iter().any(|b| (b.statement, b.guard_holds) == (statement, holds))
    };
    let odd_guard = |(&(statement, holds), &at): (&(usize, bool), &Moment)| {
        let symptom = match all[statement].action {
            Action::Do { .. } if is_unreached(statement, true) => Symptom::LoopNeverEntered,
            Action::If { .. } if evidence.only_fails(statement, holds) => {
                Symptom::FailingBranch { holds }
            }
            Action::If { .. } if is_unreached(statement, !holds) => {
                Symptom::OneSidedBranch { holds }
            }
            _ => return None,
        };
        Some((symptom, Some(at)))
    };
    // A guard that always goes one way may only be cautious, so the others come first.
    let guard = run.branches.iter().filter_map(odd_guard).min_by_key(|(symptom, at)| {
        (matches!(symptom, Symptom::OneSidedBranch { .. }), at.map(|at| at.step))
    });
    // A walk may read past its end on purpose, but then it would do so in the cases that pass too.
    let undefined = run.sightings.iter().find(|sighting| {
        matches!(sighting.symptom, Symptom::Undefined { .. })
            && evidence.only_failing_sees(sighting)
    });
    let undefined = undefined.map(|sighting| (sighting.symptom.clone(), Some(sighting.at)));
    let (symptom, at) = guard.or(undefined).unwrap_or_else(|| last_change(program, run));
    let (statement, step) = (at.map(|at| at.statement), at.map_or(run.steps, |at| at.step));
    Finding { symptom, statement, step, confidence: Confidence::Possible }
}

fn last_change(program: &Program, run: &Observation) -> (Symptom, Option<Moment>) {
    let (port, history) = (&program.outputs[0], &run.history);
    let (last, root) =
        (history.last_set(&port.ids().collect_vec()), history.now.value(&port.root.into()));
    let is_built_on_root = port.constructors.iter().any(|&(_, id)| {
        let entries = history.now.graphs[id.index()].keys();
        let mut above =
            entries.filter(|arguments| root.is_some_and(|root| arguments.contains(&root)));
        above.any(|arguments| last.is_some() && history.when_set(&(id, arguments.clone())) == last)
    });
    (if is_built_on_root { Symptom::OutputNotMoved } else { Symptom::LastChange }, last)
}
