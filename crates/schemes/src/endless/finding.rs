//! A call that never returns, and how a message shows it.

use prstv_algebra::{Term, Terms};
use prstv_expand::{CallPrinter, Definitions, FunctionId};
use prstv_syntax::Span;

/// The most bytes of an argument in a message.
const LONGEST_ARGUMENT: usize = 60;

#[derive(Clone, Debug, PartialEq)]
pub struct Call<Argument> {
    pub function: FunctionId,
    pub arguments: Vec<Argument>,
}

/// A call that never returns, and the first turn of the loop that it falls into.
#[derive(Clone, Debug)]
pub struct Endless {
    pub input: Call<Term>,
    /// The input, or a call that it makes.
    pub outer: Call<Term>,
    /// A call of the same function, which `outer` makes and which goes the same way.
    pub inner: Call<Term>,
    /// Where `inner` is written.
    pub site: Option<Span>,
    pub terms: Terms,
}

impl Endless {
    pub fn text(&self, definitions: &Definitions) -> String {
        let (mut printer, mut terms) =
            (CallPrinter::new(definitions, LONGEST_ARGUMENT), self.terms.clone());
        let [input, outer, inner] = [&self.input, &self.outer, &self.inner]
            .map(|call| printer.call(&mut terms, call.function, &call.arguments));
        let caller = if self.outer == self.input {
            "it".into()
        } else {
            format!("it calls `{outer}`, which")
        };
        let sequel = if self.inner == self.outer { " again" } else { ", and so on without end" };
        format!("`{input}` never returns: {caller} calls `{inner}`{sequel}")
    }
}
