//! Write the STV program for a recurrence.

use super::attempt::{Attempt, Posed};
use super::sheet::{bare_listing, paragraph, verbatim};
use super::specimen::Specimen;
use prstv_algebra::quote;
use prstv_syntax::shell_word;
use prstv_verify::{Author, Verdict};

pub fn pose(attempt: &mut Attempt<'_>) -> Option<Posed> {
    let Specimen { definition, program, .. } = Specimen::drawn(attempt)?;
    let report = definition.oracle()?.compare(&definition.fitted(&program)?, Author::User);
    if report.verdict() != Verdict::Passed {
        return None;
    }
    let (name, number) = (&definition.function().name, attempt.number);
    let (source, answer) = (format!("exercise{number}.pr"), format!("answer{number}.stv"));
    // In its backquotes, a name such as `-half` cannot be taken for an option.
    let function = shell_word(&quote(name));
    let command = format!("prstv verify {source} {function} --against {answer}");
    let question = vec![
        paragraph(
            "Write an STV program that computes §. Every loop needs a legal variant.",
            &[name],
        ),
        verbatim(&definition.text),
        paragraph(
            "Declare an § for each argument, in order, and one §. To mark your work, save the \
             definitions as § and your program as §, and run:",
            &["input", "output", &source, &answer],
        ),
        verbatim(&command),
    ];
    let wording = format!(
        "One solution. It agrees with the equations on the {} smallest inputs.",
        report.agreed
    );
    Some((question, vec![paragraph(&wording, &[]), bare_listing(&program)]))
}
