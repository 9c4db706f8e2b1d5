//! The operations that machine code leaves to the store's own code. None of them moves the nodes'
//! states or a column. Each takes and gives whole words, so that one signature serves them all.

use crate::execute;
use crate::machine::Machine;

/// An insertion gives this, with nothing changed, if it might pass the limit on memory.
pub const NO_ROOM: u64 = 2;

pub type Call = extern "C" fn(&mut Machine<'_>, u64, u64, u64, u64) -> u64;

pub extern "C" fn incept(machine: &mut Machine<'_>, _: u64, _: u64, _: u64, _: u64) -> u64 {
    machine.store.incept_in_place().into()
}

pub extern "C" fn delete(machine: &mut Machine<'_>, node: u64, _: u64, _: u64, _: u64) -> u64 {
    machine.store.delete_counting(&mut machine.registers, node as u32)
}

pub extern "C" fn release(machine: &mut Machine<'_>, dead: u64, _: u64, _: u64, _: u64) -> u64 {
    machine.store.release_dead(dead as u32);
    0
}

pub extern "C" fn track(machine: &mut Machine<'_>, token: u64, node: u64, _: u64, _: u64) -> u64 {
    machine.store.track(token as u32, node as u32);
    0
}

pub extern "C" fn find(machine: &mut Machine<'_>, table: u64, tuple: u64, _: u64, _: u64) -> u64 {
    let tuple = &machine.code.tuples[tuple as usize..];
    execute::find(&machine.store, table as u32, tuple, &machine.registers).into()
}

pub extern "C" fn find_pair(machine: &mut Machine<'_>, table: u64, a: u64, b: u64, _: u64) -> u64 {
    machine.store.find(table as u32, [a as u32, b as u32].iter().copied()).into()
}

/// Gives the number of rows added.
pub extern "C" fn insert(
    machine: &mut Machine<'_>,
    table: u64,
    tuple: u64,
    value: u64,
    _: u64,
) -> u64 {
    let Machine { code, store, registers, .. } = machine;
    if !store.has_room_for_row(store.tables.arity(table as u32)) {
        return NO_ROOM;
    }
    let tuple = &code.tuples[tuple as usize..];
    (execute::insert(store, table as u32, tuple, registers, value as u32) == Ok(true)).into()
}

pub extern "C" fn insert_pair(
    machine: &mut Machine<'_>,
    table: u64,
    a: u64,
    b: u64,
    value: u64,
) -> u64 {
    let (store, pair) = (&mut machine.store, [a as u32, b as u32]);
    if !store.has_room_for_row(pair.len()) {
        return NO_ROOM;
    }
    (store.extend_table(table as u32, pair.iter().copied(), value as u32) == Ok(true)).into()
}

/// Gives the number of rows removed.
pub extern "C" fn remove(machine: &mut Machine<'_>, table: u64, tuple: u64, _: u64, _: u64) -> u64 {
    let tuple = &machine.code.tuples[tuple as usize..];
    execute::remove(&mut machine.store, table as u32, tuple, &machine.registers).into()
}
