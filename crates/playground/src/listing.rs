//! The translation that follows the equations, their strict form, and the header that an exercise starts from.

use crate::editing::colours;
use crate::failure::{Outcome, Shown, notices};
use crate::replies::{self, Link};
use crate::work::Work;
use itertools::Itertools;
use prstv_driver::{Loaded, Means, Memory, Workspace};
use prstv_editor::Document;
use prstv_expand::FunctionId;
use prstv_stv::{Declaration, Listing, Notation, Printer, statements};
use prstv_syntax::Span;
use prstv_translate::{Options, Part, Translation};
use std::collections::BTreeMap;

/// Colouring a longer listing would hold up the next key.
const MOST_COLOURED_BYTES: usize = 200_000;

pub fn translate(work: &Work, workspace: &Workspace) -> Outcome<replies::Listing> {
    let Loaded { project, sources, .. } = &workspace.loaded;
    let function = work.function(project)?;
    let translation = project.translate(function, work.options()).shown(sources)?;
    let listing = Printer::new(&translation.program, Notation::Paper).listing();
    let coloured = if listing.text.len() <= MOST_COLOURED_BYTES { &listing.text[..] } else { "" };
    Ok(replies::Listing {
        function: project.definitions[function].label.clone(),
        style: translation.style.name(),
        colours: colours(&Document::open("listing.stv", coloured, &Memory::default())),
        links: links(&workspace.loaded, function, &translation, &listing),
        notices: notices(project.open_sorts(&[function]).shown(sources)?, sources),
        text: listing.text,
    })
}

/// For each equation in the file of `function`, its lines and those of its code.
fn links(
    Loaded { project, sources, .. }: &Loaded,
    function: FunctionId,
    translation: &Translation,
    listing: &Listing,
) -> Vec<Link> {
    let file = project.definitions[function].span.file;
    let mut code: BTreeMap<Span, Vec<usize>> = BTreeMap::new();
    for (statement, line) in statements(&translation.program.body).zip(listing.line_numbers()) {
        if let Some(source) = translation.map.provenance(statement).source
            && let Part::Equation(at) = source.part
            && let span = project.definitions[source.function].equations()[at].span
            && span.file == file
        {
            code.entry(span).or_default().push(line);
        }
    }
    let link = |(span, lines): (Span, Vec<usize>)| {
        let equation = (sources.line(span)..=sources.line(span.after())).collect_vec();
        Link { equation, code: lines.into_iter().dedup().collect() }
    };
    code.into_iter().map(link).collect()
}

/// The sorts, inputs and output of the chosen function, as its translation declares them.
pub fn starter(work: &Work, workspace: &Workspace) -> Outcome<String> {
    let Loaded { project, sources, .. } = &workspace.loaded;
    let options = Options { style: None, ..work.options() };
    let mut program = project.translate(work.function(project)?, options).shown(sources)?.program;
    program.body.clear();
    program.header.retain(|line| {
        line.declaration.as_ref().is_some_and(|it| !matches!(it, Declaration::Identifiers(_)))
    });
    let header = Printer::new(&program, Notation::Paper).listing().text;
    Ok(format!("{header}\n% Declare your own identifiers, and write your program, below.\n"))
}

pub fn strict_form(work: &Work) -> Outcome<String> {
    let Loaded { project, sources, .. } = &work.load()?;
    Ok(project.strict_form(work.function(project)?, Means::Recurrence).shown(sources)?.text())
}
