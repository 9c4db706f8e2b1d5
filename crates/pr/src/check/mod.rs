//! From definitions as written to checked ones: names, then sorts, then the expansion to first-order
//! functions, which also checks their cases.

mod checker;
mod coverage;
mod data;
mod declared;
mod infer;
mod lookalikes;
mod notation;
mod query;
mod resolve;
mod scope;
mod sort_reader;
mod sort_terms;
mod sorts;

pub use checker::{Checked, TermChecker, check, read_value};
pub use coverage::{check_cases, report_unreachable};
pub use infer::{Signature, Slots, Solution, sort_text, spell_word};
pub use lookalikes::report_variables;
pub use notation::Notation;
pub use scope::Scope;
pub use sort_terms::{Head, LARGEST_SORT, SortTerm, too_large};
pub use sorts::Sorts;
