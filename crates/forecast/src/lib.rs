//! Finds out, without doing a computation, that it must make a term too large to hold or to print.
//! The computation can then be refused at once. A forecast gives only sizes, and never a result.
//!
//! A term's *spine* is the path from its root that always takes the last argument of the term's own
//! sort. Its *length* is the number of steps on that path: a number's value, or how many items a
//! list has. A term of length n has at least n + 1 distinct subterms, so sharing cannot make it
//! smaller.

mod floor;
mod law;
mod look_ahead;
mod question;
mod recursion;
mod size;
mod value;

pub use question::{Forecast, Foreseen, Outlook, Room};

use look_ahead::LookAhead;
use prstv_algebra::{Form, Printer, Term, Terms};
use prstv_expand::FunctionId;

impl Forecast<'_> {
    pub const USUALLY_LONG: u64 = 100;

    /// Looks ahead into a call, with a fixed effort that takes a few milliseconds.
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
