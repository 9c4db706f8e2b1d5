//! Writes STV programs: the translations of definitions, and the paper's other constructions.
//! `pipeline.rs` chains the passes. This crate runs nothing: it knows neither interpreter, and does
//! not use the direct evaluator.

mod budget;
mod builder;
mod constructions;
mod helper;
mod interface;
mod ir;
mod lower;
mod machine;
pub mod outline;
mod passes;
mod pipeline;
mod source_map;
mod style;
mod task;
#[cfg(test)]
mod testing;

pub use constructions::{Expansion, TuringOptions, clock, expansion, turing};
pub use interface::{Externs, InputForm, fit_to_function};
pub use lower::MOST_FOLDED_AT_A_CALL;
pub use passes::spell_in_ascii;
pub use pipeline::{Translation, outline_of, translate};
pub use source_map::{Generated, Part, Phase, PhaseKind, Provenance, Role, Source, SourceMap};
pub use style::{Options, Style};
pub use task::{Task, TaskId, TaskKind};
