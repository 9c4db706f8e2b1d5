//! The constructions of STV programs, a file for each. This crate runs nothing: it knows neither
//! interpreter, and does not use the direct evaluator.

mod builder;
mod clock;
mod coder;
mod enumerator;
mod expansion;
mod intake;
mod interface;
mod link;
mod lower;
mod machine;
mod prune;
mod recurrence;
mod rename;
mod store;
mod style;
mod tidy;
mod turing;

pub use clock::clock;
pub use expansion::{Expansion, expansion};
pub use interface::{Externs, fit_to_function};
pub use rename::spell_in_ascii;
pub use style::{Options, Style, Translation, translate};
pub use turing::turing;
