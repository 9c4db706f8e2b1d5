//! Expands the checked tree to first-order equations over a free algebra, which is what the
//! analysis and the translator take:
//!
//! copy each definition and each lambda for each use → split `case` into equations → turn the other
//! `case`s into `if` and `let`
//!
//! Invariant: each function of the expansion has the values of the definition or the term that it
//! stands for, and is undefined where that is. Plain equations pass through unchanged. The direct
//! evaluator shares none of this, so `verify` tests the invariant.

mod arms;
mod captures;
mod coverage;
mod definitions;
mod equations;
mod expanded;
mod export;
mod first_order;
mod fixes;
mod hoisting;
mod instances;
mod lookalikes;
mod misspelling;
mod operators;
mod pipeline;
mod query;
mod repeats;
mod roots;
mod rule;
mod select;
mod shadows;
mod shown;
mod specialise;
mod split;
pub mod testing;
#[cfg(test)]
mod tests;
mod text;
mod walk;
mod written;

pub use coverage::check_cases;
pub use definitions::{
    Body, Comparison, Condition, Definitions, Equation, Expr, ExprKind, Function, Measure, Origin,
    Pattern, PatternKind, Query, Variable,
};
pub use export::{export, export_expanded};
pub use first_order::first_order;
pub use misspelling::report_incomplete;
pub use operators::{Arithmetic, with_operators};
pub use pipeline::Expansion;
pub use repeats::repeats_call_across_branches;
pub use shown::{CallPrinter, equation_text, general_signature_text, measure_text, signature_text};
pub use text::{equation_sides, expanded_signature, function_text, sort_text};
pub use walk::Walker;
pub use written::{FunctionId, StandsFor, Usage, Written};
