//! From definitions whose sorts are known to first-order functions over a free algebra:
//!
//! lift lambdas → copy each definition for each use → split `case` into equations → turn the other
//! `case`s into `if` and `let`
//!
//! A definition in the first-order notation passes through all of these unchanged.

mod arms;
mod equations;
mod instances;
mod lift;
mod roots;
mod rule;
mod select;
mod sorts;
mod specialise;
mod split;
mod state;
#[cfg(test)]
mod tests;

pub use instances::Expander;
pub use lift::lift_lambdas;
pub use rule::variables_of;
pub use sorts::SortTable;
pub use state::Expanded;
