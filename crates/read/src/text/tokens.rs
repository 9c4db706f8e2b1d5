//! From text to tokens, each with its place in the layout.

use crate::syntax::Kind;
use logos::Logos;
use prstv_syntax::{Diagnostic, Diagnostics, FileId, Span, stray_fence};

/// A token that is neither space nor comment.
#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub kind: Kind,
    pub span: Span,
    /// Counted from 0. A tab takes four columns.
    pub column: u32,
    pub starts_line: bool,
}

#[derive(Default)]
pub struct Tokens {
    pub code: Vec<Lexeme>,
    pub trivia: Vec<(Kind, Span)>,
}

pub fn read(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> Tokens {
    let mut tokens = Tokens::default();
    let mut lexer = Kind::lexer(text);
    let (mut column, mut starts_line) = (0, true);
    while let Some(kind) = lexer.next() {
        let mut kind = kind.unwrap_or(Kind::Unknown);
        // A line that is indented no further than the first cannot continue a term with `%`.
        let at_margin = starts_line && tokens.code.first().is_none_or(|top| column <= top.column);
        if kind == Kind::Percent && at_margin {
            let rest = lexer.remainder();
            lexer.bump(rest.find('\n').unwrap_or(rest.len()));
            kind = Kind::ForeignComment;
        }
        if kind == Kind::ForeignComment && starts_line {
            lexer.bump(rest_of_comment(lexer.slice(), lexer.remainder()));
        }
        let span = Span::new(file, lexer.span());
        match kind {
            Kind::ForeignComment => diagnostics.push(foreign_comment(span, lexer.slice())),
            Kind::Fence => diagnostics.push(stray_fence(span)),
            _ => {}
        }
        if kind.is_trivia() {
            tokens.trivia.push((kind, span));
        } else {
            tokens.code.push(Lexeme { kind, span, column, starts_line });
            starts_line = false;
        }
        for character in lexer.slice().chars() {
            match character {
                '\n' => (column, starts_line) = (0, true),
                '\t' => column += 4,
                _ => column += 1,
            }
        }
    }
    tokens
}

/// How many bytes of `rest` belong to a foreign comment with this first line, so that a comment of
/// many lines is one fault.
fn rest_of_comment(first_line: &str, rest: &str) -> usize {
    for (open, close) in [("(*", "*)"), ("/*", "*/"), ("{-", "-}")] {
        if first_line.starts_with(open) && !first_line.contains(close) {
            return rest.find(close).map_or(rest.len(), |at| at + close.len());
        }
    }
    let Some(marker) = ["--", "//", "%"].into_iter().find(|&it| first_line.starts_with(it)) else {
        return 0;
    };
    let further = rest.split('\n').skip(1).take_while(|line| line.trim_start().starts_with(marker));
    further.map(|line| 1 + line.len()).sum()
}

fn foreign_comment(span: Span, comment: &str) -> Diagnostic {
    let hint = if comment.starts_with("//") {
        "start it with `#`; the quotient of two numbers is `x / y`"
    } else {
        "start it with `#`"
    };
    Diagnostic::fault("this is not how a comment starts in a definition").at(span).hint(hint)
}

/// The tokens that start a declaration: each is first on its line, at the file's margin, and is
/// not one, such as `)` or `else`, that can only continue the line above.
pub fn declaration_starts(code: &[Lexeme]) -> Vec<usize> {
    let margin = code.iter().filter(|token| token.starts_line).map(|token| token.column).min();
    let opens = |token: &Lexeme| {
        use Kind::*;
        let continues =
            matches!(token.kind, CloseParen | CloseBracket | Bar | In | Then | Else | When);
        token.starts_line && Some(token.column) == margin && !continues
    };
    (0..code.len()).filter(|&at| at == 0 || opens(&code[at])).collect()
}
