//! The machine's clock: a tower of loops around one pass. `docs/clock.md` shows that its height is
//! enough.
//!
//! There is one chain of ticks. A level takes a unit of fuel for each tick on entry, and spends one
//! a pass. Whenever level 1 runs dry, the chain grows by one. So the tower allows as many passes as
//! the fast-growing hierarchy at its height, and costs only what the run uses.

use crate::builder::{Builder, defined, holds};
use crate::constructions::completeness::{OnBirth, Store};
use crate::helper::Helper;
use crate::ir::Summary;
use crate::source_map::Role;
use prstv_stv::{Block, Id};

/// The innermost loop starts with this much fuel each time, so the levels around it run only once
/// in nine passes. The same nodes give the outermost level the eight further passes that
/// `docs/clock.md` needs.
const BEATS: usize = 8;

pub struct Tower {
    rank: usize,
    height: usize,
    /// Holds of every node that the store has when the run starts.
    pub outermost_fuel: Id,
    beats: Vec<Id>,
    ticks: Id,
    tick: Id,
}

impl Tower {
    pub fn new(stv: &mut Builder, entry: &Summary) -> Tower {
        let rank = entry.rank + usize::from(!entry.is_recursive);
        let height = rank + 4;
        Tower {
            rank,
            height,
            outermost_fuel: stv.set(&format!("Fuel{height}"), Role::Fuel { level: height }),
            beats: (1..=BEATS).map(|at| stv.token(&format!("beat{at}"), Role::Clock)).collect(),
            ticks: stv.token("ticks", Role::Clock),
            tick: stv.pointer("tick", Role::Clock),
        }
    }

    pub fn description(&self) -> String {
        let Tower { rank, height, .. } = self;
        format!(
            "Run the machine under its clock. The call graph has rank {rank}, so the clock has \
             {height} levels. The outermost spends the nodes of the input. Each other level has a \
             pass for each tick, and the ticks grow by one whenever level 1 runs dry."
        )
    }

    pub fn create_beats(&self, stv: &mut Builder, store: &Store<'_>) {
        stv.remark("The fuel of the innermost loop.");
        for &beat in &self.beats {
            stv.new_line();
            stv.incept(beat);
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
        // One level: each pass of `inner` spends the fuel at `hand`, which then moves along `link`.
        let spend =
            |stv: &mut Builder, fuel: Id, hand: Id, link: Id, spent: Option<Id>, inner: Block| {
                stv.repeat(defined(state), &[fuel], |stv| {
                    stv.unmark(fuel, hand);
                    if let Some(spent) = spent {
                        stv.mark(spent, hand);
                    }
                    stv.assign(hand, link.of(hand));
                    stv.append(inner);
                });
            };
        let mut inner = stv.block(|stv| {
            let (fuel, hand) =
                (stv.set("Fuel0", Role::Fuel { level: 0 }), stv.token("hand0", Role::Clock));
            self.beats.iter().for_each(|&beat| stv.mark(fuel, beat));
            stv.assign(hand, self.beats[BEATS - 1]);
            spend(stv, fuel, hand, store.older, None, pass);
        });
        let spent: Vec<Id> =
            (1..self.height).map(|at| stv.set(&format!("Spent{at}"), Role::Clock)).collect();
        let mut growth = Some(stv.block(|stv| self.grow(stv, &spent, state, between_passes)));
        for (level, &spent) in (1..).zip(&spent) {
            let fuel = stv.set(&format!("Fuel{level}"), Role::Fuel { level });
            let hand = stv.token(&format!("hand{level}"), Role::Clock);
            inner = stv.block(|stv| {
                stv.remark(&format!("Level {level}."));
                stv.assign(hand, self.ticks);
                stv.repeat(holds(spent, hand), &[spent], |stv| {
                    stv.unmark(spent, hand);
                    stv.mark(fuel, hand);
                    stv.assign(hand, self.tick.of(hand));
                });
                stv.assign(hand, self.ticks);
                spend(stv, fuel, hand, self.tick, Some(spent), inner);
                stv.append(growth.take().unwrap_or_default());
            });
        }
        let hand = stv.token(&format!("hand{}", self.height), Role::Clock);
        stv.assign(hand, store.newest);
        spend(stv, self.outermost_fuel, hand, store.older, None, inner);
    }

    fn grow(&self, stv: &mut Builder, spent: &[Id], state: Id, between_passes: Block) {
        let new = stv.helper(Helper::Added);
        stv.when(defined(state), |stv| {
            stv.remark("Level 1 ran dry: add a tick.");
            stv.incept(new);
            spent.iter().for_each(|&spent| stv.mark(spent, new));
            stv.extend(self.tick.of(new), self.ticks);
            stv.assign(self.ticks, new);
            stv.contract(new);
            stv.append(between_passes);
        });
    }

    pub fn delete_ticks(&self, stv: &mut Builder) {
        stv.delete_list(self.ticks, self.tick);
    }
}
