//! Finds the code of the current state. Each state is a node, and the relations `Bit0`, `Bit1`, …
//! that hold of it spell the way to its code through a balanced tree of tests.

use super::states::State;
use crate::builder::{Builder, equal, holds};
use crate::constructions::completeness::{OnBirth, Store};
use crate::source_map::Role;
use prstv_stv::Id;

/// Makes the node of each state.
pub fn create_states(stv: &mut Builder, store: &Store<'_>, states: &[State]) {
    create_subtree(stv, store, states, 0, &[]);
}

/// `bits` are the relations that hold of all these states.
fn create_subtree(
    stv: &mut Builder,
    store: &Store<'_>,
    states: &[State],
    depth: usize,
    bits: &[Id],
) {
    if let [State { token, .. }] = *states {
        stv.new_line();
        stv.incept(token);
        bits.iter().for_each(|&bit| stv.mark(bit, token));
        return store.enlist(stv, token, OnBirth::Nothing);
    }
    let (first, second) = states.split_at(states.len() / 2);
    let mut first_bits = bits.to_vec();
    first_bits.extend(bit_for(stv, first, depth));
    create_subtree(stv, store, first, depth + 1, &first_bits);
    create_subtree(stv, store, second, depth + 1, bits);
}

/// One pass of the machine: runs the code of the state that the token `state` denotes.
pub fn dispatch(stv: &mut Builder, state: Id, states: Vec<State>) {
    dispatch_subtree(stv, state, states, 0);
}

fn dispatch_subtree(stv: &mut Builder, state: Id, mut states: Vec<State>, depth: usize) {
    if states.len() == 1 {
        return stv.append(states.remove(0).code);
    }
    let second = states.split_off(states.len() / 2);
    let is_in_first = match bit_for(stv, &states, depth) {
        Some(bit) => holds(bit, state),
        None => equal(state, states[0].token),
    };
    let then = stv.block(|stv| dispatch_subtree(stv, state, states, depth + 1));
    let otherwise = stv.block(|stv| dispatch_subtree(stv, state, second, depth + 1));
    stv.branch(is_in_first, then, otherwise);
}

/// The relation that holds of the first half of a subtree. A single state needs none, since it is
/// recognised by its token.
fn bit_for(stv: &mut Builder, first_half: &[State], depth: usize) -> Option<Id> {
    (first_half.len() > 1).then(|| stv.set(&format!("Bit{depth}"), Role::Machine))
}
