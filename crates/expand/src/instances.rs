//! Gives each use of a definition its own function, and refuses copying that goes too far.

use crate::captures::{captures, own_slots};
use crate::definitions::{Body, Function, Origin};
use crate::expanded::{Expanded, Instance};
use crate::operators::arithmetic;
use crate::written::{Capture, Closure, FunctionId, StandsFor, Usage};
use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_check::tree::{CallForm, Clause, DefinitionId, Node, NodeKind, Role, Slot};
use prstv_check::{Bindings, LARGEST_SORT, TooLarge, Tree};
use prstv_read::excerpt;
use prstv_syntax::{Diagnostic, Diagnostics, Span};
use std::sync::Arc;

/// How deep functions may nest in the functions that they capture.
const DEEPEST_CLOSURE: usize = 200;
/// The most values that one function may capture, those of the functions that it captures included.
const MOST_CAPTURED: usize = 1000;
/// A definition that is copied so often along one chain of calls is blamed for that chain's growth.
const ENDLESS_FROM: usize = 4;

pub struct Expander<'a> {
    pub tree: &'a Tree,
    pub diagnostics: &'a mut Diagnostics,
    pub expansion: &'a mut Expanded,
}

impl Expander<'_> {
    pub fn sort(&mut self, bindings: &mut Bindings, slot: Slot) -> Result<SortId, TooLarge> {
        self.tree.sort(&mut self.expansion.sorts, bindings, slot)
    }

    pub fn captures(&self, definition: DefinitionId, function: &Node) -> Vec<(Capture, Slot)> {
        captures(function, |call| self.expansion.hoisted.contains(&(definition, call.number)))
    }

    /// Warns if the numeral or the operator at `span` works on a sort that seems to start at one.
    pub fn check_start(&mut self, sort: SortId, span: Span) {
        let algebra = &self.expansion.sorts.algebra;
        if let Some(start) = algebra.misleading_start(sort)
            && !self.tree.is_in_prelude(span)
            && self.expansion.warned.insert(span)
        {
            let warning = format!(
                "this takes `{start}` for zero, since a number of `{}` is its count of successors",
                algebra[sort].name
            );
            self.diagnostics.push(Diagnostic::warning(warning).at(span).hint(
                "write the constructors and your own functions, or let the sort start at zero",
            ));
        }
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
        let (tree, mut function) = (self.tree, self.named_for(&used));
        let (signature, within) = (
            tree.signature(used.definition),
            used.node.map(|at| tree.definitions[used.definition].node(at)),
        );
        let captures = within.map_or(Vec::new(), |(_, node)| self.captures(used.definition, node));
        let (own, result) = within
            .map_or((signature.parameters.clone(), signature.result), |(_, node)| own_slots(node));
        let (mut bindings, mut closures) =
            (tree.bindings(used.definition, &used.sorts), used.functions.iter());
        let mut captured = Vec::new();
        for (at, slot) in captures.iter().map(|&(_, slot)| slot).chain(own).enumerate() {
            let position = at.checked_sub(captures.len());
            if tree.is_function(slot)
                && let Some(&closure) = closures.next()
            {
                let passed = &self.expansion.functions[closure.function.index()];
                function.parameters.extend(&passed.parameters[..closure.captured]);
                function.written.positions.resize(function.parameters.len(), None);
                if position.is_none() {
                    captured.extend_from_slice(self.captured_names(closure));
                }
                continue;
            }
            function.parameters.push(self.sort(&mut bindings, slot)?);
            function.written.positions.push(position);
            if let (Some((capture, _)), Some((clause, _))) = (captures.get(at), within) {
                captured.push(name_of(*capture, clause).to_owned());
            }
        }
        let depth_of = |closure: &Closure| {
            self.expansion.instances.get(&closure.function).map_or(0, |each| each.depth)
        };
        let depth = used.functions.iter().map(|closure| depth_of(closure) + 1).max().unwrap_or(0);
        if depth > DEEPEST_CLOSURE || captured.len() > MOST_CAPTURED {
            return Err(TooLarge);
        }
        function.result = self.sort(&mut bindings, result)?;
        (function.written.usage, function.written.captures) = (Some(used.clone()), captures);
        Ok((function, Instance { of: used, caller, depth, captured }))
    }

    /// The function for a use, with its names but without its sorts.
    fn named_for(&self, used: &Usage) -> Function {
        let definition = &self.tree.definitions[used.definition];
        let mut function = Function::without_equations(
            &definition.name.text,
            definition.name.span,
            Vec::new(),
            SortId(0),
        );
        function.format = self.tree.scope.modules[definition.module].format;
        match (used.node.map(|at| definition.node(at).1), definition.role) {
            (Some(node), _) => {
                (function.name, function.span) = (format!("{}_fn", function.name), node.span);
                (function.written.stands_for, function.label) = match node.kind {
                    NodeKind::Bounded(..) => {
                        (StandsFor::LoopBody, excerpt(&definition.source, node.parts[2].span))
                    }
                    _ => (StandsFor::Lambda, excerpt(&definition.source, node.span)),
                };
            }
            (None, Role::Function) => function.label = self.tree.scope.label(used.definition),
            (None, Role::Prelude(form)) => {
                (function.label, function.arithmetic) = (form.sign().into(), arithmetic(form));
                function.written.stands_for = match form {
                    CallForm::Bounded(_) => StandsFor::Loop(used.functions[0]),
                    _ => StandsFor::Operator,
                };
            }
            (None, Role::Query) => function.origin = Origin::Query,
        }
        function
    }

    /// Why the copy `id` cannot be made, when something at `span` in it has grown too large.
    pub fn refuse_growth(&mut self, id: FunctionId, span: Span) -> Diagnostic {
        let instances = &self.expansion.instances;
        let callers =
            std::iter::successors(instances.get(&id), |each| instances.get(&each.caller?.0));
        let named = callers
            .filter(|each| {
                each.of.node.is_none()
                    && self.tree.definitions[each.of.definition].role == Role::Function
            })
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
        let name = &self.tree.definitions[definition].name.text;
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

pub fn name_of(capture: Capture, clause: &Clause) -> &str {
    match capture {
        Capture::Variable(variable) => &clause.variables[variable],
        Capture::Result(_) => "v",
    }
}
