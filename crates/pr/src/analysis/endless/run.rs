//! Evaluates one call on arguments with unknowns, in the order that the evaluator would.

use super::Call;
use super::matching::{Answer, equal, is_instance, matches};
use super::numbers::{self, Number};
use super::values::{Question, Value, Values};
use crate::analysis::work::{GaveUp, Work};
use crate::written::StandsFor;
use crate::{
    Arithmetic, Body, Comparison, Condition, Definitions, Equation, Expr, ExprKind, FunctionId,
};
use prstv_algebra::SortId;
use prstv_syntax::Span;

/// How deep the terms under evaluation may nest, over all open calls. It bounds the stack.
const MOST_NESTING: usize = 200;

/// Why a run has no value.
pub enum Halt {
    Asks(Question),
    /// `outer` had not returned when it made `inner`, which is an instance of it.
    Loops {
        outer: Call<Value>,
        inner: Call<Value>,
        /// Where `inner` is written.
        site: Option<Span>,
    },
    Undefined,
    /// It met a limit, or a function that its equations do not fully describe.
    GaveUp,
}

impl From<GaveUp> for Halt {
    fn from(_: GaveUp) -> Halt {
        Halt::GaveUp
    }
}

type Variables = [Option<Value>];

pub struct Run<'a> {
    definitions: &'a Definitions,
    /// The functions whose loops count, sorted.
    watched: &'a [FunctionId],
    values: &'a mut Values,
    work: &'a Work,
    /// The calls of watched functions that have not returned, outermost first.
    open: Vec<Call<Value>>,
    nesting: usize,
}

impl<'a> Run<'a> {
    pub fn new(
        definitions: &'a Definitions,
        watched: &'a [FunctionId],
        values: &'a mut Values,
        work: &'a Work,
    ) -> Run<'a> {
        Run { definitions, watched, values, work, open: Vec::new(), nesting: 0 }
    }

    pub fn call(&mut self, id: FunctionId, arguments: &[Value]) -> Result<Value, Halt> {
        let function = &self.definitions[id];
        if let (Some(operator), &[Value::Number(x), Value::Number(y)]) =
            (function.arithmetic, arguments)
        {
            return self.operate(operator, x, y, function.result);
        }
        let (Body::Equations(equations), None) = (&function.body, &function.measure) else {
            return Err(Halt::GaveUp);
        };
        if self.watched.binary_search(&id).is_err() {
            return self.apply(equations, arguments);
        }
        self.enter(Call { function: id, arguments: arguments.to_vec() })?;
        let result = self.apply(equations, arguments);
        self.open.pop();
        result
    }

    fn enter(&mut self, inner: Call<Value>) -> Result<(), Halt> {
        for outer in &self.open {
            if outer.function == inner.function
                && is_instance(self.values, (&outer.arguments, &inner.arguments), self.work)?
            {
                return Err(Halt::Loops { outer: outer.clone(), inner, site: None });
            }
        }
        self.open.push(inner);
        Ok(())
    }

    fn apply(&mut self, equations: &[Equation], arguments: &[Value]) -> Result<Value, Halt> {
        let mut variables = Vec::new();
        for equation in equations {
            self.work.spend(1 + equation.variables.len())?;
            variables.clear();
            variables.resize(equation.variables.len(), None);
            let pairs = (&equation.patterns[..], arguments);
            if settle(matches(self.values, pairs, &mut variables, self.work)?)?
                && self.all_hold(&equation.conditions, &mut variables)?
            {
                return self.evaluate(&equation.body, &mut variables);
            }
        }
        Err(Halt::Undefined)
    }

    fn all_hold(&mut self, tests: &[Condition], variables: &mut Variables) -> Result<bool, Halt> {
        for test in tests {
            if !self.holds(test, variables)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn holds(&mut self, test: &Condition, variables: &mut Variables) -> Result<bool, Halt> {
        let left = self.evaluate(&test.left, variables)?;
        let right = self.evaluate(&test.right, variables)?;
        let are_equal = settle(equal(self.values, left, right, self.work)?)?;
        Ok(are_equal != (test.comparison == Comparison::Unequal))
    }

    fn evaluate(&mut self, term: &Expr, variables: &mut Variables) -> Result<Value, Halt> {
        self.work.spend(1)?;
        if self.nesting == MOST_NESTING {
            return Err(Halt::GaveUp);
        }
        self.nesting += 1;
        let value = self.value_of(term, variables);
        self.nesting -= 1;
        value
    }

    fn value_of(&mut self, term: &Expr, variables: &mut Variables) -> Result<Value, Halt> {
        match &term.kind {
            ExprKind::Variable(variable) => variables[*variable].ok_or(Halt::GaveUp),
            ExprKind::Numeral(_, value) => {
                let value = u32::try_from(value).map_err(|_| Halt::GaveUp)?;
                Ok(Value::Number(Number::exactly(value)))
            }
            ExprKind::Construct(head, fields) => {
                let fields = self.evaluate_all(fields, variables)?;
                self.values.build(&self.definitions.algebra, *head, &fields).ok_or(Halt::GaveUp)
            }
            ExprKind::Call(callee, arguments) => {
                let arguments = self.evaluate_all(arguments, variables)?;
                // The equations of a built-in operator are not in the user's file.
                let is_users = self.open.last().is_none_or(|caller| {
                    self.definitions[caller.function].written.stands_for != StandsFor::Operator
                });
                self.call(*callee, &arguments).map_err(|halt| match halt {
                    Halt::Loops { outer, inner, site: None } if is_users => {
                        Halt::Loops { outer, inner, site: Some(term.span) }
                    }
                    other => other,
                })
            }
            ExprKind::Let(variable, value, body) => {
                variables[*variable] = Some(self.evaluate(value, variables)?);
                self.evaluate(body, variables)
            }
            ExprKind::If(test, then, otherwise) => {
                let branch = if self.holds(test, variables)? { then } else { otherwise };
                self.evaluate(branch, variables)
            }
        }
    }

    fn evaluate_all(
        &mut self,
        terms: &[Expr],
        variables: &mut Variables,
    ) -> Result<Vec<Value>, Halt> {
        terms.iter().map(|term| self.evaluate(term, variables)).collect()
    }

    fn operate(
        &mut self,
        operator: Arithmetic,
        x: Number,
        y: Number,
        result: SortId,
    ) -> Result<Value, Halt> {
        let holds = match operator {
            Arithmetic::Less => x.is_less(y).map_err(Halt::Asks)?,
            Arithmetic::AtMost => !y.is_less(x).map_err(Halt::Asks)?,
            _ => return self.calculate(operator, x, y).map(Value::Number),
        };
        let (yes, no) = self.definitions.algebra.truth_values(result).ok_or(Halt::GaveUp)?;
        Ok(self.values.node(if holds { yes } else { no }, &[]))
    }

    fn calculate(&mut self, operator: Arithmetic, x: Number, y: Number) -> Result<Number, Halt> {
        if let Some(result) = numbers::apply(operator, x, y) {
            return Ok(result);
        }
        // An operator always returns, so its result may stay unknown until something looks at it.
        let unknown = y.unknown.or(x.unknown).ok_or(Halt::GaveUp)?;
        Ok(self.values.computed(operator, [x, y], unknown))
    }
}

fn settle(answer: Answer) -> Result<bool, Halt> {
    match answer {
        Answer::Yes => Ok(true),
        Answer::No => Ok(false),
        Answer::Depends(question) => Err(Halt::Asks(question)),
    }
}
