//! Gives one copy its equations: specialises each clause, checks the cases, and takes each `case` out.

use super::instances::Expander;
use super::rule::Rule;
use super::sorts::TooLarge;
use super::state::{Expanded, Usage};
use super::{select, specialise, split};
use crate::check::{Head, Notation, SortTerm, check_cases, report_unreachable, report_variables};
use crate::names::NameIndex;
use crate::tree::{Clause, Definition, Role, reported_fault};
use crate::written::{fill, label, one_line, pieces_of};
use crate::{Body, Equation, Function, FunctionId, Measure};
use itertools::Itertools;
use prstv_syntax::Span;
use std::sync::Arc;

impl Expander<'_> {
    pub(super) fn function(&mut self, id: FunctionId) -> &mut Function {
        Arc::get_mut(&mut self.expansion.functions[id.index()])
            .expect("a function is shared only when it is complete")
    }

    /// Gives a copy its equations. With the `names`, it also reports the faults of their patterns.
    pub(super) fn define(&mut self, id: FunctionId, names: Option<&NameIndex>) {
        let used = self.expansion.instances[&id].of.clone();
        let definition = &self.definitions[used.definition];
        let refusal = match self.expansion.endless.get(&used.definition) {
            Some(refusal) => Some(refusal.clone()),
            None if self.solution.signatures[used.definition].has_fault => {
                Some(definition.defect.clone().unwrap_or_else(reported_fault))
            }
            None => None,
        };
        self.function(id).body = match (refusal, &definition.program) {
            (Some(refusal), _) => Body::Unusable(refusal),
            (None, Some(path)) => Body::Extern { path: path.text.clone(), span: path.span },
            (None, None) => match self.equations(id, &used, names) {
                Ok(equations) => Body::Equations(equations),
                Err(span) => Body::Unusable(self.refuse_growth(id, span)),
            },
        };
    }

    fn equations(
        &mut self,
        id: FunctionId,
        used: &Usage,
        names: Option<&NameIndex>,
    ) -> Result<Vec<Equation>, Span> {
        let (definition, mut bindings) = (&self.definitions[used.definition], self.bindings(used));
        let (mut equations, mut with_cases) = (Vec::new(), Vec::new());
        for clause in &definition.clauses {
            let rule = specialise::specialise(self, id, used, &mut bindings, clause)?;
            let rule = if rule.has_case() { split::simplify(rule) } else { rule };
            with_cases.push(rule.has_case().then(|| rule.clone()));
            equations.push(self.equation(definition, clause, rule));
        }
        if let Some(clause) = &definition.measure {
            let rule = specialise::specialise(self, id, used, &mut bindings, clause)?;
            let sort =
                self.sort(&mut bindings, clause.body.slot).map_err(|TooLarge| clause.span)?;
            let rule = if rule.has_case() { split::simplify(rule) } else { rule };
            let Equation { body, variables, span, written, .. } =
                self.equation(definition, clause, rule);
            self.function(id).measure =
                Some(Measure { bound: body, sort, variables, span, written });
        }

        // The cases are checked as the user wrote them.
        let equations = self.check_equations(id, definition, equations, names);
        let mut split = Vec::new();
        for ((equation, rule), clause) in
            equations.into_iter().zip(with_cases).zip(&definition.clauses)
        {
            match rule {
                // The values of a query become the inputs of its one equation.
                Some(rule) if equation.is_reachable && !matches!(definition.role, Role::Query) => {
                    for part in split::split_cases(&self.expansion.sorts.algebra, rule) {
                        split.push(self.equation(definition, clause, part));
                    }
                }
                _ => split.push(equation),
            }
        }
        Ok(split)
    }

    fn check_equations(
        &mut self,
        id: FunctionId,
        definition: &Definition,
        equations: Vec<Equation>,
        names: Option<&NameIndex>,
    ) -> Vec<Equation> {
        let Expanded { sorts, functions, .. } = &mut *self.expansion;
        let function = Arc::get_mut(&mut functions[id.index()])
            .expect("a function is shared only when it is complete");
        function.body = Body::Equations(equations);
        let findings = check_cases(&sorts.algebra, function);
        // A case that is missing only for a made-up constant would mean nothing to the user.
        if let Some(names) = names
            && !self.scope.modules[definition.module].is_foreign()
            && !self.scope.sorts.has_placeholders
        {
            report_variables(&sorts.algebra, function, self.diagnostics);
            report_unreachable(&sorts.algebra, function, self.diagnostics);
            if !definition.is_partial {
                findings.report_missing(
                    &sorts.algebra,
                    function,
                    &definition.source,
                    names,
                    self.diagnostics,
                );
            }
        }
        match std::mem::replace(&mut function.body, Body::Equations(Vec::new())) {
            Body::Equations(equations) => equations,
            _ => unreachable!("the checks keep the equations"),
        }
    }

    fn equation(&mut self, definition: &Definition, clause: &Clause, rule: Rule) -> Equation {
        let (scope, source) = (self.scope, &definition.source);
        let written = match &definition.role {
            _ if scope.sorts.notation() == Notation::FirstOrder => None,
            Role::Function if scope.notations[definition.module] == Notation::FirstOrder => None,
            Role::Lambda { label, .. } if rule.omitted.is_empty() => Some(label.clone()),
            Role::Function | Role::Lambda { .. } => {
                Some(one_line(source, clause.span, &rule.omitted))
            }
            Role::Query => Some(label(source, clause.span)),
            Role::Operator(entry) => {
                let operands = clause
                    .patterns
                    .iter()
                    .map(|pattern| &source[pattern.span.range()])
                    .collect_vec();
                let text = one_line(source, clause.span, &[]);
                let right = text.split_once(" = ").map_or("", |(_, right)| right);
                Some(format!("{} = {right}", fill(&pieces_of(entry.template), &operands)))
            }
        };
        let truth = |expansion: &mut Expanded| {
            let bool = scope.sorts.defaults.expect("only the extended notation has `case`").bool;
            let sort = expansion.sorts.written(&scope.sorts, &SortTerm::bare(Head::Declared(bool)));
            sort.unwrap_or_else(|TooLarge| unreachable!("a sort without parameters is small"))
        };
        Equation { written, ..select::equation(self.expansion, rule, truth) }
    }
}
