//! Name a definition's scheme of recursion.

use super::attempt::{Attempt, Posed};
use super::invention;
use super::sheet::{Block, code, message, paragraph, plain, verbatim};
use itertools::Itertools;
use prstv_driver::Project;
use prstv_schemes::Scheme;

const MEANINGS: [(Scheme, &str); 9] = [
    (Scheme::Explicit, "there is no recursion"),
    (
        Scheme::Plain,
        "each call is on an immediate subterm of one argument, and the other arguments are unchanged",
    ),
    (
        Scheme::Fixed,
        "the calls are on deeper subterms, or functions call each other, and the other arguments are unchanged",
    ),
    (Scheme::Substitution, "one argument shrinks at each call, and the others may change"),
    (Scheme::Combined, "no one argument shrinks at every call, but several shrink between them"),
    (
        Scheme::Ranked,
        "a number computed from the arguments, such as their difference, falls at each call",
    ),
    (
        Scheme::Lexicographic,
        "one of several such numbers falls while those before it do not rise, and the calls do not nest",
    ),
    (Scheme::Measure, "a declared measure bounds how deep the calls nest"),
    (Scheme::Other, "none of the schemes applies, so the function is not translated"),
];

pub fn glossary() -> Vec<Block> {
    let rows = MEANINGS.iter().map(|(scheme, meaning)| vec![code(scheme.name()), plain(meaning)]);
    vec![
        paragraph(
            "From the easiest to the hardest. A function has the first that fits it, or that of a \
             function that it calls, if that is harder.",
            &[],
        ),
        Block::Table { heads: vec!["scheme", "when"], rows: rows.collect() },
    ]
}

pub fn pose(attempt: &mut Attempt<'_>) -> Option<Posed> {
    let (definition, subject) = if attempt.invents() && attempt.random.bool() {
        let (name, text) = invention::recursion(attempt.random, attempt.level);
        attempt.invented(text, name)?
    } else {
        let easiest = [Scheme::Explicit, Scheme::Plain, Scheme::Fixed][attempt.level.number() - 1];
        let takes_any = !attempt.is_choosy();
        attempt.borrowed(|scheme| scheme >= easiest || takes_any)?
    };
    let Project { definitions, analysis, .. } = &definition.project;
    let (name, placement) = (&definition.function().name, &analysis[definition.id]);
    let (scheme, meaning) = MEANINGS.iter().find(|(scheme, _)| *scheme == placement.scheme)?;
    let hardest = &definitions[placement.hardest].name;
    let mut wording = match placement.hardest == definition.id {
        true => format!("The scheme is §. In §, {meaning}."),
        false => {
            format!("The scheme is §, through the function § that it needs. There, {meaning}.")
        }
    };
    match analysis.shrinking(placement.hardest) {
        [] => {}
        [one] => wording += &format!(" The recursion is on argument {}.", one + 1),
        several => {
            let numbers = several.iter().map(|at| at + 1).join(" and ");
            wording += &format!(" The recursion is on arguments {numbers}.");
        }
    }
    let mut answer = vec![paragraph(&wording, &[scheme.name(), hardest])];
    let refusal = analysis.refusal(definitions, definition.id);
    let reason = refusal.map(|refusal| message(&format!("The reason: {}.", refusal.message)));
    answer.extend(reason.map(|words| Block::Paragraph { words }));
    let wording = "Which scheme has §, and why? The schemes are listed after the last exercise.";
    let question = vec![paragraph(wording, &[name]), verbatim(&definition.text)];
    Some(Posed { subject, question, answer })
}
