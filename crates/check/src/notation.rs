//! The two ways to read a file. A file that the first accepts is always read in that way, which is
//! how every release has read it.

use prstv_syntax::{Diagnostic, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// Declared sorts, and one sort for each function.
    FirstOrder,
    /// Also default sorts, operators, sort parameters, tuples, `case` and functions as arguments.
    Extended,
}

/// Ends the attempt to read a file in the first-order notation. No user sees it.
pub fn beyond_first_order(span: Span) -> Diagnostic {
    Diagnostic::fault("this needs the extended notation").at(span)
}
