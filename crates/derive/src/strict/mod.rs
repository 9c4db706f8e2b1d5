//! The strict form of a function: its recursions, each made into recurrences.

mod choice;
mod counting;
mod draft;
mod earlier;
mod iteration;
mod measures;
mod steps;
mod terms;
mod tuples;

pub use choice::strict_form;
pub use draft::Draft;
pub(crate) use terms::{calls, rebuilds};
