//! The frames and the ticks are each a chain of nodes, which grows when a token climbs past its top.

use crate::builder::{Builder, defined};
use crate::constructions::completeness::{OnBirth, Store};
use crate::outline::Single;
use prstv_stv::Id;

/// When a machine deletes the nodes that it no longer needs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Garbage {
    /// A chain is then built in the store, as the numbers are, and is collected with it.
    KeptToTheEnd,
    /// A chain then stays out of the store, where the collector would delete it.
    CollectedBetweenPasses,
}

#[derive(Clone, Copy)]
pub struct Chain {
    /// From a node to the one above it, and to the one below it.
    pub up: Id,
    pub down: Id,
    pub garbage: Garbage,
}

impl Chain {
    /// Makes a node for the token `new`, above that of `below`.
    pub fn add(self, stv: &mut Builder, new: Id, below: Id) {
        stv.incept(new);
        stv.extend(self.up.of(below), new);
        stv.extend(self.down.of(new), below);
    }

    /// Moves `token` one node up.
    pub fn climb(self, stv: &mut Builder, store: &Store<'_>, token: Id) {
        let built = stv.helper(Single::Built);
        stv.when(!defined(self.up.of(token)), |stv| {
            stv.contract(built);
            self.add(stv, built, token);
            if self.garbage == Garbage::KeptToTheEnd {
                store.enlist(stv, built, OnBirth::Nothing);
            }
        });
        stv.assign(token, self.up.of(token));
    }

    /// Deletes the nodes that are not in the store, which are those above `last_stored`.
    pub fn delete_loose(self, stv: &mut Builder, token: Id, last_stored: Id) {
        if self.garbage == Garbage::CollectedBetweenPasses {
            stv.assign(token, self.up.of(last_stored));
            stv.delete_list(token, self.up);
        }
    }
}
