//! The interpreter's loop. What is rare or long stays out of line, which leaves the processor's
//! registers to the rest.

use crate::code::{Code, Load, Operation};
use crate::machine::Machine;
use crate::store::Store;
use prstv_stv::Limit;

/// Follows the interpreter, and says when it is to give way.
pub trait Pacer {
    fn count(&mut self, operation: usize);
    /// Asked before each further pass of a loop, which starts at `top`.
    fn pauses_at(&self, top: usize, jumped: i64) -> bool;
}

/// Pauses once the steps that jumps have added pass this number.
pub struct Until(pub i64);

impl Pacer for Until {
    fn count(&mut self, _: usize) {}

    fn pauses_at(&self, _: usize, jumped: i64) -> bool {
        jumped > self.0
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    Halted,
    Paused,
}

/// Runs the machine on from where it stands. `taken` has a flag for each of the code's branches.
#[inline(never)]
pub fn interpret(
    machine: &mut Machine<'_>,
    pacer: &mut impl Pacer,
    taken: &mut [bool],
) -> Result<Stop, Limit> {
    let Machine { code, ref mut store, ref checkpoints, mut next, mut jumped, .. } = *machine;
    let (registers, counters) = (&mut machine.registers[..], &mut machine.counters[..]);
    let (operations, cycles) = (&code.operations[..], code.layout.counters() as usize);
    let mut checkpoint = machine.checkpoint;

    macro_rules! register {
        ($register:expr) => {
            registers[$register as usize]
        };
    }
    macro_rules! or_stop {
        ($result:expr) => {
            match $result {
                Ok(value) => value,
                Err(limit) => break Err(limit),
            }
        };
    }
    macro_rules! load {
        ($load:expr) => {{
            let Load { to, pointer, at } = $load;
            register!(to) = store.get(pointer, register!(at));
        }};
    }
    macro_rules! unmark {
        ($set:expr, $at:expr) => {
            counters[$set as usize] += u64::from(store.unmark($set, register!($at)))
        };
    }
    macro_rules! jump {
        ($edge:expr) => {{
            jumped += i64::from($edge.steps);
            next = $edge.to as usize;
            continue;
        }};
    }
    macro_rules! jump_if {
        ($condition:expr, $edge:expr) => {
            if $condition {
                jump!($edge)
            }
        };
    }
    macro_rules! repeat {
        ($cycle:expr, $contractions:expr, $edge:expr) => {{
            let contractions = $contractions;
            if std::mem::replace(&mut counters[cycles + $cycle as usize], contractions)
                != contractions
            {
                if jumped > checkpoint {
                    checkpoint = or_stop!(checkpoints.pass(code, next, jumped));
                }
                jumped += i64::from($edge.steps);
                next = $edge.to as usize;
                if pacer.pauses_at(next, jumped) {
                    break Ok(Stop::Paused);
                }
                continue;
            }
        }};
    }
    let are_equal = |left: u32, right: u32| left == right && left != 0;

    let outcome = loop {
        pacer.count(next);
        match operations[next] {
            Operation::Move { to, from } => register!(to) = register!(from),
            Operation::MoveIfUndefined { to, from } => {
                if register!(to) == 0 {
                    register!(to) = register!(from);
                }
            }
            Operation::Track { token } => store.track(token, register!(token)),
            Operation::Incept { to } => {
                if register!(to) == 0 {
                    register!(to) = or_stop!(incept(store));
                }
            }
            Operation::Delete { node } => {
                if let node @ 1.. = register!(node) {
                    delete(store, registers, node);
                }
            }

            Operation::Load(load) => load!(load),
            Operation::Extend { pointer, at, value } => {
                let (at, value) = (register!(at), register!(value));
                if at != 0 && value != 0 && store.get(pointer, at) == 0 {
                    or_stop!(store.assign(pointer, at, value));
                }
            }
            Operation::Assign { pointer, at, value } => match (register!(at), register!(value)) {
                (0, _) => {}
                (at, 0) => _ = store.contract(pointer, at),
                (at, value) => or_stop!(store.assign(pointer, at, value)),
            },
            Operation::Contract { pointer, at, counter } => {
                counters[counter as usize] += u64::from(store.contract(pointer, register!(at)));
            }
            Operation::Mark { set, at } => store.mark(set, register!(at)),
            Operation::Unmark { set, at } => unmark!(set, at),

            Operation::Find { to, table, tuple } => {
                register!(to) = find(store, table, &code.tuples[tuple as usize..], registers);
            }
            Operation::Insert { table, tuple, value } => {
                let tuple = &code.tuples[tuple as usize..];
                or_stop!(insert(store, table, tuple, registers, register!(value)));
            }
            Operation::Remove { table, tuple, counter } => {
                if remove(store, table, &code.tuples[tuple as usize..], registers)
                    && let Some(counter) = counter
                {
                    counters[counter as usize] += 1;
                }
            }

            Operation::Jump(edge) => jump!(edge),
            Operation::JumpIfDefined { node, edge } => jump_if!(register!(node) != 0, edge),
            Operation::JumpIfUndefined { node, edge } => jump_if!(register!(node) == 0, edge),
            Operation::JumpIfEqual { left, right, edge } => {
                jump_if!(are_equal(register!(left), register!(right)), edge)
            }
            Operation::JumpIfUnequal { left, right, edge } => {
                jump_if!(!are_equal(register!(left), register!(right)), edge)
            }
            Operation::JumpIfEntry { pointer, at, edge } => {
                jump_if!(store.get(pointer, register!(at)) != 0, edge)
            }
            Operation::JumpIfNoEntry { pointer, at, edge } => {
                jump_if!(store.get(pointer, register!(at)) == 0, edge)
            }
            Operation::JumpIfMarked { set, at, edge } => {
                jump_if!(store.marks(register!(at)) >> set & 1 != 0, edge)
            }
            Operation::JumpIfUnmarked { set, at, edge } => {
                jump_if!(store.marks(register!(at)) >> set & 1 == 0, edge)
            }

            Operation::Enter { cycle } => {
                counters[cycles + cycle as usize] =
                    contractions(code, cycle, counters).unwrap_or(0);
            }
            Operation::Repeat { cycle, edge } => {
                // A loop without a variant always goes on, so it is given a count that has changed.
                let moved = counters[cycles + cycle as usize] + 1;
                repeat!(cycle, contractions(code, cycle, counters).unwrap_or(moved), edge);
            }
            Operation::RepeatIfDefined { node, cycle, counter, edge, exit } => {
                if register!(node) != 0 {
                    repeat!(cycle, counters[counter as usize], edge);
                }
                jump!(exit)
            }
            Operation::Cover { branch } => taken[branch as usize] = true,
            Operation::Nothing => {}
            Operation::Halt => break Ok(Stop::Halted),

            Operation::LoadTwice(first, second) => {
                load!(first);
                load!(second);
                next += 1;
            }
            Operation::LoadAndMove { load, to, from } => {
                load!(load);
                register!(to) = register!(from);
                next += 1;
            }
            Operation::MoveTwice { to, from } => {
                register!(to[0]) = register!(from[0]);
                register!(to[1]) = register!(from[1]);
                next += 1;
            }
            Operation::UnmarkAndLoad { set, at, load } => {
                unmark!(set, at);
                load!(load);
                next += 1;
            }
            Operation::MarkAll { set, tuple, count } => {
                let marked = &code.tuples[tuple as usize..][..count as usize];
                marked.iter().for_each(|&at| store.mark(set, register!(at)));
                next += marked.len() - 1;
            }
            Operation::LoadAndJumpIfUnequal { load, left, right, edge } => {
                load!(load);
                jump_if!(!are_equal(register!(left), register!(right)), edge);
                next += 1;
            }
            Operation::LoadAndJumpIfDefined { load, edge } => {
                load!(load);
                jump_if!(register!(load.to) != 0, edge);
                next += 1;
            }
            Operation::Switch { at, shift, mask, first } => {
                let marks = (store.marks(register!(at)) >> shift) as u32 & mask;
                let edge = code.switches[(first + marks) as usize];
                jump!(edge)
            }
        }
        next += 1;
    };
    (machine.next, machine.jumped, machine.checkpoint) = (next, jumped, checkpoint);
    outcome
}

/// All contractions so far of a loop's variant; `None` if it has none.
#[inline(always)]
fn contractions(code: &Code, cycle: u32, counters: &[u64]) -> Option<u64> {
    code.variants[cycle as usize]
        .iter()
        .map(|&counter| counters[counter as usize])
        .reduce(|a, b| a + b)
}

/// The nodes in the first registers of `tuple`, as many as the table takes.
#[inline(always)]
fn arguments<'a>(
    store: &Store,
    table: u32,
    tuple: &'a [u32],
    registers: &'a [u32],
) -> impl ExactSizeIterator<Item = u32> + Clone + use<'a> {
    tuple[..store.tables.arity(table)].iter().map(|&register| registers[register as usize])
}

#[inline(never)]
fn incept(store: &mut Store) -> Result<u32, Limit> {
    store.incept()
}

#[inline(never)]
fn delete(store: &mut Store, registers: &mut [u32], node: u32) {
    store.delete(registers, node);
}

#[inline(never)]
pub fn find(store: &Store, table: u32, tuple: &[u32], registers: &[u32]) -> u32 {
    store.find(table, arguments(store, table, tuple, registers))
}

/// Whether a row was added.
#[inline(never)]
pub fn insert(
    store: &mut Store,
    table: u32,
    tuple: &[u32],
    registers: &[u32],
    value: u32,
) -> Result<bool, Limit> {
    store.extend_table(table, arguments(store, table, tuple, registers), value)
}

/// Whether a row was removed.
#[inline(never)]
pub fn remove(store: &mut Store, table: u32, tuple: &[u32], registers: &[u32]) -> bool {
    let Some(row) = store.tables.row(table, arguments(store, table, tuple, registers)) else {
        return false;
    };
    store.remove(table, row);
    true
}
