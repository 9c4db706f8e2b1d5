//! Lowering: from equations to the routines of the intermediate language.
//!
//! `routines.rs` takes one function after another. `matching.rs` turns its patterns into tests,
//! `terms.rs` turns its terms into instructions, and both write through `emitter.rs`.

mod agenda;
mod emitter;
mod inlining;
mod matching;
mod routines;
mod terms;

pub use inlining::{Inline, MOST_FOLDED_AT_A_CALL};
pub use routines::lower;
