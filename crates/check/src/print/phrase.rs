//! Text that knows how tightly it binds, so that it gets brackets only where it needs them.

use prstv_read::ast::Operator;
use std::rc::Rc;

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Or,
    And,
    Not,
    Comparison,
    List,
    Sum,
    Product,
    Power,
    Atom,
}

/// What a phrase takes in of the text after it; and so, what that text begins with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Nothing,
    /// A `let`, an `if`, a lambda or a bounded operator takes in any operator.
    Operators,
    /// A `case` takes in further arms too.
    Arms,
}

/// Phrases share their parts, so a value that is filled in many times is built once.
#[derive(Clone)]
pub struct Phrase(Rc<Layout>);

struct Layout {
    level: Level,
    reach: Reach,
    pieces: Vec<Piece>,
}

#[derive(Clone)]
pub enum Piece {
    Text(String),
    /// A part that a bracket, a comma or a keyword closes off.
    Closed(Phrase),
    /// A part that binds at least so tightly, before an operator.
    Left(Level, Phrase),
    /// The body of an arm that is not the last.
    Arm(Phrase),
    /// A part that binds at least so tightly, at the end.
    Last(Level, Phrase),
}

pub fn text(text: impl Into<String>) -> Piece {
    Piece::Text(text.into())
}

impl Phrase {
    pub fn word(word: impl Into<String>) -> Phrase {
        Phrase::atom(vec![text(word)])
    }

    pub fn is_word(&self) -> bool {
        matches!(self.0.pieces[..], [Piece::Text(_)])
    }

    pub(super) fn atom(pieces: Vec<Piece>) -> Phrase {
        Phrase(Rc::new(Layout { level: Level::Atom, reach: Reach::Nothing, pieces }))
    }

    /// The `opening`, and then a body that reaches as far right as it can.
    pub(super) fn open(reach: Reach, mut opening: Vec<Piece>, body: Phrase) -> Phrase {
        opening.push(Piece::Last(Level::Or, body));
        Phrase(Rc::new(Layout { level: Level::Atom, reach, pieces: opening }))
    }

    pub(super) fn enclosed(open: impl Into<String>, items: Vec<Phrase>, close: &str) -> Phrase {
        let mut pieces = vec![text(open)];
        for (at, item) in items.into_iter().enumerate() {
            pieces.extend((at > 0).then(|| text(", ")).into_iter().chain([Piece::Closed(item)]));
        }
        pieces.push(text(close));
        Phrase::atom(pieces)
    }

    /// `f(a, b)`, or `f` alone.
    pub fn applied(self, arguments: Vec<Phrase>) -> Phrase {
        if arguments.is_empty() {
            return self;
        }
        Phrase::atom(vec![
            Piece::Closed(self),
            Piece::Closed(Phrase::enclosed("(", arguments, ")")),
        ])
    }

    /// `(a, b)`, or `a` alone.
    pub fn tuple(mut parts: Vec<Phrase>) -> Phrase {
        if parts.len() == 1 { parts.remove(0) } else { Phrase::enclosed("(", parts, ")") }
    }

    pub(super) fn infix(left: Phrase, operator: Operator, right: Phrase) -> Phrase {
        use Level::*;
        let levels = match operator {
            Operator::Or => [And, Or, Or],
            Operator::And => [Not, And, And],
            Operator::Less | Operator::AtMost | Operator::Greater | Operator::AtLeast => {
                return Phrase::comparison(left, operator.sign(), right);
            }
            Operator::Cons | Operator::Append => [Sum, List, List],
            Operator::Add | Operator::Subtract => [Sum, Sum, Product],
            Operator::Multiply | Operator::Divide | Operator::Remainder => {
                [Product, Product, Power]
            }
            Operator::Power => [Atom, Power, Power],
        };
        Phrase::between(left, operator.sign(), right, levels)
    }

    /// `(x + y) + 1`, whose brackets show what the successor is of.
    pub(super) fn successors(inner: Phrase, times: Phrase) -> Phrase {
        Phrase::between(inner, "+", times, [Level::Product, Level::Sum, Level::Product])
    }

    pub(super) fn comparison(left: Phrase, sign: &str, right: Phrase) -> Phrase {
        Phrase::between(left, sign, right, [Level::List, Level::Comparison, Level::List])
    }

    /// The levels are those of the left side, the whole and the right side.
    fn between(
        left: Phrase,
        sign: &str,
        right: Phrase,
        [before, level, after]: [Level; 3],
    ) -> Phrase {
        let pieces =
            vec![Piece::Left(before, left), text(format!(" {sign} ")), Piece::Last(after, right)];
        Phrase(Rc::new(Layout { level, reach: Reach::Nothing, pieces }))
    }

    pub(super) fn negation(sign: &str, operand: Phrase) -> Phrase {
        // `not (a + b) * c > d` would be read as a call of `not` on `a + b`.
        let level = if operand.text(2).starts_with('(') { Level::Atom } else { Level::Not };
        let pieces = vec![text(sign), Piece::Last(level, operand)];
        Phrase(Rc::new(Layout { level: Level::Not, reach: Reach::Nothing, pieces }))
    }

    /// The phrase as it must be written before ` = …`, so that what follows is no part of it.
    pub fn closed_off(self) -> Phrase {
        Phrase::atom(vec![Piece::Left(Level::List, self)])
    }

    /// Its text, cut with an ellipsis after `limit` bytes.
    pub fn text(&self, limit: usize) -> String {
        let mut out = String::new();
        self.write(&mut out, Level::Or, None, limit);
        if out.len() > limit {
            out.truncate(out.floor_char_boundary(limit));
            out.push('…');
        }
        out
    }

    /// `next` is the least reach that would take in the text after it.
    fn write(&self, out: &mut String, least: Level, mut next: Option<Reach>, limit: usize) {
        let Layout { level, reach, pieces } = &*self.0;
        let has_brackets = *level < least || next.is_some_and(|next| *reach >= next);
        if has_brackets {
            out.push('(');
            next = None;
        }
        for piece in pieces {
            match piece {
                _ if out.len() > limit => return,
                Piece::Text(text) => *out += text,
                Piece::Closed(part) => part.write(out, Level::Or, None, limit),
                Piece::Left(level, part) => part.write(out, *level, Some(Reach::Operators), limit),
                Piece::Arm(part) => part.write(out, Level::Or, Some(Reach::Arms), limit),
                Piece::Last(level, part) => part.write(out, *level, next, limit),
            }
        }
        if has_brackets {
            out.push(')');
        }
    }
}
