//! A printed program cut into lines and tokens, for the formats that set keywords and comments
//! apart.

use crate::markup::{Wrapping, render};
use minijinja::context;
use prstv_stv::{Listing, Notation, Printer, Program, quote};
use serde::Serialize;
use std::ops::Range;

#[derive(Clone, Debug, Serialize)]
pub struct Line {
    pub indent: usize,
    pub tokens: Vec<Token>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Token {
    pub class: Class,
    pub text: String,
    /// The number of the statement that it is part of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub statement: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Class {
    Keyword,
    Comment,
    /// Names and signs.
    Plain,
}

/// The program as the paper sets one: bold keywords, typewriter names and slanted comments.
pub fn latex_listing(program: &Program, wrapping: Wrapping) -> String {
    let lines = lines(&Printer::new(program, Notation::Paper).listing());
    render("listing.tex", context! { lines, wrapping })
}

pub fn lines(listing: &Listing) -> Vec<Line> {
    let mut places = listing.places.iter().enumerate().peekable();
    let mut offset = 0;
    let cut = |whole: &str| {
        let mut rest = whole.trim_start_matches(' ').trim_end_matches('\n');
        let indent = whole.len() - whole.trim_start_matches(' ').len();
        let (mut at, mut tokens) = (offset + indent, Vec::<Token>::new());
        while !rest.is_empty() {
            let (class, length) = first_token(rest);
            // A semicolon goes with its statement, so that no line breaks between them.
            let end = |place: &Range<usize>| place.end + usize::from(rest.starts_with(';'));
            while places.next_if(|(_, place)| end(place) <= at).is_some() {}
            let statement = places.peek().filter(|(_, place)| place.start <= at).map(|&(n, _)| n);
            match tokens.last_mut() {
                Some(last) if (last.class, last.statement) == (class, statement) => {
                    last.text += &rest[..length]
                }
                _ => tokens.push(Token { class, text: rest[..length].into(), statement }),
            }
            (at, rest) = (at + length, &rest[length..]);
        }
        offset += whole.len();
        Line { indent, tokens }
    };
    listing.text.split_inclusive('\n').map(cut).collect()
}

/// Text in no language that we know.
pub fn plain_lines(text: &str) -> Vec<Line> {
    let token = |line: &str| Token { class: Class::Plain, text: line.into(), statement: None };
    text.lines().map(|line| Line { indent: 0, tokens: vec![token(line)] }).collect()
}

fn first_token(text: &str) -> (Class, usize) {
    let in_name = |c: char| c.is_alphanumeric() || "_'.".contains(c);
    match text.chars().next() {
        Some('%') | None => (Class::Comment, text.len()),
        Some('`') => (Class::Plain, text[1..].find('`').map_or(text.len(), |end| end + 2)),
        Some(c) if c.is_ascii_lowercase() => {
            let word = text.split(|c| !in_name(c)).next().unwrap_or(text);
            // A name that needs backquotes has them, so what needs them and lacks them is a keyword.
            (if quote(word) == word { Class::Plain } else { Class::Keyword }, word.len())
        }
        Some(c) if in_name(c) => (Class::Plain, text.find(|c| !in_name(c)).unwrap_or(text.len())),
        Some(c) => (Class::Plain, c.len_utf8()),
    }
}
