//! Theorem 7 for explicit definitions: a block of the intermediate language becomes STV over the
//! store. A test becomes a guard, and a construction finds or makes a node. Each style has its own
//! way to make a call, which it supplies as [`Calls`].

use super::bindings::Bindings;
use super::skeleton::Skeleton;
use super::store::{OnBirth, Store};
use crate::builder::{Builder, Suspended, all, defined, equal};
use crate::ir::{Call, Citation, End, Instruction, OperandId, Operation, Routine, Tail, Test};
use crate::outline::{Plan, Single, Step};
use crate::task::TaskKind;
use prstv_stv::{Block, Guard, Term};

/// An equation is quoted again after each of its calls, and a long one is cut to this there.
const REQUOTED_BYTES: usize = 76;

/// Whether some code leaves its target defined.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Definedness {
    Always,
    Sometimes,
}

impl Definedness {
    pub fn sometimes_if(can_be_undefined: bool) -> Definedness {
        if can_be_undefined { Definedness::Sometimes } else { Definedness::Always }
    }

    /// The guard under which the code after `value` can use it; `None` if it always can.
    fn guard(self, value: Term) -> Option<Guard> {
        (self == Definedness::Sometimes).then(|| defined(value))
    }
}

pub trait Calls<'a> {
    /// Where the value of a call is, if it has been computed already, as a recursive call's has.
    /// `local` is the local that the call sets.
    fn known_value(
        &mut self,
        coder: &mut Coder<'a>,
        local: OperandId,
        call: &Call,
    ) -> Option<(Term, Definedness)>;

    /// Sets `target` to the value of any other call.
    fn write(&mut self, coder: &mut Coder<'a>, call: &Call, target: &Term) -> Definedness;
}

pub struct Coder<'a> {
    pub stv: Builder,
    pub store: Store<'a>,
    pub bindings: Bindings<'a>,
    pub on_birth: OnBirth,
    /// The equation whose code is being written.
    equation: Option<&'a Citation>,
    /// The steps of the block that is being written; `None` unless an outline is wanted.
    pub plan: Option<Plan>,
}

/// A block that is set aside while one inside it is written, with its equation.
pub struct OuterBlock<'a>(Suspended, Option<&'a Citation>);

impl<'a> Coder<'a> {
    pub fn new(skeleton: Skeleton<'a>, bindings: Bindings<'a>, on_birth: OnBirth) -> Coder<'a> {
        let Skeleton { stv, store } = skeleton;
        Coder { stv, store, bindings, on_birth, equation: None, plan: None }
    }

    pub fn into_skeleton(self) -> Skeleton<'a> {
        Skeleton { stv: self.stv, store: self.store }
    }

    /// The statements that `write` writes, as a block that is not yet placed, and what it returns.
    pub fn block<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let outer = self.suspend();
        let value = write(self);
        (self.resume(outer), value)
    }

    pub fn note(&mut self, step: impl FnOnce() -> Step) {
        if let Some(plan) = &mut self.plan {
            plan.push(step());
        }
    }

    /// The steps that `write` takes, as a plan that is not yet placed, and what it returns.
    pub fn planned<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Plan, T) {
        let outer = self.plan.as_mut().map(std::mem::take);
        let value = write(self);
        (std::mem::replace(&mut self.plan, outer).unwrap_or_default(), value)
    }

    pub fn assign(&mut self, target: &Term, source: Term) {
        if *target != source {
            self.note(|| Step::Move { target: target.clone(), source: source.clone() });
        }
        self.stv.assign(target, source);
    }

    pub fn clear(&mut self, target: &Term) -> Definedness {
        self.note(|| Step::Clear(target.clone()));
        self.stv.contract(target);
        Definedness::Sometimes
    }

    /// `write` is called for each outcome of the guard, and told which.
    fn branch(
        &mut self,
        guard: Guard,
        mut write: impl FnMut(&mut Self, bool) -> Definedness,
    ) -> Definedness {
        let (yes, (then, first)) = self.planned(|this| this.block(|this| write(this, true)));
        let (no, (otherwise, second)) = self.planned(|this| this.block(|this| write(this, false)));
        self.note(|| Step::Test { guard: guard.clone(), yes, no });
        self.stv.branch(guard, then, otherwise);
        first.max(second)
    }

    pub fn suspend(&mut self) -> OuterBlock<'a> {
        OuterBlock(self.stv.suspend(), self.equation)
    }

    pub fn resume(&mut self, OuterBlock(block, equation): OuterBlock<'a>) -> Block {
        self.equation = equation;
        self.stv.resume(block)
    }

    pub fn term(&mut self, id: OperandId) -> Term {
        self.bindings.term(&mut self.stv, &mut self.store, id)
    }

    pub fn terms(&mut self, ids: &[OperandId]) -> Vec<Term> {
        ids.iter().map(|&id| self.term(id)).collect()
    }

    pub fn guard(&mut self, test: &Test) -> Guard {
        match *test {
            Test::Is(term, constructor) => {
                let node = self.term(term);
                self.store.is(&mut self.stv, node, constructor)
            }
            Test::Equal(a, b) => equal(self.term(a), self.term(b)),
            Test::Unequal(a, b) => !equal(self.term(a), self.term(b)),
            Test::All(ref tests) => all(tests.iter().map(|test| self.guard(test))),
        }
    }

    /// Sets `target` to the value of `code`.
    pub fn compute(
        &mut self,
        calls: &mut impl Calls<'a>,
        mut code: Tail<'a>,
        target: &Term,
    ) -> Definedness {
        while let Some((instruction, rest)) = code.split_first() {
            if let Instruction::Set(local, operation) = instruction
                && rest.only_returns(*local)
            {
                return self.perform(calls, *local, operation, target);
            }
            if let Some(guard) = self.instruction(calls, instruction) {
                return self.branch(guard, |this, holds| {
                    if holds { this.compute(calls, rest, target) } else { this.clear(target) }
                });
            }
            code = rest;
        }
        self.end(calls, &code.block.end, target)
    }

    fn end(&mut self, calls: &mut impl Calls<'a>, end: &'a End, target: &Term) -> Definedness {
        match end {
            End::Value(value) => {
                let value = self.term(*value);
                self.assign(target, value);
                Definedness::Always
            }
            End::Branch(test, then, otherwise) => {
                let guard = self.guard(test);
                self.branch(guard, |this, holds| {
                    this.compute(calls, if holds { then } else { otherwise }.whole(), target)
                })
            }
            End::Otherwise(first, second) => {
                let first = self.compute(calls, first.whole(), target);
                first.max(self.if_rejected(|this| this.compute(calls, second.whole(), target)))
            }
            End::Reject => {
                self.reject();
                Definedness::Always
            }
            End::Undefined => {
                self.stv.remark("No equation applies.");
                self.clear(target)
            }
        }
    }

    /// Sets a flag for the [`Coder::if_rejected`] that comes next. Any node will do as its value.
    pub fn reject(&mut self) {
        let rejected = self.stv.helper(Single::Rejected);
        self.note(|| Step::Reject);
        self.stv.assign(rejected, self.store.newest);
    }

    pub fn if_rejected<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let rejected = self.stv.helper(Single::Rejected);
        let (then, (plan, value)) = self.block(|this| {
            this.stv.contract(rejected);
            this.planned(write)
        });
        self.note(|| Step::IfRejected(plan));
        self.stv.branch(defined(rejected), then, Block::new());
        value
    }

    /// Writes one instruction. If it can make the result undefined, this gives the guard under
    /// which the code after it may run.
    pub fn instruction(
        &mut self,
        calls: &mut impl Calls<'a>,
        instruction: &'a Instruction,
    ) -> Option<Guard> {
        match instruction {
            Instruction::Begin(citation) => {
                self.equation = Some(citation);
                self.stv.set_source(citation.source);
                self.stv.remark(&citation.text);
                None
            }
            Instruction::Remark(text) => {
                self.stv.remark(text);
                None
            }
            Instruction::Require(test) => Some(self.guard(test)),
            Instruction::Set(local, operation) => self.set(calls, *local, operation),
        }
    }

    /// The same for an instruction that sets `local`.
    pub fn set(
        &mut self,
        calls: &mut impl Calls<'a>,
        local: OperandId,
        operation: &'a Operation,
    ) -> Option<Guard> {
        if let Operation::Call(call) = operation
            && let Some((value, definedness)) = calls.known_value(self, local, call)
        {
            self.bindings.bind(local, value.clone());
            return definedness.guard(value);
        }
        let (token, equation) = (self.bindings.bind_to_token(&mut self.stv, local), self.equation);
        let definedness = self.perform(calls, local, operation, &token);
        if let Operation::Call(_) = operation {
            self.equation = equation;
            self.resume_equation();
        }
        definedness.guard(token)
    }

    /// Has `write` write the code of a whole call of `routine`, and notes that as a task.
    pub fn call_task(
        &mut self,
        routine: &Routine,
        (arguments, value): (&[Term], &Term),
        write: impl FnOnce(&mut Self),
    ) {
        let Some(function) = routine.function else { return write(self) };
        self.stv.begin_task(TaskKind::Call(function), arguments, value);
        write(self);
        self.stv.end_task();
    }

    /// Says that a call is over, and the code from here on is again that of the caller's equation.
    pub fn resume_equation(&mut self) {
        if let Some(Citation { source, text }) = self.equation {
            let start = &text[..text.floor_char_boundary(REQUOTED_BYTES)];
            let rest = if start.len() < text.len() { " ..." } else { "" };
            self.stv.set_source(*source);
            self.stv.remark(&format!("Back in {start}{rest}"));
        }
    }

    /// Sets `target` to the value of the `operation` that sets `local`.
    pub fn perform(
        &mut self,
        calls: &mut impl Calls<'a>,
        local: OperandId,
        operation: &'a Operation,
        target: &Term,
    ) -> Definedness {
        match operation {
            Operation::Copy(value) => {
                let value = self.term(*value);
                self.assign(target, value);
                Definedness::Always
            }
            Operation::Build(head, arguments) => {
                let arguments = self.terms(arguments);
                let head = *head;
                self.note(|| Step::Make { target: target.clone(), head, parts: arguments.clone() });
                self.store.build(&mut self.stv, target, head, &arguments, self.on_birth);
                Definedness::Always
            }
            Operation::Call(call) => match calls.known_value(self, local, call) {
                Some((value, definedness)) => {
                    self.assign(target, value);
                    definedness
                }
                None => calls.write(self, call, target),
            },
            Operation::Nested(block) => self.compute(calls, block.whole(), target),
        }
    }
}
