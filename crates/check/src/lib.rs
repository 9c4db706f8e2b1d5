//! Resolves the names of definitions and infers their sorts. The result is a [`Tree`], which the
//! direct evaluator runs, the expansion starts from, and the [`Printer`] writes.
//!
//! Invariant: the tree is what the user wrote. Operators, bounded operators, combinators, `case`
//! and lambdas are all still in it, and every node has its place and its sort.

pub mod advice;
mod checked;
mod declared;
mod infer;
mod names;
mod notation;
pub mod print;
mod readings;
mod resolve;
mod scope;
mod sorts;
pub mod tree;

pub use checked::Tree;
pub use infer::{spell_word, word};
pub use names::{NameIndex, NameKind, Occurrence, Referent};
pub use notation::Notation;
pub use print::Printer;
pub use readings::{check, check_value};
pub use sorts::instances::{Bindings, SortTable, TooLarge};
pub use sorts::terms::{Head, LARGEST_SORT, SortTerm, too_large};
