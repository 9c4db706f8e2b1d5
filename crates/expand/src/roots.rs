//! Expands the functions and the queries that the user wrote, each with the copies that it needs.

use super::instances::Expander;
use crate::definitions::{Body, Function, Origin};
use crate::written::{Closure, FunctionId, Usage};
use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_check::tree::{Definition, DefinitionId, NodeKind, reported_fault};
use prstv_check::{Bindings, Head, NameIndex, Notation, SortTerm, TooLarge, too_large};
use prstv_syntax::Diagnostic;
use std::sync::Arc;

/// The copies that one function needs may have this many terms, and so many more for each term of
/// all the definitions. All copies together may have a few times as many.
const FREE_TERMS: usize = 100_000;
const TERMS_FOR_A_TERM: usize = 10;
const ALLOWANCES_IN_ALL: usize = 5;

impl Expander<'_> {
    /// Makes a function of each of the first `count` definitions, with its sort parameters at the
    /// `chosen` sorts or else at their defaults.
    pub fn expand_functions(
        &mut self,
        count: usize,
        chosen: &[(String, SortTerm)],
        names: &NameIndex,
    ) {
        // The stand-ins for functions as arguments must come after all of these.
        for definition in &self.tree.definitions[..count] {
            self.add(Function::without_equations("", definition.name.span, Vec::new(), SortId(0)));
        }
        for id in 0..count {
            let (definition, signature) = (&self.tree.definitions[id], self.tree.signature(id));
            let mut function = self.own_header(id, chosen).unwrap_or_else(|TooLarge| {
                let name = &definition.name;
                self.diagnostics.push(too_large(name.span));
                let any = self.sort(&mut Bindings::default(), 0).unwrap_or(SortId(0));
                Function {
                    body: Body::Unusable(reported_fault()),
                    ..Function::without_equations(&name.text, name.span, Vec::new(), any)
                }
            });
            function.origin =
                if definition.module == 0 { Origin::MainFile } else { Origin::Imported };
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
        let span = self.tree.definitions[definition].name.span;
        let used = Usage { definition, node: None, sorts: Vec::new(), functions: Vec::new() };
        let id = self.instance(used, None).map_err(|TooLarge| too_large(span))?;
        self.define_pending(self.allowance(), id);
        Ok(id)
    }

    fn allowance(&self) -> usize {
        match self.tree.scope.sorts.notation() {
            Notation::FirstOrder => usize::MAX / ALLOWANCES_IN_ALL,
            Notation::Extended => {
                FREE_TERMS
                    + TERMS_FOR_A_TERM
                        * self.tree.definitions.iter().map(|each| each.size).sum::<usize>()
            }
        }
    }

    fn own_header(
        &mut self,
        id: DefinitionId,
        chosen: &[(String, SortTerm)],
    ) -> Result<Function, TooLarge> {
        let (signature, slots) = (self.tree.signature(id), self.tree.slots());
        let (mut defaults, mut open_sorts) = (Bindings::default(), Vec::new());
        for (name, slot) in &signature.open {
            if let Some((_, sort)) = chosen.iter().rfind(|(parameter, _)| parameter == name) {
                defaults.insert(
                    slots.representative(*slot),
                    self.expansion.sorts.written(&self.tree.scope.sorts, sort)?,
                );
            }
            open_sorts.push((name.clone(), self.sort(&mut defaults, *slot)?));
        }
        let by_default = signature.general.iter().flat_map(|general| &general.by_default);
        let sorts = by_default.map(|&slot| self.sort(&mut defaults, slot)).try_collect()?;
        let mut used = Usage { definition: id, node: None, sorts, functions: Vec::new() };
        let mut bindings = self.tree.bindings(id, &used.sorts);
        for (at, &slot) in signature.parameters.iter().enumerate() {
            if let Some(known) = slots.known(slot).filter(|known| known.head == Head::Function) {
                let (takes, gives) = (
                    self.sort(&mut bindings, known.arguments[0])?,
                    self.sort(&mut bindings, known.arguments[1])?,
                );
                let definition = &self.tree.definitions[id];
                let stand_in = Function::without_equations(
                    parameter_name(definition, at),
                    definition.name.span,
                    vec![takes],
                    gives,
                );
                used.functions.push(Closure { function: self.add(stand_in), captured: 0 });
            }
        }
        let (mut function, instance) = self.header(used, None)?;
        (function.written.open_sorts, function.written.takes_function) =
            (open_sorts, !instance.of.functions.is_empty());
        self.expansion.ids.insert(instance.of.clone(), FunctionId(id as u32));
        self.expansion.instances.insert(FunctionId(id as u32), instance);
        Ok(function)
    }

    /// Defines the copies that `root` needs, as far as the allowance goes. Gives their terms' number.
    fn define_pending(&mut self, allowance: usize, root: FunctionId) -> usize {
        let mut spent = 0;
        while let Some(id) = self.expansion.pending.pop() {
            if spent < allowance {
                let used = &self.expansion.instances[&id].of;
                let definition = &self.tree.definitions[used.definition];
                spent +=
                    used.node.map_or(definition.size, |at| definition.node(at).1.all().count()) + 1;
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
}

/// What the first equation calls a parameter that takes a function.
fn parameter_name(definition: &Definition, at: usize) -> &str {
    let named = definition.clauses.iter().find_map(|clause| match clause.patterns.get(at)?.kind {
        NodeKind::Bind(variable) => Some(clause.variables[variable].as_str()),
        _ => None,
    });
    named.unwrap_or("_")
}
