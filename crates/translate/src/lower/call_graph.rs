//! What follows from the calls between routines: rank, partiality and the cost of inlining.

use super::{Block, Body, End, Lowered, RoutineId, Step};
use crate::Externs;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use prstv_stv::{Action, Statement, statements};

pub fn summarise(lowered: &mut Lowered, externs: &Externs) {
    let mut graph = DiGraph::<(), ()>::new();
    lowered.routines.iter().for_each(|_| _ = graph.add_node(()));
    for (caller, routine) in (0u32..).zip(&lowered.routines) {
        graph.extend_with_edges(routine.callees.iter().map(|callee| (caller, callee.0 as u32)));
        // The members of a recurrence are scanned together, even if a known test cut a call out.
        if let Some(recurrence) = &routine.recurrence {
            let first = recurrence.members[0].0 as u32;
            graph.extend_with_edges([(caller, first), (first, caller)]);
        }
    }
    let mut is_summarised = vec![false; lowered.routines.len()];
    for nodes in kosaraju_scc(&graph) {
        let is_recursive = nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
        let members: Vec<RoutineId> = nodes.iter().map(|node| RoutineId(node.index())).collect();
        let (mut rank, mut is_partial, mut weight) = (0, false, 0u64);
        for routine in members.iter().map(|&member| &lowered[member]) {
            weight = weight.saturating_add(routine.weight);
            match &routine.body {
                Body::Code(block) => is_partial |= can_fail(block),
                Body::Extern(function) => {
                    let body = &externs[function].body;
                    (rank, is_partial) = (loop_depth(body) + 1, true);
                    weight = statements(body).count() as u64;
                }
            }
            for callee in routine.callees.iter().filter(|callee| is_summarised[callee.0]) {
                rank = rank.max(lowered[*callee].rank);
                is_partial |= lowered[*callee].is_partial;
                weight = weight.saturating_add(lowered[*callee].inlined_weight);
            }
        }
        for member in members {
            let routine = &mut lowered.routines[member.0];
            (routine.is_recursive, routine.is_partial) = (is_recursive, is_partial);
            (routine.rank, routine.inlined_weight) = (rank + usize::from(is_recursive), weight);
            is_summarised[member.0] = true;
            lowered.order.push(member);
        }
    }
}

/// Whether the block's own code can make its result undefined.
fn can_fail(block: &Block) -> bool {
    let step_fails = |step: &Step| match step {
        Step::Nested(_, inner) => can_fail(inner),
        other => matches!(other, Step::Require(_)),
    };
    block.steps.iter().any(step_fails)
        || match &block.end {
            End::Branch(_, a, b) | End::Otherwise(a, b) => can_fail(a) || can_fail(b),
            other => matches!(other, End::Undefined),
        }
}

fn loop_depth(block: &[Statement]) -> usize {
    let depth = |statement: &Statement| {
        let inner = statement.blocks().map(|block| loop_depth(block)).max().unwrap_or(0);
        inner + usize::from(matches!(statement.action, Action::Do { .. }))
    };
    block.iter().map(depth).max().unwrap_or(0)
}
