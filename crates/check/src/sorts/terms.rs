//! Sorts with parameters, tuples and functions in them.

use prstv_algebra::SortId;
use prstv_syntax::{Diagnostic, Span};

/// The most names that a sort may have in it when it is written out.
pub const LARGEST_SORT: usize = 1000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Head {
    Declared(SortId),
    Tuple,
    /// Its arguments are the sort that it takes and the sort that it gives. A function of several
    /// arguments takes their tuple.
    Function,
    /// A parameter of the declaration or the signature, by its position.
    Parameter(usize),
}

#[derive(Clone, Debug)]
pub struct SortTerm {
    pub head: Head,
    pub arguments: Vec<SortTerm>,
    pub span: Option<Span>,
}

impl SortTerm {
    pub fn bare(head: Head) -> SortTerm {
        SortTerm { head, arguments: Vec::new(), span: None }
    }

    /// A declared sort, applied to its own parameters.
    pub fn general(sort: SortId, parameters: usize) -> SortTerm {
        let arguments = (0..parameters).map(|at| SortTerm::bare(Head::Parameter(at))).collect();
        SortTerm { head: Head::Declared(sort), arguments, span: None }
    }

    /// This sort and all within it.
    pub fn all(&self) -> impl Iterator<Item = &SortTerm> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(&next.arguments);
            Some(next)
        })
    }
}

pub fn too_large(span: Span) -> Diagnostic {
    Diagnostic::limit(format!("the sort of this has more than {LARGEST_SORT} parts"))
        .at(span)
        .hint("declare a sort with `data`, in place of nested tuples and lists")
}

pub fn stored_function(span: Span) -> Diagnostic {
    Diagnostic::fault("this is a function, but a term is needed here")
        .at(span)
        .hint("a function can be called, or be an argument of another; it is never stored in data or returned")
}
