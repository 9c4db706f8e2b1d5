//! From definitions whose sorts are known to first-order functions over a free algebra:
//!
//! lift lambdas → copy each definition for each use → split `case` into equations → turn the other
//! `case`s into `if` and `let`
//!
//! A definition in the first-order notation passes through all of these unchanged.

mod arms;
mod instances;
mod lift;
mod rule;
mod select;
mod sorts;
mod specialise;
mod split;
mod state;
#[cfg(test)]
mod tests;

pub use instances::Expander;
pub use lift::lift_lambdas;
pub use sorts::SortTable;
pub use state::Expansion;

use crate::check::{Head, Notation, SortTerm, check_cases, report_unreachable, report_variables, too_large};
use crate::names::NameIndex;
use crate::tree::{Clause, Definition, DefinitionId, NodeKind, Role, reported_fault};
use crate::written::{fill, label, one_line, pieces_of};
use crate::{Body, Equation, Function, FunctionId, Measure, Origin};
use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_syntax::{Diagnostic, Span};
use rule::Rule;
use sorts::{Bindings, TooLarge};
use state::{Closure, Use};
use std::sync::Arc;

/// The copies that one function needs may have this many terms, and so many more for each term of
/// all the definitions. All copies together may have a few times as many.
const FREE_TERMS: usize = 100_000;
const TERMS_FOR_A_TERM: usize = 10;
const ALLOWANCES_IN_ALL: usize = 5;

impl Expander<'_> {
    /// Makes a function of each of the first `count` definitions, with its sort parameters at the
    /// `chosen` sorts or else at their defaults.
    pub fn expand_functions(&mut self, count: usize, chosen: &[(String, SortTerm)], names: &NameIndex) {
        // The stand-ins for functions as arguments must come after all of these.
        for definition in &self.definitions[..count] {
            self.add(Function::without_equations("", definition.name.span, Vec::new(), SortId(0)));
        }
        for id in 0..count {
            let (definition, signature) = (&self.definitions[id], &self.solution.signatures[id]);
            let mut function = self.own_header(id, chosen).unwrap_or_else(|TooLarge| {
                let name = &definition.name;
                self.diagnostics.push(too_large(name.span));
                let any = self.sort(&mut Bindings::default(), 0).unwrap_or(SortId(0));
                Function { body: Body::Unusable(reported_fault()), ..Function::without_equations(&name.text, name.span, Vec::new(), any) }
            });
            function.origin = if definition.module == 0 { Origin::MainFile } else { Origin::Imported };
            function.written.general_sorts = signature.text.clone();
            self.expansion.functions[id] = Arc::new(function);
        }
        let allowance = self.allowance();
        let mut in_all = allowance * ALLOWANCES_IN_ALL;
        for id in (0..count as u32).map(FunctionId) {
            if self.expansion.instances.contains_key(&id) {
                self.define(id, Some(names));
                in_all -= self.define_pending(allowance.min(in_all), id).min(in_all);
            }
        }
    }

    /// Makes a function without arguments of a query.
    pub fn expand_query(&mut self, definition: DefinitionId) -> Result<FunctionId, Diagnostic> {
        let span = self.definitions[definition].name.span;
        let used = Use { definition, sorts: Vec::new(), functions: Vec::new() };
        let id = self.instance(used, None).map_err(|TooLarge| too_large(span))?;
        self.define_pending(self.allowance(), id);
        Ok(id)
    }

    fn allowance(&self) -> usize {
        match self.scope.sorts.notation() {
            Notation::FirstOrder => usize::MAX / ALLOWANCES_IN_ALL,
            Notation::Extended => {
                FREE_TERMS + TERMS_FOR_A_TERM * self.definitions.iter().map(|each| each.nodes().count()).sum::<usize>()
            }
        }
    }

    fn own_header(&mut self, id: DefinitionId, chosen: &[(String, SortTerm)]) -> Result<Function, TooLarge> {
        let (signature, slots) = (&self.solution.signatures[id], &self.solution.slots);
        let (mut defaults, mut open_sorts) = (Bindings::default(), Vec::new());
        for (name, slot) in &signature.open {
            if let Some((_, sort)) = chosen.iter().rfind(|(parameter, _)| parameter == name) {
                defaults.insert(slots.representative(*slot), self.expansion.sorts.written(&self.scope.sorts, sort)?);
            }
            open_sorts.push((name.clone(), self.sort(&mut defaults, *slot)?));
        }
        let by_default = signature.general.iter().flat_map(|general| &general.by_default);
        let sorts = by_default.map(|&slot| self.sort(&mut defaults, slot)).try_collect()?;
        let mut used = Use { definition: id, sorts, functions: Vec::new() };
        let mut bindings = self.bindings(&used);
        for (at, &slot) in signature.parameters.iter().enumerate() {
            if let Some(known) = slots.known(slot).filter(|known| known.head == Head::Function) {
                let (takes, gives) = (self.sort(&mut bindings, known.arguments[0])?, self.sort(&mut bindings, known.arguments[1])?);
                let definition = &self.definitions[id];
                let stand_in = Function::without_equations(parameter_name(definition, at), definition.name.span, vec![takes], gives);
                used.functions.push(Closure { function: self.add(stand_in), captured: 0 });
            }
        }
        let (mut function, instance) = self.header(used, None)?;
        (function.written.open_sorts, function.written.takes_function) = (open_sorts, !instance.of.functions.is_empty());
        self.expansion.ids.insert(instance.of.clone(), FunctionId(id as u32));
        self.expansion.instances.insert(FunctionId(id as u32), instance);
        Ok(function)
    }

    /// Defines the copies that `root` needs, as far as the allowance goes. Gives their terms' number.
    fn define_pending(&mut self, allowance: usize, root: FunctionId) -> usize {
        let mut spent = 0;
        while let Some(id) = self.expansion.pending.pop() {
            if spent < allowance {
                spent += self.definitions[self.expansion.instances[&id].of.definition].nodes().count() + 1;
                self.define(id, None);
                continue;
            }
            let root = &self.expansion.functions[root.index()];
            let refusal = Diagnostic::fault(format!("`{}` needs too many copies of general functions", root.label))
                .at(root.span)
                .hint("a function is copied for each sort and each function that it is used with; here each copy needs several more");
            self.function(id).body = Body::Unusable(refusal);
        }
        spent
    }

    fn function(&mut self, id: FunctionId) -> &mut Function {
        Arc::get_mut(&mut self.expansion.functions[id.index()]).expect("a function is shared only when it is complete")
    }

    /// Gives a copy its equations. With the `names`, it also reports the faults of their patterns.
    fn define(&mut self, id: FunctionId, names: Option<&NameIndex>) {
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

    fn equations(&mut self, id: FunctionId, used: &Use, names: Option<&NameIndex>) -> Result<Vec<Equation>, Span> {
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
            let sort = self.sort(&mut bindings, clause.body.slot).map_err(|TooLarge| clause.span)?;
            let rule = if rule.has_case() { split::simplify(rule) } else { rule };
            let Equation { body, variables, span, written, .. } = self.equation(definition, clause, rule);
            self.function(id).measure = Some(Measure { bound: body, sort, variables, span, written });
        }

        // The cases are checked as the user wrote them.
        let equations = self.check_equations(id, definition, equations, names);
        let mut split = Vec::new();
        for ((equation, rule), clause) in equations.into_iter().zip(with_cases).zip(&definition.clauses) {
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

    fn check_equations(&mut self, id: FunctionId, definition: &Definition, equations: Vec<Equation>, names: Option<&NameIndex>) -> Vec<Equation> {
        let Expansion { sorts, functions, .. } = &mut *self.expansion;
        let function = Arc::get_mut(&mut functions[id.index()]).expect("a function is shared only when it is complete");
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
                findings.report_missing(&sorts.algebra, function, names, self.diagnostics);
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
            Role::Function | Role::Lambda { .. } => Some(one_line(source, clause.span, &rule.omitted)),
            Role::Query => Some(label(source, clause.span)),
            Role::Operator(entry) => {
                let operands = clause.patterns.iter().map(|pattern| &source[pattern.span.range()]).collect_vec();
                let text = one_line(source, clause.span, &[]);
                let right = text.split_once(" = ").map_or("", |(_, right)| right);
                Some(format!("{} = {right}", fill(&pieces_of(entry.template), &operands)))
            }
        };
        let truth = |expansion: &mut Expansion| {
            let bool = scope.sorts.defaults.expect("only the extended notation has `case`").bool;
            let sort = expansion.sorts.written(&scope.sorts, &SortTerm::bare(Head::Declared(bool)));
            sort.unwrap_or_else(|TooLarge| unreachable!("a sort without parameters is small"))
        };
        Equation { written, ..select::equation(self.expansion, rule, truth) }
    }
}

/// What the first equation calls a parameter that takes a function.
fn parameter_name(definition: &Definition, at: usize) -> &str {
    let named = definition.clauses.iter().find_map(|clause| match clause.patterns.get(at)?.kind {
        NodeKind::Bind(variable) => Some(clause.variables[variable].as_str()),
        _ => None,
    });
    named.unwrap_or("_")
}
