//! The machine's clock: a tower of loops around one pass. `docs/clock.md` shows that its height is
//! enough, and `proofs/Machine/Tower.v` spells out the same code.
//!
//! There is one chain of ticks. A level takes a unit of fuel for each tick on entry, and spends one
//! a pass. Whenever level 1 runs dry, the chain grows by one. So the tower allows as many passes as
//! the fast-growing hierarchy at its height, and costs only what the run uses.

use super::chain::{Chain, Garbage};
use crate::builder::{Builder, all, defined, holds};
use crate::constructions::completeness::{OnBirth, Store};
use crate::outline::Register;
use prstv_stv::{Block, Id};

/// The innermost loop starts with this much fuel each time, so the levels around it run only once
/// in so many passes. With the bottom frame and the first state, these nodes also give the
/// outermost level the nine further passes that `docs/clock.md` needs.
pub const BEATS: usize = 7;
/// A tower has this many more levels than the rank of its function.
pub const SPARE_LEVELS: usize = 4;

pub struct Tower {
    pub height: usize,
    /// Holds of every node that the store has when the run starts.
    pub outermost_fuel: Id,
    /// The first nodes of the chain.
    beats: Vec<Id>,
    /// The newest tick.
    ticks: Id,
    chain: Chain,
}

impl Tower {
    pub fn new(stv: &mut Builder, height: usize, garbage: Garbage) -> Tower {
        Tower {
            height,
            outermost_fuel: stv.helper(Register::OutermostFuel(height)),
            beats: (0..BEATS).map(|at| stv.helper(Register::Beat(at))).collect(),
            ticks: stv.helper(Register::Ticks),
            chain: Chain {
                down: stv.helper(Register::TickBefore),
                up: stv.helper(Register::TickAfter),
                garbage,
            },
        }
    }

    pub fn description(&self) -> String {
        let (rank, height) = (self.height.saturating_sub(SPARE_LEVELS), self.height);
        format!(
            "Run the machine under its clock. The call graph has rank {rank}, so the clock has \
             {height} levels. The outermost spends the nodes of the input. Each other level has a \
             pass for each tick, and the ticks grow by one whenever level 1 runs dry."
        )
    }

    pub fn create_beats(&self, stv: &mut Builder, store: &Store<'_>) {
        stv.remark("The first ticks, which are also the fuel of the innermost loop.");
        for (at, &beat) in self.beats.iter().enumerate() {
            stv.new_line();
            match at.checked_sub(1) {
                Some(before) => self.chain.add(stv, beat, self.beats[before]),
                None => stv.incept(beat),
            }
            store.enlist(stv, beat, OnBirth::Mark(self.outermost_fuel));
        }
    }

    /// Runs `pass` while `state` is defined, and `between_passes` each time that the ticks grow.
    pub fn run(
        &self,
        stv: &mut Builder,
        store: &Store<'_>,
        state: Id,
        pass: Block,
        between_passes: Block,
    ) {
        let tick = self.chain.down;
        // One level: each pass of `inner` spends the fuel at `hand`, which then moves along `link`.
        let spend =
            |stv: &mut Builder, fuel: Id, hand: Id, link: Id, spent: Option<Id>, inner: Block| {
                stv.repeat(all([defined(state), holds(fuel, hand)]), &[fuel], |stv| {
                    stv.unmark(fuel, hand);
                    if let Some(spent) = spent {
                        stv.mark(spent, hand);
                    }
                    stv.assign(hand, link.of(hand));
                    stv.append(inner);
                });
            };
        let mut inner = stv.block(|stv| {
            let (fuel, hand) = (stv.helper(Register::Fuel(0)), stv.helper(Register::Hand(0)));
            self.beats.iter().rev().for_each(|&beat| stv.mark(fuel, beat));
            stv.assign(hand, self.beats[BEATS - 1]);
            spend(stv, fuel, hand, tick, None, pass);
        });
        let spent: Vec<Id> = (1..self.height).map(|at| stv.helper(Register::Spent(at))).collect();
        let note_tick = |stv: &mut Builder| spent.iter().for_each(|&it| stv.mark(it, self.ticks));
        let mut growth = Some(stv.block(|stv| {
            stv.when(defined(state), |stv| {
                stv.remark("Level 1 ran dry: add a tick.");
                self.chain.climb(stv, store, self.ticks);
                note_tick(stv);
                stv.append(between_passes);
            });
        }));
        for (level, &spent) in (1..).zip(&spent) {
            let (fuel, hand) =
                (stv.helper(Register::Fuel(level)), stv.helper(Register::Hand(level)));
            inner = stv.block(|stv| {
                stv.remark(&format!("Level {level}."));
                stv.assign(hand, self.ticks);
                stv.repeat(holds(spent, hand), &[spent], |stv| {
                    stv.unmark(spent, hand);
                    stv.mark(fuel, hand);
                    stv.assign(hand, tick.of(hand));
                });
                stv.assign(hand, self.ticks);
                spend(stv, fuel, hand, tick, Some(spent), inner);
                stv.append(growth.take().unwrap_or_default());
            });
        }
        let hand = stv.helper(Register::Hand(self.height));
        stv.new_line();
        stv.assign(self.ticks, self.beats[0]);
        note_tick(stv);
        stv.assign(hand, store.newest);
        spend(stv, self.outermost_fuel, hand, store.older, None, inner);
    }

    pub fn delete_loose_ticks(&self, stv: &mut Builder) {
        self.chain.delete_loose(stv, self.ticks, self.beats[BEATS - 1]);
    }
}
