//! The passes that find faults in definitions: in their sorts, their names and their cases.

mod coverage;
mod data;
mod declared;
mod infer;
mod lookalikes;
mod notation;
mod resolve;
mod scope;
mod sort_reader;
mod sort_terms;
mod sorts;

pub use coverage::{Findings, check_cases, report_unreachable};
pub use data::{declare_sorts, no_finite_term};
pub use declared::{Declared, declare_functions};
pub use infer::{Inference, Signature, Slots, Solution, sort_text, spell_word};
pub use lookalikes::report_variables;
pub use notation::Notation;
pub use resolve::{Resolved, Resolver};
pub use scope::Scope;
pub use sort_reader::{Parameters, SortReader};
pub use sort_terms::{Head, LARGEST_SORT, SortTerm, too_large};
pub use sorts::Sorts;
