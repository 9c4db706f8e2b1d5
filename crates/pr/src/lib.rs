//! Primitive recursive definitions: reading `.pr`, REC and ARI, checking, placing each function in
//! a scheme, and direct evaluation. This crate knows nothing of STV.

mod advice;
mod analysis;
mod arithmetic;
mod ast;
mod check;
mod checker;
mod definitions;
mod evaluate;
mod expand;
mod files;
mod first_order;
mod fixes;
mod foreign;
mod load;
mod names;
mod overlaps;
mod print;
mod query;
mod quoting;
mod repeats;
mod shadows;
mod syntax;
#[cfg(test)]
mod testing;
mod text;
mod tree;
mod written;

pub use analysis::{Analysis, Component, Placement, Ranked, Scheme};
pub use arithmetic::MOST_BITS;
pub use ast::WrittenTerm;
pub use checker::{Checked, TermChecker, check, read_value};
pub use definitions::{
    Arithmetic, Body, Comparison, Condition, Definitions, Equation, Expr, ExprKind, Function,
    FunctionId, Measure, Origin, Pattern, PatternKind, Query, Variable,
};
pub use evaluate::{Application, Budget, Evaluator, Externs, Operators, Stop, Undefined};
pub use files::{File, Files, Format};
pub use load::Modules;
pub use names::{NameIndex, NameKind, Occurrence, Referent};
pub use overlaps::report_overlaps;
pub use print::{
    equation_text, export, export_expanded, function_text, general_signature_text, measure_text,
    signature_text,
};
pub use repeats::repeats_call_across_branches;
pub use syntax::{Kind as SyntaxKind, Node as SyntaxNode, SyntaxTree, Token as SyntaxToken};
pub use text::format;
pub use written::{StandsFor, Written};
