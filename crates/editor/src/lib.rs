//! Answers an editor's questions about `.pr` and `.stv`, for the language server and for the
//! playground. It knows no protocol, and uses no threads, files or clocks.
//!
//! A [`Document`] is checked once, when it is opened. All its answers hold beside a fault, and all
//! its places are byte offsets into the text as it was given. Checks recurse, so a caller needs the
//! stack of [`prstv_syntax::with_deep_stack`].

mod answers;
mod comments;
mod document;
mod index;
mod language;
mod name;
mod pr;
mod problems;
mod rename;
mod stv;
#[cfg(test)]
mod testing;
mod texts;

pub use answers::{Completion, Highlight, Hover, Kind, Symbol};
pub use document::{Content, Document};
pub use name::Name;
pub use problems::{Fix, Problem, Severity};
pub use rename::{Edit, Refusal};
pub use texts::{Location, Source};
