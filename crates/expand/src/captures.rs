//! A lambda, a `Pr` within a term, and the body of a bounded operator each become a function. What
//! they take from the clause around them becomes their first parameters.

use crate::written::Capture;
use prstv_check::tree::{Combinator, Node, NodeKind, Slot};
use std::collections::{BTreeMap, BTreeSet};

/// The parts of the node that go into its function. `None` if it does not become one.
pub fn enclosed(node: &Node) -> Option<&[Node]> {
    match node.kind {
        NodeKind::Bounded(..) => Some(&node.parts[1..]),
        NodeKind::Lambda(_) | NodeKind::Combinator(Combinator::Recurrence { .. }) => {
            Some(&node.parts)
        }
        _ => None,
    }
}

/// Each variable is bound once in a clause, so those that the function does not bind are free in it.
pub fn captures(function: &Node, is_hoisted: impl Fn(&Node) -> bool) -> Vec<(Capture, Slot)> {
    let (mut bound, mut used) = (BTreeSet::new(), BTreeMap::new());
    let mut pending = Vec::from_iter(enclosed(function).unwrap_or_default());
    while let Some(node) = pending.pop() {
        match node.kind {
            NodeKind::Call(_) if is_hoisted(node) => {
                used.insert(Capture::Result(node.number), node.slot);
                continue;
            }
            NodeKind::Bind(variable) | NodeKind::Let(variable) => {
                _ = bound.insert(Capture::Variable(variable))
            }
            NodeKind::Variable(variable) => _ = used.insert(Capture::Variable(variable), node.slot),
            NodeKind::Apply(variable, slot) => _ = used.insert(Capture::Variable(variable), slot),
            _ => {}
        }
        pending.extend(&node.parts);
    }
    used.into_iter().filter(|(capture, _)| !bound.contains(capture)).collect()
}

/// The sorts of the function's own parameters, and that of its result.
pub fn own_slots(function: &Node) -> (Vec<Slot>, Slot) {
    if let NodeKind::Combinator(Combinator::Recurrence { arguments, .. }) = &function.kind {
        return (arguments.to_vec(), function.slot);
    }
    let (patterns, body) = function.abstraction();
    (patterns.iter().map(|pattern| pattern.slot).collect(), body.slot)
}

/// The call in `x => f(x)`. Passing f itself on keeps a recursion from making ever new functions.
pub fn forwarded_call(function: &Node) -> Option<&Node> {
    let (patterns, body) = function.abstraction();
    let is_passed = |(pattern, argument): (&Node, &Node)| matches!((&pattern.kind, &argument.kind), (NodeKind::Bind(own), NodeKind::Variable(passed)) if own == passed);
    let is_call = matches!(body.kind, NodeKind::Call(_) | NodeKind::Apply(..));
    (is_call
        && patterns.len() == body.parts.len()
        && patterns.iter().zip(&body.parts).all(is_passed))
    .then_some(body)
}
