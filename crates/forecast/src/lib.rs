//! Shows, without the work, that a computation must make a term too large to hold or to print, so
//! that it can be refused at once. A forecast tells of sizes only, and never gives a result.
//!
//! A term's *length* counts the constructors down its spine: a number's value, or a list's items.
//! A term of length n has n + 1 distinct subterms or more, so no sharing makes it smaller.

mod floor;
mod law;
mod look_ahead;
mod recursion;
mod size;
mod value;

use look_ahead::LookAhead;
use prstv_algebra::{Form, Printer, SortId, Term, Terms};
use prstv_pr::{Analysis, Definitions, FunctionId};

/// The greatest lengths that can be held. A forecast ends at the first term that is longer.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    pub number: u64,
    pub other: u64,
}

/// A term that the computation is sure to make, unless it reaches a limit first.
#[derive(Clone, Debug)]
pub struct Foreseen {
    pub sort: SortId,
    /// Its length is at least this.
    pub length: u64,
    pub is_too_long: bool,
    /// If it is too long: the innermost call that makes it, and whose arguments are known.
    pub within: Option<(FunctionId, Vec<Term>)>,
}

#[derive(Clone, Debug)]
pub struct Outlook {
    pub longest: Option<Foreseen>,
    /// The forms in which the result is sure to be too large to print.
    pub unprintable: Vec<Form>,
}

pub struct Forecast<'a> {
    pub definitions: &'a Definitions,
    pub analysis: &'a Analysis,
    pub room: Room,
    /// A call on terms shorter than this is followed through its equations. That keeps small values
    /// known, where a law would give only their lengths.
    pub long: u64,
}

impl Forecast<'_> {
    pub const USUALLY_LONG: u64 = 100;

    /// What a few milliseconds show of a call.
    pub fn of_call(&self, terms: &mut Terms, function: FunctionId, arguments: &[Term]) -> Outlook {
        let (longest, result) = LookAhead::new(self, terms).follow(function, arguments);
        let (algebra, sort) = (&self.definitions.algebra, self.definitions[function].result);
        let mut unprintable = vec![Form::Literals, Form::Constructors];
        unprintable.retain(|&form| {
            result.is_some_and(|term| !Printer::new(algebra, terms, form).fits(sort, term))
        });
        Outlook { longest, unprintable }
    }
}
