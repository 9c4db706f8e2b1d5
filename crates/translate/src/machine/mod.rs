//! The `machine` style, after Corollary 8 (§6.4): the routines become one ST loop, and a clock makes
//! that loop STV.
//!
//! `states.rs` cuts the routines at their calls, `dispatch.rs` picks the state for each pass, and
//! `tower.rs` is the clock. `assemble.rs` puts them together.

mod assemble;
mod chain;
mod collector;
mod control;
mod dispatch;
mod moves;
mod states;
mod tower;

pub use assemble::{machine_outline, machine_program, tower_height};
pub use chain::Garbage;
