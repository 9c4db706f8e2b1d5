//! Writes the terms, the equations and the program of a claim in Coq's language, construct for
//! construct, as `proofs/Statement` defines them.

mod equations;
mod measures;
mod program;
mod spelling;
mod terms;

pub use equations::FunctionNames;
pub use program::Identifiers;
pub use spelling::{lines, list, plain_name, string};
pub use terms::Gallina;
