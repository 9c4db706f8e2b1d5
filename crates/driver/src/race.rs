//! Runs a term for which the user chose no style, where the translator would choose `shared`.
//!
//! Neither style is always the cheaper. The scan of `shared` computes a recurrence at every
//! subterm, needed or not, so it can take far longer than the machine. But it computes each value
//! once, where the machine may make the same call exponentially often. So the machine runs, and
//! now and then the scan is tried with a fraction of the steps that the machine has taken. The
//! first to finish gives the result. All of this is counted in steps, so it is the same on any
//! computer.

use prstv_stv::{Limit, Limits};
use prstv_syntax::Watch;
use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;

/// Each try of the scan gets this share of the machine's steps so far, and twice the steps of the
/// try before. So all the tries together add at most half to the machine's time.
const SHARE: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contender {
    Scan,
    Machine,
}

/// The outcome of the contender that finishes first. Before the machine starts, the scan gets the
/// `head_start`, in steps. If neither finishes within the `limits`, this gives the machine's limit.
pub fn race<T>(
    limits: Limits,
    head_start: u64,
    watch: Watch<'_>,
    run: impl Fn(Contender, Limits, Watch<'_>) -> Result<T, Limit>,
) -> Result<T, Limit> {
    // The steps of the scan's last try; `None` once more steps could not help it.
    let last_try = Cell::new(Some(0));
    let (outcome, steps_so_far) = (RefCell::new(None), Cell::new(0));
    let try_scan = |steps: u64| {
        let report = |own: u64| watch.report(steps_so_far.get().max(own));
        let steps = steps.min(limits.steps);
        match run(Contender::Scan, Limits { steps, ..limits }, Watch::new(&report)) {
            Err(Limit::Steps) if steps < limits.steps => last_try.set(Some(steps)),
            Err(Limit::Steps | Limit::Nodes | Limit::Memory) => last_try.set(None),
            ended => *outcome.borrow_mut() = Some(ended),
        }
    };

    try_scan(head_start);
    if let Some(ended) = outcome.take() {
        return ended;
    }
    let between_steps = |steps: u64| {
        steps_so_far.set(steps);
        if last_try.get().is_some_and(|last| steps / SHARE >= last.saturating_mul(2)) {
            try_scan(steps / SHARE);
        }
        if outcome.borrow().is_some() { ControlFlow::Break(()) } else { watch.report(steps) }
    };
    let limit = match run(Contender::Machine, limits, Watch::new(&between_steps)) {
        Ok(value) => return Ok(value),
        Err(limit) => limit,
    };
    // The scan needs no frames, so it may fit where the machine did not.
    if limit != Limit::Cancelled && last_try.get().is_some() {
        try_scan(limits.steps);
    }
    outcome.take().unwrap_or(Err(limit))
}

#[cfg(test)]
mod tests {
    use super::{Contender, race};
    use prstv_stv::{Limit, Limits};
    use prstv_syntax::Watch;
    use std::cell::Cell;

    /// The winner, and the steps spent in all, if the scan and the machine need these many.
    fn outcome(scan: u64, machine: u64, max_steps: u64) -> (Result<Contender, Limit>, u64) {
        let spent = Cell::new(0);
        let run = |contender, limits: Limits, watch: Watch<'_>| {
            let needed = if contender == Contender::Scan { scan } else { machine };
            for step in 1..=needed {
                spent.set(spent.get() + 1);
                if step > limits.steps {
                    return Err(Limit::Steps);
                } else if watch.report(step).is_break() {
                    return Err(Limit::Cancelled);
                }
            }
            Ok(contender)
        };
        let limits = Limits { steps: max_steps, ..Limits::default() };
        (race(limits, 10, Watch::default(), run), spent.get())
    }

    #[test]
    fn an_endless_scan_adds_at_most_half_to_the_machine() {
        let (winner, spent) = outcome(u64::MAX, 100_000, u64::MAX);
        assert_eq!(winner, Ok(Contender::Machine));
        assert!(spent <= 150_000, "{spent}");
    }

    #[test]
    fn the_scan_wins_where_it_is_far_cheaper_or_alone_within_the_limits() {
        assert_eq!(outcome(10, 1, u64::MAX), (Ok(Contender::Scan), 10));
        assert_eq!(outcome(1_000, u64::MAX, u64::MAX).0, Ok(Contender::Scan));
        assert_eq!(outcome(1_000, 1_001, 1_000).0, Ok(Contender::Scan));
        assert_eq!(outcome(1_001, 1_001, 1_000).0, Err(Limit::Steps));
    }
}
