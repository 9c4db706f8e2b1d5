//! Runs Coq: once to compile the theory into the user's cache, and then on each certificate.

mod cache;
mod compiler;
mod process;
mod theory;

pub use compiler::Coq;
pub use process::Interrupt;
pub use theory::{Theory, Verdict};
