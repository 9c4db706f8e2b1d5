//! The interpreter's loop.

use crate::code::{Code, Operation};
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
    let mut steps = 0;
    let outcome = interpret(code, store, &mut registers, limits.steps, taken, &mut steps);
    store.registers = registers;
    // Steps are only checked between passes, so this decides which limit came first.
    if steps > limits.steps { Err(Limit::Steps) } else { outcome.map(|()| steps) }
}

#[inline(never)]
fn interpret(
    code: &Code,
    store: &mut Store,
    registers: &mut [u32],
    max_steps: u64,
    taken: &mut [bool],
    total_steps: &mut u64,
) -> Result<(), Limit> {
    // A pass has consumed its variant if a component was contracted after the pass began.
    let counters = code.layout.columns as usize + code.layout.tables.len();
    let contracted_at = &mut vec![0u64; counters][..];
    let pass_began_at = &mut vec![0u64; code.variants.len()][..];
    let instructions = &code.instructions[..];
    let (mut next, mut steps) = (0, 0u64);

    macro_rules! register {
        ($register:expr) => {
            registers[$register as usize]
        };
    }
    macro_rules! arguments {
        ($table:expr, $tuple:expr) => {
            code.tuples[$tuple as usize..][..store.tables.arity($table)]
                .iter()
                .map(|&r| register!(r))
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
    macro_rules! jump_if {
        ($condition:expr, $to:expr) => {
            if $condition {
                // Keeps this a branch. As a conditional move it would stall the next dispatch.
                std::hint::cold_path();
                next = $to as usize;
            }
        };
    }
    macro_rules! repeat {
        ($cycle:expr, $to:expr) => {{
            if steps > max_steps {
                break Err(Limit::Steps);
            }
            pass_began_at[$cycle as usize] = steps;
            next = $to as usize;
        }};
    }

    let outcome = loop {
        let instruction = &instructions[next];
        next += 1;
        steps += u64::from(instruction.steps);
        match instruction.operation {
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

            Operation::Load { to, pointer, at } => {
                register!(to) = store.get(pointer, register!(at))
            }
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
            Operation::Contract { pointer, at } => {
                if store.contract(pointer, register!(at)) {
                    contracted_at[pointer as usize] = steps;
                }
            }
            Operation::Mark { set, at } => {
                if let at @ 1.. = register!(at) {
                    or_stop!(store.mark(set, at));
                }
            }
            Operation::Unmark { set, at } => {
                if store.unmark(set, register!(at)) {
                    contracted_at[set as usize] = steps;
                }
            }

            Operation::Find { to, table, tuple } => {
                let row = store.tables.row(table, arguments!(table, tuple));
                register!(to) = row.map_or(0, |row| store.tables.value(table, row));
            }
            Operation::Insert { table, tuple, value } => {
                let (arguments, value) = (arguments!(table, tuple), register!(value));
                let is_defined = arguments.clone().all(|node| node != 0)
                    && (value != 0 || !store.tables.has_values(table));
                if is_defined && store.tables.row(table, arguments.clone()).is_none() {
                    or_stop!(store.insert(table, arguments.chain([value])));
                }
            }
            Operation::Remove { table, tuple, counted } => {
                if let Some(row) = store.tables.row(table, arguments!(table, tuple)) {
                    store.remove(table, row);
                    if counted {
                        contracted_at[(code.layout.columns + table) as usize] = steps;
                    }
                }
            }

            Operation::Jump { to } => next = to as usize,
            Operation::JumpIfDefined { node, to } => jump_if!(register!(node) != 0, to),
            Operation::JumpIfUndefined { node, to } => jump_if!(register!(node) == 0, to),
            Operation::JumpIfEqual { left, right, to } => {
                jump_if!(register!(left) == register!(right) && register!(left) != 0, to)
            }
            Operation::JumpIfUnequal { left, right, to } => {
                jump_if!(register!(left) != register!(right) || register!(left) == 0, to)
            }
            Operation::JumpIfEntry { pointer, at, to } => {
                jump_if!(store.get(pointer, register!(at)) != 0, to)
            }
            Operation::JumpIfNoEntry { pointer, at, to } => {
                jump_if!(store.get(pointer, register!(at)) == 0, to)
            }
            Operation::JumpIfMarked { set, at, to } => {
                jump_if!(store.is_marked(set, register!(at)), to)
            }
            Operation::JumpIfUnmarked { set, at, to } => {
                jump_if!(!store.is_marked(set, register!(at)), to)
            }

            Operation::Enter { cycle } => pass_began_at[cycle as usize] = steps,
            Operation::Repeat { cycle, to } => {
                let (variant, began) =
                    (&code.variants[cycle as usize], pass_began_at[cycle as usize]);
                if variant.is_empty() || variant.iter().any(|&c| contracted_at[c as usize] > began)
                {
                    repeat!(cycle, to);
                }
            }
            Operation::RepeatIfDefined { node, cycle, counter, to } => {
                if register!(node) != 0
                    && contracted_at[counter as usize] > pass_began_at[cycle as usize]
                {
                    repeat!(cycle, to);
                }
            }
            Operation::Cover { branch } => taken[branch as usize] = true,
            Operation::Nothing => {}
            Operation::Halt => break Ok(()),
        }
    };
    *total_steps = steps;
    outcome
}
