//! States what the weights of a recursion must satisfy. Each constructor has the size
//! `c + Σ aᵢ·xᵢ`, each function may have such a bound on its result, and each function of the
//! recursion has such a rank. Guards play no part.

use super::circuit::{Circuit, Number};
use crate::calls::{Call, Recursion};
use batsat::Lit;
use prstv_algebra::{ConstructorId, Shape};
use prstv_expand::{
    Definitions, Equation, Expr, ExprKind, FunctionId, Pattern, PatternKind, Variable,
};
use prstv_syntax::{Attempt, GaveUp, Work};
use std::collections::BTreeMap;

const DEEPEST_TERM: usize = 60;
const MOST_BRANCHES: usize = 16;

/// How many binary digits the unknown numbers have.
#[derive(Clone, Copy)]
pub struct Digits {
    pub constant: usize,
    pub weight: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Constructor(ConstructorId),
    Result(FunctionId),
    Rank(FunctionId),
}

#[derive(Clone)]
pub struct Weights {
    pub constant: Number,
    pub of_arguments: Vec<Number>,
}

/// The size of a term, as the summands of its constant (under `None`) and of each variable's weight.
type Size = BTreeMap<Option<Variable>, Vec<Number>>;

/// Whether the rank never rises in a call, and whether it falls.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub never_rises: Lit,
    pub falls: Lit,
}

pub struct Weighing<'a> {
    definitions: &'a Definitions,
    digits: Digits,
    pub circuit: Circuit,
    pub weights: BTreeMap<Symbol, Weights>,
    /// Whether a function's weights do bound its result. If not, its calls must count for nothing.
    pub is_bounded: BTreeMap<FunctionId, Lit>,
    unconstrained: Vec<FunctionId>,
    /// For each call of the recursion.
    pub comparisons: Vec<Comparison>,
}

/// The right side of one comparison, while it is being weighed.
struct Side<'a> {
    lets: BTreeMap<Variable, &'a Expr>,
    /// One size for each way through the `if`s.
    branches: Vec<Size>,
    /// Whether every call that counts has a bound.
    is_bounded: Lit,
}

impl<'a> Weighing<'a> {
    pub fn of(recursion: &Recursion<'a>, digits: Digits, work: &Work) -> Attempt<Weighing<'a>> {
        let (weights, is_bounded, unconstrained, comparisons) = Default::default();
        let (definitions, circuit) = (recursion.definitions, Circuit::new());
        let mut weighing = Weighing {
            definitions,
            digits,
            circuit,
            weights,
            is_bounded,
            unconstrained,
            comparisons,
        };
        for &Call { caller, callee, equation, arguments, .. } in &recursion.calls {
            let [caller, callee] = [caller, callee].map(|at| Symbol::Rank(recursion.functions[at]));
            let mut side = weighing.side(equation);
            weighing.add_applied(
                callee,
                arguments,
                &[weighing.circuit.truth],
                &mut side,
                0,
                work,
            )?;
            let comparison = weighing.compare(caller, equation, side, work)?;
            weighing.comparisons.push(comparison);
        }
        while let Some(function) = weighing.unconstrained.pop() {
            weighing.constrain(function, work)?;
        }
        Ok(weighing)
    }

    fn constrain(&mut self, function: FunctionId, work: &Work) -> Attempt<()> {
        let is_bounded = self.is_bounded[&function];
        if !self.definitions[function].has_equations() {
            self.circuit.require_one_of(&[!is_bounded]);
        }
        for equation in self.definitions[function].reachable_equations() {
            let mut side = self.side(equation);
            self.add(&equation.body, &[self.circuit.truth], &mut side, 0, work)?;
            let comparison = self.compare(Symbol::Result(function), equation, side, work)?;
            self.circuit.require_one_of(&[!is_bounded, comparison.never_rises]);
        }
        Ok(())
    }

    fn weights_of(&mut self, symbol: Symbol) -> Weights {
        if let Some(weights) = self.weights.get(&symbol) {
            return weights.clone();
        }
        let algebra = &self.definitions.algebra;
        let (arity, digits) = match symbol {
            // The checker measures a number only by a multiple of its value, or by a constant.
            Symbol::Constructor(head) if algebra.is_numeral(algebra[head].sort) => {
                (algebra[head].fields.len(), 1)
            }
            Symbol::Constructor(head) => (algebra[head].fields.len(), self.digits.weight),
            Symbol::Result(id) | Symbol::Rank(id) => {
                (self.definitions[id].parameters.len(), self.digits.weight)
            }
        };
        if let Symbol::Result(function) = symbol {
            self.is_bounded.insert(function, self.circuit.bit());
            self.unconstrained.push(function);
        }
        let of_arguments = (0..arity).map(|_| self.circuit.unknown(digits)).collect();
        let weights =
            Weights { constant: self.circuit.unknown(self.digits.constant), of_arguments };
        self.weights.insert(symbol, weights.clone());
        weights
    }

    fn side(&self, equation: &'a Equation) -> Side<'a> {
        let terms = equation.terms().flat_map(Expr::subterms);
        let lets = terms.filter_map(|term| match &term.kind {
            ExprKind::Let(variable, value, _) => Some((*variable, &**value)),
            _ => None,
        });
        Side { lets: lets.collect(), branches: vec![Size::new()], is_bounded: self.circuit.truth }
    }

    /// Adds `factor` times the size of `term` to `side`.
    fn add(
        &mut self,
        term: &'a Expr,
        factor: &[Lit],
        side: &mut Side<'a>,
        depth: usize,
        work: &Work,
    ) -> Attempt<()> {
        self.circuit.pay(work)?;
        if depth > DEEPEST_TERM || side.branches.len() > MOST_BRANCHES {
            self.count_only_if(!self.circuit.truth, factor, side);
            return Ok(());
        }
        match &term.kind {
            ExprKind::Variable(variable) => match side.lets.get(variable) {
                Some(value) => self.add(value, factor, side, depth + 1, work)?,
                None => side.add(Some(*variable), factor),
            },
            ExprKind::Numeral(sort, number) => {
                let (Shape::Numeral { zero, successor }, Ok(number)) =
                    (self.definitions.algebra[*sort].shape, u16::try_from(number))
                else {
                    self.count_only_if(!self.circuit.truth, factor, side);
                    return Ok(());
                };
                for (head, count) in [(zero, 1), (successor, number.into())] {
                    let constant = self.weights_of(Symbol::Constructor(head)).constant;
                    let size = self.circuit.product(&constant, &self.circuit.constant(count));
                    side.add(None, &self.circuit.product(&size, factor));
                }
            }
            ExprKind::Construct(head, fields) => {
                self.add_applied(Symbol::Constructor(*head), fields, factor, side, depth, work)?;
            }
            ExprKind::Call(callee, arguments) => {
                self.add_applied(Symbol::Result(*callee), arguments, factor, side, depth, work)?;
                self.count_only_if(self.is_bounded[callee], factor, side);
            }
            ExprKind::Let(_, _, body) => self.add(body, factor, side, depth + 1, work)?,
            ExprKind::If(_, then, otherwise) => {
                let before = side.branches.clone();
                self.add(then, factor, side, depth + 1, work)?;
                let with_then = std::mem::replace(&mut side.branches, before);
                self.add(otherwise, factor, side, depth + 1, work)?;
                side.branches.extend(with_then);
            }
        }
        Ok(())
    }

    fn add_applied(
        &mut self,
        symbol: Symbol,
        arguments: &'a [Expr],
        factor: &[Lit],
        side: &mut Side<'a>,
        depth: usize,
        work: &Work,
    ) -> Attempt<()> {
        let weights = self.weights_of(symbol);
        side.add(None, &self.circuit.product(&weights.constant, factor));
        for (argument, weight) in arguments.iter().zip(&weights.of_arguments) {
            let factor = self.circuit.product(factor, weight);
            self.add(argument, &factor, side, depth + 1, work)?;
        }
        Ok(())
    }

    /// Unless `has_bound`, the `factor` must be 0.
    fn count_only_if(&mut self, has_bound: Lit, factor: &[Lit], side: &mut Side<'a>) {
        for &digit in factor {
            let counts_without_bound = self.circuit.and(digit, !has_bound);
            side.is_bounded = self.circuit.and(side.is_bounded, !counts_without_bound);
        }
    }

    fn left_size(&mut self, symbol: Symbol, patterns: &[Pattern], work: &Work) -> Attempt<Size> {
        let mut size = Size::new();
        let mut pending = vec![(symbol, patterns, vec![self.circuit.truth], 0)];
        while let Some((symbol, patterns, factor, depth)) = pending.pop() {
            self.circuit.pay(work)?;
            if depth > DEEPEST_TERM {
                return Err(GaveUp);
            }
            let weights = self.weights_of(symbol);
            size.entry(None).or_default().push(self.circuit.product(&weights.constant, &factor));
            for (pattern, weight) in patterns.iter().zip(&weights.of_arguments) {
                let factor = self.circuit.product(&factor, weight);
                match &pattern.kind {
                    PatternKind::Wildcard => {}
                    PatternKind::Variable(variable) => {
                        _ = size.insert(Some(*variable), vec![factor])
                    }
                    PatternKind::Constructor(head, parts) => {
                        pending.push((Symbol::Constructor(*head), parts, factor, depth + 1));
                    }
                }
            }
        }
        Ok(size)
    }

    fn compare(
        &mut self,
        symbol: Symbol,
        equation: &Equation,
        right: Side<'a>,
        work: &Work,
    ) -> Attempt<Comparison> {
        let left = self.left_size(symbol, &equation.patterns, work)?;
        let circuit = &mut self.circuit;
        let (mut never_rises, mut falls) = (right.is_bounded, circuit.truth);
        for (part, summands) in right.branches.iter().flatten() {
            let before = circuit.total(left.get(part).map_or(&[], Vec::as_slice));
            let after = circuit.total(summands);
            let is_no_less = circuit.exceeds(&before, &after, circuit.truth);
            never_rises = circuit.and(never_rises, is_no_less);
            if part.is_none() {
                let is_greater = circuit.exceeds(&before, &after, !circuit.truth);
                falls = circuit.and(falls, is_greater);
            }
            circuit.pay(work)?;
        }
        Ok(Comparison { never_rises, falls })
    }
}

impl Side<'_> {
    fn add(&mut self, part: Option<Variable>, summand: &[Lit]) {
        for size in &mut self.branches {
            size.entry(part).or_default().push(summand.to_vec());
        }
    }
}
