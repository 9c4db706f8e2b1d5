//! The grammar of sorts. Each rule takes the hint that shows the form of the whole declaration.

use super::{Parsed, Parser};
use crate::syntax::Kind;

impl Parser<'_> {
    /// One or more, with commas. Returns how many.
    pub(super) fn sorts(&mut self, form: &str) -> Parsed<usize> {
        self.separated(Kind::Comma, |parser| parser.sort(form))
    }

    /// `List(a)`, or a constructor with its fields.
    pub(super) fn name_with_sorts(&mut self, form: &str) -> Parsed {
        self.name(form)?;
        if self.eat(Kind::OpenParen) {
            self.sorts(form)?;
            self.expect(Kind::CloseParen, "`)`", form)?;
        }
        Ok(())
    }

    /// The sort after an arrow.
    pub(super) fn result_sort(&mut self, form: &str) -> Parsed {
        self.sort(form)?;
        if self.at(Kind::Arrow) { self.expected("one arrow only", form) } else { Ok(()) }
    }

    fn sort(&mut self, form: &str) -> Parsed {
        self.descend()?;
        let start = self.checkpoint();
        let mut kind = Kind::NamedSort;
        if self.eat(Kind::OpenParen) {
            kind = Kind::SortGroup;
            self.sorts(form)?;
            if self.eat(Kind::Arrow) {
                kind = Kind::FunctionSort;
                self.result_sort(form)?;
            }
            self.expect(Kind::CloseParen, "`)`", form)?;
        } else {
            self.name_with_sorts(form)?;
        }
        self.depth -= 1;
        self.wrap(start, kind)
    }
}
