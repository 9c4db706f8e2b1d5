//! Decides what a token means from those after it. Words such as `case`, `not` and `sum` are not
//! reserved: each is a name wherever a name would make sense.

use super::{Parser, Reading};
use crate::syntax::{Kind, is_digits};
use crate::text::operators::{Level, bounded_operator};

/// Tokens that belong together across any distance. One pass over a declaration finds them all, so
/// that no rule has to search ahead.
#[derive(Default)]
pub struct Pairs {
    /// For each token of the declaration: the index of an opening bracket's closing one, or of the
    /// `of` that a `case` has.
    partners: Vec<Option<u32>>,
}

impl Parser<'_> {
    pub(super) fn find_pairs(&self) -> Pairs {
        let mut partners = vec![None; self.extent.len()];
        let mut pair =
            |first: usize, last: usize| partners[first - self.extent.start] = Some(last as u32);
        let is_case = |index: &mut usize| self.token(*index).kind == Kind::Name;
        // The brackets and the cases that have no partner yet.
        let mut open: Vec<usize> = Vec::new();
        for index in self.extent.clone() {
            match (self.token(index).kind, self.spelling(index)) {
                (Kind::OpenParen | Kind::OpenBracket, _) => open.push(index),
                (Kind::CloseParen | Kind::CloseBracket, _) => {
                    while open.pop_if(is_case).is_some() {}
                    if let Some(opening) = open.pop() {
                        pair(opening, index);
                    }
                }
                (_, "case") if self.starts_operand(index + 1) => {
                    // In `case case(x) of`, the second is a call.
                    let follows_case = index > 0 && self.spelling(index - 1) == "case";
                    if !(follows_case && self.is_tight_call(index)) {
                        open.push(index);
                    }
                }
                (_, "of") if index > 0 && self.ends_term(index - 1) => {
                    if let Some(case) = open.pop_if(is_case) {
                        pair(case, index);
                    }
                }
                _ => {}
            }
        }
        Pairs { partners }
    }

    pub(super) fn partner(&self, index: usize) -> Option<usize> {
        let partner = self.pairs.partners.get(index - self.extent.start)?;
        partner.map(|partner| partner as usize)
    }

    /// The kind of the next token, where a term is to start with it.
    pub(super) fn leading_kind(&self) -> Kind {
        let (here, next) = (self.position, self.peek(1).kind);
        match self.spelling(here) {
            "case" if next == Kind::OpenParen && self.partner(here).is_none() => Kind::Name,
            "case" if self.starts_operand(here + 1) => Kind::Case,
            "not" if next == Kind::OpenParen && !self.negates_more_than_group() => Kind::Name,
            "not" if self.starts_operand(here + 1) => Kind::Not,
            word if next == Kind::OpenBracket && bounded_operator(word).is_some() => {
                Kind::Quantifier
            }
            _ => self.peek(0).kind,
        }
    }

    /// Whether `not (…)` is the operator, as in `not (x + y) * 2 < z`. It is a call if there is no
    /// space before the parenthesis. It is one before `==`, `!=` and `+ 1` too, since files that
    /// define their own `not` rely on that.
    fn negates_more_than_group(&self) -> bool {
        let Some(close) = self.partner(self.position + 1) else { return false };
        if self.is_tight_call(self.position) {
            return false;
        }
        let mut after = close + 1;
        while self.adds_digits(after) {
            after += 2;
        }
        self.infix(after).is_some_and(|(sign, level)| {
            level >= Level::Comparison && !matches!(sign, Kind::Equal | Kind::Unequal)
        })
    }

    /// The operator that a token is, where it follows a complete term.
    pub(super) fn infix(&self, index: usize) -> Option<(Kind, Level)> {
        let sign = match self.spelling(index) {
            "and" => Kind::And,
            "or" => Kind::Or,
            _ => self.token(index).kind,
        };
        Some((sign, Level::of_infix(sign)?))
    }

    /// Whether this is a `+` whose whole right operand is a token of digits.
    pub(super) fn adds_digits(&self, index: usize) -> bool {
        let after = self.token(index + 2).kind;
        self.token(index).kind == Kind::Plus
            && is_digits(self.spelling(index + 1))
            && after != Kind::OpenParen
            && Level::of_infix(after) <= Some(Level::Sum)
    }

    pub(super) fn at_lambda(&self) -> bool {
        let last_of_parameters = match self.peek(0).kind {
            Kind::Name | Kind::Underscore => Some(self.position),
            Kind::OpenParen => self.partner(self.position),
            _ => None,
        };
        self.reading == Reading::Term
            && last_of_parameters.is_some_and(|last| self.token(last + 1).kind == Kind::MapsTo)
    }

    /// With a space, as in `length [1, 2]`, most names are a call that lacks its parentheses.
    pub(super) fn at_combinator(&self) -> bool {
        let is_known =
            matches!(self.spelling(self.position), "Z" | "P" | "Cn" | "Pr" | "Rec" | "Mn");
        self.peek(1).kind == Kind::OpenBracket && (is_known || self.touches_next(self.position))
    }

    pub(super) fn starts_term(&self, index: usize) -> bool {
        use Kind::*;
        matches!(
            self.token(index).kind,
            Name | Text | Underscore | OpenParen | OpenBracket | Let | If | Not | Quantifier
        )
    }

    pub(super) fn ends_term(&self, index: usize) -> bool {
        use Kind::*;
        matches!(self.token(index).kind, Name | Text | Underscore | CloseParen | CloseBracket)
    }

    /// Whether the token after `not` or `case` starts their operand. It does not in `not and x` or
    /// `case case of …`, where the word before it is a variable.
    fn starts_operand(&self, index: usize) -> bool {
        if !matches!(self.spelling(index), "and" | "or" | "of") {
            return self.starts_term(index);
        }
        let is_followed = self.starts_term(index + 1) || self.token(index + 1).kind == Kind::Bar;
        !is_followed || self.is_tight_call(index) || self.spelling(index + 1) == "of"
    }

    fn is_tight_call(&self, index: usize) -> bool {
        self.token(index + 1).kind == Kind::OpenParen && self.touches_next(index)
    }

    pub(super) fn touches_next(&self, index: usize) -> bool {
        self.token(index).span.end == self.token(index + 1).span.start
    }
}
