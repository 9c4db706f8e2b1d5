//! The direct evaluator, which says what definitions mean. It runs the checked tree by value.
//!
//! Invariant: it sees only what the user wrote. This crate depends neither on the expansion nor on
//! the operators' recurrences, so a fault in those shows as a mismatch.

mod arithmetic;
mod calls;
mod evaluator;
mod matching;
mod measures;
mod notation;
mod outcome;
mod recording;
mod repeats;
mod terms;
#[cfg(test)]
mod tests;
mod trace;
mod uses;
mod value;

pub use arithmetic::MOST_BITS;
pub use evaluator::Evaluator;
pub use outcome::{Budget, Counting, Externs, Gap, NoExterns, Stop, Undefined};
pub use trace::{Application, Line, Trace};
pub use value::read_value;
