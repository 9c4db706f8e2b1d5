//! The operators, the bounded operators and the combinators.

use crate::arithmetic::{
    compare, compute, number, numeral, on_integers, saturated, unary_steps, words,
};
use crate::evaluator::{Evaluator, Loop, Task, Value};
use crate::matching::first_and_rest;
use crate::outcome::{Counting, Stop};
use crate::uses::Meaning;
use prstv_algebra::{Term, Terms};
use prstv_check::tree::{Combinator, LambdaKind, Node, NodeKind};
use prstv_read::ast::{BoundedOperator, Operator, Range};

/// A loop forgets the terms that its turns have made once they weigh this much.
const MOST_GARBAGE: usize = 1 << 16;

impl<'a> Evaluator<'a> {
    /// Of `and` and `or`, only the left side has been evaluated.
    pub(crate) fn operate(
        &mut self,
        terms: &mut Terms,
        node: &'a Node,
        operator: Operator,
    ) -> Result<(), Stop> {
        let result = match operator {
            Operator::And | Operator::Or => {
                let holds = self.pop_truth(terms);
                if holds == (operator == Operator::And) {
                    self.tasks.push(Task::Evaluate(&node.parts[1]));
                    return Ok(());
                }
                self.truth_value(terms, node, holds)
            }
            Operator::Cons | Operator::Append => self.append(terms, node),
            _ => self.calculate(terms, node, operator)?,
        };
        self.values.push(Value::Term(result));
        Ok(())
    }

    fn append(&mut self, terms: &mut Terms, node: &Node) -> Term {
        let Meaning::List { cons, .. } = self.meaning(node) else { unreachable!("it is a list") };
        let (back, mut front, mut count) = (self.pop(), self.pop(), 0);
        while let Some([item, rest]) = first_and_rest(terms, front) {
            self.values.push(Value::Term(item));
            (front, count) = (rest, count + 1);
        }
        self.spend(count as u64 + 1);
        self.prepend(terms, cons, count, back)
    }

    fn calculate(
        &mut self,
        terms: &mut Terms,
        node: &Node,
        operator: Operator,
    ) -> Result<Term, Stop> {
        let (y, x) = (self.pop(), self.pop());
        self.spend(match self.counting {
            // Work on a large number is charged by its words, so that a budget also bounds the time.
            Counting::Direct => {
                1 + [x, y].iter().map(|&operand| words(terms, operand)).sum::<u64>()
            }
            Counting::Unary => unary_steps(operator, saturated(terms, x), saturated(terms, y)),
        });
        let holds = match operator {
            Operator::Less => compare(terms, x, y).is_lt(),
            Operator::AtMost => compare(terms, x, y).is_le(),
            Operator::Greater => compare(terms, x, y).is_gt(),
            Operator::AtLeast => compare(terms, x, y).is_ge(),
            // The budget stops the evaluation before this result is used, and it may be vast.
            _ if self.steps == u64::MAX => return Ok(x),
            _ => {
                let result = compute(terms, operator, x, y)?;
                self.spend(words(terms, result));
                return Ok(result);
            }
        };
        Ok(self.truth_value(terms, node, holds))
    }

    /// The bound has been evaluated.
    pub(crate) fn start_loop(
        &mut self,
        terms: &mut Terms,
        node: &'a Node,
        range: Range,
    ) -> Result<(), Stop> {
        let bound = self.pop();
        let end = saturated(terms, bound).saturating_add(u64::from(range == Range::UpTo));
        // A recurrence goes through the whole range, even after it has its answer.
        self.spend(if self.counting == Counting::Unary { end.saturating_add(1) } else { 1 });
        let total =
            u8::from(matches!(node.kind, NodeKind::Bounded(BoundedOperator::Product, _))).into();
        self.loops.push(Loop { index: 0, end, total, mark: terms.mark(), weight: terms.weight() });
        self.go_round(terms, node, false);
        Ok(())
    }

    /// The body has given its value for the current index.
    pub(crate) fn turn(&mut self, terms: &mut Terms, node: &'a Node) -> Result<(), Stop> {
        let NodeKind::Bounded(operator, _) = node.kind else { unreachable!("only a loop turns") };
        let value = self.pop();
        let is_decided = match operator {
            BoundedOperator::Sum => self.accumulate(terms, Operator::Add, value).map(|()| false)?,
            BoundedOperator::Product => {
                self.accumulate(terms, Operator::Multiply, value).map(|()| false)?
            }
            BoundedOperator::All => !self.is_true(terms, value),
            BoundedOperator::Exists | BoundedOperator::Least => self.is_true(terms, value),
        };
        self.spend(1);
        self.forget_garbage(terms);
        self.innermost_loop().index += u64::from(!is_decided);
        self.go_round(terms, node, is_decided);
        Ok(())
    }

    fn innermost_loop(&mut self) -> &mut Loop {
        self.loops.last_mut().expect("a loop is under way")
    }

    fn accumulate(&mut self, terms: &Terms, operator: Operator, value: Term) -> Result<(), Stop> {
        let mut total = std::mem::take(&mut self.innermost_loop().total);
        if self.counting == Counting::Unary {
            let so_far = (&total).try_into().unwrap_or(u64::MAX);
            self.spend(unary_steps(operator, so_far, saturated(terms, value)));
        }
        match (operator, value) {
            (Operator::Add, Term::Small(small)) => total += small,
            _ => total = on_integers(operator, total, number(terms, value))?,
        }
        self.innermost_loop().total = total;
        Ok(())
    }

    /// A body gives a number or a truth value, so no term that a turn has made is needed after it.
    fn forget_garbage(&mut self, terms: &mut Terms) {
        let Loop { mark, weight, .. } = *self.innermost_loop();
        if terms.weight() - weight < MOST_GARBAGE.max(self.locals.len()) || self.trace_limit > 0 {
            return;
        }
        terms.forget_since(mark);
        for local in &mut self.locals {
            if matches!(*local, Value::Term(term) if !mark.holds(term)) {
                *local = Value::Empty;
            }
        }
    }

    /// Starts the next turn, or else gives the loop's value.
    fn go_round(&mut self, terms: &mut Terms, node: &'a Node, is_decided: bool) {
        let Loop { index, end, .. } = *self.innermost_loop();
        if index < end && !is_decided {
            let index = Value::Term(numeral(terms, index));
            self.matches(terms, &node.parts[1], index);
            return self.tasks.extend([Task::Turn(node), Task::Evaluate(&node.parts[2])]);
        }
        let total = self.loops.pop().expect("a loop is under way").total;
        let result = match node.kind {
            NodeKind::Bounded(BoundedOperator::All, _) => {
                self.truth_value(terms, node, !is_decided)
            }
            NodeKind::Bounded(BoundedOperator::Exists, _) => {
                self.truth_value(terms, node, is_decided)
            }
            NodeKind::Bounded(BoundedOperator::Least, _) => numeral(terms, index),
            _ => terms.numeral(total),
        };
        self.values.push(Value::Term(result));
    }

    /// Applies a combinator, a lambda or a constant of the current clause to the latest values.
    pub(crate) fn apply(
        &mut self,
        terms: &mut Terms,
        function: &'a Node,
        given: usize,
    ) -> Result<(), Stop> {
        let (first, count) = (self.values.len() - given, given as u32);
        let result = match &function.kind {
            NodeKind::Combinator(Combinator::Zero { .. }) => Value::Term(Term::Small(0)),
            NodeKind::Combinator(Combinator::Projection { at, .. }) => self.values[first + at],
            NodeKind::Combinator(Combinator::Composition) => {
                let (outer, inner) =
                    function.parts.split_first().expect("it has an outer function");
                let results = inner.len() as u32;
                self.tasks
                    .extend([Task::Apply(outer, results), Task::Discard { count, below: results }]);
                for (below, part) in (0..results).zip(inner).rev() {
                    self.tasks.extend([Task::Apply(part, count), Task::Repeat { count, below }]);
                }
                return Ok(());
            }
            NodeKind::Combinator(Combinator::Recurrence { counts, .. }) => {
                return self.recur(terms, function, (count, counts.position(given)));
            }
            NodeKind::Lambda(kind) => {
                self.spend(u64::from(*kind == LambdaKind::Written));
                self.bind_parameters(terms, function, given);
                return self.evaluate(terms, function.abstraction().1);
            }
            _ => {
                self.values.truncate(first);
                self.tasks.push(Task::Evaluate(function));
                return Ok(());
            }
        };
        self.values.truncate(first);
        self.values.push(result);
        Ok(())
    }

    fn recur(
        &mut self,
        terms: &mut Terms,
        function: &'a Node,
        (count, counted): (u32, usize),
    ) -> Result<(), Stop> {
        let own = match self.meaning(function) {
            Meaning::OwnRecurrence => Task::Enter(self.frame().used),
            _ => {
                self.spend(1);
                Task::Apply(function, count)
            }
        };
        let counter = self.values.len() - count as usize + counted;
        let Some(before) = terms.subtract(self.values[counter].term(), 1) else {
            self.values.remove(counter);
            self.tasks.push(Task::Apply(&function.parts[0], count - 1));
            return Ok(());
        };
        self.values[counter] = Value::Term(before);
        self.tasks.extend([
            Task::Apply(&function.parts[1], count + 1),
            Task::Bury(count - 1 - counted as u32),
            own,
            Task::Repeat { count, below: 0 },
        ]);
        self.check_depth()
    }

    /// A function of several arguments and a function of their tuple stand for each other.
    fn bind_parameters(&mut self, terms: &mut Terms, lambda: &'a Node, given: usize) {
        let (patterns, _) = lambda.abstraction();
        if let (Meaning::Constructor(head), [_], 2..) = (self.meaning(lambda), patterns, given) {
            let tuple = self.build(terms, head, given);
            self.values.push(Value::Term(tuple));
        } else if patterns.len() > given
            && let Term::Node(tuple) = self.pop()
        {
            self.values.extend(terms.node(tuple).1.iter().copied().map(Value::Term));
        }
        for pattern in patterns.iter().rev() {
            let value = self.values.pop().expect("each parameter has a value");
            self.matches(terms, pattern, value);
        }
    }
}
