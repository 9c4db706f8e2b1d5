//! Turns each operator into constructors, an `if`, or a call of its function in `operators.pr`.

use super::sizes::amount;
use super::terms::Position;
use super::{Holds, Resolver};
use crate::ast::{Bounded, BoundedOperator, Expr, ExprKind, Operator, Range};
use crate::tree::{Node, NodeKind};
use prstv_syntax::Span;

impl<'a> Resolver<'a> {
    #[inline(never)]
    pub(super) fn plus(&mut self, inner: &'a Expr, digits: &str, span: Span, depth: usize) -> Node {
        let inner = self.term(inner, depth);
        if self.spells_out(digits, Position::Term) {
            return Node::new(NodeKind::Successors(amount(digits)), vec![inner], span);
        }
        self.operator("plus", vec![inner, Node::leaf(NodeKind::Digits(digits.into(), None), span)], span)
    }

    #[inline(never)]
    pub(super) fn binary(&mut self, operator: Operator, sides: &'a [Expr; 2], span: Span, depth: usize) -> Node {
        // `+` recurs on its right side, so `1 + n` would take n steps.
        if let (Operator::Add, ExprKind::Digits(digits)) = (operator, &sides[0].kind)
            && self.spells_out(digits, Position::Term)
            && let NodeKind::Digits(..) = self.digits(digits, sides[0].span, Position::Term)
            && let Some(depth) = self.spell_out(&sides[0], amount(digits), depth)
        {
            return self.plus(&sides[1], digits, span, depth);
        }
        let operands = self.terms(sides, depth);
        self.operation(operator, operands, span)
    }

    #[inline(never)]
    fn operation(&mut self, operator: Operator, mut operands: Vec<Node>, span: Span) -> Node {
        let name = match operator {
            Operator::And => {
                operands.push(Node::leaf(NodeKind::Truth(false), span));
                return Node::new(NodeKind::If, operands, span);
            }
            Operator::Or => {
                operands.insert(1, Node::leaf(NodeKind::Truth(true), span));
                return Node::new(NodeKind::If, operands, span);
            }
            Operator::Cons => return Node::new(NodeKind::Cons, operands, span),
            // Negating the opposite keeps the recursion on the right side, which is often the small one.
            Operator::Greater => return Node::new(NodeKind::Not, vec![self.operator("at_most", operands, span)], span),
            Operator::AtLeast => return Node::new(NodeKind::Not, vec![self.operator("less", operands, span)], span),
            Operator::Less => "less",
            Operator::AtMost => "at_most",
            Operator::Append => "append",
            Operator::Add => "plus",
            Operator::Subtract => "minus",
            Operator::Multiply => "times",
            Operator::Divide => "quotient",
            Operator::Remainder => "remainder",
            Operator::Power => "power",
        };
        self.operator(name, operands, span)
    }

    /// `sum[i <= t] body` is `sum(i => body, t + 1)`.
    #[inline(never)]
    pub(super) fn bounded(&mut self, bounded: &'a Bounded, span: Span, depth: usize) -> Node {
        let Bounded { operator, variable, range, bound, body } = bounded;
        let mut end = self.term(bound, depth);
        if *range == Range::UpTo {
            end = Node::new(NodeKind::Successors(1), vec![end], bound.span);
        }
        let parts = self.scoped(|this| {
            let index = NodeKind::Bind(this.bind(&variable.text, variable.span, Holds::Term));
            vec![Node::leaf(index, variable.span), this.term(body, depth)]
        });
        let label = format!("{} => {}", variable.text, self.label(body.span));
        let name = match operator {
            BoundedOperator::Sum => "sum",
            BoundedOperator::Product => "prod",
            BoundedOperator::All => "all",
            BoundedOperator::Exists => "exists",
            BoundedOperator::Least => "least",
        };
        self.operator(name, vec![Node::new(NodeKind::Lambda(label), parts, span), end], span)
    }

    pub(super) fn operator(&mut self, name: &str, arguments: Vec<Node>, span: Span) -> Node {
        let id = self.scope.operator(name).expect("`operators.pr` defines each operator");
        Node::new(self.call_of(id, span), arguments, span)
    }
}
