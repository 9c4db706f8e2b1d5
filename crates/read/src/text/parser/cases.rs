//! The grammar of `case`. No token closes one, so an inner `case` takes the arms that follow it,
//! unless the layout shows that an arm belongs further out.

use super::{Parsed, Parser};
use crate::syntax::Kind;
use rustc_hash::FxHashMap;

const FORM: &str = "the form is `case xs of | [] -> … | x :: rest -> …`";

/// The cases that have an arm around the current token.
#[derive(Default)]
pub struct OpenCases {
    /// How many terms around the current token wait for a closing token, such as `)` or `in`. An
    /// arm cannot belong to a `case` outside the innermost of them.
    pub enclosures: usize,
    /// How many of the cases have their arms in a column, by enclosure and column.
    columns: FxHashMap<(usize, u32), usize>,
}

impl OpenCases {
    fn count_at(&mut self, column: u32) -> &mut usize {
        self.columns.entry((self.enclosures, column)).or_default()
    }
}

impl Parser<'_> {
    pub(super) fn case_of(&mut self) -> Parsed<Kind> {
        self.bump_as(Kind::Case);
        self.term()?;
        if !self.at_word("of") {
            return self.expected("`of`", FORM);
        }
        self.bump_as(Kind::Of);
        let mut column = self.column_of_first_arm();
        self.arm(column)?;
        while self.at(Kind::Bar) {
            let bar = self.peek(0);
            if bar.starts_line {
                if column != Some(bar.column) && *self.open_cases.count_at(bar.column) > 0 {
                    break;
                }
                column = Some(bar.column);
            }
            self.arm(Some(*column.get_or_insert(bar.column)))?;
        }
        Ok(Kind::CaseOf)
    }

    /// Where its `|` stands, or would stand if the arm starts a line without one.
    fn column_of_first_arm(&self) -> Option<u32> {
        let first = self.peek(0);
        match first.kind {
            Kind::Bar => Some(first.column),
            _ if first.starts_line => first.column.checked_sub("| ".len() as u32),
            _ => None,
        }
    }

    fn arm(&mut self, column: Option<u32>) -> Parsed {
        let start = self.checkpoint();
        self.eat(Kind::Bar);
        self.pattern()?;
        self.expect(Kind::Arrow, "`->`", FORM)?;
        if let Some(column) = column {
            *self.open_cases.count_at(column) += 1;
        }
        self.last_term()?;
        if let Some(column) = column {
            *self.open_cases.count_at(column) -= 1;
        }
        self.wrap(start, Kind::Arm)
    }
}
