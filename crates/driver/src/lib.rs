//! One entry for each job. The command line, the public API and the lessons all call these, and
//! none of them chains the other crates itself.
//!
//! | job | entry |
//! | --- | --- |
//! | check | [`Project::load`] and [`Project::refusals`]; for many terms, [`Workspace`] |
//! | check a program | [`check_program`] |
//! | translate | [`Project::translate`] |
//! | evaluate a term | [`Project::evaluate`] |
//! | run a term | [`Project::prepare`], then [`PreparedQuery::run`] |
//! | run a given program | [`run_on_terms`], [`run_on_structure`] |
//! | verify | [`Project::verify_translation`]; for given programs, [`Project::examiner`] |
//! | say why a given program failed | [`Examiner::causes`] |
//! | prove | [`Project::proofs`], then [`Proofs::check`] |
//! | show a run, in a lesson or a figure | [`Exhibit::prepare`] |
//! | derive | [`Project::strict_form`], [`derive_from_program`] |
//! | import | [`Project::import`] |
//! | format | [`format_definitions`], [`format_program`] |
//! | generate | [`generate_expansion`], [`generate_turing`], [`Project::clock`] |
//!
//! Checks and forecasts recurse, so a caller needs the stack of [`prstv_syntax::with_deep_stack`].

mod agreement;
mod answer;
mod causes;
mod conditions;
mod derive;
mod disk;
mod evaluate;
mod exhibit;
mod forecast;
mod format;
mod generate;
mod generated;
mod import;
mod long_search;
mod memory;
mod messages;
mod overlaps;
mod probing;
mod program;
mod project;
#[cfg(any(unix, windows))]
mod proofs;
mod prove;
mod query;
mod race;
mod report;
mod run;
mod schemes;
mod settings;
#[cfg(test)]
mod testing;
mod translate;
mod verify;
mod workspace;

pub use agreement::Agreement;
pub use answer::{Answer, Cost, Printable, Value};
pub use causes::{Cause, CauseKind, Place};
pub use derive::Means;
pub use disk::{Disk, open_definitions, read_file, read_standard_input, read_verbatim};
pub use evaluate::{Derivation, Evaluation, Tracing};
pub use exhibit::{Exhibit, Input, Subject};
pub use forecast::Method;
pub use format::{format_definitions, format_program};
pub use generate::{NameList, generate_expansion, generate_turing};
pub use memory::Memory;
pub use messages::{malformed, mismatch_lines, run_stopped, why_stopped, with_style_hint};
pub use program::{Arguments, Runnable, check_program, read_program};
pub use project::{Project, Request};
#[cfg(any(unix, windows))]
pub use proofs::{ProofProgress, ProofReport, ProofRow, Proofs, Standing};
pub use prstv_derive::{Derived, Line as DerivedLine, of_program as derive_from_program};
pub use prstv_verify::Confidence;
pub use query::{PreparedQuery, Purpose};
pub use report::{ProgramOrigin, Row, RowVerdict, table};
pub use run::{run_on_structure, run_on_terms};
pub use settings::{GivenLimits, RunSettings};
pub use verify::Examiner;
pub use workspace::{Loaded, Workspace};
