//! Traces a wrong output back to the step that left it so.

use super::finding::{Absence, Moment, Oddity, Sighting, Symptom};
use super::history::{Address, Gap, History};
use super::observation::Observation;
use crate::Found;
use prstv_stv::plain::Birth;
use prstv_stv::{Action, Id, Program, Statement, statements};
use rustc_hash::FxHashMap;

/// The first statement that may set the output's root.
fn root_setter(program: &Program) -> Option<usize> {
    let root = Some(program.outputs[0].root);
    let sets_root = |s: &Statement| matches!(&s.action, Action::Revise(r) if r.extends() == root);
    statements(&program.body).position(sets_root)
}

pub fn output_sighting(program: &Program, run: &Observation, found: &Found) -> Option<Sighting> {
    let (port, history) = (&program.outputs[0], &run.history);
    let constructors: Vec<Id> = port.constructors.iter().map(|&(_, id)| id).collect();
    let (symptom, at) = match (history.gap_in(&port.root.into()), found) {
        (Some((_, Gap::Inherited(origin))), _) => (origin.symptom, origin.at),
        (Some((_, Gap::Own(Absence::Contracted(at) | Absence::Deleted(at)))), _) => {
            (Symptom::OutputRemoved, at)
        }
        (Some((_, Gap::Own(Absence::NeverSet))), _) => {
            (Symptom::OutputSkipped, Moment { statement: root_setter(program)?, step: run.steps })
        }
        (None, Found::Malformed(_)) => malformation(history, port.root, &constructors)?,
        (None, _) if history.last_set(&[port.root]).is_none() => {
            (Symptom::OutputNotMoved, history.last_set(&constructors)?)
        }
        (None, _) => return None,
    };
    Some(Sighting { symptom, at, oddity: Oddity::Grave })
}

/// Walks down from the root to the first node that is not the value of exactly one entry, or that
/// is a part of itself.
fn malformation(history: &History, root: Id, constructors: &[Id]) -> Option<(Symptom, Moment)> {
    enum Visit {
        Enter(Birth, Address),
        Leave(Birth),
    }
    let mut makers = FxHashMap::<Birth, Vec<Address>>::default();
    for &id in constructors {
        for (arguments, &value) in &history.now.graphs[id.index()] {
            makers.entry(value).or_default().push((id, arguments.clone()));
        }
    }
    let latest = |entries: &[Address]| {
        entries.iter().filter_map(|entry| history.when_set(entry)).max_by_key(|at| at.step)
    };
    let mut is_open = FxHashMap::<Birth, bool>::default();
    let mut pending = vec![Visit::Enter(history.now.value(&root.into())?, (root, Vec::new()))];
    while let Some(visit) = pending.pop() {
        let (node, holder) = match visit {
            Visit::Enter(node, holder) => (node, holder),
            Visit::Leave(node) => {
                is_open.insert(node, false);
                continue;
            }
        };
        match (makers.get(&node).map_or(&[][..], Vec::as_slice), is_open.get(&node)) {
            (_, Some(false)) => {}
            ([], _) => {
                let removal = constructors.iter().find_map(|&id| history.when_unmade(id, node));
                return match removal {
                    Some(at) => Some((Symptom::ResultConsumed, at)),
                    None => Some((Symptom::ForeignNode, history.when_set(&holder)?)),
                };
            }
            ([maker], None) => {
                is_open.insert(node, true);
                pending.push(Visit::Leave(node));
                pending.extend(maker.1.iter().map(|&part| Visit::Enter(part, maker.clone())));
            }
            ([maker], Some(true)) => {
                return Some((Symptom::NodeReused, latest(&[maker.clone(), holder])?));
            }
            (several, _) => return Some((Symptom::NodeReused, latest(several)?)),
        }
    }
    None
}
