//! The languages ST and STV: reading, printing, the variant rule, the size bound and the plain
//! semantics. This crate knows nothing of primitive recursion.

mod bound;
mod json;
mod lexer;
mod notes;
mod parse;
pub mod plain;
mod print;
mod program;
mod run;
mod structure;
mod term_structure;
mod variant;
mod vocabulary;

pub use bound::Bound;
pub use json::{NamedStructure, NodeName, read_structure, write_structure};
pub use parse::parse;
pub use print::{Listing, Notation, Printer, quote};
pub use program::{
    Action, Block, Declaration, Guard, HeaderLine, Port, Program, ProvenanceId, Revision,
    Statement, Term, statements,
};
pub use run::{Limit, Limits, Run};
pub use structure::{Node, Structure};
pub use term_structure::{Malformed, input_structure, read_term};
pub use variant::{check_variants, loop_without_variant};
pub use vocabulary::{Id, Identifier, Kind, Vocabulary};
