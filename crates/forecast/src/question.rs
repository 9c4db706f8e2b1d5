//! What a forecast is asked, and what it answers.

use prstv_algebra::{Form, SortId, Term};
use prstv_expand::{Definitions, FunctionId};
use prstv_schemes::Analysis;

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
    /// For a term that is too long: the innermost call with known arguments that makes it.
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
    /// A call on terms shorter than this is followed through its equations, which gives its exact
    /// value. On longer terms the function's law is tried, which bounds only the value's length.
    pub long: u64,
}
