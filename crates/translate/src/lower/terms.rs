//! Turns the terms of an equation into instructions, by value and from left to right.

use super::agenda::{Agenda, Job};
use super::emitter::{Emits, Emitter, Question};
use super::inlining::{CLOSED_NUMERAL_BITS, Inlining};
use super::matching::{LowersTerms, Variables, apply_equations};
use crate::ir::{End, Instruction, OperandId, Operation, Test};
use num_bigint::BigUint;
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId};
use prstv_expand::{Comparison, Condition, Definitions, Expr, ExprKind, FunctionId, Variable};
use prstv_schemes::Analysis;

/// Lowers the terms of one routine.
pub struct TermLowering<'a, 'w> {
    pub definitions: &'a Definitions,
    pub analysis: &'a Analysis,
    pub emitter: &'w mut Emitter<'a>,
    pub agenda: &'w mut Agenda,
    pub inlining: &'w mut Inlining,
    /// What the routine computes.
    pub job: Job,
    /// In a routine under a measure, the parameter that says how much deeper calls may nest.
    pub depth: Option<OperandId>,
}

impl<'a> Emits<'a> for TermLowering<'a, '_> {
    fn emitter(&mut self) -> &mut Emitter<'a> {
        self.emitter
    }
}

impl<'a> LowersTerms<'a> for TermLowering<'a, '_> {
    fn test(&mut self, condition: &Condition, variables: &mut Variables<'_>) -> Test {
        let left = self.value(&condition.left, variables, None);
        let right = self.value(&condition.right, variables, None);
        match condition.comparison {
            Comparison::Unequal => Test::Unequal(left, right),
            Comparison::Equal | Comparison::IsTrue => Test::Equal(left, right),
        }
    }

    fn result(&mut self, term: &Expr, variables: &mut Variables<'_>) -> End {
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
}

impl TermLowering<'_, '_> {
    /// Adds the instructions that compute `term`. If its value needs a local, that gets the `name`
    /// where it can.
    pub fn value(
        &mut self,
        term: &Expr,
        variables: &mut Variables<'_>,
        name: Option<&str>,
    ) -> OperandId {
        let mut values = |this: &mut Self, terms: &[Expr]| -> Vec<OperandId> {
            terms.iter().map(|term| this.value(term, variables, None)).collect()
        };
        match &term.kind {
            ExprKind::Construct(head, arguments) => {
                let arguments = values(self, arguments);
                self.emitter.build(*head, arguments, name)
            }
            ExprKind::Call(callee, arguments) => {
                let arguments = values(self, arguments);
                self.call_once(*callee, arguments, name)
            }
            ExprKind::Variable(variable) => variables.value(*variable),
            ExprKind::Numeral(sort, value) => self.numeral(*sort, value),
            ExprKind::Let(variable, value, body) => {
                self.bind(*variable, value, variables);
                self.value(body, variables, name)
            }
            ExprKind::If(..) => self.nested(name, |this| this.result(term, variables)),
        }
    }

    fn bind(&mut self, variable: Variable, value: &Expr, variables: &mut Variables<'_>) {
        let names = variables.names;
        let value = self.value(value, variables, Some(&names[variable]));
        variables.bind(variable, value);
    }

    /// The value of code that may branch.
    fn nested(&mut self, name: Option<&str>, lower: impl FnOnce(&mut Self) -> End) -> OperandId {
        let local = self.emitter.local(name);
        match lower(self) {
            End::Value(value) => value,
            end => {
                let block = self.emitter.block_of(end);
                self.emitter.instructions.push(Instruction::Set(local, Operation::Nested(block)));
                local
            }
        }
    }

    fn call_once(
        &mut self,
        callee: FunctionId,
        arguments: Vec<OperandId>,
        name: Option<&str>,
    ) -> OperandId {
        let question = Question::Called(callee, arguments.clone());
        if let Some(known) = self.emitter.recall(&question) {
            return known;
        }
        let value = if self.inlining.always_inlines(callee) {
            self.inline(callee, &arguments, name)
        } else if self.job == Job::Function(callee) && self.inlining.unrolls_once_more(callee) {
            let arguments: Vec<_> = arguments.iter().map(|&a| self.emitter.in_local(a)).collect();
            self.inline(callee, &arguments, name)
        } else {
            self.call(callee, arguments, name)
        };
        self.emitter.remember(question, value);
        value
    }

    /// Within a recursion under a measure, a call also passes on the depth that is left.
    fn call(
        &mut self,
        callee: FunctionId,
        mut arguments: Vec<OperandId>,
        name: Option<&str>,
    ) -> OperandId {
        let (Job::Measured(caller, sort), Some(mut depth)) = (self.job, self.depth) else {
            return self.call_job(Job::Function(callee), arguments, name);
        };
        if self.analysis[caller].component != self.analysis[callee].component {
            return self.call_job(Job::Function(callee), arguments, name);
        }
        if self.definitions[callee].measure.is_some() {
            let (_, successor) = zero_and_successor(&self.definitions.algebra, sort);
            self.emitter.instructions.push(Instruction::Require(Test::Is(depth, successor)));
            depth = self.emitter.field(depth, successor, 0);
        }
        arguments.push(depth);
        self.call_job(Job::Measured(callee, sort), arguments, name)
    }

    pub fn call_job(
        &mut self,
        job: Job,
        arguments: Vec<OperandId>,
        name: Option<&str>,
    ) -> OperandId {
        self.emitter.call(self.agenda.routine_for(job), arguments, name)
    }

    fn inline(
        &mut self,
        callee: FunctionId,
        arguments: &[OperandId],
        name: Option<&str>,
    ) -> OperandId {
        if let Some(&constant) = self.inlining.constants.get(&callee) {
            return constant;
        }
        let (definitions, start) = (self.definitions, self.emitter.instructions.len());
        let value = self.nested(name, |this| apply_equations(this, definitions, callee, arguments));
        demote_citations(&mut self.emitter.instructions, start);
        if arguments.is_empty() && self.emitter.instructions.len() == start {
            self.inlining.constants.insert(callee, value);
            let names = &mut self.emitter.operands.names;
            names.entry(value).or_insert_with(|| definitions[callee].name.clone());
        }
        value
    }

    /// The leading bits give a closed term. Each further bit doubles it, and may add one.
    fn numeral(&mut self, sort: SortId, value: &BigUint) -> OperandId {
        let (zero, successor) = zero_and_successor(&self.definitions.algebra, sort);
        let low_bits = value.bits().saturating_sub(CLOSED_NUMERAL_BITS);
        let mut numeral = self.emitter.build(zero, Vec::new(), None);
        for _ in 0..u32::try_from(value >> low_bits).unwrap_or(0) {
            numeral = self.emitter.build(successor, vec![numeral], None);
        }
        for bit in (0..low_bits).rev() {
            numeral = self.call_job(Job::Double(sort), vec![numeral], None);
            if value.bit(bit) {
                numeral = self.emitter.build(successor, vec![numeral], None);
            }
        }
        numeral
    }
}

/// The instructions from `start` on are those of an inlined call, and the caller's code goes on
/// after them in the same block. So the callee's equations there are only remarks, and one that
/// has no code below it is dropped.
fn demote_citations(instructions: &mut Vec<Instruction>, start: usize) {
    while let Some(Instruction::Begin(_) | Instruction::Remark(_)) = instructions[start..].last() {
        instructions.pop();
    }
    for instruction in &mut instructions[start..] {
        if let Instruction::Begin(citation) = instruction {
            *instruction = Instruction::Remark(std::mem::take(&mut citation.text));
        }
    }
}

pub fn zero_and_successor(algebra: &Algebra, sort: SortId) -> (ConstructorId, ConstructorId) {
    match algebra[sort].shape {
        Shape::Numeral { zero, successor } => (zero, successor),
        _ => unreachable!("numerals and measures have a sort of numbers"),
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::Example;

    #[test]
    fn a_branch_within_a_term_is_a_nested_block() {
        let example = Example::new("f(x, y) = let m = if x == z then y else x in cons(m, nil)");
        insta::assert_debug_snapshot!(example.unit(), @"
        routine f(x, y)
          begin f(x, y) = let m = if x == z then y else x in cons(m, nil)
          m =
            if x == z
              value y
            else
              value x
          t1 = build cons(m, nil)
          value t1
        ");
    }

    #[test]
    fn a_large_numeral_is_built_bit_by_bit() {
        insta::assert_debug_snapshot!(Example::new("f(x) = cons(33, x)").unit(), @"
        routine f(x)
          begin f(x) = cons(33, x)
          t1 = call double(s(s(s(s(s(s(s(s(z)))))))))
          t2 = call double(t1)
          t3 = build s(t2)
          t4 = build cons(t3, x)
          value t4
        routine double(w) by recurrence on w
          if w is z
            # double(0) = 0, to build a large numeral
            value w
          else
            # double(n+1) = double(n)+2, to build a large numeral
            t1 = call double(w.s1)
            t2 = build s(t1)
            t3 = build s(t2)
            value t3
        ");
    }
}
