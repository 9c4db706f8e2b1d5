//! Evaluates a term: its parts from left to right, and then the term itself.

use crate::arithmetic::compute;
use crate::evaluator::{Evaluator, Task, Value};
use crate::outcome::Stop;
use crate::uses::Meaning;
use prstv_algebra::{ConstructorId, Term, Terms};
use prstv_check::tree::{Node, NodeKind, Variable};
use prstv_check::word;
use prstv_read::ast::Operator;

impl<'a> Evaluator<'a> {
    pub(crate) fn variable(&mut self, variable: Variable) -> &mut Value<'a> {
        let place = self.frame().variables as usize + variable;
        &mut self.locals[place]
    }

    #[inline(always)]
    pub(crate) fn evaluate(&mut self, terms: &mut Terms, node: &'a Node) -> Result<(), Stop> {
        let needed = match &node.kind {
            NodeKind::Variable(variable) => {
                let value = *self.variable(*variable);
                self.values.push(value);
                return Ok(());
            }
            NodeKind::Lambda(_) => {
                self.values.push(Value::Closure(node, self.frame().home));
                return Ok(());
            }
            NodeKind::Let(_)
            | NodeKind::If
            | NodeKind::Case(_)
            | NodeKind::Bounded(..)
            | NodeKind::Operator(Operator::And | Operator::Or) => &node.parts[..1],
            NodeKind::Applied => &node.parts[1..],
            _ => &node.parts[..],
        };
        // Most parts are variables, and those at the front need no task.
        for (at, part) in needed.iter().enumerate() {
            let NodeKind::Variable(variable) = part.kind else {
                self.tasks.push(Task::Finish(node));
                for later in needed[at..].iter().rev() {
                    self.tasks.push(Task::Evaluate(later));
                }
                return Ok(());
            };
            let value = *self.variable(variable);
            self.values.push(value);
        }
        self.finish(terms, node)
    }

    pub(crate) fn finish(&mut self, terms: &mut Terms, node: &'a Node) -> Result<(), Stop> {
        let given = node.parts.len();
        let term = match (&node.kind, self.meaning(node)) {
            (_, Meaning::Call { callee, kept }) => {
                return self.call_site(terms, callee, given, kept);
            }
            (_, Meaning::Number(number)) => Term::Small(number),
            (_, Meaning::LargeNumber(at)) => {
                terms.numeral(self.uses.large_numbers[at as usize].clone())
            }
            (_, Meaning::Successors(times)) => match self.pop() {
                Term::Small(number) if let Some(sum) = number.checked_add(times) => {
                    Term::Small(sum)
                }
                number => compute(terms, Operator::Add, number, Term::Small(times))?,
            },
            (_, Meaning::Constructor(head))
            | (NodeKind::Cons, Meaning::List { cons: head, .. }) => self.build(terms, head, given),
            (NodeKind::List, Meaning::List { nil, cons }) => {
                let empty = self.build(terms, nil, 0);
                self.prepend(terms, cons, given, empty)
            }
            (NodeKind::Text(text), Meaning::Word(sort)) => {
                word(&self.uses.table.algebra, terms, sort, text)
                    .expect("its sort has these letters")
            }
            (NodeKind::Truth(holds), _) => self.truth_value(terms, node, *holds),
            (NodeKind::Compare { is_equal }, _) => {
                let holds = (self.pop() == self.pop()) == *is_equal;
                self.truth_value(terms, node, holds)
            }
            (NodeKind::Not, _) => {
                let holds = !self.pop_truth(terms);
                self.truth_value(terms, node, holds)
            }
            (NodeKind::Operator(operator), _) => return self.operate(terms, node, *operator),
            (NodeKind::Bounded(_, range), _) => return self.start_loop(terms, node, *range),
            (NodeKind::Apply(variable, _), _) => return self.call_closure(*variable, given),
            (NodeKind::Applied, _) => return self.apply(terms, &node.parts[0], given - 1),
            _ => {
                let next = self.continuation(terms, node)?;
                self.tasks.push(Task::Evaluate(next));
                return Ok(());
            }
        };
        self.values.push(Value::Term(term));
        Ok(())
    }

    /// The part that gives the value of a `let`, an `if` or a `case`.
    fn continuation(&mut self, terms: &mut Terms, node: &'a Node) -> Result<&'a Node, Stop> {
        match node.kind {
            NodeKind::Let(variable) => {
                *self.variable(variable) = self.values.pop().expect("its value was computed");
                Ok(&node.parts[1])
            }
            NodeKind::If => Ok(&node.parts[if self.pop_truth(terms) { 1 } else { 2 }]),
            NodeKind::Case(_) => {
                let subject = self.pop();
                let mut arms = node.parts[1..].chunks(2);
                match arms.find(|arm| self.matches(terms, &arm[0], Value::Term(subject))) {
                    Some(arm) => Ok(&arm[1]),
                    None => Err(self.missing_arm(terms, node, subject)),
                }
            }
            _ => unreachable!("a definition without a defect has no other term"),
        }
    }

    /// Applies a constructor to so many of the latest values.
    pub(crate) fn build(&mut self, terms: &mut Terms, head: ConstructorId, count: usize) -> Term {
        self.fields.clear();
        self.fields.extend(self.values.drain(self.values.len() - count..).map(Value::term));
        terms.build(&self.uses.table.algebra, head, &self.fields)
    }

    /// Puts so many of the latest values in front of a list.
    pub(crate) fn prepend(
        &mut self,
        terms: &mut Terms,
        cons: ConstructorId,
        count: usize,
        list: Term,
    ) -> Term {
        let items = self.values.drain(self.values.len() - count..);
        items.rfold(list, |rest, item| {
            terms.build(&self.uses.table.algebra, cons, &[item.term(), rest])
        })
    }

    /// A comparison that is only a condition has no sort of truth values, and gives 1 or 0.
    pub(crate) fn truth_value(&mut self, terms: &mut Terms, node: &Node, holds: bool) -> Term {
        match self.meaning(node) {
            Meaning::TruthValues { yes, no } => self.build(terms, if holds { yes } else { no }, 0),
            _ => Term::Small(holds.into()),
        }
    }

    pub(crate) fn is_true(&self, terms: &Terms, term: Term) -> bool {
        let Term::Node(node) = term else { return term == Term::Small(1) };
        matches!(self.uses.table.algebra[terms.node(node).0].name.as_str(), "true" | "True")
    }

    pub(crate) fn pop_truth(&mut self, terms: &Terms) -> bool {
        let term = self.pop();
        self.is_true(terms, term)
    }
}
