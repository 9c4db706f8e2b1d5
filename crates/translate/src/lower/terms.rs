//! Lowers the terms of an equation, by value and from left to right.

use super::routines::{Lowering, Source};
use super::scope::Question;
use super::{Address, Block, End, Place, Step, Test};
use num_bigint::BigUint;
use prstv_algebra::{ConstructorId, Shape, SortId};
use prstv_pr::{Comparison, Condition, Expr, ExprKind, FunctionId, Variable};

/// A numeral of more bits is computed where it is needed, so the program stays linear in its digits.
pub const CLOSED_NUMERAL_BITS: u64 = 4;

/// The variables of one equation.
pub struct Variables<'a> {
    names: &'a [String],
    values: Vec<Option<Address>>,
}

impl<'a> Variables<'a> {
    pub fn new(names: &'a [String]) -> Variables<'a> {
        Variables { names, values: vec![None; names.len()] }
    }

    pub fn bind(&mut self, variable: Variable, value: Address) {
        self.values[variable] = Some(value);
    }
}

impl Lowering<'_> {
    /// Ends the block with the value of `term`.
    pub fn result(&mut self, term: &Expr, variables: &mut Variables<'_>) -> End {
        match &term.kind {
            ExprKind::Let(variable, value, body) => {
                self.bind(*variable, value, variables);
                self.result(body, variables)
            }
            ExprKind::If(condition, then, otherwise) => {
                let test = self.test(condition, variables);
                self.branch(test, |this, holds| {
                    this.result(if holds { then } else { otherwise }, variables)
                })
            }
            _ => End::Value(self.value(term, variables, None)),
        }
    }

    fn bind(&mut self, variable: Variable, value: &Expr, variables: &mut Variables<'_>) {
        let names = variables.names;
        let value = self.value(value, variables, Some(&names[variable]));
        variables.bind(variable, value);
    }

    pub fn test(&mut self, condition: &Condition, variables: &mut Variables<'_>) -> Test {
        let left = self.value(&condition.left, variables, None);
        let right = self.value(&condition.right, variables, None);
        match condition.comparison {
            Comparison::Unequal => Test::Unequal(left, right),
            Comparison::Equal | Comparison::IsTrue => Test::Equal(left, right),
        }
    }

    /// Adds the steps that compute `term`. If its value needs a local, that may get the `name`.
    pub fn value(
        &mut self,
        term: &Expr,
        variables: &mut Variables<'_>,
        name: Option<&str>,
    ) -> Address {
        let mut values = |this: &mut Self, terms: &[Expr]| -> Vec<Address> {
            terms.iter().map(|term| this.value(term, variables, None)).collect()
        };
        match &term.kind {
            ExprKind::Construct(head, arguments) => {
                let arguments = values(self, arguments);
                self.build(*head, arguments, name)
            }
            ExprKind::Call(callee, arguments) => {
                let arguments = values(self, arguments);
                self.call(*callee, arguments, name)
            }
            ExprKind::Variable(variable) => {
                variables.values[*variable].expect("the checker refuses an unbound variable")
            }
            ExprKind::Numeral(sort, value) => self.numeral(*sort, value),
            ExprKind::Let(variable, value, body) => {
                self.bind(*variable, value, variables);
                self.value(body, variables, name)
            }
            ExprKind::If(..) => self.nested(name, |this| this.result(term, variables)),
        }
    }

    /// The value of code that may branch.
    fn nested(&mut self, name: Option<&str>, lower: impl FnOnce(&mut Self) -> End) -> Address {
        let local = self.local(name);
        match lower(self) {
            End::Value(value) => value,
            end => {
                self.scope.steps.push(Step::Nested(local, Block::new(Vec::new(), end)));
                local
            }
        }
    }

    pub fn build(
        &mut self,
        head: ConstructorId,
        arguments: Vec<Address>,
        name: Option<&str>,
    ) -> Address {
        if arguments.iter().all(|&argument| matches!(self.lowered[argument], Place::Closed(..))) {
            return self.address(Place::Closed(head, arguments));
        }
        // A term that a pattern took apart is still there.
        if let Place::Field(whole, ..) = self.lowered[arguments[0]]
            && (arguments.iter().enumerate())
                .all(|(place, &part)| self.lowered[part] == Place::Field(whole, head, place))
        {
            return whole;
        }
        self.once(Question::Built(head, arguments.clone()), |this| {
            let local = this.local(name);
            this.scope.steps.push(Step::Build(local, head, arguments));
            local
        })
    }

    fn call(
        &mut self,
        callee: FunctionId,
        mut arguments: Vec<Address>,
        name: Option<&str>,
    ) -> Address {
        self.once(Question::Called(callee, arguments.clone()), |this| {
            if this.inlining.covers(callee) {
                return this.inline(callee, &arguments, name);
            }
            if this.is_lowering(callee) && this.inlining.takes_turn(callee) {
                let arguments: Vec<Address> = arguments.iter().map(|&a| this.in_local(a)).collect();
                return this.inline(callee, &arguments, name);
            }
            let own = this.analysis[callee].component;
            let Some((_, mut depth, sort)) = this.allowance.filter(|allowance| allowance.0 == own)
            else {
                return this.call_routine(Source::Function(callee), arguments, name);
            };
            if let Shape::Numeral { successor, .. } = this.definitions.algebra[sort].shape
                && this.definitions[callee].measure.is_some()
            {
                this.scope.steps.push(Step::Require(Test::Is(depth, successor)));
                depth = this.field(depth, successor, 0);
            }
            arguments.push(depth);
            this.call_routine(Source::Measured(callee, sort), arguments, name)
        })
    }

    fn inline(&mut self, callee: FunctionId, arguments: &[Address], name: Option<&str>) -> Address {
        if let Some(&constant) = self.inlining.constants.get(&callee) {
            return constant;
        }
        let (function, start) = (&self.definitions[callee], self.scope.steps.len());
        let value = self.nested(name, |this| this.equations(function, arguments));
        // The code after it is the caller's again.
        let steps = &mut self.scope.steps;
        while steps.len() > start && steps.pop_if(|step| matches!(step, Step::Note(..))).is_some() {
        }
        for step in &mut steps[start..] {
            if let Step::Note(_, place) = step {
                *place = None;
            }
        }
        if arguments.is_empty() && steps.len() == start {
            self.inlining.constants.insert(callee, value);
            self.lowered.closed_names.entry(value).or_insert_with(|| function.name.clone());
        }
        value
    }

    fn numeral(&mut self, sort: SortId, value: &BigUint) -> Address {
        let Shape::Numeral { zero, successor } = self.definitions.algebra[sort].shape else {
            unreachable!("only a sort of numerals has numeral literals");
        };
        let low_bits = value.bits().saturating_sub(CLOSED_NUMERAL_BITS);
        let mut numeral = self.build(zero, Vec::new(), None);
        for _ in 0..u32::try_from(value >> low_bits).unwrap_or(0) {
            numeral = self.build(successor, vec![numeral], None);
        }
        for bit in (0..low_bits).rev() {
            numeral = self.call_routine(Source::Double(sort), vec![numeral], None);
            if value.bit(bit) {
                numeral = self.build(successor, vec![numeral], None);
            }
        }
        numeral
    }
}
