//! Write the STV program for a recurrence.

use super::attempt::{Attempt, Posed};
use super::sheet::{bare_listing, paragraph, verbatim};
use super::specimen::{Source, Specimen};
use itertools::Itertools;
use prstv_algebra::quote;
use prstv_stv::{Notation, Printer, Program};
use prstv_syntax::shell_word;
use prstv_verify::{Author, Verdict};

pub fn pose(attempt: &mut Attempt<'_>) -> Option<Posed> {
    let (Specimen { definition, program, source }, subject) = attempt.specimen()?;
    let report = definition.oracle()?.compare(&definition.fitted(&program)?, Author::User);
    if report.verdict() != Verdict::Passed {
        return None;
    }
    let (name, number) = (&definition.function().name, attempt.number());
    let (equations, answer) = (format!("exercise{number}.pr"), format!("answer{number}.stv"));
    // In its backquotes, a name such as `-half` cannot be taken for an option.
    let function = shell_word(&quote(name));
    let command = format!("prstv verify {equations} {function} --against {answer} --require-stv");
    let declarations = interface(&program);
    let opening = format!("You may begin with {}.", vec!["§"; declarations.len()].join(", "));
    let question = vec![
        paragraph(
            "Write an STV program that computes §. Every loop needs a legal variant.",
            &[name],
        ),
        verbatim(&definition.text),
        paragraph(&opening, &declarations.iter().map(String::as_str).collect_vec()),
        paragraph(
            "To mark your work, save the definitions as § and your program as §, and run:",
            &[&equations, &answer],
        ),
        verbatim(&command),
    ];
    let method = match source {
        Source::Recipe(topic) => topic.method(),
        Source::Translation(_) => "It is the translation, and yours may well be shorter.",
    };
    let wording = format!(
        "One solution. {method} It agrees with the equations on the {} smallest inputs.",
        report.agreed
    );
    let answer = vec![paragraph(&wording, &[]), bare_listing(&program)];
    Some(Posed { subject, question, answer })
}

/// The declarations of the sorts, the inputs and the output. They tell the student the names of
/// default sorts, and whether to ask for inverses.
fn interface(program: &Program) -> Vec<String> {
    let listing = Printer::new(program, Notation::Paper).listing().text;
    let is_wanted =
        |line: &&str| matches!(line.split(' ').next(), Some("data" | "input" | "output"));
    listing.lines().filter(is_wanted).map(|line| line.replacen("input  ", "input ", 1)).collect()
}
