//! Finds the recursive calls that are made before the loop or the lambda that holds them. In
//! `p(n + 1) = least[q <= b] q > p(n)`, the loop then takes the value of `p(n)` as a parameter, and
//! what is left is a plain recurrence.
//!
//! Such a call is made even if the loop would never come to it, so it must be sure to have a value.
//! That holds if every call of the recursion takes some argument apart and enlarges none, and
//! nothing that the recursion needs can be undefined.

use crate::captures::enclosed;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use prstv_check::Tree;
use prstv_check::tree::{Clause, DefinitionId, Node, NodeKind, Variable};
use rustc_hash::{FxHashMap, FxHashSet};
use std::mem::discriminant;

/// Each call, by its definition and its number there.
pub type Hoisted = FxHashSet<(DefinitionId, usize)>;

pub fn hoisted_calls(tree: &Tree) -> Hoisted {
    let callees = |id: DefinitionId| tree.definitions[id].nodes().filter_map(Node::callee);
    let mut graph = DiGraph::<(), ()>::new();
    tree.definitions.iter().for_each(|_| _ = graph.add_node(()));
    for id in 0..tree.definitions.len() {
        graph.extend_with_edges(callees(id).map(|callee| (id as u32, callee as u32)));
    }
    let (mut hoisted, mut may_be_undefined) = (Hoisted::default(), FxHashSet::default());
    for nodes in kosaraju_scc(&graph) {
        let recursion: FxHashSet<DefinitionId> = nodes.iter().map(|node| node.index()).collect();
        let is_partial = |&id: &DefinitionId| {
            let definition = &tree.definitions[id];
            definition.is_partial
                || definition.measure.is_some()
                || definition.program.is_some()
                || tree.signature(id).has_fault
                || tree.scope.modules[definition.module].is_foreign()
                || callees(id).any(|callee| may_be_undefined.contains(&callee))
        };
        if recursion.iter().any(is_partial) {
            may_be_undefined.extend(recursion);
        } else {
            hoisted.extend(in_recursion(tree, &recursion).unwrap_or_default());
        }
    }
    hoisted
}

/// `None` unless each call of the recursion is sure to return.
fn in_recursion(tree: &Tree, recursion: &FxHashSet<DefinitionId>) -> Option<Hoisted> {
    let mut hoisted = Hoisted::default();
    for &id in recursion {
        // Nothing is known of a function that is passed in.
        if tree.signature(id).parameters.iter().any(|&slot| tree.is_function(slot)) {
            return None;
        }
        for clause in &tree.definitions[id].clauses {
            let mut parts = Parts::of(clause);
            let mut pending = Vec::from_iter(clause.roots().map(|root| (root, false)));
            while let Some((node, is_enclosed)) = pending.pop() {
                if node.callee().is_some_and(|callee| recursion.contains(&callee)) {
                    if !parts.shrink_in(node) {
                        return None;
                    }
                    hoisted.extend(is_enclosed.then_some((id, node.number)));
                }
                if !is_enclosed {
                    parts.add_bindings(node);
                }
                let outside = node.parts.len() - enclosed(node).map_or(0, <[Node]>::len);
                pending.extend(
                    node.parts
                        .iter()
                        .enumerate()
                        .map(|(at, part)| (part, is_enclosed || at >= outside)),
                );
            }
        }
    }
    Some(hoisted)
}

/// The variables that hold an argument of the clause, or a part of one.
struct Parts<'a> {
    patterns: &'a [Node],
    known: FxHashMap<Variable, Part>,
}

#[derive(Clone, Copy)]
struct Part {
    argument: usize,
    is_proper: bool,
}

impl<'a> Parts<'a> {
    fn of(clause: &'a Clause) -> Parts<'a> {
        let mut parts = Parts { patterns: &clause.patterns, known: FxHashMap::default() };
        for (argument, pattern) in clause.patterns.iter().enumerate() {
            parts.add(pattern, Part { argument, is_proper: false });
        }
        parts
    }

    fn add(&mut self, pattern: &Node, part: Part) {
        if let NodeKind::Bind(variable) = pattern.kind {
            self.known.insert(variable, part);
        }
        let is_proper = part.is_proper || !matches!(pattern.kind, NodeKind::Successors(0, _));
        pattern.parts.iter().for_each(|inner| self.add(inner, Part { is_proper, ..part }));
    }

    fn part(&self, term: &Node) -> Option<Part> {
        let NodeKind::Variable(variable) = term.kind else { return None };
        self.known.get(&variable).copied()
    }

    fn add_bindings(&mut self, node: &Node) {
        match node.kind {
            NodeKind::Let(variable) => {
                self.known.extend(self.part(&node.parts[0]).map(|part| (variable, part)))
            }
            NodeKind::Case(_) => {
                node.parts[1..].chunks(2).for_each(|arm| self.add_arm(&arm[0], &node.parts[0]))
            }
            _ => {}
        }
    }

    fn add_arm(&mut self, pattern: &Node, subject: &Node) {
        if let (NodeKind::Tuple, NodeKind::Tuple) = (&pattern.kind, &subject.kind) {
            pattern
                .parts
                .iter()
                .zip(&subject.parts)
                .for_each(|(pattern, subject)| self.add_arm(pattern, subject));
        } else if let Some(part) = self.part(subject) {
            self.add(pattern, part);
        }
    }

    /// Whether each argument of the call is a part of the caller's in the same place, and one is a
    /// proper part.
    fn shrink_in(&self, call: &Node) -> bool {
        let is_proper = |(at, argument): (usize, &Node)| match self.part(argument) {
            Some(part) => (part.argument == at).then_some(part.is_proper),
            None => self.patterns.get(at).and_then(|pattern| rebuilt_part(pattern, argument)),
        };
        let found: Option<Vec<bool>> = call.parts.iter().enumerate().map(is_proper).collect();
        call.parts.len() == self.patterns.len() && found.is_some_and(|found| found.contains(&true))
    }
}

/// If the term spells out the pattern or a part of it: whether that part is proper.
fn rebuilt_part(pattern: &Node, term: &Node) -> Option<bool> {
    match (&pattern.kind, &term.kind) {
        _ if is_same(pattern, term) => Some(false),
        (NodeKind::Successors(more, _), NodeKind::Successors(fewer, _)) if fewer < more => {
            is_same(&pattern.parts[0], &term.parts[0]).then_some(true)
        }
        (NodeKind::Successors(0, _), _) => None,
        _ => pattern.parts.iter().find_map(|part| rebuilt_part(part, term)).map(|_| true),
    }
}

fn is_same(pattern: &Node, term: &Node) -> bool {
    let has_same_head = match (&pattern.kind, &term.kind) {
        (NodeKind::Bind(a), NodeKind::Variable(b))
        | (NodeKind::Successors(a, _), NodeKind::Successors(b, _)) => a == b,
        (NodeKind::Construct(a, _), NodeKind::Construct(b, _)) => a == b,
        (NodeKind::Digits(a, _), NodeKind::Digits(b, _)) => a == b,
        (NodeKind::Cons | NodeKind::List | NodeKind::Tuple, kind) => {
            discriminant(&pattern.kind) == discriminant(kind)
        }
        _ => false,
    };
    has_same_head
        && pattern.parts.len() == term.parts.len()
        && pattern.parts.iter().zip(&term.parts).all(|(a, b)| is_same(a, b))
}
