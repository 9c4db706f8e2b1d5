//! Gives each use of a definition its own function, and refuses copying that goes too far.

use super::sorts::{Bindings, TooLarge};
use super::state::{Closure, Expanded, Instance, Usage};
use crate::check::{Head, LARGEST_SORT, Scope, Solution};
use crate::tree::{Definition, DefinitionId, NodeKind, Role, Slot};
use crate::written::{CallForm, Operand, StandsFor, application, bounded, pieces_of};
use crate::{Body, Function, FunctionId, Origin};
use itertools::Itertools;
use prstv_algebra::{SortId, quote};
use prstv_syntax::{Diagnostic, Diagnostics, Span};
use std::sync::Arc;

/// How deep functions may nest in the functions that they capture.
const DEEPEST_CLOSURE: usize = 200;
/// The most values that one function may capture, those of the functions that it captures included.
const MOST_CAPTURED: usize = 1000;
/// A definition that is copied so often along one chain of calls is blamed for that chain's growth.
const ENDLESS_FROM: usize = 4;

pub struct Expander<'a> {
    pub scope: &'a Scope,
    pub definitions: &'a [Arc<Definition>],
    pub solution: &'a Solution,
    pub diagnostics: &'a mut Diagnostics,
    pub expansion: &'a mut Expanded,
}

impl Expander<'_> {
    pub fn sort(&mut self, bindings: &mut Bindings, slot: Slot) -> Result<SortId, TooLarge> {
        self.expansion.sorts.of_slot(&self.scope.sorts, &self.solution.slots, bindings, slot)
    }

    pub fn is_function(&self, slot: Slot) -> bool {
        self.solution.slots.head(slot) == Some(Head::Function)
    }

    pub fn sort_parameters(&self, definition: DefinitionId) -> &[Slot] {
        self.solution.signatures[definition]
            .general
            .as_ref()
            .map_or(&[], |general| &general.parameters)
    }

    pub fn bindings(&self, used: &Usage) -> Bindings {
        let parameters = self.sort_parameters(used.definition).iter();
        parameters
            .map(|&slot| self.solution.slots.representative(slot))
            .zip(used.sorts.iter().copied())
            .collect()
    }

    pub fn add(&mut self, function: Function) -> FunctionId {
        self.expansion.functions.push(Arc::new(function));
        FunctionId(self.expansion.functions.len() as u32 - 1)
    }

    /// The function for this use. If it is new, it gets its equations later.
    pub fn instance(
        &mut self,
        used: Usage,
        caller: Option<(FunctionId, Span)>,
    ) -> Result<FunctionId, TooLarge> {
        if let Some(&known) = self.expansion.ids.get(&used) {
            return Ok(known);
        }
        let (function, instance) = self.header(used, caller)?;
        let id = self.add(function);
        self.expansion.ids.insert(instance.of.clone(), id);
        self.expansion.instances.insert(id, instance);
        self.expansion.pending.push(id);
        Ok(id)
    }

    /// The names of the values that a closure has captured.
    pub fn captured_names(&self, closure: Closure) -> &[String] {
        self.expansion.instances.get(&closure.function).map_or(&[], |instance| &instance.captured)
    }

    /// All of the function for a use but its equations.
    pub fn header(
        &mut self,
        used: Usage,
        caller: Option<(FunctionId, Span)>,
    ) -> Result<(Function, Instance), TooLarge> {
        let (definition, signature) =
            (&self.definitions[used.definition], &self.solution.signatures[used.definition]);
        let own_from =
            if let Role::Lambda { captured, .. } = definition.role { captured } else { 0 };
        let (mut bindings, mut closures) = (self.bindings(&used), used.functions.iter());
        let (mut parameters, mut operands, mut captured) = (Vec::new(), Vec::new(), Vec::new());
        for (at, &slot) in signature.parameters.iter().enumerate() {
            if self.is_function(slot)
                && let Some(&closure) = closures.next()
            {
                let function = &self.expansion.functions[closure.function.index()];
                parameters.extend(&function.parameters[..closure.captured]);
                operands.push(Operand::Function(function.label.clone()));
                if at < own_from {
                    captured.extend_from_slice(self.captured_names(closure));
                }
                continue;
            }
            operands.push(Operand::Argument(parameters.len()));
            parameters.push(self.sort(&mut bindings, slot)?);
            if at < own_from
                && let NodeKind::Bind(variable) = definition.clauses[0].patterns[at].kind
            {
                captured.push(definition.clauses[0].variables[variable].clone());
            }
        }
        let depth_of = |closure: &Closure| {
            self.expansion.instances.get(&closure.function).map_or(0, |each| each.depth)
        };
        let depth = used.functions.iter().map(|closure| depth_of(closure) + 1).max().unwrap_or(0);
        if depth > DEEPEST_CLOSURE || captured.len() > MOST_CAPTURED {
            return Err(TooLarge);
        }

        let (name, operands) = (&definition.name, operands.split_off(own_from));
        let result = self.sort(&mut bindings, signature.result)?;
        let mut function = Function::without_equations(&name.text, name.span, parameters, result);
        function.format = self.scope.modules[definition.module].format;
        let pieces = match &definition.role {
            Role::Function => {
                function.label = self.scope.label(used.definition);
                (!used.functions.is_empty())
                    .then(|| application(&quote(&function.label), operands.len()))
            }
            Role::Operator(entry) => {
                function.written.stands_for = StandsFor::Operator;
                (function.label, function.arithmetic) = (entry.label.into(), entry.arithmetic);
                bounded(entry.label, &operands).or_else(|| Some(pieces_of(entry.template)))
            }
            Role::Lambda { label, .. } => {
                (function.label, function.written.stands_for) = (label.clone(), StandsFor::Lambda);
                Some(application(&format!("({label})"), operands.len()))
            }
            Role::Query => {
                function.origin = Origin::Query;
                None
            }
        };
        function.written.call = pieces.map(|pieces| CallForm { pieces, operands });
        Ok((function, Instance { of: used, caller, depth, captured }))
    }

    /// Why the copy `id` cannot be made, when something at `span` in it has grown too large.
    pub fn refuse_growth(&mut self, id: FunctionId, span: Span) -> Diagnostic {
        let instances = &self.expansion.instances;
        let callers =
            std::iter::successors(instances.get(&id), |each| instances.get(&each.caller?.0));
        let named = callers
            .filter(|each| matches!(self.definitions[each.of.definition].role, Role::Function))
            .collect_vec();
        let copies = named.iter().map(|each| each.of.definition).counts();
        let most_copied = named.iter().rev().max_by_key(|each| copies[&each.of.definition]);
        let Some(culprit) = most_copied.filter(|each| copies[&each.of.definition] >= ENDLESS_FROM)
        else {
            return Diagnostic::fault("the sorts or the functions that are passed here are too large to copy")
                .at(span)
                .hint(format!("a sort may have {LARGEST_SORT} parts, and functions may nest {DEEPEST_CLOSURE} deep in those that they capture"));
        };
        let definition = culprit.of.definition;
        let earliest =
            named.iter().rfind(|each| each.of.definition == definition).unwrap_or(culprit);
        let (what, hint) = if earliest.of.sorts == culprit.of.sorts {
            (
                "a new function",
                "a recursion must pass its functions on unchanged; collect what changes in a term instead",
            )
        } else {
            ("a larger sort", "a recursion must come back to the same sorts")
        };
        let name = &self.definitions[definition].name.text;
        let refusal = Diagnostic::fault(format!(
            "copying `{name}` would never end, since this call gives it {what} each time"
        ))
        .at(culprit.caller.map_or(span, |(_, call)| call))
        .hint(format!("`{name}` is copied for each sort and each function that it is used with"))
        .hint(hint);
        self.expansion.endless.insert(definition, refusal.clone());
        // The definition's own function is no better than its copies.
        if let Some(own) = Arc::get_mut(&mut self.expansion.functions[definition]) {
            own.body = Body::Unusable(refusal.clone());
        }
        refusal
    }
}
