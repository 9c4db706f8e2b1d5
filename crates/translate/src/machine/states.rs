//! Cuts routines into states. A state's code runs from one call or return to the next.
//!
//! Locals are tokens. A routine takes a frame at its first call that is not a tail call, and saves
//! in it, once, each local that is read after the call.

use super::Control;
use crate::builder::{SCRATCH, defined, equal};
use crate::coder::{Coder, local_name};
use crate::lower::{Address, Body, ENTRY, End, RoutineId, Step};
use prstv_stv::{Block, Id, Kind, Term, quote};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

pub struct State {
    pub token: Id,
    pub code: Block,
}

#[derive(Default)]
pub struct States {
    /// The first is the entry.
    pub list: Vec<State>,
    /// The tokens that carry arguments from one pass to the next.
    pub parameters: BTreeSet<Id>,
    /// The pointers that carry locals in frames.
    pub saved: BTreeSet<Id>,
    pub has_frames: bool,
}

struct Writer<'a, 'b> {
    coder: &'a mut Coder<'b>,
    control: Control,
    states: States,
    entries: FxHashMap<RoutineId, Id>,
    /// The routines whose entries were asked for.
    wanted: Vec<RoutineId>,
    routine: RoutineId,
    continuations: usize,
}

/// How things stand at a place in a routine's code.
#[derive(Clone)]
struct Activation {
    /// The state that this pass started in.
    state: Id,
    has_frame: bool,
    /// The locals that are only in tokens.
    unsaved: Vec<(Address, Term)>,
    /// The state that takes this code's value, if it is not the routine's own.
    join: Option<Id>,
    /// The state of the next equation, if a call stands between here and the choice of this one.
    next_equation: Option<Id>,
}

impl States {
    pub fn write_all(coder: &mut Coder<'_>, control: Control) -> States {
        let (states, entries, wanted) = Default::default();
        let mut writer =
            Writer { coder, control, states, entries, wanted, routine: ENTRY, continuations: 0 };
        writer.entry(ENTRY);
        let mut written = 0;
        while let Some(&routine) = writer.wanted.get(written) {
            writer.write_routine(routine);
            written += 1;
        }
        writer.states
    }
}

impl<'b> Writer<'_, 'b> {
    fn entry(&mut self, routine: RoutineId) -> Id {
        *self.entries.entry(routine).or_insert_with(|| {
            self.wanted.push(routine);
            self.coder.stv.fresh(&self.coder.lowered[routine].name, Kind::Function, 0, "states")
        })
    }

    fn block(&mut self, write: impl FnOnce(&mut Self)) -> Block {
        let (suspended, equation) = (self.coder.stv.suspend(), self.coder.equation);
        write(self);
        self.coder.equation = equation;
        self.coder.stv.resume(suspended)
    }

    fn add_state(&mut self, token: Id, heading: &str, write: impl FnOnce(&mut Self)) {
        let at = self.states.list.len();
        self.states.list.push(State { token, code: Block::new() });
        let heading = format!("State {}: {heading}", quote(self.coder.stv.name(token)));
        self.states.list[at].code = self.block(|this| {
            this.coder.stv.remark(&heading);
            write(this);
        });
    }

    fn write_routine(&mut self, id: RoutineId) {
        (self.routine, self.continuations) = (id, 0);
        let (routine, state) = (&self.coder.lowered[id], self.entries[&id]);
        let unsaved: Vec<(Address, Term)> = routine
            .parameters
            .iter()
            .map(|&(local, _)| (local, self.coder.define(local)))
            .collect();
        self.states.parameters.extend(unsaved.iter().map(|(_, token)| token.head));
        let names: Vec<String> =
            unsaved.iter().map(|(_, t)| quote(self.coder.stv.name(t.head))).collect();
        let heading = match names[..] {
            [] => "a call.".into(),
            _ => format!("a call on {}.", names.join(", ")),
        };
        let now = Activation { state, has_frame: false, unsaved, join: None, next_equation: None };
        self.add_state(state, &heading, |this| match &routine.body {
            Body::Code(code) => this.run(&code.steps, &code.end, now),
            Body::Extern(_) => {
                let arguments: Vec<Term> = now.unsaved.iter().map(|(_, t)| t.clone()).collect();
                this.coder.link(id, &arguments, &this.control.result.into());
                this.leave(&now, true);
            }
        });
    }

    /// Writes code up to its calls; what follows each of those becomes another state.
    fn run(&mut self, steps: &'b [Step], end: &'b End, mut now: Activation) {
        self.coder.terms.extend(now.unsaved.iter().cloned());
        if let ([], End::Undefined) = (steps, end) {
            self.coder.stv.remark("No equation applies.");
            return self.halt_undefined();
        }
        if is_straight(steps, end) {
            let can_fail = self.coder.compute(steps, end, &self.control.result.into());
            return self.leave(&now, can_fail);
        }
        for (at, step) in steps.iter().enumerate() {
            let rest = &steps[at + 1..];
            if step.has_calls() {
                return self.run_calling_step(step, rest, end, now);
            }
            let guard = self.coder.step(step);
            now.unsaved.extend(step.local().map(|local| (local, self.coder.define(local))));
            if let Some(guard) = guard {
                let then = self.block(|this| this.run(rest, end, now));
                let otherwise = self.block(Self::halt_undefined);
                return self.coder.stv.branch(guard, then, otherwise);
            }
        }
        match (end, now.next_equation) {
            (End::Branch(test, then, otherwise), _) => {
                let guard = self.coder.guard(test);
                let then = self.block(|this| this.run(&then.steps, &then.end, now.clone()));
                let otherwise = self.block(|this| this.run(&otherwise.steps, &otherwise.end, now));
                self.coder.stv.branch(guard, then, otherwise);
            }
            (End::Otherwise(first, second), _) if first.has_calls => {
                let next = self.continuation(&mut now, "the next equation.", |this, later| {
                    this.run(&second.steps, &second.end, later);
                });
                self.run(&first.steps, &first.end, Activation { next_equation: Some(next), ..now });
            }
            (End::Otherwise(first, second), _) => {
                self.run(
                    &first.steps,
                    &first.end,
                    Activation { next_equation: None, ..now.clone() },
                );
                let second = self.block(|this| this.run(&second.steps, &second.end, now));
                self.coder.if_rejected(|coder| coder.stv.append(second));
            }
            (End::Reject, Some(next)) => self.coder.stv.assign(self.control.state, next),
            (End::Reject, None) => self.coder.reject(),
            (End::Value(_) | End::Undefined, _) => unreachable!("such code is straight"),
        }
    }

    fn run_calling_step(
        &mut self,
        step: &'b Step,
        rest: &'b [Step],
        end: &'b End,
        mut now: Activation,
    ) {
        if let Some(local) = step.local().filter(|_| !step.is_last(rest, end)) {
            let (heading, is_own) = match step {
                Step::Call(_, callee, _) => {
                    let name = quote(&self.coder.lowered[*callee].name);
                    (format!("{name} has returned."), *callee == self.routine)
                }
                _ => ("the branches meet.".into(), false),
            };
            now.join = Some(self.continuation(&mut now, &heading, |this, mut later| {
                later.unsaved.push((local, this.control.result.into()));
                match is_own && later.join.is_none() && is_straight(rest, end) {
                    true => this.unwind(rest, end, later),
                    false => this.run(rest, end, later),
                }
            }));
        }
        match step {
            Step::Call(_, callee, arguments) => self.call(*callee, arguments, &now),
            Step::Nested(_, block) => self.run(&block.steps, &block.end, now),
            _ => unreachable!("no other step has calls"),
        }
    }

    /// A new state, written by `write`, in which the routine goes on later. Takes a frame if there
    /// is none, and saves what that state reads.
    fn continuation(
        &mut self,
        now: &mut Activation,
        heading: &str,
        write: impl FnOnce(&mut Self, Activation),
    ) -> Id {
        let Control { frame, caller, callee, .. } = self.control;
        let lowered = self.coder.lowered;
        self.continuations += 1;
        let name = format!("{}.{}", lowered[self.routine].name, self.continuations);
        let state = self.coder.stv.fresh(&name, Kind::Function, 0, "states");
        let mut slots = Vec::new();
        for &(local, _) in &now.unsaved {
            let slot =
                self.coder.stv.pointer(&format!("saved.{}", local_name(lowered, local)), "frames");
            self.coder.terms.insert(local, slot.of(frame));
            self.coder.read.remove(&local);
            slots.push(slot);
        }
        let later = Activation { state, has_frame: true, unsaved: Vec::new(), ..*now };
        self.add_state(state, heading, |this| {
            this.coder.resume_equation();
            write(this, later);
        });

        let stv = &mut self.coder.stv;
        if !std::mem::replace(&mut now.has_frame, true) {
            let new = stv.token("added", SCRATCH);
            stv.when(!defined(callee.of(frame)), |stv| {
                stv.incept(new);
                stv.extend(callee.of(frame), new);
                stv.extend(caller.of(new), frame);
                stv.contract(new);
            });
            stv.assign(frame, callee.of(frame));
            self.states.has_frames = true;
        }
        for ((local, token), slot) in now.unsaved.iter().zip(slots) {
            if self.coder.read.contains(local) {
                stv.assign(slot.of(frame), token);
                self.states.saved.insert(slot);
            }
        }
        self.coder.terms.extend(now.unsaved.iter().cloned());
        state
    }

    /// What follows a routine's call of itself, when it has no further call. It runs for one frame
    /// after another, and those are its variant, so it spends no fuel.
    fn unwind(&mut self, steps: &'b [Step], end: &'b End, now: Activation) {
        let Control { state, result, frame, caller, resume, .. } = self.control;
        self.coder.terms.extend(now.unsaved.iter().cloned());
        let (code, can_fail) = self.coder.block(|coder| coder.compute(steps, end, &result.into()));
        let stv = &mut self.coder.stv;
        if can_fail {
            stv.append(code);
            return self.leave(&now, true);
        }
        stv.repeat(equal(resume.of(frame), now.state), &[resume], |stv| {
            stv.append(code);
            stv.contract(resume.of(frame));
            stv.assign(frame, caller.of(frame));
        });
        stv.assign(state, resume.of(frame));
    }

    fn call(&mut self, callee: RoutineId, arguments: &[Address], now: &Activation) {
        let Control { state, frame, caller, resume, .. } = self.control;
        let parameters = self.coder.lowered[callee].parameters.iter();
        let moves = parameters
            .zip(arguments)
            .map(|(&(parameter, _), &argument)| {
                (self.coder.token(parameter), self.coder.term(argument))
            })
            .collect();
        let entry = self.entry(callee);
        if let Some(join) = now.join {
            self.coder.stv.assign(resume.of(frame), join);
        }
        self.coder.stv.new_line();
        self.assign_together(moves);
        if now.has_frame && now.join.is_none() {
            self.coder.stv.assign(frame, caller.of(frame));
        }
        if entry != now.state {
            self.coder.stv.assign(state, entry);
        }
    }

    /// Assigns to tokens as if all at once: each is written only when no other value needs it.
    fn assign_together(&mut self, mut moves: Vec<(Id, Term)>) {
        let mut readers = FxHashMap::<Id, usize>::default();
        for (target, value) in &moves {
            value.visit(&mut |id| *readers.entry(id).or_default() += usize::from(id != *target));
        }
        let mut held = 0;
        while !moves.is_empty() {
            let is_free = |(target, _): &(Id, Term)| readers.get(target).is_none_or(|&n| n == 0);
            let free = moves.iter().position(is_free);
            let (target, value) = moves.remove(free.unwrap_or(0));
            value.visit(&mut |id| {
                _ = readers.entry(id).and_modify(|n| *n -= usize::from(id != target))
            });
            if free.is_some() {
                self.coder.stv.assign(target, value);
            } else {
                held += 1;
                let spare = self.coder.stv.token(&format!("held{held}"), SCRATCH);
                self.coder.stv.assign(spare, value);
                readers.insert(spare, 1);
                moves.push((target, spare.into()));
            }
        }
    }

    /// Hands `result` on: to the join, or to the caller.
    fn leave(&mut self, now: &Activation, can_fail: bool) {
        let Control { state, result, frame, caller, resume, .. } = self.control;
        let stv = &mut self.coder.stv;
        let leave = stv.block(|stv| {
            if now.has_frame && now.join.is_none() {
                stv.assign(frame, caller.of(frame));
            }
            stv.assign(state, now.join.map_or(resume.of(frame), Term::from));
        });
        if can_fail {
            let halt = stv.block(|stv| stv.contract(state));
            stv.branch(defined(result), leave, halt);
        } else {
            stv.append(leave);
        }
    }

    fn halt_undefined(&mut self) {
        self.coder.stv.contract(self.control.result);
        self.coder.stv.contract(self.control.state);
    }
}

/// Whether code comes to its value within one pass.
fn is_straight(steps: &[Step], end: &End) -> bool {
    !steps.iter().any(Step::has_calls) && !end.has_calls() && !end.can_reject()
}
