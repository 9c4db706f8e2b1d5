//! The listing of a lesson, cut into sections that the page can fold, with each statement's ASCII
//! form beside it.

use super::Origin;
use crate::listing::{Class, Line, lines};
use crate::run::Guide;
use prstv_stv::{Notation, Printer};
use serde::Serialize;
use std::collections::BTreeMap;

/// Consecutive lines of one phase and one function.
#[derive(Serialize)]
pub struct Section {
    title: String,
    lines: Vec<Line>,
    /// For each line. One of a written program has that of its first statement in the user's file.
    numbers: Vec<Option<usize>>,
    /// By the number of the statement, where that differs from the paper's notation.
    ascii: BTreeMap<usize, String>,
}

pub fn sections(guide: &Guide<'_>, origin: Origin<'_>) -> Vec<Section> {
    let statement_lines = origin.statement_lines(guide.program);
    let [paper, ascii] = [Notation::Paper, Notation::Ascii].map(|n| Printer::new(guide.program, n));
    let start = |title: String| Section {
        title,
        numbers: Vec::new(),
        lines: Vec::new(),
        ascii: BTreeMap::new(),
    };
    let (mut sections, mut section, mut part) = (Vec::new(), start("declarations".into()), None);
    for (line, number) in lines(&paper.listing()).into_iter().zip(1..) {
        if let Some(first) = line.tokens.iter().find(|token| token.statement.is_some())
            && let Some(site) = first.statement.map(|statement| guide.sites[statement])
            && let own = Some((site.phase, site.source.map(|source| source.function)))
            // A section begins with a comment, which says what it is for.
            && (part.is_none() || part != own && first.class == Class::Comment)
        {
            let phase = &guide.phases[site.phase];
            let is_new_phase = part.is_none_or(|(before, _)| before < site.phase);
            let title = match (first.class, is_new_phase) {
                (_, true) if !phase.description.is_empty() => phase.description.clone(),
                (Class::Comment, _) => first.text.trim_start_matches(['%', ' ']).into(),
                _ => phase.name.clone(),
            };
            sections.push(std::mem::replace(&mut section, start(title)));
            part = own;
        }
        for number in line.tokens.iter().filter_map(|token| token.statement) {
            let statement = guide.sites[number].statement;
            if ascii.heading(statement) != paper.heading(statement) {
                section.ascii.insert(number, ascii.heading(statement));
            }
        }
        let first_statement = line.tokens.iter().find_map(|token| token.statement);
        section.numbers.push(match origin {
            Origin::Translated(..) => Some(number),
            Origin::Written(_) => first_statement.map(|statement| statement_lines[statement]),
        });
        section.lines.push(line);
    }
    sections.push(section);
    sections.retain(|section| !section.lines.is_empty());
    sections
}
