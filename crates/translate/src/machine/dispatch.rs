//! Finds the code of the current state. Each state is a node, and the relations `Bit0`, `Bit1`, …
//! that hold of it spell the way to its code through a balanced tree of tests.

use super::states::State;
use crate::builder::{Builder, equal, holds};
use crate::outline::{Dispatch, Register};
use prstv_stv::Id;

/// Each bit, by its number, with a state that it holds of.
pub fn bits(states: &[Id], depth: usize) -> Vec<(usize, Id)> {
    if states.len() == 1 {
        return Vec::new();
    }
    let (first, second) = states.split_at(states.len() / 2);
    let own = first.iter().filter(|_| needs_bit(first)).map(|&state| (depth, state));
    own.chain(bits(first, depth + 1)).chain(bits(second, depth + 1)).collect()
}

/// One pass of the machine: runs the code of the state that the token `state` denotes.
pub fn dispatch(stv: &mut Builder, state: Id, mut states: Vec<State>, depth: usize) -> Dispatch {
    if states.len() == 1 {
        let State { piece, .. } = states.remove(0);
        stv.append(piece.code);
        return Dispatch::State(piece.plan);
    }
    let second = states.split_off(states.len() / 2);
    let (has_bit, token) = (needs_bit(&states), states[0].token);
    let is_in_first =
        if has_bit { holds(stv.helper(Register::Bit(depth)), state) } else { equal(state, token) };
    let [(then, yes), (otherwise, no)] = [states, second].map(|half| {
        let outer = stv.suspend();
        let tree = dispatch(stv, state, half, depth + 1);
        (stv.resume(outer), Box::new(tree))
    });
    stv.branch(is_in_first, then, otherwise);
    if has_bit { Dispatch::ByBit(depth, yes, no) } else { Dispatch::ByToken(token, yes, no) }
}

/// Whether a relation holds of the first half of a subtree. A single state needs none, since it is
/// recognised by its token.
fn needs_bit<T>(first_half: &[T]) -> bool {
    first_half.len() > 1
}
