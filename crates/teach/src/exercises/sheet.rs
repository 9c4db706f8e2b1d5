//! What a sheet is made of, whatever its format.

use crate::listing::{Line, lines, plain_lines};
use crate::markup::{Wrapping, render};
use crate::picture::Figure;
use crate::run::Word;
use itertools::Itertools;
use minijinja::context;
use prstv_stv::{Notation, Printer, Program};
use prstv_syntax::Diagnostic;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SheetFormat {
    Markdown,
    Latex(Wrapping),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Questions,
    Solutions,
    /// The solutions follow all the questions.
    Both,
}

#[derive(Serialize)]
pub struct Sheet {
    pub(super) seed: u64,
    pub(super) exercises: Vec<Exercise>,
    /// The schemes with their meanings, if a question needs them.
    pub(super) schemes: Vec<Block>,
    /// For the teacher: how the sheet falls short of what was asked for.
    #[serde(skip)]
    pub remarks: Vec<Diagnostic>,
}

#[derive(Serialize)]
pub struct Exercise {
    pub kind: &'static str,
    pub title: &'static str,
    pub level: usize,
    pub question: Vec<Block>,
    pub answer: Vec<Block>,
}

pub type Text = Vec<Word>;

#[derive(Serialize)]
#[serde(tag = "is", rename_all = "lowercase")]
pub enum Block {
    Paragraph {
        words: Text,
    },
    Code {
        text: String,
        lines: Vec<Line>,
    },
    /// Its lines are numbered, since questions and answers refer to them.
    Program {
        text: String,
        lines: Vec<Line>,
    },
    /// Its last column may be a sentence.
    Table {
        heads: Vec<&'static str>,
        rows: Vec<Vec<Text>>,
    },
    /// Markdown has no figures, so a table or a sentence must say the same.
    Figure {
        figure: Figure,
    },
}

impl Sheet {
    pub fn render(&self, format: SheetFormat, part: Part) -> String {
        let (questions, solutions) = (part != Part::Solutions, part != Part::Questions);
        match format {
            SheetFormat::Markdown => {
                render("sheet.md", context! { sheet => self, questions, solutions })
            }
            SheetFormat::Latex(wrapping) => {
                render("sheet.tex", context! { sheet => self, questions, solutions, wrapping })
            }
        }
    }
}

/// Our own `wording`, with a piece of code for each `§` in it.
pub fn text(wording: &str, code: &[&str]) -> Text {
    let prose = wording.split('§').map(|part| Word::Prose(part.into()));
    prose.interleave(code.iter().map(|&piece| Word::Code(piece.into()))).collect()
}

pub fn paragraph(wording: &str, code: &[&str]) -> Block {
    Block::Paragraph { words: text(wording, code) }
}

/// One of the tool's own messages, which has its code in backquotes.
pub fn message(wording: &str) -> Text {
    wording
        .split('`')
        .zip([plain, code].into_iter().cycle())
        .flat_map(|(piece, kind)| kind(piece))
        .filter(|word| *word != Word::Code(String::new()))
        .collect()
}

pub fn plain(cell: impl ToString) -> Text {
    vec![Word::Prose(cell.to_string())]
}

pub fn code(cell: impl ToString) -> Text {
    vec![Word::Code(cell.to_string())]
}

pub fn verbatim(text: &str) -> Block {
    Block::Code { text: text.into(), lines: plain_lines(text) }
}

/// A program to copy out, and so without the numbers of its lines.
pub fn bare_listing(program: &Program) -> Block {
    let listing = Printer::new(program, Notation::Paper).listing();
    Block::Code { lines: lines(&listing), text: listing.text }
}

pub fn listing(program: &Program) -> Block {
    let listing = Printer::new(program, Notation::Paper).listing();
    let number =
        |(line, number): (&str, usize)| format!("{number:>3}  {line}").trim_end().to_owned();
    let text = listing.text.lines().zip(1..).map(number).join("\n");
    Block::Program { text, lines: lines(&listing) }
}
