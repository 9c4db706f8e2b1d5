//! A run at the level of the proof. Its steps are stretches of the recording, each of which finds a
//! node, copies a term or applies an equation. Every value in them is read off the recorded
//! structure, and none comes from direct evaluation.

mod calls;
mod events;
mod playback;
#[cfg(test)]
mod tests;
mod wording;
mod written;

use super::Origin;
use crate::instance::Instance;
use crate::run::{Guide, Recording};
use prstv_translate::Source;
use serde::Serialize;

/// The line of the pane of equations that shows each part of the definitions.
pub type SourceLines = rustc_hash::FxHashMap<Source, usize>;

#[derive(Default, Serialize)]
pub struct Proof {
    /// The first is the input, and ends with step 0 of the recording.
    pub steps: Vec<ProofStep>,
    /// In the order in which they begin.
    pub calls: Vec<ShownCall>,
}

#[derive(Default, Serialize)]
pub struct ProofStep {
    /// The last step of the recording that belongs to it.
    pub last: usize,
    /// Empty if the sentence of that last step says it all.
    pub text: String,
    /// The call that it is about, by its position in [`Proof::calls`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub call: Option<usize>,
    /// That call's equation; then that of the outermost call which ends with it, if there is one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub instances: Vec<Instance>,
    /// The line of the first of those in the pane of equations.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub equation: Option<usize>,
    /// The nodes that it is about, each with the term of STV that denotes it, or else with its part
    /// in the call.
    pub focus: Vec<(String, usize)>,
}

#[derive(Serialize)]
pub struct ShownCall {
    pub text: String,
    pub caller: Option<usize>,
    /// The steps of the recording during which it is open.
    pub first: usize,
    pub last: usize,
    /// For a pass of its caller's scan: the pointer r, the node ν, and r(ν).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub row: Option<(u32, usize, Option<usize>)>,
    /// What its frame takes: the step, the pointer, and the node.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub saved: Vec<(usize, u32, usize)>,
}

impl Proof {
    pub fn of(
        guide: &Guide<'_>,
        recording: &Recording,
        origin: Origin<'_>,
        sources: &SourceLines,
    ) -> Proof {
        match origin {
            Origin::Translated(project, _) => {
                let history = events::History::of(guide, recording, &project.definitions);
                wording::word(history, &project.definitions, sources)
            }
            Origin::Written(_) => {
                let lines = origin.statement_lines(guide.program);
                Proof { steps: written::steps(guide, recording, &lines), calls: Vec::new() }
            }
        }
    }
}
