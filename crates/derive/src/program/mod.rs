//! The function that an STV program computes, as strict definitions: the paper's soundness theorem
//! (§6.3), made to run.

mod ports;
mod statements;
mod whole;
mod writer;

pub use whole::of_program;
