//! How the user wrote what the expansion has changed, so that it can be shown in those terms.

use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_syntax::Span;

/// The most bytes of a lambda's text that stand for it in a message.
const LONGEST_LABEL: usize = 60;

#[derive(Clone, Debug, Default)]
pub struct Written {
    /// The sorts of its parameters and its result, if they mention a sort parameter or a function.
    pub general_sorts: Option<(Vec<String>, String)>,
    /// The sort parameters that nothing fixes, each with the sort that was taken for it.
    pub open_sorts: Vec<(String, SortId)>,
    /// If so, this copy calls stand-ins for those functions. It serves only to check the equations.
    pub takes_function: bool,
    pub stands_for: StandsFor,
    /// How a call is written, if not as the name and the arguments.
    pub(crate) call: Option<CallForm>,
}

/// What a function is in the user's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum StandsFor {
    #[default]
    NamedFunction,
    Operator,
    Lambda,
    /// It tests a pattern of a `case` or a `let`, or takes a part out of one.
    Pattern,
}

#[derive(Clone, Debug)]
pub struct CallForm {
    /// The text of a call, in which `{0}`, `{1}`, … stand for the operands.
    pub pieces: Vec<Piece>,
    pub operands: Vec<Operand>,
}

#[derive(Clone, Debug)]
pub enum Piece {
    Text(String),
    /// An operand, by its position.
    Operand(usize),
}

/// An argument of a call as it is written.
#[derive(Clone, Debug)]
pub enum Operand {
    /// The argument of the expanded call at this position.
    Argument(usize),
    /// The function that the copy was made for.
    Function(String),
}

impl Written {
    pub fn has_call_form(&self) -> bool {
        self.call.is_some()
    }

    /// The call on these arguments, unless it is written as a name and all of its arguments.
    pub fn call_text(&self, arguments: &[String]) -> Option<String> {
        let CallForm { pieces, operands } = self.call.as_ref()?;
        let operands = operands.iter().map(|operand| match operand {
            Operand::Argument(at) => arguments[*at].as_str(),
            Operand::Function(text) => text,
        });
        Some(fill(pieces, &operands.collect_vec()))
    }

    /// How many arguments the user writes, if that is not how many the expanded call has.
    pub fn arity(&self) -> Option<usize> {
        self.call.as_ref().map(|form| form.operands.len())
    }

    /// Where the user writes the argument at this position; `None` for a variable that a lambda
    /// captured.
    pub fn position(&self, argument: usize) -> Option<usize> {
        let Some(form) = &self.call else { return Some(argument) };
        form.operands
            .iter()
            .position(|each| matches!(each, Operand::Argument(at) if *at == argument))
    }
}

/// The pieces of a built-in text such as `{0} + {1}`.
pub fn pieces_of(template: &str) -> Vec<Piece> {
    let piece = |(at, text): (usize, &str)| match text.parse() {
        Ok(operand) if at % 2 == 1 => Piece::Operand(operand),
        _ => Piece::Text(text.into()),
    };
    template.split(['{', '}']).enumerate().map(piece).collect()
}

/// The pieces of `sum[k < n] k * k`, if the operator's function is a lambda such as `k => k * k`.
pub fn bounded(operator: &str, operands: &[Operand]) -> Option<Vec<Piece>> {
    let [Operand::Function(lambda), _] = operands else { return None };
    let (variable, body) = lambda.split_once(" => ")?;
    let opening = Piece::Text(format!("{operator}[{variable} < "));
    Some(vec![opening, Piece::Operand(1), Piece::Text(format!("] {body}"))])
}

/// The pieces of `head(a, b, …)`.
pub fn application(head: &str, operands: usize) -> Vec<Piece> {
    let mut pieces = vec![Piece::Text(head.into())];
    for at in 0..operands {
        pieces.extend([Piece::Text(if at == 0 { "(" } else { ", " }.into()), Piece::Operand(at)]);
    }
    if operands > 0 {
        pieces.push(Piece::Text(")".into()));
    }
    pieces
}

/// An operand gets brackets if it has an operator of its own and no comma or bracket closes it off.
pub fn fill(pieces: &[Piece], operands: &[&str]) -> String {
    let mut text = String::new();
    for piece in pieces {
        match *piece {
            Piece::Text(ref fixed) => text += fixed,
            Piece::Operand(at) => {
                let is_closed_off =
                    text.ends_with(['(', '[']) || text.ends_with(", ") || text.ends_with(" < ");
                if is_closed_off || !has_outer_space(operands[at]) {
                    text += operands[at];
                } else {
                    text += &format!("({})", operands[at]);
                }
            }
        }
    }
    text
}

fn has_outer_space(text: &str) -> bool {
    let mut depth = 0;
    text.chars().any(|c| {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' => depth -= 1,
            _ => {}
        }
        c == ' ' && depth == 0
    })
}

/// The text at `span` on one line, without comments, and with `…` for the `omitted` places in it.
pub fn one_line(source: &str, span: Span, omitted: &[Span]) -> String {
    let (mut text, mut next) = (String::new(), span.start);
    for gap in omitted.iter().sorted().filter(|gap| gap.end <= span.end) {
        if gap.start < next {
            continue;
        }
        let before = without_comments(&source[next as usize..gap.start as usize]);
        if !(text.ends_with('…') && before.trim() == "|") {
            text += &before;
            text.push('…');
        }
        next = gap.end;
    }
    text + &without_comments(&source[next as usize..span.end as usize])
}

/// The start of the text at `span`, as a name for it.
pub fn label(source: &str, span: Span) -> String {
    let text = &source[span.range()];
    let end = text.floor_char_boundary(LONGEST_LABEL);
    without_comments(&text[..end]) + if end < text.len() { "…" } else { "" }
}

/// Also makes each run of white space one space.
fn without_comments(source: &str) -> String {
    let (mut text, mut closing) = (String::new(), None);
    for c in source.chars() {
        match (closing, c) {
            (Some('\n'), '\n') => closing = None,
            (Some('\n'), _) => continue,
            (Some(end), _) if c == end => closing = None,
            (None, '#') => {
                closing = Some('\n');
                continue;
            }
            (None, '"' | '`') => closing = Some(c),
            (None, '“') => closing = Some('”'),
            _ => {}
        }
        if closing.is_some() || !c.is_whitespace() {
            text.push(c);
        } else if !text.ends_with(' ') {
            text.push(' ');
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::{application, fill, one_line, pieces_of};
    use prstv_syntax::{Sources, Span};

    #[test]
    fn an_operand_gets_brackets_only_where_it_needs_them() {
        assert_eq!(fill(&pieces_of("{0} * {1}"), &["f(a, b)", "y + 1"]), "f(a, b) * (y + 1)");
        assert_eq!(fill(&application("f", 2), &["x => x", "y + 1"]), "f(x => x, y + 1)");
    }

    #[test]
    fn an_equation_loses_its_comments_and_the_arms_that_do_not_apply() {
        let source = "f(x) = case x of # note\n  | a -> 0\n  | b -> 1\n  | `#` -> 2";
        let file = Sources::default().add("", source);
        let place = |part: &str| {
            let start = source.find(part).unwrap();
            Span::new(file, start..start + part.len())
        };
        let text = one_line(source, place(source), &[place("b -> 1"), place("a -> 0")]);
        assert_eq!(text, "f(x) = case x of | … | `#` -> 2");
    }
}
