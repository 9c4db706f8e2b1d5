//! Reads `.stv`. After a fault the parser skips to the next statement, so one run reports all.

mod body;
mod header;

use crate::lexer::{KEYWORDS, Token};
use crate::{Notation, Program};
use logos::Logos;
use prstv_syntax::{
    Diagnostic, Diagnostics, FileId, MAX_NESTING, Span, name_of_token, stray_fence, too_deep,
};
use std::collections::VecDeque;

/// The program in `text` and the notation that it uses. The variant rule is checked apart.
pub fn parse(file: FileId, text: &str) -> Result<(Program, Notation), Diagnostics> {
    let start = Lexeme { token: Token::End, span: Span::new(file, 0..0), newlines: 0 };
    let mut parser = Parser {
        text,
        lexer: Token::lexer(text),
        current: start,
        previous: start,
        comments: VecDeque::new(),
        depth: 0,
        notation: Notation::Ascii,
        program: Program::default(),
        diagnostics: Diagnostics::default(),
    };
    parser.advance();
    parser.header();
    parser.program.body = parser.body();
    if parser.diagnostics.has_errors() {
        return Err(parser.diagnostics);
    }
    Ok((parser.program, parser.notation))
}

#[derive(Clone, Copy)]
struct Lexeme {
    token: Token,
    span: Span,
    /// How many line ends precede it: 0 on the same line, 2 or more after a blank line.
    newlines: usize,
}

/// The fault is already in the diagnostics.
struct Reported;

type Parsed<T> = Result<T, Reported>;

struct Parser<'a> {
    text: &'a str,
    lexer: logos::Lexer<'a, Token>,
    current: Lexeme,
    previous: Lexeme,
    /// Comments that were passed and are not yet placed in the program.
    comments: VecDeque<Lexeme>,
    depth: usize,
    notation: Notation,
    program: Program,
    diagnostics: Diagnostics,
}

impl<'a> Parser<'a> {
    fn advance(&mut self) {
        self.previous = self.current;
        loop {
            let gap_start = self.lexer.span().end;
            let token = self.lexer.next().map_or(Token::End, |t| t.unwrap_or(Token::Unknown));
            let range = self.lexer.span();
            let gap = self.text.get(gap_start..range.start).unwrap_or("");
            let newlines = if gap_start == 0 { 1 } else { gap.matches('\n').count() };
            let lexeme = Lexeme { token, span: Span::new(self.current.span.file, range), newlines };
            match token {
                Token::Comment => self.comments.push_back(lexeme),
                Token::ForeignComment => self.diagnostics.push(
                    Diagnostic::fault("this is not how a comment starts in a program")
                        .at(lexeme.span)
                        .hint("start it with `%`"),
                ),
                Token::Fence => self.diagnostics.push(stray_fence(lexeme.span)),
                _ => {
                    if self.spelling(lexeme).starts_with(['↓', '↑', '⇓', '⇑', '¬', '∧', '∨'])
                    {
                        self.notation = Notation::Paper;
                    }
                    self.current = lexeme;
                    return;
                }
            }
        }
    }

    fn spelling(&self, lexeme: Lexeme) -> &'a str {
        self.text.get(lexeme.span.range()).unwrap_or("")
    }

    fn comment_text(&self, comment: Lexeme) -> String {
        self.spelling(comment)[1..].trim_end().to_owned()
    }

    fn at(&self, token: Token) -> bool {
        self.current.token == token
    }

    fn eat(&mut self, token: Token) -> bool {
        let found = self.at(token);
        if found {
            self.advance();
        }
        found
    }

    fn fail<T>(&mut self, diagnostic: Diagnostic) -> Parsed<T> {
        self.diagnostics.push(diagnostic);
        Err(Reported)
    }

    /// Reports that `wanted` is missing here. A habit from another language gets its own hint.
    fn expected<T>(&mut self, wanted: &str, hint: &str) -> Parsed<T> {
        let spelling = self.spelling(self.current);
        let hint = match self.current.token {
            Token::Unequal => "write `¬(a = b)`, or `not (a = b)`".into(),
            Token::DoubleEquals => "equality is written `a = b`".into(),
            Token::ForeignConnective | Token::Bar if wanted != "a name" => {
                "the connectives are `¬`, `∧`, `∨`, or `not`, `and`, `or`".into()
            }
            _ if wanted == "a name" && KEYWORDS.contains(&spelling) => {
                format!("`{spelling}` is a keyword; as a name it needs backquotes")
            }
            _ => hint.to_owned(),
        };
        let (found, span) = match self.current.token {
            Token::End => ("the end of the file".into(), self.previous.span.after()),
            _ => (format!("`{spelling}`"), self.current.span),
        };
        self.fail(
            Diagnostic::fault(format!("expected {wanted}, found {found}")).at(span).hint(hint),
        )
    }

    fn expect(&mut self, token: Token, wanted: &str, hint: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { self.expected(wanted, hint) }
    }

    fn name(&mut self, hint: &str) -> Parsed<(String, Span)> {
        self.expect(Token::Name, "a name", hint)?;
        Ok((name_of_token(self.spelling(self.previous)), self.previous.span))
    }

    fn separated<T>(
        &mut self,
        separator: Token,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Parses one level further in. Past the limit, the rest of the file is given up.
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= MAX_NESTING {
            self.diagnostics.push(too_deep(self.current.span));
            while !self.at(Token::End) {
                self.advance();
            }
            return Err(Reported);
        }
        self.depth += 1;
        let result = inner(self);
        self.depth -= 1;
        result
    }
}
