//! The sorts of the operators, the bounded operators and the combinators.

use super::Inference;
use super::literals::{Asker, Demand};
use crate::tree::{Combinator, Node, NodeKind, Slot};
use prstv_read::ast::{BoundedOperator, Operator};
use prstv_syntax::Span;

impl Inference<'_> {
    /// The sorts of the operands, a condition aside. A number that only says how often to do
    /// something, like the right side of `+`, may have another sort of numbers than the result.
    pub(super) fn operands(&mut self, operator: Operator, slot: Slot, span: Span) -> Vec<Slot> {
        let (asker, result) = (Asker::Operator(operator.sign()), self.as_data(slot, span));
        let [first, second] = [(); 2].map(|()| self.solution.slots.data());
        let (numbers, operands) = match operator {
            Operator::And | Operator::Or => {
                self.demand(Demand::Truth, result, span);
                return vec![result];
            }
            Operator::Cons | Operator::Append => {
                let item = self.item_of(result);
                self.ask(asker, Demand::List(item), first, span);
                self.ask(asker, Demand::List(item), result, span);
                return vec![first, result];
            }
            Operator::Less | Operator::AtMost | Operator::Greater | Operator::AtLeast => {
                self.demand(Demand::Truth, result, span);
                (vec![first], vec![first, first])
            }
            Operator::Add | Operator::Subtract => (vec![second, result], vec![result, second]),
            Operator::Remainder => (vec![first, result], vec![first, result]),
            Operator::Multiply | Operator::Divide | Operator::Power => {
                (vec![second, first, result], vec![first, second])
            }
        };
        self.kin.push(numbers.clone());
        for number in numbers {
            self.ask(asker, Demand::Numeral(None), number, span);
        }
        operands
    }

    /// The sorts of the bound, the index and the body.
    pub(super) fn bounded(
        &mut self,
        operator: BoundedOperator,
        slot: Slot,
        span: Span,
    ) -> Vec<Slot> {
        let (asker, result) = (Asker::Operator(operator.name()), self.as_data(slot, span));
        let [index, body] = [(); 2].map(|()| self.solution.slots.data());
        let (index, body, demand) = match operator {
            BoundedOperator::Sum | BoundedOperator::Product => {
                self.ask(asker, Demand::Numeral(None), result, span);
                (index, body, Demand::Numeral(None))
            }
            BoundedOperator::All | BoundedOperator::Exists => (index, result, Demand::Truth),
            BoundedOperator::Least => (result, body, Demand::Condition),
        };
        self.kin.push(vec![index, body, result]);
        self.ask(asker, Demand::Numeral(None), index, span);
        self.ask(asker, demand, body, span);
        vec![index, index, body]
    }

    /// A combinator or a lambda with its arguments.
    #[inline(never)]
    pub(super) fn applied(&mut self, node: &mut Node) {
        let result = self.as_data(node.slot, node.span);
        let (function, arguments) = node.parts.split_first_mut().expect("it has a function");
        let sorts: Vec<Slot> = arguments.iter().map(|_| self.solution.slots.anything()).collect();
        self.check_all(arguments, &sorts);
        self.function(function, &sorts, result);
    }

    fn function(&mut self, node: &mut Node, arguments: &[Slot], result: Slot) {
        node.slot = result;
        let span = node.span;
        match &mut node.kind {
            NodeKind::Combinator(Combinator::Zero { .. }) => {
                self.demand(Demand::Numeral(None), result, span);
            }
            NodeKind::Combinator(Combinator::Projection { at, .. }) => {
                self.expect(arguments[*at], result, span);
            }
            NodeKind::Combinator(Combinator::Composition) => {
                let (outer, inner) =
                    node.parts.split_first_mut().expect("it has two parts or more");
                let results: Vec<Slot> =
                    inner.iter().map(|_| self.solution.slots.anything()).collect();
                self.function(outer, &results, result);
                for (function, &own) in inner.iter_mut().zip(&results) {
                    self.function(function, arguments, own);
                }
            }
            NodeKind::Combinator(Combinator::Recurrence { counts, arguments: own }) => {
                *own = arguments.into();
                let (at, mut fixed, mut of_step) =
                    (counts.position(arguments.len()), arguments.to_vec(), arguments.to_vec());
                let (counter, result) =
                    (self.as_data(fixed.remove(at), span), self.as_data(result, span));
                self.demand(Demand::Numeral(None), counter, span);
                of_step.insert(at + 1, result);
                self.function(&mut node.parts[0], &fixed, result);
                self.function(&mut node.parts[1], &of_step, result);
            }
            NodeKind::Lambda(_) => {
                let result = self.as_data(result, span);
                self.check_all(&mut node.parts, &[arguments, &[result]].concat());
            }
            _ => {
                let result = self.as_data(result, span);
                self.check(node, result);
            }
        }
    }
}
