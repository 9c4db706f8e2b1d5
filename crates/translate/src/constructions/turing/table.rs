//! Reads a Turing machine in the five-column form: `state read write move next`.

use prstv_syntax::{Diagnostic, Diagnostics, FileId, Span, count};
use rustc_hash::FxHashMap;

pub const BLANK: char = '_';
const FORM: &str =
    "a rule is `state read write move next`, such as `a 1 _ r b`; `;` starts a comment";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Left,
    Right,
    Stay,
}

/// `None` is a `*`: any state or symbol on the left, an unchanged one on the right.
#[derive(Debug)]
pub struct Rule<'a> {
    pub state: Option<&'a str>,
    pub read: Option<char>,
    pub write: Option<char>,
    pub motion: Move,
    pub next: Option<&'a str>,
    pub text: String,
    pub span: Span,
}

/// The rules in order. There is one at least, and no two have the same left side.
pub fn read_rules(file: FileId, text: &str) -> Result<Vec<Rule<'_>>, Diagnostics> {
    let span = |part: &str| {
        let start = part.as_ptr() as usize - text.as_ptr() as usize;
        Span::new(file, start..start + part.len())
    };
    let (mut rules, mut diagnostics) = (Vec::new(), Diagnostics::default());
    let mut earlier = FxHashMap::default();
    for line in text.lines().map(|line| line.split(';').next().unwrap_or(line).trim()) {
        match read_rule(line, &span) {
            _ if line.is_empty() => {}
            Ok(rule) => match earlier.insert((rule.state, rule.read), span(line)) {
                None => rules.push(rule),
                Some(first) => diagnostics.push(
                    Diagnostic::fault("there is already a rule for this state and symbol")
                        .at(span(line))
                        .also(first, "the first is here")
                        .hint("a transducer is deterministic: remove one of the two"),
                ),
            },
            Err(fault) => diagnostics.push(fault),
        }
    }
    if !diagnostics.has_errors() && rules.iter().all(|rule| rule.state.is_none()) {
        let fault = Diagnostic::fault("no rule names a state to start in");
        diagnostics.push(fault.at(Span::new(file, 0..0)).hint(FORM));
    }
    if diagnostics.has_errors() { Err(diagnostics) } else { Ok(rules) }
}

fn read_rule<'a>(line: &'a str, span: &impl Fn(&str) -> Span) -> Result<Rule<'a>, Diagnostic> {
    let columns: Vec<&str> = line.split_whitespace().collect();
    // Some simulators mark a breakpoint with a last `!`.
    let (&[state, read, write, motion, next] | &[state, read, write, motion, next, "!"]) =
        &columns[..]
    else {
        let fault = format!("this rule has {}, not 5", count(columns.len(), "column"));
        return Err(Diagnostic::fault(fault).at(span(line)).hint(FORM));
    };
    if let Some(column) = columns.iter().find(|column| column.contains(['`', '"'])) {
        let fault = Diagnostic::fault("a state or a symbol cannot hold a quote or a backquote");
        return Err(fault.at(span(column)).hint("use another character"));
    }
    let symbol = |column: &str| match column.parse() {
        Ok(symbol) => Ok(Some(symbol).filter(|&symbol| symbol != '*')),
        Err(_) => Err(Diagnostic::fault(format!("the symbol `{column}` is not one character"))
            .at(span(column))
            .hint("write `_` for the blank, and `*` for any symbol or an unchanged one")),
    };
    let motion = match motion {
        "l" | "L" => Move::Left,
        "r" | "R" => Move::Right,
        "*" => Move::Stay,
        _ => {
            let fault = Diagnostic::fault(format!("`{motion}` is not a move")).at(span(motion));
            return Err(fault.hint("write `l` for left, `r` for right, or `*` to stay"));
        }
    };
    let [state, next] = [state, next].map(|name| Some(name).filter(|&name| name != "*"));
    Ok(Rule {
        state,
        read: symbol(read)?,
        write: symbol(write)?,
        motion,
        next,
        text: columns[..5].join(" "),
        span: span(line),
    })
}
