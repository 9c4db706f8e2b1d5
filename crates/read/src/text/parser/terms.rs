//! The grammar of terms, by precedence climbing. A pattern is read as a term.

use super::{Parsed, Parser, Reading, TERM_FORM};
use crate::syntax::Kind;
use crate::text::operators::Level;
use prstv_syntax::{Diagnostic, Span};

impl Parser<'_> {
    /// A term that some token will close, such as `)` or `then`, or that ends the declaration.
    pub(super) fn term(&mut self) -> Parsed {
        self.open_cases.enclosures += 1;
        self.last_term()?;
        self.open_cases.enclosures -= 1;
        Ok(())
    }

    /// The term that ends a `let`, an `if` or the like. It reaches as far right as it can.
    pub(super) fn last_term(&mut self) -> Parsed {
        self.operators(Level::Or)
    }

    pub(super) fn pattern(&mut self) -> Parsed {
        let outer = std::mem::replace(&mut self.reading, Reading::Pattern);
        self.term()?;
        self.reading = outer;
        Ok(())
    }

    /// A term whose operators, outside brackets, bind at least as tightly as `loosest`.
    fn operators(&mut self, loosest: Level) -> Parsed {
        self.descend()?;
        let start = self.checkpoint();
        let kind = self.operand()?;
        self.wrap(start, kind)?;
        while let Some((sign, level)) = self.infix(self.position)
            && level >= loosest
        {
            let adds_digits = self.adds_digits(self.position);
            self.bump_as(sign);
            if adds_digits {
                self.bump();
                self.wrap(start, Kind::Sum)?;
                continue;
            }
            self.operators(level.of_right_operand())?;
            let is_equality = matches!(sign, Kind::Equal | Kind::Unequal);
            self.wrap(start, if is_equality { Kind::Comparison } else { Kind::Binary })?;
            if level == Level::Comparison {
                self.refuse_further_comparison()?;
            }
        }
        self.depth -= 1;
        Ok(())
    }

    fn refuse_further_comparison(&self) -> Parsed {
        if Level::of_infix(self.peek(0).kind) != Some(Level::Comparison) {
            return Ok(());
        }
        let fault = Diagnostic::fault("comparisons do not chain").at(self.peek(0).span);
        Err(Box::new(fault.hint("join them with `and`, as in `a < b and b < c`")))
    }

    /// Returns the kind of node that the tokens which it has read are to make.
    fn operand(&mut self) -> Parsed<Kind> {
        match self.leading_kind() {
            _ if self.at_lambda() => self.lambda(),
            Kind::Name if self.at_combinator() => self.combinator(),
            Kind::Name => self.call(),
            Kind::Text | Kind::Underscore => {
                self.bump();
                Ok(Kind::Literal)
            }
            Kind::OpenBracket => self.bracketed(Kind::CloseBracket).map(|_| Kind::List),
            Kind::OpenParen => self.group_or_tuple(),
            Kind::Not => {
                self.bump_as(Kind::Not);
                self.operators(Level::Comparison).map(|()| Kind::Negation)
            }
            Kind::Let => self.let_in(),
            Kind::If => self.if_then_else(),
            Kind::Case => self.case_of(),
            Kind::Quantifier => self.bounded(),
            _ => self.expected("a term", TERM_FORM),
        }
    }

    /// A name, with its arguments if it has any.
    pub(super) fn call(&mut self) -> Parsed<Kind> {
        self.bump();
        if self.at(Kind::OpenParen) {
            self.bracketed(Kind::CloseParen)?;
        }
        Ok(Kind::Apply)
    }

    fn combinator(&mut self) -> Parsed<Kind> {
        let start = self.checkpoint();
        self.bump();
        self.bracketed(Kind::CloseBracket)?;
        if !self.at(Kind::OpenParen) {
            return Ok(Kind::Combinator);
        }
        self.wrap(start, Kind::Combinator)?;
        self.bracketed(Kind::CloseParen)?;
        Ok(Kind::Applied)
    }

    fn group_or_tuple(&mut self) -> Parsed<Kind> {
        if self.peek(1).kind == Kind::CloseParen {
            self.bump();
            return self.expected("a term", "a tuple has two or more parts: `(x, y)`");
        }
        let count = self.bracketed(Kind::CloseParen)?;
        Ok(if count == 1 { Kind::Group } else { Kind::Tuple })
    }

    fn lambda(&mut self) -> Parsed<Kind> {
        let form = "the form is `x => …` or `(x, y) => …`";
        if self.eat(Kind::OpenParen) {
            self.separated(Kind::Comma, Self::pattern)?;
            self.expect(Kind::CloseParen, "`,` or `)`", form)?;
        } else {
            self.pattern()?;
        }
        self.expect(Kind::MapsTo, "`=>`", form)?;
        self.last_term()?;
        Ok(Kind::Lambda)
    }

    fn let_in(&mut self) -> Parsed<Kind> {
        let form = "the form is `let x = … in …`";
        self.bump();
        let binds_name = self.at(Kind::Name) && self.peek(1).kind == Kind::Equals;
        if binds_name || !self.starts_term(self.position) {
            self.name(form)?;
        } else {
            self.pattern()?;
        }
        self.expect(Kind::Equals, "`=`", form)?;
        self.term()?;
        self.expect(Kind::In, "`in`", form)?;
        self.last_term()?;
        Ok(if binds_name { Kind::LetIn } else { Kind::LetPatternIn })
    }

    fn if_then_else(&mut self) -> Parsed<Kind> {
        let form = "the form is `if a == b then … else …`";
        self.bump();
        self.term()?;
        self.expect(Kind::Then, "`then`", form)?;
        self.term()?;
        self.expect(Kind::Else, "`else`", form)?;
        self.last_term()?;
        Ok(Kind::IfThenElse)
    }

    fn bounded(&mut self) -> Parsed<Kind> {
        let form = "the form is `sum[i < n] …` or `sum[i <= n] …`, and `i` starts at 0";
        self.bump_as(Kind::Quantifier);
        self.expect(Kind::OpenBracket, "`[`", form)?;
        self.name(form)?;
        if !self.eat(Kind::Less) {
            self.expect(Kind::AtMost, "`<` or `<=`", form)?;
        }
        self.open_cases.enclosures += 1;
        self.operators(Level::Comparison.of_right_operand())?;
        self.open_cases.enclosures -= 1;
        self.expect(Kind::CloseBracket, "`]`", form)?;
        self.last_term()?;
        Ok(Kind::Bounded)
    }

    /// An opening bracket, terms with commas, and `close`. Returns how many terms there were.
    fn bracketed(&mut self, close: Kind) -> Parsed<usize> {
        self.bump();
        let opening = self.previous;
        let count = if self.at(close) { 0 } else { self.separated(Kind::Comma, Self::term)? };
        self.close_bracket(opening, close)?;
        Ok(count)
    }

    #[inline(never)]
    fn close_bracket(&mut self, opening: Span, close: Kind) -> Parsed {
        let wanted = if close == Kind::CloseParen { "`,` or `)`" } else { "`,` or `]`" };
        self.expect(close, wanted, "separate the terms by commas, and close the bracket")
            .map_err(|fault| Box::new(fault.also(opening, "opened here")))
    }
}
