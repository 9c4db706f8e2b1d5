//! Shows that a function is primitive recursive, by defining it with composition and recurrence
//! alone. The function comes from definitions, or from an STV program.
//!
//! Invariant: the derived definitions give the same values, and each of their recursions is the
//! paper's recurrence.

mod combinators;
mod derived;
mod program;
mod strict;

pub use combinators::with_combinators;
pub use derived::{Derived, Line, Section};
pub use program::of_program;
pub use strict::{Draft, strict_form};
