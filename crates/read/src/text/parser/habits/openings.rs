//! The keywords that open a declaration in other languages.

use super::hints::{DATA, HEADER, NO_KEYWORD, QUERY, USE};
use crate::syntax::Kind;
use crate::text::parser::{Parsed, Parser};
use prstv_syntax::Diagnostic;

/// Whether a declaration that opens with this word, here or elsewhere, names constructors.
pub fn declares_sort(keyword: &str) -> bool {
    keyword == "data" || hint_for(keyword) == Some(DATA)
}

fn hint_for(word: &str) -> Option<&'static str> {
    Some(match word {
        "def" | "fun" | "fn" | "func" | "function" | "let" | "val" | "primrec" | "definition"
        | "Fixpoint" | "Definition" | "Function" | "Equations" => NO_KEYWORD,
        "type" | "datatype" | "newtype" | "enum" | "struct" | "structure" | "inductive"
        | "Inductive" | "Record" | "Data" => DATA,
        "import" | "include" | "open" | "from" | "require" | "Require" | "From" => USE,
        "module" | "namespace" | "Module" | "Section" => HEADER,
        "Compute" | "Eval" | "Example" | "Theorem" | "Lemma" | "theorem" | "print" => QUERY,
        _ => return None,
    })
}

impl Parser<'_> {
    /// Marks the word as a keyword, so that the name after it is known as the one that was meant to
    /// be declared, and its uses are not reported too.
    pub(in crate::text::parser) fn refuse_foreign_opening(&mut self) -> Parsed {
        let word = self.spelling(self.position);
        let precedes_name =
            self.peek(1).kind == Kind::Name || self.spelling(self.position + 1) == "'";
        let Some(hint) = hint_for(word).filter(|_| precedes_name) else { return Ok(()) };
        let start = self.peek(0).span;
        self.bump_as(Kind::Keyword);
        if self.at_word("rec") {
            self.bump_as(Kind::Keyword);
        }
        let fault = Diagnostic::fault(format!("a declaration does not start with `{word}`"));
        Err(Box::new(fault.at(start.to(self.previous)).hint(hint)))
    }
}
