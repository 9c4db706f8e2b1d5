//! Evaluation by value of the expanded equations, for the searches that run them on values of their
//! own: terms of which only the size is known, or terms with unknowns.

use crate::definitions::{Comparison, Condition, Equation, Expr, ExprKind, Pattern};
use crate::written::FunctionId;
use num_bigint::BigUint;
use prstv_algebra::{ConstructorId, SortId};

pub trait Walker {
    type Value: Clone;
    /// Why the walk cannot go on.
    type Halt;

    /// Pays for so much work, or ends the walk.
    fn spend(&mut self, units: usize) -> Result<(), Self::Halt>;
    fn numeral(&mut self, sort: SortId, number: &BigUint) -> Result<Self::Value, Self::Halt>;
    fn construct(
        &mut self,
        head: ConstructorId,
        fields: &[Self::Value],
    ) -> Result<Self::Value, Self::Halt>;
    fn call(
        &mut self,
        site: &Expr,
        callee: FunctionId,
        arguments: Vec<Self::Value>,
    ) -> Result<Self::Value, Self::Halt>;
    fn are_equal(&mut self, left: Self::Value, right: Self::Value) -> Result<bool, Self::Halt>;
    /// Binds the variables of the patterns, if the arguments match them.
    fn matches(
        &mut self,
        patterns: &[Pattern],
        arguments: &[Self::Value],
        variables: &mut [Option<Self::Value>],
    ) -> Result<bool, Self::Halt>;

    /// The value by the first equation that applies, if one does.
    fn apply(
        &mut self,
        equations: &[Equation],
        arguments: &[Self::Value],
    ) -> Result<Option<Self::Value>, Self::Halt> {
        'equations: for equation in equations.iter().filter(|equation| equation.is_reachable) {
            self.spend(1 + (equation.variables.len() + arguments.len()) / 16)?;
            let mut variables = vec![None; equation.variables.len()];
            if !self.matches(&equation.patterns, arguments, &mut variables)? {
                continue;
            }
            for condition in &equation.conditions {
                if !self.holds(condition, &mut variables)? {
                    continue 'equations;
                }
            }
            return self.evaluate(&equation.body, &mut variables).map(Some);
        }
        Ok(None)
    }

    fn holds(
        &mut self,
        condition: &Condition,
        variables: &mut [Option<Self::Value>],
    ) -> Result<bool, Self::Halt> {
        let left = self.evaluate(&condition.left, variables)?;
        let right = self.evaluate(&condition.right, variables)?;
        Ok(self.are_equal(left, right)? != (condition.comparison == Comparison::Unequal))
    }

    /// Each level of this recursion costs a unit of work, so the budget also bounds the stack.
    fn evaluate(
        &mut self,
        term: &Expr,
        variables: &mut [Option<Self::Value>],
    ) -> Result<Self::Value, Self::Halt> {
        self.spend(1)?;
        let mut values = |terms: &[Expr]| -> Result<Vec<Self::Value>, Self::Halt> {
            terms.iter().map(|term| self.evaluate(term, variables)).collect()
        };
        match &term.kind {
            ExprKind::Variable(variable) => {
                Ok(variables[*variable].clone().expect("each variable is bound before its use"))
            }
            ExprKind::Numeral(sort, number) => self.numeral(*sort, number),
            ExprKind::Construct(head, fields) => {
                let fields = values(fields)?;
                self.construct(*head, &fields)
            }
            ExprKind::Call(callee, arguments) => {
                let arguments = values(arguments)?;
                self.call(term, *callee, arguments)
            }
            ExprKind::Let(variable, value, body) => {
                variables[*variable] = Some(self.evaluate(value, variables)?);
                self.evaluate(body, variables)
            }
            ExprKind::If(condition, then, otherwise) => {
                let branch = if self.holds(condition, variables)? { then } else { otherwise };
                self.evaluate(branch, variables)
            }
        }
    }
}
