//! Finds the calls that are likely to be made twice on the same arguments in one use of a clause.
//! Each keeps its last arguments and its result, so that `f(n) + f(n)` makes one call.

use crate::outcome::Counting;
use prstv_check::tree::{Clause, LambdaKind, Node, NodeKind};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::mem::discriminant;

/// Groups of calls that look alike. The calls of a group may share what they keep.
pub fn repeated_calls(clause: &Clause, counting: Counting) -> Vec<Vec<&Node>> {
    let nodes: Vec<&Node> = clause.roots().flat_map(Node::all).collect();
    let first = nodes[0].number;
    // The reversed walk meets each node after its parts.
    let (mut looks, mut ends) = (vec![0; nodes.len()], vec![0; nodes.len()]);
    for (at, node) in nodes.iter().enumerate().rev() {
        let (number, text) = match &node.kind {
            NodeKind::Variable(variable) => (*variable, ""),
            NodeKind::Construct(head, _) => (head.0 as usize, ""),
            NodeKind::Call(callee) => (callee.definition, ""),
            NodeKind::Successors(times, _) => (*times, ""),
            NodeKind::Operator(operator) => (0, operator.sign()),
            NodeKind::Digits(text, _) | NodeKind::Text(text) => (0, text.as_str()),
            _ => (0, ""),
        };
        let own = FxBuildHasher.hash_one((discriminant(&node.kind), number, text));
        let parts = node.parts.iter().map(|part| looks[part.number - first]);
        looks[at] = parts.fold(own, |look, part| FxBuildHasher.hash_one((look, part)));
        ends[at] = node.parts.last().map_or(at, |last| ends[last.number - first]);
    }

    let (mut groups, mut end_of_loop) = (FxHashMap::<u64, (Vec<&Node>, bool)>::default(), None);
    for (at, node) in nodes.into_iter().enumerate() {
        match node.kind {
            // A run of STV makes the calls of a loop in each turn, so unary counting does too.
            NodeKind::Bounded(..) | NodeKind::Lambda(LambdaKind::Written)
                if counting == Counting::Direct =>
            {
                end_of_loop = end_of_loop.max(Some(ends[at]));
            }
            NodeKind::Call(_) => {
                let (calls, is_in_loop) = groups.entry(looks[at]).or_default();
                calls.push(node);
                *is_in_loop |= end_of_loop >= Some(at);
            }
            _ => {}
        }
    }
    let repeated =
        groups.into_values().filter(|(calls, is_in_loop)| calls.len() > 1 || *is_in_loop);
    repeated.map(|(calls, _)| calls).collect()
}
