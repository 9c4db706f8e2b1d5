//! Finds the sort of every term, and reports each fault where it stands.
//!
//! In the first-order notation each function has one sort, so all functions and the query are
//! solved together. In the extended notation each recursion is solved by itself, callees first, and
//! what stays open in its sorts becomes its sort parameters.

mod generalise;
mod literals;
mod messages;
mod notation;
mod signatures;
mod terms;

pub use literals::{spell_word, word};

use crate::declared::Declared;
use crate::names::Occurrences;
use crate::notation::Notation;
use crate::scope::Scope;
use crate::sorts::slots::Slots;
use crate::sorts::terms::Head;
use crate::tree::{Definition, DefinitionId, NodeKind, Slot};
use literals::Literal;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use prstv_algebra::SortId;
use prstv_syntax::{Diagnostic, Diagnostics};
use std::sync::Arc;

/// The sorts that were found.
#[derive(Clone, Default)]
pub struct Solution {
    pub slots: Slots,
    /// One for each definition.
    pub signatures: Vec<Signature>,
    /// The names of the parameters of all written signatures. In a slot, a parameter is a position here.
    parameter_names: Vec<String>,
}

#[derive(Clone, Default)]
pub struct Signature {
    pub parameters: Vec<Slot>,
    pub result: Slot,
    /// `None` until its recursion is solved, and in the first-order notation.
    pub general: Option<Arc<Generality>>,
    /// Its sorts as text, if they mention a sort parameter or a function.
    pub text: Option<(Vec<String>, String)>,
    /// The sort parameters in that text.
    pub open: Vec<(String, Slot)>,
    /// Whether the text left a sort open, so that the likeliest was taken.
    pub is_guessed: bool,
    pub has_fault: bool,
}

/// The sort parameters that the functions of one recursion share.
#[derive(Default)]
pub struct Generality {
    pub parameters: Vec<Slot>,
    /// What each stands for where nothing chooses: the likeliest sort of the shape that its
    /// literals need, or an unknown.
    pub by_default: Vec<Slot>,
    /// The shapes that its parameters must have.
    demands: Vec<Literal>,
}

pub struct Inference<'a> {
    scope: &'a Scope,
    names: &'a mut Occurrences,
    diagnostics: &'a mut Diagnostics,
    pub solution: Solution,
    /// The literals that have no sort yet.
    literals: Vec<Literal>,
    /// The sorts of the numbers that each operator of the recursion at hand joins.
    kin: Vec<Vec<Slot>>,
    /// The definition that the walk is in, its module, and the sorts of its clause's variables.
    definition: DefinitionId,
    module: usize,
    variables: Vec<Slot>,
    /// Whether the text is an argument of an STV program, whose tuples are ordinary sorts.
    reads_value: bool,
}

impl<'a> Inference<'a> {
    pub fn new(
        scope: &'a Scope,
        solution: Solution,
        names: &'a mut Occurrences,
        diagnostics: &'a mut Diagnostics,
    ) -> Inference<'a> {
        Inference {
            scope,
            names,
            diagnostics,
            solution,
            literals: Vec::new(),
            kin: Vec::new(),
            definition: 0,
            module: 0,
            variables: Vec::new(),
            reads_value: false,
        }
    }

    /// Adds the signatures of definitions that follow those of the solution so far. The first ones
    /// are the `declared` functions.
    pub fn declare(&mut self, definitions: &[Definition], declared: &[Declared<'_>]) {
        for (at, definition) in definitions.iter().enumerate() {
            self.add_signature(definition, declared.get(at).and_then(|each| each.signature));
        }
    }

    /// Makes the query that was declared last an argument of an STV program.
    pub fn expect_value_of(&mut self, sort: SortId) {
        self.reads_value = true;
        let result = self.solution.slots.sort(Head::Declared(sort), Vec::new(), None);
        self.solution.signatures[self.definition].result = result;
    }

    /// Solves the definitions that were declared last.
    pub fn solve(&mut self, definitions: &mut [Definition]) {
        let first = self.solution.signatures.len() - definitions.len();
        if self.scope.sorts.notation() == Notation::FirstOrder {
            let all: Vec<usize> = (0..definitions.len()).collect();
            self.walk(definitions, first, &all);
            return self.close_first_order(definitions, first);
        }
        for recursion in self.recursions(definitions, first) {
            self.walk(definitions, first, &recursion);
            self.generalise(definitions, first, &recursion);
            self.kin.clear();
        }
    }

    /// The positions of the definitions, grouped by recursion, callees first. A function with a
    /// signature stands alone, since its callers need nothing more of it.
    fn recursions(&self, definitions: &[Definition], first: DefinitionId) -> Vec<Vec<usize>> {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> = definitions.iter().map(|_| graph.add_node(())).collect();
        for (&caller, definition) in nodes.iter().zip(definitions) {
            for node in definition.nodes() {
                if let NodeKind::Call(callee) = &node.kind
                    && self.solution.signatures[callee.definition].general.is_none()
                {
                    graph.add_edge(caller, nodes[callee.definition - first], ());
                }
            }
        }
        let positions = |mut recursion: Vec<NodeIndex>| {
            recursion.sort();
            recursion.into_iter().map(NodeIndex::index).collect()
        };
        kosaraju_scc(&graph).into_iter().map(positions).collect()
    }

    fn walk(&mut self, definitions: &mut [Definition], first: DefinitionId, group: &[usize]) {
        // Patterns say most about a function's sorts, so all of them come before any call.
        let mut variables = Vec::new();
        for &at in group {
            let Definition { name, module, clauses, measure, .. } = &mut definitions[at];
            (self.definition, self.module) = (first + at, *module);
            for clause in clauses.iter_mut().chain(measure) {
                self.left_side(&name.text, clause);
                variables.push(std::mem::take(&mut self.variables));
            }
        }
        let mut variables = variables.into_iter();
        for &at in group {
            let Definition { module, clauses, measure, .. } = &mut definitions[at];
            (self.definition, self.module) = (first + at, *module);
            for (clause, own) in clauses.iter_mut().zip(&mut variables) {
                self.variables = own;
                self.right_side(clause);
            }
            for (clause, own) in measure.iter_mut().zip(&mut variables) {
                self.variables = own;
                self.measure(clause);
            }
        }
    }

    fn report(&mut self, fault: Diagnostic) {
        self.spoil();
        self.diagnostics.push(fault);
    }

    /// Keeps the current definition from the later checks, which would only repeat its fault.
    fn spoil(&mut self) {
        self.solution.signatures[self.definition].has_fault = true;
    }
}
