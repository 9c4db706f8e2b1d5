//! Cuts routines into states. A state's code runs from one call or return to the next.
//!
//! Locals are tokens, which a call may overwrite. So a routine takes a frame at its first call that
//! is not a tail call, and saves there each local that is live after the call.

use super::control::Control;
use super::moves::one_by_one;
use crate::builder::{defined, equal};
use crate::constructions::completeness::{Calls, Coder, Definedness, Linker};
use crate::ir::{
    Call, ENTRY, End, Instruction, Liveness, OperandId, Operation, RoutineId, Tail, Unit,
};
use crate::outline::{self, Callee, Command, Plan, Step};
use crate::source_map::Role;
use crate::task::TaskKind;
use itertools::Itertools;
use prstv_stv::{Block, Guard, Id, Kind, Term, quote};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

pub struct State {
    pub token: Id,
    pub piece: Piece,
}

/// Code that is not yet placed, with its steps if an outline is wanted.
#[derive(Default)]
pub struct Piece {
    pub code: Block,
    pub plan: Plan,
}

#[derive(Default)]
pub struct States {
    /// The first is where a run starts.
    pub list: Vec<State>,
    /// The tokens that carry arguments from one pass to the next.
    pub parameters: BTreeSet<Id>,
    /// The pointers from a frame to the locals that it saves.
    pub saved: BTreeSet<Id>,
    /// The first is the one that is translated.
    pub routines: Vec<outline::Routine>,
}

/// For the code between two calls.
pub struct NoCalls;

impl<'a> Calls<'a> for NoCalls {
    fn known_value(
        &mut self,
        _: &mut Coder<'a>,
        _: OperandId,
        _: &Call,
    ) -> Option<(Term, Definedness)> {
        None
    }

    fn write(&mut self, _: &mut Coder<'a>, _: &Call, _: &Term) -> Definedness {
        unreachable!("a call ends the code of a state")
    }
}

/// How things stand at a place in a routine's code.
#[derive(Clone)]
struct Activation {
    /// The state that this pass started in.
    state: Id,
    has_frame: bool,
    /// The locals that no frame holds, with the tokens that do.
    unsaved: Vec<(OperandId, Term)>,
    /// The state that is waiting for this code's value; `None` if that is the routine's result.
    join: Option<Id>,
    /// The state that tries the next equation, if this one rejects after it has made a call.
    next_equation: Option<Id>,
}

struct Writer<'a, 'w> {
    coder: &'w mut Coder<'a>,
    unit: &'a Unit<'a>,
    liveness: &'w Liveness,
    control: Control,
    states: States,
    /// The state in which each routine starts, and the routines in the order of their first calls.
    entries: FxHashMap<RoutineId, Id>,
    called: Vec<RoutineId>,
    /// The routine that is being written, and how many states it has after its first.
    routine: RoutineId,
    continuations: usize,
}

impl States {
    pub fn write_all<'a>(
        coder: &mut Coder<'a>,
        unit: &'a Unit<'a>,
        liveness: &Liveness,
        control: Control,
    ) -> States {
        let mut writer = Writer {
            coder,
            unit,
            liveness,
            control,
            states: States::default(),
            entries: FxHashMap::default(),
            called: Vec::new(),
            routine: ENTRY,
            continuations: 0,
        };
        writer.entry(ENTRY);
        let mut written = 0;
        while let Some(&routine) = writer.called.get(written) {
            writer.write_routine(routine);
            written += 1;
        }
        writer.states
    }
}

impl<'a> Writer<'a, '_> {
    fn entry(&mut self, routine: RoutineId) -> Id {
        *self.entries.entry(routine).or_insert_with(|| {
            self.called.push(routine);
            self.coder.stv.fresh(&self.unit.routines[routine].name, Kind::Function, 0, Role::State)
        })
    }

    fn block(&mut self, write: impl FnOnce(&mut Self)) -> Piece {
        let (outer, steps) = (self.coder.suspend(), self.coder.plan.as_mut().map(std::mem::take));
        write(self);
        let plan = std::mem::replace(&mut self.coder.plan, steps).unwrap_or_default();
        Piece { code: self.coder.resume(outer), plan }
    }

    fn branch(&mut self, guard: Guard, then: Piece, otherwise: Piece) {
        self.coder.note(|| Step::Test { guard: guard.clone(), yes: then.plan, no: otherwise.plan });
        self.coder.stv.branch(guard, then.code, otherwise.code);
    }

    fn obey(&mut self, command: Command) {
        self.control.obey(self.coder, command);
    }

    fn add_state(&mut self, token: Id, heading: &str, write: impl FnOnce(&mut Self)) {
        let at = self.states.list.len();
        self.states.list.push(State { token, piece: Piece::default() });
        let heading = format!("State {}: {heading}", quote(self.coder.stv.name(token)));
        self.states.list[at].piece = self.block(|this| {
            this.coder.stv.enter_function(this.unit.routines[this.routine].source());
            // A later state is written amid the first, but runs by itself.
            this.coder.stv.end_task();
            this.coder.stv.remark(&heading);
            write(this);
        });
    }

    fn write_routine(&mut self, id: RoutineId) {
        (self.routine, self.continuations) = (id, 0);
        let (routine, state) = (&self.unit.routines[id], self.entries[&id]);
        let Coder { stv, bindings, .. } = self.coder;
        let locals = routine.parameters.iter().map(|&(local, _)| local);
        let tokens = locals.clone().map(|local| bindings.bind_to_token(stv, local)).collect_vec();
        self.states.parameters.extend(tokens.iter().map(|token| token.head));
        let sorts = routine.parameters.iter().map(|&(_, sort)| sort);
        let parameters = tokens.iter().map(|token| token.head).zip(sorts).collect();
        let callee = Callee::of(self.unit, id);
        self.states.routines.push(outline::Routine { callee, entry: state, parameters });
        let heading = match tokens[..] {
            [] => "a call.".into(),
            _ => format!("a call on {}.", tokens.iter().map(|token| stv.spell(token)).join(", ")),
        };
        let unsaved = locals.zip(tokens.clone()).collect();
        let now = Activation { state, has_frame: false, unsaved, join: None, next_equation: None };
        self.add_state(state, &heading, |this| {
            let result = this.control.result.into();
            if let Some(function) = routine.function {
                this.coder.stv.begin_task(TaskKind::Enter(function), &tokens, &result);
            }
            match routine.code() {
                Some(code) => this.run(code.whole(), now),
                None => {
                    let definedness =
                        Linker::new(this.unit).call(this.coder, (id, None), tokens, &result);
                    this.leave(&now, definedness);
                }
            }
        });
    }

    fn bind_unsaved(&mut self, now: &Activation) {
        for (local, token) in &now.unsaved {
            self.coder.bindings.bind(*local, token.clone());
        }
    }

    /// Writes code up to its calls. What follows each of those becomes another state.
    fn run(&mut self, mut code: Tail<'a>, mut now: Activation) {
        self.bind_unsaved(&now);
        if let (None, End::Undefined) = (code.split_first(), &code.block.end) {
            self.coder.stv.remark("No equation applies.");
            return self.control.halt_undefined(self.coder);
        }
        if is_straight(code) {
            let definedness = self.coder.compute(&mut NoCalls, code, &self.control.result.into());
            return self.leave(&now, definedness);
        }
        while let Some((instruction, rest)) = code.split_first() {
            if let Instruction::Set(local, operation) = instruction
                && instruction.has_calls()
            {
                return self.run_operation_with_calls(*local, operation, rest, now);
            }
            let guard = self.coder.instruction(&mut NoCalls, instruction);
            if let Instruction::Set(local, _) = *instruction {
                now.unsaved.push((local, self.coder.term(local)));
            }
            if let Some(guard) = guard {
                let then = self.block(|this| this.run(rest, now));
                let otherwise = self.block(|this| this.control.halt_undefined(this.coder));
                return self.branch(guard, then, otherwise);
            }
            code = rest;
        }
        self.run_end(&code.block.end, now);
    }

    fn run_end(&mut self, end: &'a End, mut now: Activation) {
        match end {
            End::Branch(test, then, otherwise) => {
                let guard = self.coder.guard(test);
                let then = self.block(|this| this.run(then.whole(), now.clone()));
                let otherwise = self.block(|this| this.run(otherwise.whole(), now));
                self.branch(guard, then, otherwise);
            }
            End::Otherwise(first, second) if first.has_calls() => {
                let (heading, second) = ("the next equation.", second.whole());
                let write = |this: &mut Self, later| this.run(second, later);
                let next_equation = Some(self.continuation(&mut now, second, heading, write));
                self.run(first.whole(), Activation { next_equation, ..now });
            }
            End::Otherwise(first, second) => {
                self.run(first.whole(), Activation { next_equation: None, ..now.clone() });
                let second = self.block(|this| this.run(second.whole(), now));
                self.coder.if_rejected(|coder| {
                    second.plan.into_iter().for_each(|step| coder.note(|| step));
                    coder.stv.append(second.code);
                });
            }
            End::Reject => match now.next_equation {
                Some(next) => self.obey(Command::Goto(next)),
                None => self.coder.reject(),
            },
            End::Value(_) | End::Undefined => unreachable!("code that ends so is straight"),
        }
    }

    fn run_operation_with_calls(
        &mut self,
        local: OperandId,
        operation: &'a Operation,
        rest: Tail<'a>,
        mut now: Activation,
    ) {
        if !rest.only_returns(local) {
            let (heading, calls_itself) = match operation {
                Operation::Call(Call { callee, .. }) => {
                    let name = quote(&self.unit.routines[*callee].name);
                    (format!("{name} has returned."), *callee == self.routine)
                }
                _ => ("the branches meet.".into(), false),
            };
            now.join = Some(self.continuation(&mut now, rest, &heading, |this, mut later| {
                later.unsaved.push((local, this.control.result.into()));
                if calls_itself && later.join.is_none() && is_straight(rest) {
                    this.unwind(rest, later);
                } else {
                    this.run(rest, later);
                }
            }));
        }
        match operation {
            Operation::Call(call) => self.call(call, &now),
            Operation::Nested(block) => self.run(block.whole(), now),
            Operation::Copy(_) | Operation::Build(..) => unreachable!("these make no call"),
        }
    }

    /// A new state, in which the routine will go on with `code`, as `write` writes it. At this
    /// place, the routine takes a frame if it has none, and saves what is live in `code`.
    fn continuation(
        &mut self,
        now: &mut Activation,
        code: Tail<'a>,
        heading: &str,
        write: impl FnOnce(&mut Self, Activation),
    ) -> Id {
        let routines = &self.unit.routines;
        self.continuations += 1;
        let name = format!("{}.{}", routines[self.routine].name, self.continuations);
        let state = self.coder.stv.fresh(&name, Kind::Function, 0, Role::State);
        if !std::mem::replace(&mut now.has_frame, true) {
            self.obey(Command::Push);
        }
        for (local, token) in &now.unsaved {
            let name = format!("saved.{}", routines.operands.local_name(*local));
            let slot = self.coder.stv.pointer(&name, Role::Frame);
            if self.liveness.is_live(*local, code) {
                self.coder.assign(&slot.of(self.control.frame), token.clone());
                self.coder.bindings.bind(*local, slot.of(self.control.frame));
                self.states.saved.insert(slot);
            }
        }
        let later = Activation { state, unsaved: Vec::new(), ..*now };
        self.add_state(state, heading, |this| {
            this.coder.resume_equation();
            write(this, later);
        });
        self.bind_unsaved(now);
        state
    }

    /// Writes what follows a routine's call of itself, where that makes no further call. A loop
    /// runs it for one waiting frame after another. Those frames are the loop's variant, so the
    /// returns take no pass of the machine.
    fn unwind(&mut self, code: Tail<'a>, now: Activation) {
        let control @ Control { result, frame, resume, .. } = self.control;
        self.bind_unsaved(&now);
        let mut definedness = Definedness::Always;
        let Piece { code, plan } = self.block(|this| {
            definedness = this.coder.compute(&mut NoCalls, code, &result.into());
        });
        if definedness == Definedness::Sometimes {
            plan.into_iter().for_each(|step| self.coder.note(|| step));
            self.coder.stv.append(code);
            return self.leave(&now, definedness);
        }
        // The one step stands for the whole loop, and for the return after it.
        self.coder.note(|| Step::Unwind { state: now.state, body: plan });
        self.coder.planned(|coder| {
            let (turn, ()) = coder.block(|coder| {
                coder.stv.append(code);
                coder.stv.contract(resume.of(frame));
                control.return_by(coder, &[Command::Pop]);
            });
            coder.stv.loop_around(equal(resume.of(frame), now.state), &[resume], turn);
            control.return_by(coder, &[Command::Return]);
        });
    }

    fn call(&mut self, call: &Call, now: &Activation) {
        let mut moves = Vec::new();
        let parameters = &self.unit.routines[call.callee].parameters;
        for (&(parameter, _), &argument) in parameters.iter().zip(&call.arguments) {
            let token = self.coder.bindings.token(&mut self.coder.stv, parameter);
            moves.push((token, self.coder.term(argument)));
        }
        let entry = self.entry(call.callee);
        if let Some(join) = now.join {
            self.obey(Command::Await(join));
        }
        self.coder.stv.new_line();
        for (token, value) in one_by_one(&mut self.coder.stv, moves) {
            self.coder.assign(&token.into(), value);
        }
        if now.has_frame && now.join.is_none() {
            self.obey(Command::Pop);
        }
        if entry != now.state {
            self.obey(Command::Goto(entry));
        }
    }

    /// Hands the value in `result` on: to the state that joins, or else to the caller.
    fn leave(&mut self, now: &Activation, definedness: Definedness) {
        let leave = |this: &mut Self| match (now.join, now.has_frame) {
            (Some(join), _) => this.obey(Command::Goto(join)),
            (None, true) => this.control.return_by(this.coder, &[Command::Pop, Command::Return]),
            (None, false) => this.control.return_by(this.coder, &[Command::Return]),
        };
        if definedness == Definedness::Always {
            self.coder.stv.new_line();
            return leave(self);
        }
        let (leave, halt) = (self.block(leave), self.block(|this| this.obey(Command::Halt)));
        self.branch(defined(self.control.result), leave, halt);
    }
}

/// Whether code comes to its value within one pass.
fn is_straight(code: Tail<'_>) -> bool {
    !code.has_calls() && !code.can_reject()
}

#[cfg(test)]
mod tests {
    use crate::testing::Example;
    use crate::{Options, Style};

    #[test]
    fn each_call_ends_a_state_and_saves_only_what_is_live() {
        let example = Example::new("f(z, x, y) = x\nf(s(n), x, y) = f(n, f(n, x, y), y)");
        let listing = example.listing_with(Options::in_style(Style::Machine));
        let is_shown = |line: &&str| line.starts_with("% State") || line.contains("saved.");
        let states: Vec<&str> = listing.lines().map(str::trim).filter(is_shown).collect();
        insta::assert_snapshot!(states.join("\n"), @"
        pointer  saved.w, saved.y  % frames
        % State f: a call on w, x, y.
        frame := callee(frame);  saved.w(frame) := w;  saved.y(frame) := y;
        % State f.1: f has returned.
        w := s.inv1(saved.w(frame));  x := result;  y := saved.y(frame);
        ");
    }
}
