//! Checks each function's signature, and the two sides of its equations.

use super::state::Inference;
use crate::FunctionId;
use crate::ast::{Equation, Expr, ExprKind, Name};
use crate::check::declared::Declared;
use crate::check::literals::{Demand, Slot, Slots};
use crate::check::sorts::unknown_sort;
use prstv_syntax::Diagnostic;

impl<'a> Inference<'a> {
    pub fn signature(&mut self, id: FunctionId, declared: &Declared<'_>) {
        (self.module, self.function) = (declared.module, Some(id));
        let Name { text: name, span } = declared.name;
        let slots = match declared.signature {
            Some(signature) => signature
                .parameters
                .iter()
                .chain([&signature.result])
                .filter_map(|f| f.as_name()).map(|s| self.sort_named(s))
                .collect(),
            None => (0..=declared.equations[0].patterns.len())
                .map(|_| self.solution.slots.fresh())
                .collect(),
        };
        self.solution.signatures.push(slots);
        let is_extern = declared.signature.is_some_and(|signature| signature.program.is_some());
        let may_be_empty =
            is_extern || declared.is_partial || self.scope.modules[declared.module].is_foreign();
        match declared.equations.first() {
            _ if self.scope.is_damaged(name) => self.spoil(),
            Some(equation) if is_extern => self.report(
                Diagnostic::fault(format!("`{name}` is `extern`, so it cannot have equations"))
                    .at(equation.name.span)
                    .hint("remove the equations, or the `extern` line"),
            ),
            None if !may_be_empty => self.report(
                Diagnostic::fault(format!("`{name}` has a signature but no equations"))
                    .at(*span)
                    .hint("add them, and check that they spell its name the same way"),
            ),
            _ => {}
        }
    }

    fn sort_named(&mut self, name: &Name) -> Slot {
        let sort = self.scope.algebra.sort_named(&name.text);
        if sort.is_none() && self.scope.is_damaged(&name.text) {
            self.spoil();
        } else if sort.is_none() {
            self.report(unknown_sort(&self.scope.algebra, name, self.format(), self.diagnostics));
        }
        sort.map_or_else(|| self.solution.slots.fresh(), Slots::of)
    }

    pub fn left_side(&mut self, id: FunctionId, declared: &Declared<'_>, equation: &'a Equation) {
        self.in_pattern = true;
        let signature = self.solution.signatures[id.index()].clone();
        self.arguments(&equation.name, &equation.patterns, &signature, 0);
        self.in_pattern = false;
        let is_plain = |pattern: &&Expr| match &pattern.kind {
            ExprKind::Apply(name, _) => {
                self.variables.contains_key(name.text.as_str()) || self.scope.is_damaged(&name.text)
            }
            kind => matches!(kind, ExprKind::Wildcard),
        };
        if declared.has_as_measure(equation)
            && let Some(pattern) = equation.patterns.iter().find(|pattern| !is_plain(pattern))
        {
            let fault = Diagnostic::fault("a measure has variables on its left side, not patterns");
            self.report(
                fault
                    .at(pattern.span)
                    .hint("for a measure by cases, define a function and call it"),
            );
        }
    }

    pub fn right_side(&mut self, id: FunctionId, declared: &Declared<'_>, equation: &'a Equation) {
        let mut result =
            *self.solution.signatures[id.index()].last().expect("every function has a result");
        if declared.has_as_measure(equation) {
            result = self.solution.slots.fresh();
            self.literal(Demand::Measure, result, equation.body.span);
        }
        equation.conditions.iter().for_each(|condition| self.condition(condition, 0));
        self.term(&equation.body, result, 0);
    }
}
