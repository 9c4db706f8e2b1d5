//! The budget of a search. It is counted in steps and not in time, so that every machine reaches the same verdict.

use std::cell::Cell;

/// The work ran out, or a number or a term grew too large. Nothing is known then.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GaveUp;

pub type Attempt<T> = Result<T, GaveUp>;

/// One unit is about one operation on a number.
#[derive(Debug)]
pub struct Work {
    left: Cell<u64>,
}

impl Work {
    pub fn new(units: u64) -> Work {
        Work { left: Cell::new(units) }
    }

    pub fn left(&self) -> u64 {
        self.left.get()
    }

    pub fn spend(&self, units: usize) -> Attempt<()> {
        let left = self.left().checked_sub(units as u64);
        self.left.set(left.unwrap_or(0));
        left.map(|_| ()).ok_or(GaveUp)
    }

    /// Lets `task` spend at most `units` of this budget, so that one hopeless task leaves some
    /// for the next.
    pub fn share<T>(&self, units: u64, task: impl FnOnce(&Work) -> T) -> T {
        let granted = units.min(self.left());
        let share = Work::new(granted);
        let result = task(&share);
        self.left.set(self.left() - (granted - share.left()));
        result
    }
}
