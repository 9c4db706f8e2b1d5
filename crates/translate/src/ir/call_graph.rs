//! What follows from the calls between routines: which are recursive, which can be undefined, and
//! how large each becomes when its calls are written out.

use super::syntax::{Body, CodeBlock, End, Instruction, Routine, RoutineId, Routines};
use crate::interface::Externs;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use prstv_stv::{Action, Statement, statements};
use std::ops::Index;

#[derive(Debug)]
pub struct CallGraph {
    summaries: Vec<Summary>,
    /// Each routine after those that it calls, except within a recursion.
    pub order: Vec<RoutineId>,
}

#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// Once for each call in its code.
    pub callees: Vec<RoutineId>,
    pub is_recursive: bool,
    /// Whether its result can be undefined.
    pub is_partial: bool,
    /// The most levels of recursion that a chain of calls from it passes through; see `docs/clock.md`.
    pub rank: usize,
    /// The size of its own code, in instructions and blocks.
    pub weight: u64,
    /// The same with every call written out.
    pub inlined_weight: u64,
}

impl CallGraph {
    pub fn of(routines: &Routines, externs: &Externs) -> CallGraph {
        let summaries = routines.list.iter().map(|routine| own_summary(routine, externs)).collect();
        let mut graph = CallGraph { summaries, order: Vec::new() };
        let mut is_summarised = vec![false; routines.list.len()];
        for (members, is_recursive) in graph.components(routines) {
            let (mut rank, mut is_partial, mut weight) = (0, false, 0u64);
            for member in members.iter().map(|&member| &graph[member]) {
                let callees = member.callees.iter().filter(|callee| is_summarised[callee.0]);
                for part in callees.map(|&callee| &graph[callee]).chain([member]) {
                    rank = rank.max(part.rank);
                    is_partial |= part.is_partial;
                    weight = weight.saturating_add(part.inlined_weight);
                }
            }
            let levels = members.iter().map(|&member| routines[member].levels).max();
            rank += levels.filter(|_| is_recursive).unwrap_or(0);
            for member in members {
                let summary = &mut graph.summaries[member.0];
                (summary.is_recursive, summary.is_partial) = (is_recursive, is_partial);
                (summary.rank, summary.inlined_weight) = (rank, weight);
                is_summarised[member.0] = true;
                graph.order.push(member);
            }
        }
        graph
    }

    /// The sets of routines that call each other, callees first, and whether each is a recursion.
    fn components(&self, routines: &Routines) -> Vec<(Vec<RoutineId>, bool)> {
        let mut graph = DiGraph::<(), ()>::new();
        for _ in &routines.list {
            graph.add_node(());
        }
        for (caller, (routine, summary)) in (0u32..).zip(routines.list.iter().zip(&self.summaries))
        {
            graph.extend_with_edges(summary.callees.iter().map(|callee| (caller, callee.0 as u32)));
            // The members of a recurrence are scanned together, even where lowering has dropped a
            // call because its branch is never taken.
            if let Some(recurrence) = &routine.recurrence {
                let first = recurrence.members[0].0 as u32;
                graph.extend_with_edges([(caller, first), (first, caller)]);
            }
        }
        let mut components = Vec::new();
        for nodes in kosaraju_scc(&graph) {
            let is_recursive = nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
            components.push((nodes.iter().map(|n| RoutineId(n.index())).collect(), is_recursive));
        }
        components
    }
}

/// What holds of a routine before its callees are taken into account.
fn own_summary(routine: &Routine, externs: &Externs) -> Summary {
    match &routine.body {
        Body::Code(code) => {
            let weight = code.blocks().map(|block| 1 + block.instructions.len() as u64).sum();
            Summary {
                callees: code.calls().map(|(_, call)| call.callee).collect(),
                is_partial: code.blocks().any(can_be_undefined),
                weight,
                inlined_weight: weight,
                ..Summary::default()
            }
        }
        Body::Extern(function) => {
            let body = &externs[function].body;
            Summary {
                is_partial: true,
                rank: loop_depth(body) + 1,
                inlined_weight: statements(body).count() as u64,
                ..Summary::default()
            }
        }
    }
}

fn can_be_undefined(block: &CodeBlock) -> bool {
    let is_requirement = |instruction| matches!(instruction, &Instruction::Require(_));
    matches!(block.end, End::Undefined) || block.instructions.iter().any(is_requirement)
}

fn loop_depth(block: &[Statement]) -> usize {
    let depth = |statement: &Statement| {
        let inner = statement.blocks().map(|block| loop_depth(block)).max().unwrap_or(0);
        inner + usize::from(matches!(statement.action, Action::Do { .. }))
    };
    block.iter().map(depth).max().unwrap_or(0)
}

impl Index<RoutineId> for CallGraph {
    type Output = Summary;
    fn index(&self, id: RoutineId) -> &Summary {
        &self.summaries[id.0]
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Example;
    use itertools::Itertools;

    #[test]
    fn rank_and_partiality_pass_from_callees_to_callers() {
        let example = Example::new(
            "partial pred\npred(s(n)) = n\n\
             add(z, y) = y\nadd(s(n), y) = s(add(n, y))\n\
             mul(z, y) = z\nmul(s(n), y) = add(y, mul(n, y))\n\
             f(x) = pred(mul(x, x))",
        );
        let unit = example.unit();
        let line = |&id: &_| {
            let super::Summary { is_recursive, is_partial, rank, .. } = unit.graph[id];
            let name = &unit.routines[id].name;
            format!("{name}: rank {rank}, recursive {is_recursive}, partial {is_partial}")
        };
        insta::assert_snapshot!(unit.graph.order.iter().map(line).join("\n"), @"
        add: rank 1, recursive true, partial false
        pred: rank 0, recursive false, partial true
        mul: rank 2, recursive true, partial false
        f: rank 2, recursive false, partial true
        ");
    }
}
