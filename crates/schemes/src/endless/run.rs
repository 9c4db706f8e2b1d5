//! Evaluates one call on arguments with unknowns, in the order that the evaluator would.

use super::finding::Call;
use super::matching::{Answer, equal, is_instance, matches};
use super::numbers::{self, Number, Question};
use super::values::{Value, Values};
use num_bigint::BigUint;
use prstv_syntax::{GaveUp, Work};

use prstv_algebra::{ConstructorId, SortId};
use prstv_expand::{Arithmetic, Body, Definitions, Expr, FunctionId, Pattern, Walker};
use prstv_syntax::Span;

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

pub struct Run<'a> {
    definitions: &'a Definitions,
    /// The functions whose loops count, sorted.
    watched: &'a [FunctionId],
    values: &'a mut Values,
    work: &'a Work,
    /// The calls of watched functions that have not returned, outermost first.
    open: Vec<Call<Value>>,
}

impl<'a> Run<'a> {
    pub fn new(
        definitions: &'a Definitions,
        watched: &'a [FunctionId],
        values: &'a mut Values,
        work: &'a Work,
    ) -> Run<'a> {
        Run { definitions, watched, values, work, open: Vec::new() }
    }

    pub fn of(&mut self, id: FunctionId, arguments: &[Value]) -> Result<Value, Halt> {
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
            return self.apply(equations, arguments)?.ok_or(Halt::Undefined);
        }
        self.enter(Call { function: id, arguments: arguments.to_vec() })?;
        let result = self.apply(equations, arguments);
        self.open.pop();
        result?.ok_or(Halt::Undefined)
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

impl Walker for Run<'_> {
    type Value = Value;
    type Halt = Halt;

    fn spend(&mut self, units: usize) -> Result<(), Halt> {
        Ok(self.work.spend(units)?)
    }

    fn numeral(&mut self, _: SortId, number: &BigUint) -> Result<Value, Halt> {
        Ok(Value::Number(Number::exactly(number.try_into().map_err(|_| Halt::GaveUp)?)))
    }

    fn construct(&mut self, head: ConstructorId, fields: &[Value]) -> Result<Value, Halt> {
        self.values.build(&self.definitions.algebra, head, fields).ok_or(Halt::GaveUp)
    }

    fn call(
        &mut self,
        site: &Expr,
        callee: FunctionId,
        arguments: Vec<Value>,
    ) -> Result<Value, Halt> {
        self.of(callee, &arguments).map_err(|halt| match halt {
            // The equations of a built-in operator are not in the user's file.
            Halt::Loops { outer, inner, site: None }
                if !self.definitions.tree.is_in_prelude(site.span) =>
            {
                Halt::Loops { outer, inner, site: Some(site.span) }
            }
            other => other,
        })
    }

    fn are_equal(&mut self, left: Value, right: Value) -> Result<bool, Halt> {
        settle(equal(self.values, left, right, self.work)?)
    }

    fn matches(
        &mut self,
        patterns: &[Pattern],
        arguments: &[Value],
        variables: &mut [Option<Value>],
    ) -> Result<bool, Halt> {
        settle(matches(self.values, (patterns, arguments), variables, self.work)?)
    }
}

fn settle(answer: Answer) -> Result<bool, Halt> {
    match answer {
        Answer::Yes => Ok(true),
        Answer::No => Ok(false),
        Answer::Depends(question) => Err(Halt::Asks(question)),
    }
}
