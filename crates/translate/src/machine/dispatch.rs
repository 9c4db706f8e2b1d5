//! Finds the code of the current state. States are nodes, told apart by a relation for each bit.

use super::MACHINE;
use super::states::State;
use crate::builder::{Builder, equal, holds};
use crate::store::Store;
use prstv_stv::{Block, Id};

/// Writes the code that creates the states, and gives the code of one pass.
pub fn dispatch(stv: &mut Builder, store: &Store<'_>, state: Id, states: Vec<State>) -> Block {
    stv.phase(
        "start",
        "A node for each state: a function's entry, or a place to go on after a call.",
    );
    choose(stv, store, state, states, 0, &mut Vec::new())
}

/// `bits` are the relations that hold of all these states.
fn choose(
    stv: &mut Builder,
    store: &Store<'_>,
    state: Id,
    mut states: Vec<State>,
    depth: usize,
    bits: &mut Vec<Id>,
) -> Block {
    if states.len() == 1 {
        let State { token, code } = states.remove(0);
        stv.new_line();
        stv.incept(token);
        bits.iter().for_each(|&bit| stv.mark(bit, token));
        store.enlist(stv, token);
        return code;
    }
    let second = states.split_off(states.len() / 2);
    let bit = (states.len() > 1).then(|| stv.set(&format!("Bit{depth}"), MACHINE));
    let guard = bit.map_or_else(|| equal(state, states[0].token), |bit| holds(bit, state));
    bits.extend(bit);
    let then = choose(stv, store, state, states, depth + 1, bits);
    bits.pop_if(|_| bit.is_some());
    let otherwise = choose(stv, store, state, second, depth + 1, bits);
    stv.block(|stv| stv.branch(guard, then, otherwise))
}
