//! The limits on nesting and on literals.

use super::Position;
use super::Resolver;
use prstv_read::ast::{Expr, ExprKind};
use prstv_syntax::{Diagnostic, admit_nesting, max_nesting, too_deep, with_hint_on_stack};

/// Reading a numeral takes time quadratic in its digits.
const MAX_DIGITS: usize = 100_000;
/// `n+2` and numerals in patterns are spelled out, so a short text could stand for a vast one.
const MAX_SPELLED_OUT: usize = 10_000_000;
/// In the extended notation, adding more than this is a call of `+`, and not so many successors.
const MOST_SUCCESSORS: usize = 100;
/// The expansion makes several levels of one `case`, lambda or operator, with larger frames.
const LEVELS_OF_AN_EXPANSION: usize = 3;

pub fn amount(digits: &str) -> usize {
    digits.parse().unwrap_or(usize::MAX)
}

impl Resolver<'_> {
    /// Whether adding these digits is spelled out in successors.
    pub(super) fn spells_out(&self, digits: &str, position: Position) -> bool {
        position == Position::Pattern
            || self.reads_value
            || !self.is_extended()
            || amount(digits) <= MOST_SUCCESSORS
    }

    /// How deep the parts of `term` lie once its literal is spelled out; `None` past a limit.
    #[inline(never)]
    pub(super) fn depth_within(
        &mut self,
        term: &Expr,
        position: Position,
        depth: usize,
    ) -> Option<usize> {
        let nesting = match &term.kind {
            ExprKind::Digits(digits) | ExprKind::Plus(_, digits) if digits.len() > MAX_DIGITS => {
                let limit =
                    Diagnostic::limit(format!("this numeral has more than {MAX_DIGITS} digits"));
                self.report(limit.at(term.span).hint("use a smaller one"));
                return None;
            }
            ExprKind::Digits(digits)
                if position == Position::Pattern
                    && self.scope.constructor(self.module, digits).is_none() =>
            {
                return self.spell_out(term, amount(digits), depth);
            }
            ExprKind::Plus(_, digits) if self.spells_out(digits, position) => {
                return self.spell_out(term, amount(digits), depth);
            }
            ExprKind::Text(text) => return self.spell_out(term, text.chars().count(), depth),
            ExprKind::List(items) => return self.spell_out(term, items.len(), depth),
            ExprKind::Case(_, arms) => LEVELS_OF_AN_EXPANSION + arms.len(),
            ExprKind::LetPattern(_)
            | ExprKind::Lambda(..)
            | ExprKind::Bounded(_)
            | ExprKind::Applied(..) => LEVELS_OF_AN_EXPANSION,
            ExprKind::Combinator(_, parts) => LEVELS_OF_AN_EXPANSION + parts.len(),
            _ => 1,
        };
        if !admit_nesting(depth + nesting - 1) {
            self.report(too_deep(term.span));
            return None;
        }
        Some(depth + nesting)
    }

    pub(super) fn spell_out(&mut self, term: &Expr, levels: usize, depth: usize) -> Option<usize> {
        if !admit_nesting(levels.saturating_add(depth)) {
            let limit = Diagnostic::limit("this literal is too large to spell out in constructors")
                .at(term.span);
            let most = max_nesting();
            let remedy = match term.kind {
                ExprKind::List(_) | ExprKind::Text(_) => "each item or letter is one",
                _ => "to match a large number, write `f(n) = … when n == 1000000`",
            };
            self.report(with_hint_on_stack(
                limit.hint(format!("one may take {most} levels; {remedy}")),
            ));
            return None;
        }
        let before = self.resolved.spelled_out;
        self.resolved.spelled_out += levels;
        if self.resolved.spelled_out <= MAX_SPELLED_OUT || self.scope.is_prelude(self.module) {
            return Some(depth + levels);
        }
        self.spoil();
        if before <= MAX_SPELLED_OUT {
            let limit =
                format!("the literals up to here take more than {MAX_SPELLED_OUT} constructors");
            self.report(Diagnostic::limit(limit).at(term.span).hint(
                "a number n in a pattern takes n of them; in a condition, `f(n) = … when n == 5000`, it takes none",
            ));
        }
        // Nothing of a faulty function is spelled out, so the walk can go on and bind its variables.
        Some(depth + levels)
    }
}
