//! The routines that have been asked for. Each gets its number when it is first called, and is
//! lowered in that order.

use crate::ir::RoutineId;
use prstv_algebra::SortId;
use prstv_expand::FunctionId;
use rustc_hash::FxHashMap;

/// What a routine computes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Job {
    Function(FunctionId),
    /// A function under a measure. Its last parameter, a number of this sort, says how much deeper
    /// its calls may nest.
    Measured(FunctionId, SortId),
    /// Doubles a number of this sort. Large numerals are built with it, bit by bit.
    Double(SortId),
}

#[derive(Default)]
pub struct Agenda {
    jobs: Vec<Job>,
    routines: FxHashMap<Job, RoutineId>,
}

impl Agenda {
    pub fn routine_for(&mut self, job: Job) -> RoutineId {
        *self.routines.entry(job).or_insert_with(|| {
            self.jobs.push(job);
            RoutineId(self.jobs.len() - 1)
        })
    }

    pub fn job_of(&self, routine: RoutineId) -> Option<Job> {
        self.jobs.get(routine.0).copied()
    }
}
