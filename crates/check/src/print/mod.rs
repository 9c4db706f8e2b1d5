//! Writes the user's terms, as they stand or with values for their variables. With values, the
//! text is a closed term that the main file reads, and that has the value of the original.

mod context;
mod functions;
mod phrase;
mod terms;
mod values;

pub use context::{Context, Operand, Printer};

pub use phrase::Phrase;
