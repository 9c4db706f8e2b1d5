//! Places each function of the expansion in a scheme of recursion, or refuses it.
//!
//! Invariant: whatever is accepted here is primitive recursive, and comes with its evidence. The
//! machine style relies on that, to bound the length of a run in advance.

mod analysis;
mod calls;
mod context;
mod endless;
mod evidence;
mod lemma;
mod loops;
mod placing;
mod ranking;
mod refusal;
mod scheme;
mod shrink;
mod standings;

pub use analysis::{Analysis, Placement};
pub use evidence::{Component, Evidence, Loops};
pub use ranking::{Conditions, Cover, Depth, Ranked};
pub use scheme::Scheme;
pub use standings::{Standing, Version, standings};
