//! The languages ST and STV: reading, printing, the variant rule, the size bound and the plain
//! semantics. This crate knows nothing of primitive recursion.

mod accessible;
mod bound;
mod doubts;
mod json;
mod lexer;
mod notes;
mod parse;
pub mod plain;
mod print;
mod probes;
mod program;
mod run;
mod structure;
mod term_structure;
mod variant;
mod vocabulary;

pub use bound::Bound;
pub use doubts::{doubts, ever_set};
pub use json::{NamedStructure, NodeName, read_structure, write_structure};
pub use lexer::{KEYWORDS, Token, tokens};
pub use notes::count_in_note;
pub use parse::{parse, parse_header};
pub use print::{Listing, Notation, Printer, quote};
pub use probes::{probes, probes_of_inputs};
pub use program::{
    Action, Block, Declaration, Guard, HeaderLine, Inverses, Port, Program, ProvenanceId, Revision,
    Statement, Term, statements,
};
pub use run::{Limit, Limits, Run};
pub use structure::{Node, Structure};
pub use term_structure::{Malformed, fill_inverses, input_structure, read_term};
pub use variant::{check_variants, loop_without_variant};
pub use vocabulary::{Id, Identifier, Kind, Vocabulary};
