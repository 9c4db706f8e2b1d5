//! The interpreter's loop. What is rare or long stays out of line, which leaves the processor's
//! registers to the rest.

use crate::code::{Code, Load, Operation};
use crate::store::Store;
use prstv_stv::{Limit, Limits};

/// Runs to the end, and gives the number of steps.
pub fn execute(
    code: &Code,
    store: &mut Store,
    limits: Limits,
    taken: &mut [bool],
) -> Result<u64, Limit> {
    let mut registers = std::mem::take(&mut store.registers);
    let max_steps = i64::try_from(limits.steps).unwrap_or(i64::MAX);
    let (outcome, last, jumped) = interpret(code, store, &mut registers, max_steps, taken);
    store.registers = registers;
    // Steps are only checked between passes, so this decides which limit came first.
    let steps = (jumped + i64::from(code.steps_through[last])) as u64;
    if steps > limits.steps { Err(Limit::Steps) } else { outcome.map(|()| steps) }
}

/// Also gives the operation that it stopped at, and the steps that its jumps added.
#[inline(never)]
fn interpret(
    code: &Code,
    store: &mut Store,
    registers: &mut [u32],
    max_steps: i64,
    taken: &mut [bool],
) -> (Result<(), Limit>, usize, i64) {
    // Each identifier's contractions; then for each loop, those of its variant when its pass began.
    let cycles = code.layout.counters() as usize;
    let counters = &mut vec![0u64; cycles + code.variants.len()][..];
    let operations = &code.operations[..];
    let (mut next, mut jumped) = (0, 0i64);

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
                if jumped > max_steps {
                    break Err(Limit::Steps);
                }
                jump!($edge)
            }
        }};
    }
    let are_equal = |left: u32, right: u32| left == right && left != 0;

    let outcome = loop {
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
                    register!(to) = or_stop!(store.incept());
                }
            }
            Operation::Delete { node } => {
                if let node @ 1.. = register!(node) {
                    store.delete(registers, node);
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
                or_stop!(insert(store, table, &code.tuples[tuple as usize..], registers, value));
            }
            Operation::Remove { table, tuple, counter } => {
                if remove(store, table, &code.tuples[tuple as usize..], registers) {
                    counter.into_iter().for_each(|counter| counters[counter as usize] += 1);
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
                // A loop of ST always goes on, so its count is made to move.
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
            Operation::Halt => break Ok(()),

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
    (outcome, next, jumped)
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
fn find(store: &Store, table: u32, tuple: &[u32], registers: &[u32]) -> u32 {
    let row = store.tables.row(table, arguments(store, table, tuple, registers));
    row.map_or(0, |row| store.tables.value(table, row))
}

#[inline(never)]
fn insert(
    store: &mut Store,
    table: u32,
    tuple: &[u32],
    registers: &[u32],
    value: u32,
) -> Result<(), Limit> {
    let (arguments, value) = (arguments(store, table, tuple, registers), registers[value as usize]);
    let is_defined =
        arguments.clone().all(|node| node != 0) && (value != 0 || !store.tables.has_values(table));
    if is_defined && store.tables.row(table, arguments.clone()).is_none() {
        store.insert(table, arguments.chain([value]))?;
    }
    Ok(())
}

#[inline(never)]
fn remove(store: &mut Store, table: u32, tuple: &[u32], registers: &[u32]) -> bool {
    let row = store.tables.row(table, arguments(store, table, tuple, registers));
    row.inspect(|&row| store.remove(table, row)).is_some()
}
