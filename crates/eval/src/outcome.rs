//! What an evaluation is allowed, and why it may have no value.

use prstv_algebra::{Term, Terms};
use prstv_check::tree::DefinitionId;
use prstv_syntax::{Span, Watch};

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Each call is a step, also one that a condition makes. [`Counting`] has the other steps.
    pub steps: u64,
    /// Distinct terms held.
    pub nodes: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Counting {
    /// An operator on numbers is one step, and so is each turn of a bounded operator.
    Direct,
    /// An operator counts for the equations that a recurrence would apply to the same numbers. So
    /// the steps tell what a run of STV, which counts in unary, will cost.
    Unary,
}

/// Why an evaluation has no value.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    Undefined(Box<Undefined>),
    Steps,
    Nodes,
    Depth,
    /// An operator's result would have more than [`crate::MOST_BITS`].
    Digits,
    /// A recursion has made its sorts too large.
    Sorts,
    /// The evaluator's watch asked for the stop.
    Cancelled,
}

/// Where a result became undefined.
#[derive(Clone, Debug, PartialEq)]
pub struct Undefined {
    pub gap: Gap,
    /// The function that has the gap.
    pub name: String,
    /// The call or the `case` that has no value, with its values filled in.
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gap {
    Equation,
    Arm,
    /// The calls nest deeper than the measure, which has this value.
    Measure(u64),
    /// The program of an `extern` leaves no term.
    Extern,
}

/// Computes the `extern` functions; `None` is an undefined result.
pub trait Externs {
    fn call(
        &self,
        function: DefinitionId,
        arguments: &[Term],
        terms: &mut Terms,
        watch: Watch<'_>,
    ) -> Result<Option<Term>, Stop>;
}

/// For definitions that have none.
pub struct NoExterns;

impl Externs for NoExterns {
    fn call(
        &self,
        _: DefinitionId,
        _: &[Term],
        _: &mut Terms,
        _: Watch<'_>,
    ) -> Result<Option<Term>, Stop> {
        Ok(None)
    }
}
