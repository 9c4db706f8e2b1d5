//! The tokens of `.stv`, in both notations.

use logos::Logos;
use std::ops::Range;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n]+")]
pub enum Token {
    #[regex(r"[\p{Alphabetic}\p{N}_][\p{Alphabetic}\p{N}\p{M}_'.’′]*")]
    #[regex(r"`[^`\n]+`|‘[^‘’\n]+’")]
    Name,
    #[regex(r"%[^\n]*", allow_greedy = true)]
    Comment,
    /// A comment in another language's style.
    #[regex(r"(//|--|#|/\*)[^\n]*", allow_greedy = true)]
    ForeignComment,
    #[regex(r"```[^\n]*", allow_greedy = true)]
    Fence,
    #[token("data")]
    Data,
    #[token("input")]
    Input,
    #[token("output")]
    Output,
    #[token("token")]
    Tokens,
    #[token("pointer")]
    Pointers,
    #[token("function")]
    Functions,
    #[token("relation")]
    Relations,
    #[token("if")]
    If,
    #[token("else")]
    Else,
    #[token("do")]
    Do,
    #[token("drop")]
    Drop,
    #[token("new")]
    New,
    #[token("delete")]
    Delete,
    #[token("¬")]
    #[token("not")]
    Not,
    #[token("∧")]
    #[token("and")]
    And,
    #[token("∨")]
    #[token("or")]
    Or,
    #[regex("↓|<-|←|<−")]
    Down,
    #[token("↑")]
    Up,
    #[token("⇓")]
    DoubleDown,
    #[token("⇑")]
    DoubleUp,
    #[regex(":=|≔")]
    Assign,
    #[token("=")]
    Equals,
    #[token("!")]
    Bang,
    #[regex("!=|≠|<>")]
    Unequal,
    #[token("==")]
    DoubleEquals,
    #[regex(r"&&?|\|\|")]
    ForeignConnective,
    #[token("|")]
    Bar,
    #[token("/")]
    Slash,
    #[token(":")]
    Colon,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    Unknown,
    End,
}

pub const KEYWORDS: [&str; 16] = [
    "data", "input", "output", "token", "pointer", "function", "relation", "if", "else", "do",
    "drop", "new", "delete", "not", "and", "or",
];

/// Every token of `text` with its place, comments included.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    Token::lexer(text).spanned().map(|(token, range)| (token.unwrap_or(Token::Unknown), range))
}

impl Token {
    pub fn is_revision_sign(self) -> bool {
        matches!(
            self,
            Token::Down | Token::Up | Token::DoubleDown | Token::DoubleUp | Token::Assign
        )
    }

    pub fn starts_declaration(self) -> bool {
        use Token::*;
        matches!(self, Data | Input | Output | Tokens | Pointers | Functions | Relations)
    }
}
