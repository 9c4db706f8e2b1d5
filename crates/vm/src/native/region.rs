//! The operations that are compiled together, and the places where a run can enter them.

use crate::code::{Code, Edge, Operation};

pub struct Region {
    /// For each operation, whether it is compiled.
    pub holds: Vec<bool>,
    pub size: usize,
    /// The start of the program and of each loop's pass, where those are compiled.
    pub entries: Vec<usize>,
    /// For each operation, its position among the entries.
    pub entry_numbers: Vec<Option<u32>>,
}

impl Region {
    pub fn whole(code: &Code) -> Region {
        Region::of(code, |_| true)
    }

    pub fn of(code: &Code, is_hot: impl Fn(usize) -> bool) -> Region {
        let mut holds = vec![false; code.operations.len()];
        for at in (0..holds.len()).filter(|&at| is_hot(at)) {
            holds[at..][..unfused(code, at).1].fill(true);
        }
        let tops = code.operations.iter().filter_map(|operation| match operation {
            Operation::Repeat { edge, .. } | Operation::RepeatIfDefined { edge, .. } => {
                Some(edge.to as usize)
            }
            _ => None,
        });
        let (mut entries, mut entry_numbers) = (Vec::new(), vec![None; holds.len()]);
        for at in std::iter::once(0).chain(tops).filter(|&at| holds[at]) {
            if entry_numbers[at].is_none() {
                entry_numbers[at] = Some(entries.len() as u32);
                entries.push(at);
            }
        }
        Region { size: holds.iter().filter(|&&it| it).count(), holds, entries, entry_numbers }
    }

    pub fn operations(&self) -> impl Iterator<Item = usize> {
        (0..self.holds.len()).filter(|&at| self.holds[at])
    }
}

pub fn switch_edges(code: &Code, first: u32, mask: u32) -> &[Edge] {
    &code.switches[first as usize..][..=mask as usize]
}

/// In order.
pub fn distinct(edges: &[Edge]) -> Vec<Edge> {
    let mut edges = edges.to_vec();
    edges.sort_unstable();
    edges.dedup();
    edges
}

/// The first of the operations that the one `at` a position does, and how many it does. The others
/// still follow it, and machine code gains nothing from their being fused.
pub fn unfused(code: &Code, at: usize) -> (Operation, usize) {
    use Operation::*;
    match code.operations[at] {
        LoadTwice(load, _)
        | LoadAndMove { load, .. }
        | LoadAndJumpIfUnequal { load, .. }
        | LoadAndJumpIfDefined { load, .. } => (Load(load), 2),
        MoveTwice { to, from } => (Move { to: to[0], from: from[0] }, 2),
        UnmarkAndLoad { set, at, .. } => (Unmark { set, at }, 2),
        MarkAll { set, tuple, count } => {
            (Mark { set, at: code.tuples[tuple as usize] }, count as usize)
        }
        single => (single, 1),
    }
}
