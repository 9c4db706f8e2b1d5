//! Checks terms and patterns against the sorts that their places need.

use super::Inference;
use super::literals::{Asker, Demand, Literal};
use crate::advice::{looks_like_variable, rename_variable};
use crate::sorts::terms::Head;
use crate::tree::Variable;
use crate::tree::{Callee, Clause, Node, NodeKind, Slot};
use prstv_algebra::{ConstructorId, Shape};
use prstv_read::Format;
use prstv_read::ast::Operator;
use prstv_syntax::Span;
use rustc_hash::FxHashMap;

impl Inference<'_> {
    pub(super) fn left_side(&mut self, name: &str, clause: &mut Clause) {
        self.variables = vec![0; clause.variables.len()];
        let mut parameters = self.solution.signatures[self.definition].parameters.clone();
        if parameters.len() != clause.patterns.len() {
            parameters = self.wrong_arity(name, clause.head, clause.patterns.len(), &parameters);
        }
        self.check_all(&mut clause.patterns, &parameters);
    }

    pub(super) fn right_side(&mut self, clause: &mut Clause) {
        for condition in &mut clause.conditions {
            self.condition(condition);
        }
        self.check(&mut clause.body, self.solution.signatures[self.definition].result);
    }

    pub(super) fn measure(&mut self, clause: &mut Clause) {
        let result = self.solution.slots.data();
        self.demand(Demand::Measure, result, clause.body.span);
        self.check(&mut clause.body, result);
    }

    /// A comparison that is only a condition needs no sort of truth values.
    fn condition(&mut self, condition: &mut Node) {
        let slot = self.solution.slots.data();
        if let NodeKind::Compare { .. } = condition.kind {
            return self.check_all(&mut condition.parts, &[slot, slot]);
        }
        self.demand(Demand::Condition, slot, condition.span);
        self.check(condition, slot);
    }

    pub(super) fn check_all(&mut self, nodes: &mut [Node], slots: &[Slot]) {
        for (node, &slot) in nodes.iter_mut().zip(slots) {
            self.check(node, slot);
        }
    }

    /// Checks a term or a pattern that stands where the sort `slot` is needed.
    pub(super) fn check(&mut self, node: &mut Node, slot: Slot) {
        node.slot = slot;
        if let NodeKind::Applied = node.kind {
            return self.applied(node);
        }
        let slots = self.sorts_of_parts(node, slot);
        let mut parts = &mut node.parts[..];
        if let NodeKind::If | NodeKind::Not | NodeKind::Operator(Operator::And | Operator::Or) =
            node.kind
        {
            self.condition(&mut parts[0]);
            parts = &mut parts[1..];
        }
        self.check_all(parts, &slots);
    }

    /// Makes the node itself fit `slot`, and gives the sorts of its parts, a condition aside.
    #[inline(never)]
    fn sorts_of_parts(&mut self, node: &mut Node, slot: Slot) -> Vec<Slot> {
        let (span, given) = (node.span, node.parts.len());
        let demand = match &mut node.kind {
            NodeKind::Wildcard => return Vec::new(),
            NodeKind::Bind(variable) => {
                self.variables[*variable] = slot;
                return Vec::new();
            }
            NodeKind::Variable(variable) => {
                self.expect(self.variables[*variable], slot, span);
                return Vec::new();
            }
            NodeKind::Construct(constructor, name) => {
                return self.construct(*constructor, *name, given, slot, span);
            }
            NodeKind::Call(callee) => return self.call(callee, given, slot, span),
            NodeKind::Operator(operator) => return self.operands(*operator, slot, span),
            NodeKind::Bounded(operator, _) => return self.bounded(*operator, slot, span),
            NodeKind::Applied | NodeKind::Combinator(_) => unreachable!("`applied` checks these"),
            NodeKind::Apply(variable, function) => {
                *function = self.variables[*variable];
                return self.apply(*variable, given, slot, span);
            }
            NodeKind::Lambda(_) => {
                let (function, parts) = self.function_sort(given - 1, span);
                self.expect(function, slot, span);
                return parts;
            }
            NodeKind::Tuple => return self.tuple(node, slot),
            NodeKind::Let(variable) => {
                self.variables[*variable] = self.solution.slots.anything();
                return vec![self.variables[*variable], self.as_data(slot, span)];
            }
            NodeKind::If => return vec![self.as_data(slot, span); 2],
            NodeKind::Case(_) => {
                let (subject, result) = (self.solution.slots.data(), self.as_data(slot, span));
                return [subject].into_iter().chain([subject, result].repeat(given / 2)).collect();
            }
            NodeKind::Faulty => {
                return (0..given).map(|_| self.solution.slots.anything()).collect();
            }
            NodeKind::Digits(_, constant) => Demand::Numeral(*constant),
            NodeKind::Successors(..) => Demand::Sum,
            NodeKind::Text(text) => Demand::Word(text.as_str().into()),
            NodeKind::List | NodeKind::Cons => Demand::List(self.item_of(slot)),
            NodeKind::Truth(_) | NodeKind::Compare { .. } | NodeKind::Not => Demand::Truth,
        };
        let parts = match (&demand, &node.kind) {
            (Demand::List(item), NodeKind::Cons) => vec![*item, slot],
            (Demand::List(item), _) => vec![*item; given],
            (Demand::Truth, _) => vec![self.solution.slots.data(); given],
            _ => vec![slot; given],
        };
        self.demand(demand, slot, span);
        parts
    }

    pub(super) fn demand(&mut self, demand: Demand, slot: Slot, span: Span) {
        self.ask(Asker::Literal, demand, slot, span);
    }

    pub(super) fn ask(&mut self, asker: Asker, demand: Demand, slot: Slot, span: Span) {
        let (module, definition) = (self.module, self.definition);
        self.literals.push(Literal { demand, slot, span, module, definition, asker });
    }

    /// The sort of a list's items, which is an unknown unless the list's sort is known.
    pub(super) fn item_of(&mut self, list: Slot) -> Slot {
        if let Some(known) = self.solution.slots.known(list).cloned()
            && let Head::Declared(sort) = known.head
            && let Shape::List { cons, .. } = self.scope.sorts.outline[sort].shape
        {
            return self
                .solution
                .slots
                .written(&self.scope.sorts.fields(cons)[0], &known.arguments);
        }
        self.solution.slots.data()
    }

    /// The same sort, which must not be a function's.
    pub(super) fn as_data(&mut self, slot: Slot, span: Span) -> Slot {
        let data = self.solution.slots.data();
        self.expect(data, slot, span);
        data
    }

    fn tuple(&mut self, node: &mut Node, slot: Slot) -> Vec<Slot> {
        let (algebra, given) = (&self.scope.sorts.outline, node.parts.len());
        if self.reads_value
            && let Some(Head::Declared(sort)) = self.solution.slots.head(slot)
            && let [only] = algebra[sort].constructors[..]
            && algebra[only].fields.len() == given
        {
            node.kind = NodeKind::Construct(only, node.span);
            return self.construct(only, node.span, given, slot, node.span);
        }
        let parts: Vec<Slot> = (0..given).map(|_| self.solution.slots.data()).collect();
        let tuple = self.solution.slots.sort(Head::Tuple, parts.clone(), node.span);
        self.expect(tuple, slot, node.span);
        parts
    }

    fn construct(
        &mut self,
        constructor: ConstructorId,
        name: Span,
        given: usize,
        slot: Slot,
        span: Span,
    ) -> Vec<Slot> {
        let (sorts, slots) = (&self.scope.sorts, &mut self.solution.slots);
        let (text, sort) = (&sorts.outline[constructor].name, sorts.outline[constructor].sort);
        let arguments: Vec<Slot> = sorts.parameters(sort).iter().map(|_| slots.data()).collect();
        let fields: Vec<Slot> = sorts
            .fields(constructor)
            .iter()
            .map(|field| slots.written(field, &arguments))
            .collect();
        let result = slots.sort(Head::Declared(sort), arguments, span);
        if let Some(mut fault) = self.mismatch(result, slot, span) {
            let is_pr = self.scope.modules[self.module].format == Format::Pr;
            if is_pr && fields.is_empty() && looks_like_variable(text) {
                fault = fault.hint(rename_variable(text));
            }
            self.report(fault);
        }
        if fields.len() == given { fields } else { self.wrong_arity(text, name, given, &fields) }
    }

    fn call(&mut self, callee: &mut Callee, given: usize, slot: Slot, span: Span) -> Vec<Slot> {
        let signature = &self.solution.signatures[callee.definition];
        let (mut parameters, mut result) = (signature.parameters.clone(), signature.result);
        let (general, has_fault) = (signature.general.clone(), signature.has_fault);
        if let Some(general) = general {
            let slots = &mut self.solution.slots;
            let sorts: Vec<Slot> = general
                .parameters
                .iter()
                .map(|_| if has_fault { slots.anything() } else { slots.data() })
                .collect();
            let replaced: FxHashMap<Slot, Slot> = general
                .parameters
                .iter()
                .map(|&own| slots.representative(own))
                .zip(sorts.iter().copied())
                .collect();
            if !replaced.is_empty() {
                for each in parameters.iter_mut().chain([&mut result]) {
                    *each = slots.copy(*each, &replaced);
                }
            }
            for demand in &general.demands {
                let (module, definition) = (self.module, self.definition);
                let copy = demand.copy(slots, &replaced);
                self.literals.push(Literal {
                    span,
                    module,
                    definition,
                    asker: Asker::Function(callee.definition),
                    ..copy
                });
            }
            callee.sorts = Some(sorts);
        }
        if parameters.len() != given && has_fault && parameters.is_empty() {
            // Its fault may have hidden its arity.
            self.spoil();
            return (0..given).map(|_| self.solution.slots.anything()).collect();
        }
        self.expect(result, slot, span);
        if parameters.len() == given {
            return parameters;
        }
        self.wrong_arity(
            self.scope.function_name(callee.definition),
            callee.span,
            given,
            &parameters,
        )
    }

    /// The sort of a function of so many arguments; and those of its arguments, then of its result.
    fn function_sort(&mut self, arity: usize, span: Span) -> (Slot, Vec<Slot>) {
        let slots = &mut self.solution.slots;
        let parts: Vec<Slot> = (0..=arity).map(|_| slots.data()).collect();
        let takes = if arity == 1 {
            parts[0]
        } else {
            slots.sort(Head::Tuple, parts[..arity].to_vec(), span)
        };
        (slots.sort(Head::Function, vec![takes, parts[arity]], span), parts)
    }

    fn apply(&mut self, variable: Variable, given: usize, slot: Slot, span: Span) -> Vec<Slot> {
        let (function, mut parts) = self.function_sort(given, span);
        self.expect_called(self.variables[variable], function, span);
        let result = parts.pop().expect("a function has a result");
        self.expect(result, slot, span);
        parts
    }

    pub(super) fn expect(&mut self, found: Slot, needed: Slot, span: Span) {
        if let Some(fault) = self.mismatch(found, needed, span) {
            self.report(fault);
        }
    }
}
