//! An operator becomes a call of its recurrence in `operators.pr`.

use super::{CHECKED, Copied, Meaning, Specialiser};
use crate::operators::recurrence_for;
use crate::rule::{RuleTerm, RuleTermKind};
use crate::written::{Closure, Usage};
use prstv_algebra::{Shape, SortId};
use prstv_check::Bindings;
use prstv_check::tree::{CallForm, Node};
use prstv_read::ast::{BoundedOperator, Operator, Range};

impl Specialiser<'_, '_> {
    #[inline(never)]
    pub(super) fn operation(&mut self, operator: Operator, node: &Node) -> Copied<RuleTerm> {
        let operands = self.terms(&node.parts)?;
        self.recurrence_call(CallForm::Infix(operator), node, operands, Vec::new())
    }

    /// `sum[i <= t] body` is `sum(i => body, t + 1)`.
    #[inline(never)]
    pub(super) fn bounded(
        &mut self,
        operator: BoundedOperator,
        range: Range,
        node: &Node,
    ) -> Copied<RuleTerm> {
        let (bound, sort) = (&node.parts[0], self.sort(&node.parts[0])?);
        let mut end = self.term(bound)?;
        if let (Range::UpTo, Shape::Numeral { successor, .. }) =
            (range, self.expander.expansion.sorts.algebra[sort].shape)
        {
            end = RuleTerm::construct(successor, vec![end], bound.span);
        }
        let Meaning::Function(body, mut arguments) = self.closure(node)? else {
            unreachable!("{CHECKED}")
        };
        arguments.push(end);
        self.recurrence_call(CallForm::Bounded(operator), node, arguments, vec![body])
    }

    /// The sorts of the node and its parts decide those of the recurrence.
    #[inline(never)]
    fn recurrence_call(
        &mut self,
        form: CallForm,
        node: &Node,
        arguments: Vec<RuleTerm>,
        functions: Vec<Closure>,
    ) -> Copied<RuleTerm> {
        let tree = self.expander.tree;
        let (definition, slots) = (recurrence_for(tree, form), tree.slots());
        let signature = tree.signature(definition);
        let mut places = vec![(signature.result, node)];
        match (form, slots.known(signature.parameters[0])) {
            (CallForm::Bounded(_), Some(body)) => {
                places.extend(body.arguments.iter().copied().zip(&node.parts[1..]))
            }
            _ => places.extend(signature.parameters.iter().copied().zip(&node.parts)),
        }
        let mut known = Bindings::default();
        for (slot, place) in places {
            let sort = self.sort(place)?;
            known.insert(slots.representative(slot), sort);
            // The order of two numbers does not depend on where the counting starts.
            if !matches!(form, CallForm::Infix(Operator::Less | Operator::AtMost)) {
                self.expander.check_start(sort, node.span);
            }
        }
        // The one sort parameter that is no sort of an operand is that of the items of `++`.
        let (result, algebra) = (self.sort(node)?, &self.expander.expansion.sorts.algebra);
        let item = match algebra[result].shape {
            Shape::List { cons, .. } => algebra[cons].fields[0],
            _ => result,
        };
        let sort = |&slot| known.get(&slots.representative(slot)).copied().unwrap_or(item);
        let sorts: Vec<SortId> = tree.sort_parameters(definition).iter().map(sort).collect();
        let callee =
            self.copy_for(Usage { definition, node: None, sorts, functions }, node.span)?;
        Ok(RuleTerm::new(RuleTermKind::Call(callee), arguments, node.span))
    }
}
