//! Resolves the operators and the bounded operators.

use super::sizes::amount;
use super::{Holds, Position, Resolver};
use crate::tree::{Increment, Node, NodeKind};
use prstv_read::ast::{Bounded, Expr, ExprKind, Operator};
use prstv_syntax::Span;

impl<'a> Resolver<'a> {
    /// `inner + digits`
    #[inline(never)]
    pub(super) fn plus(&mut self, inner: &'a Expr, digits: &str, span: Span, depth: usize) -> Node {
        let inner = self.term(inner, depth);
        if self.spells_out(digits, Position::Term) {
            let successors = NodeKind::Successors(amount(digits), Increment::After);
            return Node::new(successors, vec![inner], span);
        }
        let numeral = Node::leaf(NodeKind::Digits(digits.into(), None), span);
        Node::new(NodeKind::Operator(Operator::Add), vec![inner, numeral], span)
    }

    #[inline(never)]
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        sides: &'a [Expr; 2],
        span: Span,
        depth: usize,
    ) -> Node {
        // `1 + n` has the sort of `n`, just as `n + 1` has.
        if let (Operator::Add, ExprKind::Digits(digits)) = (operator, &sides[0].kind)
            && self.spells_out(digits, Position::Term)
            && let NodeKind::Digits(..) = self.digits(digits, sides[0].span, Position::Term)
            && let Some(depth) = self.spell_out(&sides[0], amount(digits), depth)
        {
            let successors = NodeKind::Successors(amount(digits), Increment::Before);
            return Node::new(successors, vec![self.term(&sides[1], depth)], span);
        }
        let kind = match operator {
            Operator::Cons => NodeKind::Cons,
            other => NodeKind::Operator(other),
        };
        Node::new(kind, self.terms(sides, depth), span)
    }

    #[inline(never)]
    pub(super) fn bounded(&mut self, bounded: &'a Bounded, span: Span, depth: usize) -> Node {
        let Bounded { operator, variable, range, bound, body } = bounded;
        let mut parts = vec![self.term(bound, depth)];
        self.scoped(|this| {
            let index = NodeKind::Bind(this.bind(&variable.text, variable.span, Holds::Term));
            parts.extend([Node::leaf(index, variable.span), this.term(body, depth)]);
        });
        Node::new(NodeKind::Bounded(*operator, *range), parts, span)
    }
}
