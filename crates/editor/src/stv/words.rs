//! The tokens of a program, each with what a name in its place would be.

use prstv_stv::{Token, tokens};
use prstv_syntax::{FileId, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    NewSort,
    NewConstructor,
    Sort,
    Arity,
    /// One of those two words, on the line of an `input`.
    WithInverses,
    Identifier,
}

pub struct Word {
    pub token: Token,
    pub span: Span,
    pub place: Place,
    /// The place of a name that would come next.
    pub next: Place,
}

pub fn read(file: FileId, text: &str) -> Vec<Word> {
    let mut words: Vec<Word> = Vec::new();
    let (mut next, mut is_in_data, mut previous_end) = (Place::Identifier, false, 0);
    for (token, range) in tokens(text) {
        let is_suffix = || {
            matches!(&text[range.clone()], "with" | "inverses")
                && !text[previous_end..range.start].contains('\n')
        };
        let place =
            if next == Place::WithInverses && !is_suffix() { Place::Identifier } else { next };
        if token != Token::Comment {
            is_in_data = match token {
                Token::Data => true,
                Token::Name => is_in_data && place != Place::Identifier,
                Token::Equals
                | Token::Bar
                | Token::OpenParen
                | Token::CloseParen
                | Token::Comma => is_in_data,
                _ => false,
            };
            next = match token {
                Token::Data => Place::NewSort,
                Token::Equals | Token::Bar if is_in_data => Place::NewConstructor,
                Token::OpenParen | Token::Comma if is_in_data => Place::Sort,
                Token::Colon => Place::Sort,
                Token::Slash => Place::Arity,
                Token::Name
                    if !is_in_data && matches!(place, Place::Sort | Place::WithInverses) =>
                {
                    Place::WithInverses
                }
                _ => Place::Identifier,
            };
        }
        previous_end = range.end;
        words.push(Word { token, span: Span::new(file, range), place, next });
    }
    words
}
