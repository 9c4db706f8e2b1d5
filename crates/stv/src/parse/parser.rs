//! The parser's state, and the steps that both the header and the body are read with.

use crate::lexer::{KEYWORDS, Token};
use crate::{Notation, Program};
use logos::Logos;
use prstv_syntax::{
    Diagnostic, Diagnostics, FileId, Span, admit_nesting, name_of_token, stray_fence, too_deep,
};
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

#[derive(Clone, Copy)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    /// How many line ends precede it: 0 on the same line, 2 or more after a blank line.
    pub newlines: usize,
}

/// The error of a parsing function. It carries nothing, since the fault is already in the
/// diagnostics.
pub struct Reported;

pub type Parsed<T> = Result<T, Reported>;

pub struct Parser<'a> {
    text: &'a str,
    lexer: logos::Lexer<'a, Token>,
    pub current: Lexeme,
    pub previous: Lexeme,
    /// Comments that were passed and are not yet placed in the program.
    pub comments: VecDeque<Lexeme>,
    depth: usize,
    pub notation: Notation,
    pub program: Program,
    pub diagnostics: Diagnostics,
    /// Names whose faults have been reported. Using one again is no new fault.
    pub damaged: FxHashSet<String>,
    /// Whether a line of the header could not be read.
    pub is_header_damaged: bool,
}

impl<'a> Parser<'a> {
    /// A parser that stands at the first token of `text`.
    pub fn new(file: FileId, text: &'a str) -> Parser<'a> {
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
            damaged: FxHashSet::default(),
            is_header_damaged: false,
        };
        parser.advance();
        parser
    }

    pub fn advance(&mut self) {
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

    /// The token that comes `ahead` tokens after the current one, from 1. Comments do not count.
    pub fn peek(&self, ahead: usize) -> Lexeme {
        let tokens = self.lexer.clone().spanned();
        let mut code = tokens.filter(|(token, _)| *token != Ok(Token::Comment));
        let Some((token, range)) = code.nth(ahead - 1) else {
            return Lexeme { token: Token::End, span: self.current.span.after(), newlines: 0 };
        };
        let newlines = self.text[self.current.span.end as usize..range.start].matches('\n').count();
        let span = Span::new(self.current.span.file, range);
        Lexeme { token: token.unwrap_or(Token::Unknown), span, newlines }
    }

    pub fn spelling(&self, lexeme: Lexeme) -> &'a str {
        self.text.get(lexeme.span.range()).unwrap_or("")
    }

    /// What stands before `lexeme` on its line, and what stands after it.
    pub fn line_around(&self, lexeme: Lexeme) -> (&'a str, &'a str) {
        let range = lexeme.span.range();
        let before = self.text[..range.start].rsplit('\n').next();
        (before.unwrap_or(""), self.text[range.end..].lines().next().unwrap_or(""))
    }

    /// Notes that the declaration from the byte `start` up to here has failed.
    pub fn damage_names_since(&mut self, start: usize) {
        let text = &self.text[start..(self.previous.span.end as usize).max(start)];
        let names = Token::lexer(text).spanned().filter(|(token, _)| *token == Ok(Token::Name));
        self.damaged.extend(names.map(|(_, range)| name_of_token(&text[range])));
        self.is_header_damaged = true;
    }

    pub fn comment_text(&self, comment: Lexeme) -> String {
        self.spelling(comment)[1..].trim_end().to_owned()
    }

    pub fn at(&self, token: Token) -> bool {
        self.current.token == token
    }

    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.at(token);
        if found {
            self.advance();
        }
        found
    }

    pub fn fail<T>(&mut self, diagnostic: Diagnostic) -> Parsed<T> {
        self.diagnostics.push(diagnostic);
        Err(Reported)
    }

    /// Reports that `wanted` is missing here. If the token found is how another language would
    /// say it, the hint gives our spelling.
    pub fn expected<T>(&mut self, wanted: &str, hint: &str) -> Parsed<T> {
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

    pub fn expect(&mut self, token: Token, wanted: &str, hint: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { self.expected(wanted, hint) }
    }

    pub fn name(&mut self, hint: &str) -> Parsed<(String, Span)> {
        self.expect(Token::Name, "a name", hint)?;
        Ok((name_of_token(self.spelling(self.previous)), self.previous.span))
    }

    pub fn separated<T>(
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

    /// Runs `inner` one level of nesting deeper. Past the limit on nesting, it reports that, and
    /// skips the rest of the file.
    pub fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if !admit_nesting(self.depth + 1) {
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
