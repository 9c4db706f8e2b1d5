//! Conditions, and the terms that become an `if`.

use super::{Copied, Specialiser};
use crate::definitions::Comparison;
use crate::rule::{RuleTerm, RuleTermKind};
use prstv_check::tree::{Node, NodeKind};
use prstv_read::ast::Operator;
use prstv_syntax::Span;

type Test = (Comparison, [RuleTerm; 2]);

impl Specialiser<'_, '_> {
    fn truth(&mut self, value: bool, of: &Node, span: Span) -> Copied<RuleTerm> {
        self.constructed(&Node { slot: of.slot, ..Node::leaf(NodeKind::Truth(value), span) })
    }

    /// An `if`, an `and` or an `or`; or a condition as a value.
    #[inline(never)]
    pub(super) fn choice(&mut self, node: &Node) -> Copied<RuleTerm> {
        let has_branches =
            matches!(node.kind, NodeKind::If | NodeKind::Operator(Operator::And | Operator::Or));
        let (comparison, sides) =
            self.condition(if has_branches { &node.parts[0] } else { node })?;
        let (mut parts, span) = (Vec::from(sides), node.span);
        parts.extend(match node.kind {
            NodeKind::If => [self.term(&node.parts[1])?, self.term(&node.parts[2])?],
            NodeKind::Operator(Operator::And) => {
                [self.term(&node.parts[1])?, self.truth(false, node, span)?]
            }
            NodeKind::Operator(Operator::Or) => {
                [self.truth(true, node, span)?, self.term(&node.parts[1])?]
            }
            _ => [self.truth(true, node, span)?, self.truth(false, node, span)?],
        });
        Ok(RuleTerm::new(RuleTermKind::If(comparison), parts, span))
    }

    /// A truth value that is not written has the place of the whole condition.
    pub(super) fn condition(&mut self, whole: &Node) -> Copied<Test> {
        let (mut node, mut must_hold) = (whole, true);
        while let NodeKind::Not = node.kind {
            (node, must_hold) = (&node.parts[0], !must_hold);
        }
        let (tested, must_hold) = match node.kind {
            NodeKind::Compare { is_equal } => {
                let comparison =
                    if is_equal == must_hold { Comparison::Equal } else { Comparison::Unequal };
                return Ok((comparison, [self.term(&node.parts[0])?, self.term(&node.parts[1])?]));
            }
            // Negating the opposite keeps the recursion on the right side, which is often the small one.
            NodeKind::Operator(Operator::Greater) => {
                (self.operation(Operator::AtMost, node)?, !must_hold)
            }
            NodeKind::Operator(Operator::AtLeast) => {
                (self.operation(Operator::Less, node)?, !must_hold)
            }
            _ => (self.term(node)?, must_hold),
        };
        let comparison = if must_hold { Comparison::IsTrue } else { Comparison::Equal };
        Ok((comparison, [tested, self.truth(must_hold, node, whole.span)?]))
    }

    /// `when a and b` is `when a, b`.
    pub(super) fn conjuncts(&mut self, node: &Node, conditions: &mut Vec<Test>) -> Copied<()> {
        if let NodeKind::Operator(Operator::And) = node.kind {
            return node.parts.iter().try_for_each(|part| self.conjuncts(part, conditions));
        }
        conditions.push(self.condition(node)?);
        Ok(())
    }
}
