//! The grammar of declarations.

use super::{Parsed, Parser, Reading};
use crate::syntax::Kind;

impl Parser<'_> {
    pub(super) fn declaration(&mut self) -> Parsed<Kind> {
        let word = self.spelling(self.position);
        let is_keyword = matches!(word, "data" | "use" | "partial" | "extern" | "measure")
            && !matches!(self.peek(1).kind, Kind::OpenParen | Kind::Colon | Kind::Equals);
        if !is_keyword {
            return self.signature_or_equation();
        }
        self.bump_as(Kind::Keyword);
        match word {
            "data" => self.data().map(|()| Kind::Data),
            "use" if self.eat(Kind::Text) => Ok(Kind::Use),
            "use" => {
                let form = "the form is `use nat` or `use \"other.pr\"`";
                self.separated(Kind::Comma, |parser| parser.name(form)).map(|_| Kind::Use)
            }
            "partial" if self.peek(1).kind == Kind::End => {
                self.name("the form is `partial head : List -> Nat`").map(|()| Kind::Partial)
            }
            "partial" => self.signature_or_equation(),
            "extern" => {
                let form = "the form is `extern twice : Nat -> Nat = \"twice.stv\"`";
                self.signature(form)?;
                self.expect(Kind::Equals, "`=`", form)?;
                self.expect(Kind::Text, "a file name in quotes", form).map(|()| Kind::Extern)
            }
            _ => {
                self.equation("the form is `measure gcd(x, y) = add(x, y)`").map(|()| Kind::Measure)
            }
        }
    }

    fn data(&mut self) -> Parsed {
        let form = "the form is `data Nat = z | s(Nat)`";
        self.reading = Reading::Sorts;
        self.name(form)?;
        if self.eat(Kind::OpenParen) {
            let form = "the form is `data Pair(a, b) = pair(a, b)`";
            self.separated(Kind::Comma, |parser| parser.name(form))?;
            self.expect(Kind::CloseParen, "`,` or `)`", form)?;
        }
        self.expect(Kind::Equals, "`=`", form)?;
        self.eat(Kind::Bar);
        self.separated(Kind::Bar, |parser| {
            let start = parser.checkpoint();
            parser.name_with_sorts(form)?;
            parser.wrap(start, Kind::Alternative)
        })?;
        Ok(())
    }

    fn signature_or_equation(&mut self) -> Parsed<Kind> {
        self.refuse_foreign_opening()?;
        if self.peek(1).kind == Kind::Colon {
            return self.signature("the form is `add : Nat, Nat -> Nat`").map(|()| Kind::Signature);
        }
        self.equation("an equation is written `f(x, y) = …`")?;
        if self.eat(Kind::When) {
            self.separated(Kind::Comma, Self::term)?;
        }
        Ok(Kind::Equation)
    }

    fn signature(&mut self, form: &str) -> Parsed {
        self.name(form)?;
        self.expect(Kind::Colon, "`:`", form)?;
        self.reading = Reading::Sorts;
        if !self.at(Kind::Arrow) {
            let count = self.sorts(form)?;
            let is_constant = count == 1 && (self.at(Kind::End) || self.at(Kind::Equals));
            if is_constant {
                return Ok(());
            }
        }
        self.expect(Kind::Arrow, "an arrow", form)?;
        self.result_sort(form)
    }

    fn equation(&mut self, form: &str) -> Parsed {
        if !self.at(Kind::Name) {
            return self.expected("a name", form);
        }
        let start = self.checkpoint();
        self.reading = Reading::Pattern;
        self.call()?;
        self.wrap(start, Kind::Apply)?;
        self.expect(Kind::Equals, "`=`", form)?;
        self.reading = Reading::Term;
        self.term()
    }
}
