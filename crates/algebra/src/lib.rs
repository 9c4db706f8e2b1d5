//! Free algebras and their terms: sorts, shared terms, literals, listing and sampling.
//! This crate knows neither `.pr` nor `.stv`.

mod distinct;
mod listing;
mod names;
mod print;
mod sample;
mod signature;
mod terms;

pub use listing::Listing;
pub use names::{TERM_KEYWORDS, quote};
pub use print::{Form, MAX_PRINTED_BYTES, Printer};
pub use sample::{Build, Sampler};
pub use signature::{Algebra, Constructor, ConstructorId, Family, Shadow, Shape, Sort, SortId};
pub use terms::{Mark, Term, Terms};
