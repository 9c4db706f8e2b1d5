//! Writes functions, their calls, and the right side that a call comes to.

use super::context::{Context, Operand, Printer};
use super::phrase::{Phrase, Piece, Reach, text};
use super::values::Place;
use crate::tree::{
    CallForm, Clause, Combinator, DefinitionId, LambdaKind, Node, NodeKind, Role, Slot,
};
use prstv_algebra::{SortId, Term, quote};
use prstv_read::ast::{Operator, Range};
use std::rc::Rc;

impl<'a> Printer<'a> {
    pub(super) fn name(&self, id: DefinitionId) -> Phrase {
        let own = &self.tree.definitions[id].name.text;
        Phrase::word(if self.values.is_some() {
            quote(&self.tree.scope.label(id))
        } else {
            quote(own)
        })
    }

    /// A call of a definition, with these `sorts` for its sort parameters.
    pub fn call(
        &mut self,
        id: DefinitionId,
        sorts: &[SortId],
        arguments: Vec<Operand<'a>>,
    ) -> Phrase {
        let context = &mut Context { sorts: self.tree.bindings(id, sorts), ..Context::default() };
        let (slots, place) = (&self.tree.signature(id).parameters, self.place_of_arguments(id));
        let written = |(operand, &slot)| match operand {
            Operand::Value(_) => Operand::Text(self.operand(context, operand, slot, place)),
            other => other,
        };
        let arguments = arguments.into_iter().zip(slots).map(written).collect();
        self.written_call(id, arguments)
    }

    fn place_of_arguments(&self, id: DefinitionId) -> Place {
        if self.tree.sort_parameters(id).is_empty() { Place::Fixed } else { Place::Open }
    }

    /// No argument is a bare value.
    fn written_call(&mut self, id: DefinitionId, mut arguments: Vec<Operand<'a>>) -> Phrase {
        let Role::Prelude(form) = self.tree.definitions[id].role else {
            return self
                .name(id)
                .applied(arguments.into_iter().map(|each| self.written(each)).collect());
        };
        if let (CallForm::Bounded(operator), [body, bound]) = (form, &mut arguments[..]) {
            let (bound, body) = (self.written(bound.clone()), body.clone());
            return self.scoped(|this| {
                let index = this.index_for(&body);
                let body = this.apply(body, vec![Operand::Text(index.clone())]);
                Phrase::bounded(operator.name(), index, Range::Below, bound, body)
            });
        }
        let arguments: Vec<Phrase> = arguments.into_iter().map(|each| self.written(each)).collect();
        let infix = |operator| Phrase::infix(arguments[0].clone(), operator, arguments[1].clone());
        match form {
            CallForm::Infix(operator) => infix(operator),
            CallForm::Predecessor => {
                Phrase::infix(arguments[0].clone(), Operator::Subtract, Phrase::word("1"))
            }
            CallForm::QuotientAndRemainder => {
                Phrase::tuple(vec![infix(Operator::Divide), infix(Operator::Remainder)])
            }
            CallForm::Bounded(_) => self.name(id).applied(arguments),
        }
    }

    /// The user's own name for the index of a bounded operator that has this body.
    fn index_for(&mut self, body: &Operand<'a>) -> Phrase {
        let (name, siblings) = match body {
            Operand::Closure(node, context)
                if !matches!(node.kind, NodeKind::Lambda(LambdaKind::Implied))
                    && let NodeKind::Bind(index) = node.abstraction().0[0].kind =>
            {
                (context.names[index].as_str(), context.names)
            }
            _ => ("i", &[][..]),
        };
        self.applying += 1;
        let index = self.binder(name, siblings);
        self.applying -= 1;
        index
    }

    /// An operand that stands where the sort `slot` does.
    pub fn operand_of_sort(
        &mut self,
        context: &mut Context<'a>,
        operand: Operand<'a>,
        slot: Slot,
    ) -> Operand<'a> {
        match operand {
            Operand::Value(_) => Operand::Text(self.operand(context, operand, slot, Place::Open)),
            other => other,
        }
    }

    pub(super) fn operand(
        &mut self,
        context: &mut Context<'a>,
        operand: Operand<'a>,
        slot: Slot,
        place: Place,
    ) -> Phrase {
        match operand {
            Operand::Value(term) if let Some(sort) = self.sort(context, slot) => {
                self.value_at(sort, term, place)
            }
            other => self.written(other),
        }
    }

    pub fn written(&mut self, operand: Operand<'a>) -> Phrase {
        match operand {
            Operand::Value(_) => Phrase::word("…"),
            Operand::Text(phrase) => phrase,
            Operand::Named(id) => self.name(id),
            Operand::Closure(node, context) => {
                self.nested(|this| this.function(&mut (*context).clone(), node))
            }
        }
    }

    /// The argument, or the part of a combinator, that is written at `node`.
    fn argument(&mut self, context: &mut Context<'a>, node: &'a Node, place: Place) -> Operand<'a> {
        match &node.kind {
            NodeKind::Variable(variable)
                if let Some(function @ (Operand::Named(_) | Operand::Closure(..))) =
                    context.operands.get(variable) =>
            {
                function.clone()
            }
            _ => Operand::Text(self.term_at(context, node, place)),
        }
    }

    #[inline(never)]
    pub(super) fn application(&mut self, context: &mut Context<'a>, node: &'a Node) -> Phrase {
        if let Some(result) = context.results.get(&node.number).cloned() {
            return self.operand(context, result, node.slot, Place::Open);
        }
        let (place, first) = match &node.kind {
            NodeKind::Call(callee) => (self.place_of_arguments(callee.definition), 0),
            NodeKind::Applied => (Place::Open, 1),
            _ => (Place::Open, 0),
        };
        let mut arguments = Vec::with_capacity(node.parts.len());
        for part in &node.parts[first..] {
            arguments.push(self.argument(context, part, place));
        }
        let function = match &node.kind {
            NodeKind::Call(callee) => return self.written_call(callee.definition, arguments),
            NodeKind::Apply(variable, _) => {
                context.operands.get(variable).cloned().unwrap_or_else(|| {
                    Operand::Text(Phrase::word(quote(&context.names[*variable])))
                })
            }
            _ => Operand::Text(self.function(context, &node.parts[0])),
        };
        self.apply(function, arguments)
    }

    /// A lambda, a combinator or a name, without arguments.
    pub fn function(&mut self, context: &mut Context<'a>, node: &'a Node) -> Phrase {
        match &node.kind {
            NodeKind::Combinator(combinator) => self.combinator(context, combinator, &node.parts),
            NodeKind::Lambda(LambdaKind::Implied)
                if let Some(name) = self.implied(context, node.abstraction().1) =>
            {
                name
            }
            NodeKind::Lambda(_) | NodeKind::Bounded(..) => self.scoped(|this| {
                let (patterns, body) = node.abstraction();
                let mut written = this.all(context, patterns, Place::Open);
                let is_name =
                    matches!(patterns, [Node { kind: NodeKind::Bind(_) | NodeKind::Wildcard, .. }]);
                let patterns =
                    if is_name { written.remove(0) } else { Phrase::enclosed("(", written, ")") };
                Phrase::open(
                    Reach::Operators,
                    vec![Piece::Closed(patterns), text(" => ")],
                    this.term(context, body),
                )
            }),
            _ => self.term(context, node),
        }
    }

    /// What is written for an implied lambda with this body, unless the main file has hidden it.
    fn implied(&mut self, context: &mut Context<'a>, body: &'a Node) -> Option<Phrase> {
        let name = match &body.kind {
            NodeKind::Applied => return Some(self.function(context, &body.parts[0])),
            NodeKind::Call(callee) => return Some(self.name(callee.definition)),
            NodeKind::Apply(variable, _) => match context.operands.get(variable).cloned() {
                Some(function) => return Some(self.written(function)),
                None => &context.names[*variable],
            },
            NodeKind::Construct(head, _) => &self.tree.scope.sorts.outline[*head].name,
            NodeKind::Successors(..) if !self.is_declared("S") => "S",
            NodeKind::Cons if !self.is_declared("cons") => "cons",
            NodeKind::Not if !self.is_declared("not") => "not",
            _ => return None,
        };
        Some(Phrase::word(quote(name)))
    }

    fn combinator(
        &mut self,
        context: &mut Context<'a>,
        combinator: &Combinator,
        parts: &'a [Node],
    ) -> Phrase {
        let opening = match combinator {
            Combinator::Zero { arity: 1 } if !self.is_declared("Z") => return Phrase::word("Z"),
            Combinator::Zero { arity } => return Phrase::word(format!("Z[{arity}]")),
            Combinator::Projection { at, arity } => {
                return Phrase::word(format!("P[{}, {arity}]", at + 1));
            }
            Combinator::Composition => "Cn[".into(),
            Combinator::Recurrence { counts, .. } => format!("{}[", counts.combinator()),
        };
        let parts =
            parts.iter().map(|part| self.nested(|this| this.function(context, part))).collect();
        Phrase::enclosed(opening, parts, "]")
    }

    /// A function on arguments, of which none is a bare value. The notation has no call of a
    /// lambda, so its body is written, with each argument in its place or named by a `let`.
    fn apply(&mut self, function: Operand<'a>, arguments: Vec<Operand<'a>>) -> Phrase {
        match function {
            Operand::Closure(node, context) => {
                let is_implied = matches!(node.kind, NodeKind::Lambda(LambdaKind::Implied));
                self.bound_in(&mut (*context).clone(), node, arguments, |argument| {
                    is_implied || argument.is_word()
                })
            }
            Operand::Named(id) => {
                match (self.tree.signature(id).parameters.len(), &arguments[..]) {
                    (arity @ 2.., [tuple]) => {
                        let tuple = self.written(tuple.clone());
                        let names: Vec<Phrase> =
                            (1..=arity).map(|at| Phrase::word(format!("x{at}"))).collect();
                        Phrase::binding(
                            Phrase::tuple(names.clone()),
                            tuple,
                            self.name(id).applied(names),
                        )
                    }
                    (1, [_, _, ..]) => self.name(id).applied(vec![self.tuple_of(arguments)]),
                    _ => self.written_call(id, arguments),
                }
            }
            other => self
                .written(other)
                .applied(arguments.into_iter().map(|each| self.written(each)).collect()),
        }
    }

    fn tuple_of(&mut self, operands: Vec<Operand<'a>>) -> Phrase {
        Phrase::tuple(operands.into_iter().map(|each| self.written(each)).collect())
    }

    /// The body of a lambda or a bounded operator, after a `let` for each argument that `is_short`
    /// does not put in its variable's place.
    pub fn bound_in(
        &mut self,
        context: &mut Context<'a>,
        node: &'a Node,
        arguments: Vec<Operand<'a>>,
        is_short: impl Fn(&Phrase) -> bool,
    ) -> Phrase {
        let (patterns, body) = node.abstraction();
        self.applying += 1;
        let phrase = self.scoped(|this| {
            let mut lets = Vec::new();
            if patterns.len() != arguments.len() {
                // A function of several arguments and one of their tuple stand for each other.
                let value = this.tuple_of(arguments);
                lets.push((Phrase::tuple(this.all(context, patterns, Place::Open)), value));
            } else {
                for (pattern, argument) in patterns.iter().zip(arguments) {
                    match (&pattern.kind, argument) {
                        (NodeKind::Wildcard, Operand::Text(value)) if is_short(&value) => {}
                        (NodeKind::Bind(variable), Operand::Text(value)) if is_short(&value) => {
                            context.operands.insert(*variable, Operand::Text(value));
                        }
                        (_, Operand::Text(value)) => {
                            lets.push((this.term(context, pattern), value))
                        }
                        (_, function) => this.bind(context, pattern, function),
                    }
                }
            }
            let body = this.term(context, body);
            lets.into_iter()
                .rfold(body, |body, (pattern, value)| Phrase::binding(pattern, value, body))
        });
        self.applying -= 1;
        phrase
    }

    /// The right side that a call comes to by one of its definition's clauses.
    pub fn instance(
        &mut self,
        id: DefinitionId,
        sorts: &[SortId],
        clause: &'a Clause,
        arguments: Vec<Operand<'a>>,
    ) -> Phrase {
        let context = &mut Context::new(clause, self.tree.bindings(id, sorts));
        if !clause.is_point_free {
            return self.body(context, &clause.patterns, &clause.body, arguments);
        }
        let function = &clause.body.parts[0];
        if self.tree.definitions[id].recurrence().is_some() {
            return self.recurrence_on(context, function, Operand::Named(id), arguments);
        }
        let typed = arguments.into_iter().zip(&clause.patterns);
        let arguments = typed
            .map(|(operand, pattern)| self.operand_of_sort(context, operand, pattern.slot))
            .collect();
        let result = self.reduced(context, function, arguments);
        self.written(result)
    }

    /// A body, with the variables of the patterns filled in from arguments that match them.
    pub fn body(
        &mut self,
        context: &mut Context<'a>,
        patterns: &[Node],
        body: &'a Node,
        arguments: Vec<Operand<'a>>,
    ) -> Phrase {
        for (pattern, argument) in patterns.iter().zip(arguments) {
            self.bind(context, pattern, argument);
        }
        self.term(context, body)
    }

    /// The right side that a `Pr` comes to on these arguments. `own` is how the `Pr` is called.
    pub fn recurrence_on(
        &mut self,
        context: &mut Context<'a>,
        node: &'a Node,
        own: Operand<'a>,
        mut arguments: Vec<Operand<'a>>,
    ) -> Phrase {
        let NodeKind::Combinator(Combinator::Recurrence { counts, arguments: slots }) = &node.kind
        else {
            unreachable!("it is a recurrence")
        };
        let at = counts.position(slots.len());
        let before = match (&arguments[at], &mut self.values) {
            (Operand::Value(number), Some((_, terms))) => {
                terms.subtract(*number, 1).map(Operand::Value)
            }
            _ => Some(Operand::Text(Phrase::word("_"))),
        };
        let part = &node.parts[usize::from(before.is_some())];
        arguments[at] = before.clone().unwrap_or(Operand::Value(Term::Small(0)));
        let typed = arguments.into_iter().zip(slots);
        let mut arguments: Vec<Operand<'a>> =
            typed.map(|(operand, &slot)| self.operand_of_sort(context, operand, slot)).collect();
        if before.is_some() {
            let so_far = self.apply(own, arguments.clone());
            arguments.insert(at + 1, Operand::Text(so_far));
        } else {
            arguments.remove(at);
        }
        let result = self.reduced(context, part, arguments);
        self.written(result)
    }

    /// A combinator on arguments, with `Z`, `P` and `Cn` worked out.
    fn reduced(
        &mut self,
        context: &mut Context<'a>,
        node: &'a Node,
        mut arguments: Vec<Operand<'a>>,
    ) -> Operand<'a> {
        let function = match &node.kind {
            NodeKind::Combinator(Combinator::Zero { .. }) if self.values.is_some() => {
                return self.operand_of_sort(context, Operand::Value(Term::Small(0)), node.slot);
            }
            NodeKind::Combinator(Combinator::Zero { .. }) => {
                return Operand::Text(Phrase::word("0"));
            }
            NodeKind::Combinator(Combinator::Projection { at, .. }) => {
                return arguments.swap_remove(*at);
            }
            NodeKind::Combinator(Combinator::Composition) => {
                let inner = node.parts[1..]
                    .iter()
                    .map(|part| self.reduced(context, part, arguments.clone()));
                let results = inner.collect();
                return self.reduced(context, &node.parts[0], results);
            }
            NodeKind::Combinator(_) => Operand::Text(self.function(context, node)),
            NodeKind::Lambda(_) => Operand::Closure(node, Rc::new(context.clone())),
            _ => return Operand::Text(self.term(context, node)),
        };
        Operand::Text(self.apply(function, arguments))
    }
}
