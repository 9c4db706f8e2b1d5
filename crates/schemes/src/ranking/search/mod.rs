//! The two searches for a witness. Nothing here is trusted: the checker has the last word.

mod circuit;
mod facts;
mod fitting;
mod guarded;
mod heads;
mod norms;
mod templates;
mod weighing;
mod weighted;

pub use guarded::{Groundwork, GuardedSearch};
pub use heads::{LARGEST_RECURSION, unfolded};
pub use norms::{Counted, sizes};
pub use weighted::{LARGER_WEIGHTS, SMALL_WEIGHTS, WeightedSearch};
