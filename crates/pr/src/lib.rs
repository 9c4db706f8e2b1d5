//! Primitive recursive definitions: reading `.pr`, REC and ARI, checking, placing each function in
//! a scheme, and direct evaluation. This crate knows nothing of STV.

mod analysis;
mod ast;
mod check;
mod definitions;
mod evaluate;
mod foreign;
mod load;
mod print;
mod repeats;
mod text;

pub use analysis::{Analysis, Component, Placement, Scheme};
pub use definitions::{
    Body, Comparison, Condition, Definitions, Equation, Expr, ExprKind, Function, FunctionId,
    Measure, Origin, Pattern, PatternKind, Query, Variable,
};
pub use evaluate::{Application, Budget, Evaluator, Externs, Stop, Undefined};
pub use load::{File, Files, Format, load, read_value};
pub use print::{equation_text, export, function_text, measure_text, signature_text};
pub use text::format;
