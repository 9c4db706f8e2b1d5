//! Writes terms, patterns and clauses.

use super::context::{Context, Operand, Printer};
use super::phrase::{Level, Phrase, Piece, Reach, text};
use super::values::Place;
use crate::sorts::instances::Bindings;
use crate::tree::{CaseKind, Clause, DefinitionId, Increment, Node, NodeKind, Variable};
use prstv_algebra::quote;
use prstv_read::ast::{Operator, Range};

impl<'a> Printer<'a> {
    /// An equation or a measure, on one line.
    pub fn clause(&mut self, id: DefinitionId, clause: &'a Clause) -> Phrase {
        let context = &mut Context::new(clause, Bindings::default());
        let (left, right) = if clause.is_point_free {
            (self.name(id), self.function(context, &clause.body.parts[0]))
        } else {
            let patterns = self.all(context, &clause.patterns, Place::Open);
            let patterns = patterns.into_iter().map(Operand::Text).collect();
            (self.call(id, &[], patterns), self.term(context, &clause.body))
        };
        let mut pieces = vec![Piece::Closed(Phrase::equation(left, right))];
        for (at, condition) in clause.conditions.iter().enumerate() {
            pieces.push(text(if at == 0 { "  when " } else { ", " }));
            pieces.push(Piece::Closed(self.term(context, condition)));
        }
        Phrase::atom(pieces)
    }

    pub fn term(&mut self, context: &mut Context<'a>, node: &'a Node) -> Phrase {
        self.term_at(context, node, Place::Open)
    }

    pub(super) fn term_at(
        &mut self,
        context: &mut Context<'a>,
        node: &'a Node,
        place: Place,
    ) -> Phrase {
        self.nested(|this| match &node.kind {
            NodeKind::Bind(variable) => this.new_variable(context, *variable),
            NodeKind::Variable(variable) => match context.operands.get(variable).cloned() {
                Some(operand) => this.operand(context, operand, node.slot, place),
                None => Phrase::word(quote(&context.names[*variable])),
            },
            NodeKind::Call(_) | NodeKind::Apply(..) | NodeKind::Applied => {
                this.application(context, node)
            }
            NodeKind::Lambda(_) | NodeKind::Combinator(_) => this.function(context, node),
            NodeKind::Let(_) | NodeKind::Case(_) | NodeKind::Bounded(..) => {
                this.binding(context, node)
            }
            NodeKind::Digits(..) | NodeKind::Text(_) => this.literal(context, node, place),
            _ => {
                let parts = this.all(context, &node.parts, this.place_of_parts(node, place));
                this.composed(context, node, parts, place)
            }
        })
    }

    pub(super) fn all(
        &mut self,
        context: &mut Context<'a>,
        nodes: &'a [Node],
        place: Place,
    ) -> Vec<Phrase> {
        let mut phrases = Vec::with_capacity(nodes.len());
        for node in nodes {
            phrases.push(self.term_at(context, node, place));
        }
        phrases
    }

    fn place_of_parts(&self, node: &Node, place: Place) -> Place {
        let sorts = &self.tree.scope.sorts;
        match node.kind {
            NodeKind::Construct(head, _)
                if sorts.parameters(sorts.outline[head].sort).is_empty() =>
            {
                Place::Fixed
            }
            NodeKind::Successors(..) => place,
            _ => Place::Open,
        }
    }

    fn new_variable(&mut self, context: &mut Context<'a>, variable: Variable) -> Phrase {
        let name = match context.names[variable].as_str() {
            "_" => Phrase::word("_"),
            wanted => self.binder(wanted, context.names),
        };
        context.operands.insert(variable, Operand::Text(name.clone()));
        name
    }

    #[inline(never)]
    fn literal(&mut self, context: &mut Context<'a>, node: &Node, place: Place) -> Phrase {
        let sort = self.sort(context, node.slot);
        let value =
            sort.zip(self.values.as_mut()).and_then(|(sort, (table, terms))| match &node.kind {
                NodeKind::Digits(digits, None) => Some(terms.numeral(digits.parse().ok()?)),
                NodeKind::Text(word) => crate::infer::word(&table.algebra, terms, sort, word),
                _ => None,
            });
        match (sort.zip(value), &node.kind) {
            (Some((sort, value)), _) => self.value_at(sort, value, place),
            (None, NodeKind::Text(word)) => Phrase::word(format!("\"{word}\"")),
            (None, NodeKind::Digits(digits, _)) => Phrase::word(digits),
            _ => unreachable!("it is a literal"),
        }
    }

    /// A node that binds nothing and calls nothing, around the text of its parts.
    #[inline(never)]
    fn composed(
        &mut self,
        context: &mut Context<'a>,
        node: &Node,
        mut parts: Vec<Phrase>,
        place: Place,
    ) -> Phrase {
        if let NodeKind::List | NodeKind::Cons = node.kind
            && let Some([nil, cons]) = self.list_constructors(context, node, place)
        {
            if let (NodeKind::List, [_, ..]) = (&node.kind, &parts[..]) {
                let rest = Phrase::enclosed("[", parts.split_off(1), "]");
                parts.push(rest);
            }
            return if parts.is_empty() { nil } else { cons.applied(parts) };
        }
        match (&node.kind, &parts[..]) {
            (NodeKind::Construct(head, _), _) => {
                Phrase::word(quote(&self.tree.scope.sorts.outline[*head].name)).applied(parts)
            }
            (NodeKind::Successors(_, Increment::Named), _) if !self.is_declared("S") => {
                Phrase::word("S").applied(parts)
            }
            (NodeKind::Successors(times, increment), [inner]) => {
                let (inner, times) = (inner.clone(), Phrase::word(times.to_string()));
                match increment {
                    Increment::Before => Phrase::infix(times, Operator::Add, inner),
                    _ => Phrase::successors(inner, times),
                }
            }
            (NodeKind::List, _) => Phrase::enclosed("[", parts, "]"),
            (NodeKind::Tuple, _) => Phrase::tuple(parts),
            (NodeKind::Truth(holds), _) => Phrase::word(holds.to_string()),
            (NodeKind::Cons, [first, rest]) => {
                Phrase::infix(first.clone(), Operator::Cons, rest.clone())
            }
            (NodeKind::Operator(operator), [left, right]) => {
                Phrase::infix(left.clone(), *operator, right.clone())
            }
            (NodeKind::Compare { is_equal }, [left, right]) => {
                Phrase::comparison(left.clone(), if *is_equal { "==" } else { "!=" }, right.clone())
            }
            (NodeKind::Not, [inner]) => {
                Phrase::negation(if self.is_declared("not") { "¬" } else { "not " }, inner.clone())
            }
            (NodeKind::If, [test, then, otherwise]) => {
                let (test, then) = (Piece::Arm(test.clone()), Piece::Arm(then.clone()));
                let opening = vec![text("if "), test, text(" then "), then, text(" else ")];
                Phrase::open(Reach::Operators, opening, otherwise.clone())
            }
            _ => Phrase::word("_"),
        }
    }

    /// A `let`, a `case` or a bounded operator. Its first part is outside the scope of its binders.
    #[inline(never)]
    fn binding(&mut self, context: &mut Context<'a>, node: &'a Node) -> Phrase {
        let first = self.term(context, &node.parts[0]);
        if let NodeKind::Case(CaseKind::Case) = node.kind {
            return self.case(context, first, &node.parts[1..]);
        }
        self.scoped(|this| {
            let binder = match node.kind {
                NodeKind::Let(variable) => this.new_variable(context, variable),
                _ => this.term(context, &node.parts[1]),
            };
            let body = this.term(context, &node.parts[node.parts.len() - 1]);
            match node.kind {
                NodeKind::Bounded(operator, range) => {
                    Phrase::bounded(operator.name(), binder, range, first, body)
                }
                _ => Phrase::binding(binder, first, body),
            }
        })
    }

    #[inline(never)]
    fn case(&mut self, context: &mut Context<'a>, subject: Phrase, arms: &'a [Node]) -> Phrase {
        let (mut pieces, mut follows_gap) =
            (vec![text("case "), Piece::Arm(subject), text(" of ")], false);
        let mut body = None;
        for arm in arms.chunks(2) {
            let is_omitted = self
                .omitted
                .iter()
                .any(|gap| gap.start <= arm[0].span.start && arm[1].span.end <= gap.end);
            if std::mem::replace(&mut follows_gap, is_omitted) && is_omitted {
                continue;
            }
            pieces.extend(body.take().into_iter().flat_map(|body| [Piece::Arm(body), text(" | ")]));
            body = Some(self.scoped(|this| {
                if is_omitted {
                    return Phrase::word("…");
                }
                pieces.extend([Piece::Closed(this.term(context, &arm[0])), text(" -> ")]);
                this.term(context, &arm[1])
            }));
        }
        Phrase::open(Reach::Arms, pieces, body.expect("a `case` has an arm"))
    }
}

impl Phrase {
    pub fn equation(left: Phrase, right: Phrase) -> Phrase {
        Phrase::atom(vec![Piece::Closed(left), text(" = "), Piece::Closed(right)])
    }

    pub(super) fn binding(pattern: Phrase, value: Phrase, body: Phrase) -> Phrase {
        let opening = vec![
            text("let "),
            Piece::Closed(pattern),
            text(" = "),
            Piece::Arm(value),
            text(" in "),
        ];
        Phrase::open(Reach::Operators, opening, body)
    }

    pub(super) fn bounded(
        operator: &str,
        index: Phrase,
        range: Range,
        bound: Phrase,
        body: Phrase,
    ) -> Phrase {
        let sign = text(if range == Range::Below { " < " } else { " <= " });
        let (opening, bound) = (text(format!("{operator}[")), Piece::Left(Level::List, bound));
        Phrase::open(
            Reach::Operators,
            vec![opening, Piece::Closed(index), sign, bound, text("] ")],
            body,
        )
    }
}
