//! A run in progress. Between any two operations, either engine can take it on from the other.

use crate::code::Code;
use crate::store::Store;
use prstv_stv::{Id, Limit, Limits, Run, Structure};
use prstv_syntax::Watch;

pub struct Machine<'a> {
    pub code: &'a Code,
    pub store: Store,
    pub registers: Vec<u32>,
    /// The first ones count each identifier's contractions. Then each loop has one, which holds the
    /// sum of its variant's counters from when the current pass began.
    pub counters: Vec<u64>,
    /// The operation that comes next, or at which the run has stopped.
    pub next: usize,
    /// The steps that jumps have added; see [`crate::code`].
    pub jumped: i64,
    pub checkpoint: i64,
    pub checkpoints: Checkpoints<'a>,
}

/// The step limit and the watch share one comparison at the end of a loop's pass. It asks whether the
/// steps that jumps have added are past the next checkpoint.
pub struct Checkpoints<'a> {
    max_steps: i64,
    watch: Watch<'a>,
}

impl<'a> Machine<'a> {
    pub fn new(
        code: &'a Code,
        input: Structure,
        limits: Limits,
        watch: Watch<'a>,
    ) -> Result<Machine<'a>, Limit> {
        let mut store = Store::load(&code.layout, input, limits)?;
        let max_steps = i64::try_from(limits.steps).unwrap_or(i64::MAX);
        let checkpoints = Checkpoints { max_steps, watch };
        Ok(Machine {
            code,
            registers: std::mem::take(&mut store.registers),
            store,
            counters: vec![0; code.layout.counters() as usize + code.variants.len()],
            next: 0,
            jumped: 0,
            checkpoint: checkpoints.after(0),
            checkpoints,
        })
    }

    /// The final structure has every node, and the entries of the `wanted` identifiers.
    pub fn finish(self, outcome: Result<(), Limit>, wanted: &[Id]) -> Result<Run, Limit> {
        let Machine { code, mut store, registers, next, jumped, checkpoints, .. } = self;
        // The step limit is only checked between passes, so the run may have passed it unnoticed
        // before it ended, or before it reached another limit.
        let steps = steps_at(code, next, jumped);
        if steps > checkpoints.max_steps as u64 {
            return Err(Limit::Steps);
        }
        outcome?;
        store.registers = registers;
        let (peak_size, peak_nodes) = (store.peak_size, store.peak_nodes);
        Ok(Run { structure: store.unload(&code.layout, wanted), steps, peak_size, peak_nodes })
    }
}

impl Checkpoints<'_> {
    fn after(&self, jumped: i64) -> i64 {
        self.max_steps.min(jumped + Watch::INTERVAL as i64)
    }

    /// Stops the run, or gives the next checkpoint.
    #[cold]
    #[inline(never)]
    pub fn pass(&self, code: &Code, operation: usize, jumped: i64) -> Result<i64, Limit> {
        if jumped > self.max_steps {
            return Err(Limit::Steps);
        }
        if self.watch.report(steps_at(code, operation, jumped)).is_break() {
            return Err(Limit::Cancelled);
        }
        Ok(self.after(jumped))
    }
}

fn steps_at(code: &Code, operation: usize, jumped: i64) -> u64 {
    (jumped + i64::from(code.steps_through[operation])) as u64
}
