//! Writes definitions from templates, in words that none of the program's own names clashes with.

use crate::derived::{Line, Section};
use prstv_algebra::{TERM_KEYWORDS, quote};
use prstv_stv::{Id, Program};
use prstv_syntax::FreshNames;
use rustc_hash::FxHashMap;

pub struct Writer<'a> {
    pub program: &'a Program,
    pub sections: Vec<Section>,
    taken: FreshNames,
    words: FxHashMap<String, String>,
    identifiers: Vec<String>,
}

impl<'a> Writer<'a> {
    pub fn new(program: &'a Program) -> Writer<'a> {
        let (algebra, mut taken) = (&program.algebra, FreshNames::default());
        algebra.sorts().for_each(|sort| _ = taken.take(&algebra[sort].name));
        algebra.constructors().for_each(|head| _ = taken.take(&algebra[head].name));
        let (sections, words, identifiers) = Default::default();
        let mut writer = Writer { program, sections, taken, words, identifiers };
        for id in program.vocabulary.ids() {
            let name = writer.fresh(&format!("the_{}", program.vocabulary[id].name));
            writer.identifiers.push(name);
        }
        writer
    }

    /// A name that nothing else has.
    pub fn fresh(&mut self, wanted: &str) -> String {
        quote(&self.taken.take(&wanted.replace('.', "_")))
    }

    /// The constant that stands for an identifier of the program.
    pub fn identifier(&self, id: Id) -> String {
        self.identifiers[id.index()].clone()
    }

    /// The template with each `@` replaced by the next of the `parts`, and its words respelled if need be.
    pub fn fill(&mut self, template: &str, parts: &[&str]) -> String {
        let (mut text, mut parts, mut rest) = (String::new(), parts.iter(), template);
        while let Some(first) = rest.chars().next() {
            let length =
                rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len());
            let (piece, after) = rest.split_at(if length > 0 { length } else { first.len_utf8() });
            if first == '@' {
                text += parts.next().expect("there is a part for each place");
            } else if length == 0
                || TERM_KEYWORDS.contains(&piece)
                || matches!(piece, "data" | "partial")
            {
                text += piece;
            } else {
                text += self.words.entry(piece.into()).or_insert_with(|| self.taken.take(piece));
            }
            rest = after;
        }
        text
    }

    pub fn begin(&mut self, comment: String) {
        self.sections.push(Section { comment: Some(comment), lines: Vec::new() });
    }

    pub fn line(&mut self, template: &str, parts: &[&str]) {
        let line = match template.split_once(" = ") {
            _ if template.is_empty() => Line::Blank,
            Some((left, right)) if !left.starts_with("data ") => {
                let (first, second) = parts.split_at(left.matches('@').count());
                Line::Equation([self.fill(left.trim_end(), first), self.fill(right, second)])
            }
            _ => Line::Declaration(self.fill(template, parts)),
        };
        self.sections.last_mut().expect("a section was begun").lines.push(line);
    }

    /// The list of these nodes.
    pub fn key(&mut self, nodes: &[String]) -> String {
        let last = self.fill("last", &[]);
        nodes.iter().rfold(last, |rest, node| self.fill("also(@, @)", &[node, &rest]))
    }
}
