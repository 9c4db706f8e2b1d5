//! Gives one copy its equations: specialises each clause, checks the cases, and takes each `case` out.

use super::instances::Expander;
use super::rule::Rule;
use crate::coverage::{check_cases, report_unreachable};
use crate::definitions::{Body, Equation, Function, Measure};
use crate::expanded::Expanded;
use crate::lookalikes::report_variables;
use crate::written::{FunctionId, StandsFor, Usage};
use crate::{select, specialise, split};
use prstv_check::tree::{Definition, Role, reported_fault};
use prstv_check::{Head, NameIndex, SortTerm, TooLarge};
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
        let definition = &self.tree.definitions[used.definition];
        let refusal = match self.expansion.endless.get(&used.definition) {
            Some(refusal) => Some(refusal.clone()),
            None if self.tree.signature(used.definition).has_fault => {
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
        let definition = &self.tree.definitions[used.definition];
        let mut bindings = self.tree.bindings(used.definition, &used.sorts);
        // The values of a query become the inputs of its one equation, and the analysis reads the
        // body of a loop as a term of the equation that holds it.
        let stays_whole = (definition.role == Role::Query && used.node.is_none())
            || self.function(id).written.stands_for == StandsFor::LoopBody;
        let (mut equations, mut with_cases) = (Vec::new(), Vec::new());
        for rule in specialise::rules(self, id, used, &mut bindings)? {
            let rule = split::simplify(rule);
            with_cases.push((rule.has_case() && !stays_whole).then(|| rule.clone()));
            equations.push(self.equation(rule));
        }
        if let (Some(clause), None) = (&definition.measure, used.node) {
            let rule = specialise::measure(self, id, used, &mut bindings, clause)?;
            let sort =
                self.sort(&mut bindings, clause.body.slot).map_err(|TooLarge| clause.span)?;
            let Equation { body, variables, span, .. } = self.equation(split::simplify(rule));
            self.function(id).measure = Some(Measure { bound: body, sort, variables, span });
        }
        // The cases are checked as the user wrote them.
        let equations = self.check_equations(id, definition, equations, names);
        let mut split = Vec::new();
        for (equation, rule) in equations.into_iter().zip(with_cases) {
            match rule {
                Some(rule) if equation.is_reachable => {
                    for part in split::split_cases(&self.expansion.sorts.algebra, rule) {
                        split.push(self.equation(part));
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
        let Expanded { sorts, functions, incomplete, .. } = &mut *self.expansion;
        let function = Arc::get_mut(&mut functions[id.index()])
            .expect("a function is shared only when it is complete");
        function.body = Body::Equations(equations);
        let findings = check_cases(&sorts.algebra, function);
        // A case that is missing only for a made-up constant would mean nothing to the user.
        if let Some(names) = names
            && !self.tree.scope.modules[definition.module].is_foreign()
            && !self.tree.scope.sorts.has_placeholders
        {
            report_variables(&sorts.algebra, function, self.diagnostics);
            report_unreachable(&sorts.algebra, function, self.diagnostics);
            match findings.report(&sorts.algebra, function, &definition.source, names) {
                _ if definition.is_partial => {}
                Some(fault) if findings.depends_on_conditions() => {
                    function.unless_conditions_cover = Some(fault.into())
                }
                Some(fault) => incomplete.push((id.index(), fault)),
                None => {}
            }
        }
        match std::mem::replace(&mut function.body, Body::Equations(Vec::new())) {
            Body::Equations(equations) => equations,
            _ => unreachable!("the checks keep the equations"),
        }
    }

    fn equation(&mut self, rule: Rule) -> Equation {
        let scope = &self.tree.scope;
        let truth = |expansion: &mut Expanded| {
            let bool = scope.sorts.defaults.expect("only the extended notation has `case`").bool;
            let sort = expansion.sorts.written(&scope.sorts, &SortTerm::bare(Head::Declared(bool)));
            sort.unwrap_or_else(|TooLarge| unreachable!("a sort without parameters is small"))
        };
        select::equation(self.expansion, rule, truth)
    }
}
