//! The garbage collector of `--optimise`. It runs between passes of the machine, when every live
//! value is an argument, the result, or saved in a frame.

use super::chain::Chain;
use super::control::Control;
use super::states::States;
use crate::builder::{Builder, defined, equal, holds};
use crate::constructions::completeness::{OnBirth, Store};
use crate::outline::Single;
use crate::source_map::Role;
use prstv_stv::{Block, Id};

pub struct Collector {
    /// Moves one node down the store's list for each new node. A collection is due when it has run
    /// off the end twice. By then the store has grown by a constant factor, so collecting takes a
    /// constant number of steps for each node made.
    pub credit: Id,
    /// This node and all older ones were there at the start, and stay.
    floor: Id,
}

impl Collector {
    pub fn new(stv: &mut Builder) -> Collector {
        Collector {
            credit: stv.token("credit", Role::Collector),
            floor: stv.token("floor", Role::Collector),
        }
    }

    pub fn start(&self, stv: &mut Builder, store: &Store<'_>) {
        stv.assign(self.floor, store.newest);
        stv.assign(self.credit, store.newest);
    }

    pub fn collection(
        &self,
        stv: &mut Builder,
        store: &Store<'_>,
        control: Control,
        states: &States,
    ) -> Block {
        let (live, lapped) =
            (stv.set("Live", Role::Collector), stv.token("lapped", Role::Collector));
        let collect = stv.block(|stv| {
            stv.remark("Collect garbage. The arguments, the result and what frames hold are live.");
            stv.contract(lapped);
            stv.mark(live, control.result);
            states.parameters.iter().for_each(|&parameter| stv.mark(live, parameter));
            mark_frames(stv, control, live, states);
            self.sweep(stv, store, live);
        });
        let wait = stv.block(|stv| stv.assign(lapped, self.floor));
        stv.block(|stv| {
            stv.when(!defined(self.credit), |stv| {
                stv.branch(defined(lapped), collect, wait);
                stv.assign(self.credit, store.newest);
            });
        })
    }

    fn sweep(&self, stv: &mut Builder, store: &Store<'_>, live: Id) {
        let (node, survivor) = (stv.helper(Single::Here), stv.token("survivor", Role::Collector));
        let (Store { newest, older, .. }, newer) = (store, stv.pointer("newer", Role::Collector));
        stv.remark(
            "So are the arguments of a live node. Delete the others, and list the survivors again.",
        );
        stv.repeat(!equal(*newest, self.floor), &[*older], |stv| {
            stv.assign(node, *newest);
            stv.assign(*newest, older.of(node));
            stv.contract(older.of(node));
            let keep = stv.block(|stv| {
                stv.unmark(live, node);
                stv.extend(newer.of(node), survivor);
                stv.assign(survivor, node);
                stv.new_line();
                store.mark_arguments(stv, live, node, &store.constructors());
            });
            let delete = stv.block(|stv| stv.delete(node));
            stv.branch(holds(live, node), keep, delete);
        });
        let enlist = stv.block(|stv| store.enlist(stv, survivor, OnBirth::Nothing));
        stv.consume_list(survivor, newer, enlist);
    }
}

/// Walks down the frames in use, and back up to restore the links that the walk consumed.
fn mark_frames(stv: &mut Builder, control: Control, live: Id, states: &States) {
    if states.saved.is_empty() {
        return;
    }
    let Control { frame, frames: Chain { up: callee, down: caller, .. }, .. } = control;
    let (cursor, unlinked) = (stv.helper(Single::Here), stv.set("Unlinked", Role::Collector));
    stv.assign(cursor, frame);
    stv.repeat(defined(caller.of(cursor)), &[caller], |stv| {
        states.saved.iter().for_each(|saved| stv.mark(live, saved.of(cursor)));
        stv.new_line();
        stv.assign(cursor, caller.of(cursor));
        stv.contract(caller.of(callee.of(cursor)));
        stv.mark(unlinked, cursor);
    });
    stv.repeat(holds(unlinked, cursor), &[unlinked], |stv| {
        stv.unmark(unlinked, cursor);
        stv.extend(caller.of(callee.of(cursor)), cursor);
        stv.assign(cursor, callee.of(cursor));
    });
}
