//! Find the fault in a mutated program.

use super::attempt::{Attempt, Posed};
use super::level::Level;
use super::sheet::{Block, code, message, paragraph, plain, text, verbatim};
use super::specimen::{Specimen, presented, steps_by_hand};
use prstv_driver::mismatch_lines;
use prstv_stv::{Notation, Printer, Program, Statement, check_variants, statements};
use prstv_verify::{Author, Found, Mutation, mutants};

pub fn pose(attempt: &mut Attempt<'_>) -> Option<Posed> {
    let (Specimen { definition, program, .. }, subject) = attempt.specimen()?;
    let seed = attempt.random.u64(..);
    let mutant = attempt.random.choice(mutants(&program, seed))?;
    let faulty = mutant.apply(&program);
    if check_variants(&faulty).has_errors() {
        return None;
    }
    let fitted = definition.fitted(&faulty)?;
    let report = definition.oracle()?.compare(&fitted, Author::User);
    // From level 2 on, the program is right on some input, so that the first try may not show it.
    if attempt.level > Level::One && report.agreed == 0 && attempt.is_choosy() {
        return None;
    }
    let mismatch = report.mismatch.as_ref()?;
    steps_by_hand(&fitted, &report.terms, &mismatch.arguments, attempt.level)?;
    let [call, expected, found] =
        mismatch_lines(&fitted, definition.function(), &report.terms, mismatch);

    let printer = Printer::new(&program, Notation::Paper);
    let heading =
        |program: &Program| Some(printer.heading(statements(&program.body).nth(mutant.statement)?));
    let listing = Printer::new(&faulty, Notation::Paper).listing();
    let lines = listing.line_numbers();
    // The solution names a place by its line and its text, so those must leave no doubt.
    let line_with = |number: usize, text: &str| {
        let line = listing.text.lines().nth(lines[number] - 1)?;
        (line.matches(text).count() == 1).then_some(lines[number])
    };
    let right = heading(&program)?;
    let mend = if mutant.mutation == Mutation::DropRevision {
        let (side, neighbour, number) = neighbour(&program, mutant.statement)?;
        let neighbour = printer.heading(neighbour);
        let line = line_with(number, &neighbour)?;
        let wording = format!("The statement § is missing {side} § on line {line}.");
        paragraph(&wording, &[&right, &neighbour])
    } else {
        let wrong = heading(&faulty)?;
        let wording = format!("On line {}, § should be §.", line_with(mutant.statement, &wrong)?);
        paragraph(&wording, &[&wrong, &right])
    };
    let mut question = vec![
        paragraph(
            "The program below should compute §, but one statement is changed or missing. Find an \
             input on which it goes wrong, and mend it.",
            &[&definition.function().name],
        ),
        verbatim(&definition.text),
    ];
    question.extend(presented(&faulty));
    let opening = text("For §, the equations give §, but the program gives ", &[&call, &expected]);
    let found = if let Found::Term(_) = mismatch.found { code(found) } else { message(&found) };
    let witness = Block::Paragraph { words: [opening, found, plain(".")].concat() };
    Some(Posed { subject, question, answer: vec![witness, mend] })
}

/// A statement next to a dropped one in its block: on which side of it the gap is, and its number
/// once the other is gone.
fn neighbour(program: &Program, dropped: usize) -> Option<(&'static str, &Statement, usize)> {
    let all: Vec<&Statement> = statements(&program.body).collect();
    let mut blocks = all.iter().flat_map(|statement| statement.blocks()).chain([&program.body]);
    let (block, at) = blocks.find_map(|block| {
        Some((block, block.iter().position(|statement| std::ptr::eq(statement, all[dropped]))?))
    })?;
    let is_revision =
        |statement: &&Statement| statement.is_code() && statement.blocks().count() == 0;
    match at.checked_sub(1).map(|before| &block[before]).filter(is_revision) {
        Some(before) => Some(("after", before, dropped - 1)),
        None => Some(("before", block.get(at + 1).filter(|next| next.is_code())?, dropped)),
    }
}
