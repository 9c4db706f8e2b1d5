//! The state of the walk over the definitions, and how it reports a fault.

use super::solution::Solution;
use crate::check::literals::{Demand, Literal, Slot};
use crate::check::scope::Scope;
use crate::names::Occurrences;
use crate::{Format, FunctionId};
use prstv_syntax::{Diagnostic, Diagnostics, Span};
use rustc_hash::FxHashMap;

pub struct Inference<'a> {
    pub scope: &'a Scope,
    pub names: &'a mut Occurrences,
    pub diagnostics: &'a mut Diagnostics,
    pub solution: Solution,
    /// The literals that have no sort yet, each with the function that it stands in.
    pub literals: Vec<(Literal<'a>, Option<FunctionId>)>,
    /// The module that the walk is in, and the function; `None` in a query.
    pub module: usize,
    pub function: Option<FunctionId>,
    pub in_pattern: bool,
    pub variables: FxHashMap<&'a str, Binding>,
}

/// A variable's sort, and where it is bound.
#[derive(Clone, Copy)]
pub struct Binding {
    pub slot: Slot,
    pub span: Span,
}

impl<'a> Inference<'a> {
    pub fn new(
        scope: &'a Scope,
        solution: Solution,
        names: &'a mut Occurrences,
        diagnostics: &'a mut Diagnostics,
    ) -> Inference<'a> {
        let (literals, variables) = Default::default();
        Inference {
            scope,
            names,
            diagnostics,
            solution,
            literals,
            module: 0,
            function: None,
            in_pattern: false,
            variables,
        }
    }

    /// The format of the module that the walk is in.
    pub fn format(&self) -> Format {
        self.scope.modules[self.module].format
    }

    pub fn literal(&mut self, demand: Demand<'a>, slot: Slot, span: Span) {
        self.solution.places.insert(span, slot);
        self.literals.push((Literal { demand, slot, span, module: self.module }, self.function));
    }

    pub fn report(&mut self, fault: Diagnostic) {
        self.spoil();
        self.diagnostics.push(fault);
    }

    /// Keeps the current function from the later checks, which would only repeat its fault.
    pub fn spoil(&mut self) {
        if let Some(id) = self.function {
            // This stands for the fault that was reported where it was found, and so has no place.
            self.solution.defects.insert(id, Diagnostic::fault("its definition has a fault"));
        }
    }

    /// For a rule that is a fault in `.pr` but legal in REC and ARI. There it only makes its own
    /// function unusable.
    pub fn refuse(&mut self, fault: Diagnostic) {
        match self.function {
            Some(id) if self.scope.modules[self.module].is_foreign() => {
                _ = self.solution.defects.entry(id).or_insert(fault)
            }
            _ => self.report(fault),
        }
    }
}
