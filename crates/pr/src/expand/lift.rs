//! Makes a definition of each lambda. The variables that it captures become its first parameters.

use crate::ast::Name;
use crate::check::{Signature, Solution};
use crate::tree::{Callee, Clause, Definition, DefinitionId, Node, NodeKind, Role, Slot};
use crate::Variable;
use itertools::Itertools;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// Lifts the lambdas of the definitions that were solved last, and appends them to those.
pub fn lift_lambdas(definitions: &mut Vec<Definition>, solution: &mut Solution) {
    let (first, mut lifted) = (solution.signatures.len() - definitions.len(), Vec::new());
    for (owner, definition) in (first..).zip(definitions.iter_mut()) {
        if solution.signatures[owner].has_fault {
            continue;
        }
        let (mut clauses, mut measure) = (std::mem::take(&mut definition.clauses), definition.measure.take());
        for clause in clauses.iter_mut().chain(&mut measure) {
            let variables = clause.variables.clone();
            let mut lifter = Lifter { owner, definition, variables, solution, lifted: &mut lifted };
            for node in clause.conditions.iter_mut().chain([&mut clause.body]) {
                lifter.visit(node);
            }
        }
        (definition.clauses, definition.measure) = (clauses, measure);
    }
    definitions.append(&mut lifted);
}

struct Lifter<'a> {
    owner: DefinitionId,
    definition: &'a Definition,
    variables: Arc<[String]>,
    solution: &'a mut Solution,
    lifted: &'a mut Vec<Definition>,
}

impl Lifter<'_> {
    fn visit(&mut self, node: &mut Node) {
        for part in &mut node.parts {
            self.visit(part);
        }
        if let NodeKind::Lambda(_) = node.kind {
            self.replace(node);
        }
    }

    #[inline(never)]
    fn replace(&mut self, lambda: &mut Node) {
        let (span, captured) = (lambda.span, free_variables(lambda));
        let NodeKind::Lambda(label) = std::mem::replace(&mut lambda.kind, NodeKind::Faulty) else { return };
        let mut own = std::mem::take(&mut lambda.parts);
        let body = own.pop().expect("a lambda has a body");
        if let Some(function) = function_applied_to(&own, &body) {
            lambda.kind = function;
            return;
        }
        let leaves = |kind: fn(Variable) -> NodeKind| {
            captured.iter().map(move |&(variable, slot)| Node { slot, ..Node::leaf(kind(variable), span) })
        };
        let patterns = leaves(NodeKind::Bind).chain(own).collect_vec();
        let definition = self.solution.signatures.len();
        lambda.kind = NodeKind::Closure(Box::new(Callee { definition, span, sorts: None }));
        lambda.parts = leaves(NodeKind::Variable).collect();

        self.solution.signatures.push(Signature {
            parameters: patterns.iter().map(|pattern| pattern.slot).collect(),
            result: body.slot,
            general: self.solution.signatures[self.owner].general.clone(),
            ..Signature::default()
        });
        let (arity, variables) = (Some(patterns.len()), self.variables.clone());
        self.lifted.push(Definition {
            name: Name { text: format!("{}_fn", self.definition.name.text), span },
            role: Role::Lambda { label, captured: captured.len() },
            arity,
            clauses: vec![Clause { head: span, patterns, conditions: Vec::new(), body, variables, span }],
            program: None,
            ..self.definition.clone()
        });
    }
}

/// The f of `x => f(x)`. Passing f itself on keeps a recursion from making ever new functions.
fn function_applied_to(patterns: &[Node], body: &Node) -> Option<NodeKind> {
    let is_passed = |(pattern, argument): (&Node, &Node)| {
        matches!((&pattern.kind, &argument.kind), (NodeKind::Bind(own), NodeKind::Variable(passed)) if own == passed)
    };
    if patterns.len() != body.parts.len() || !patterns.iter().zip(&body.parts).all(is_passed) {
        return None;
    }
    match &body.kind {
        NodeKind::Call(callee) => Some(NodeKind::Closure(callee.clone())),
        NodeKind::Apply(function, _) => Some(NodeKind::Variable(*function)),
        _ => None,
    }
}

/// Each variable is bound once in a clause, so those that the lambda does not bind are free in it.
fn free_variables(lambda: &Node) -> Vec<(Variable, Slot)> {
    let (mut bound, mut used) = (FxHashSet::default(), Vec::new());
    for node in lambda.all() {
        match node.kind {
            NodeKind::Bind(variable) | NodeKind::Let(variable) => _ = bound.insert(variable),
            NodeKind::Variable(variable) => used.push((variable, node.slot)),
            NodeKind::Apply(variable, slot) => used.push((variable, slot)),
            _ => {}
        }
    }
    used.retain(|(variable, _)| !bound.contains(variable));
    used.into_iter().sorted().dedup_by(|a, b| a.0 == b.0).collect()
}
