//! Measures the verifier on generated programs with one seeded fault each.
//!
//! Whether a mutant changes behaviour cannot be decided, so a far stronger comparison stands in:
//! other seeds, ten times the inputs, and higher limits. It also counts a mutant as changed if it
//! reaches a limit on an input that the original finishes in a twentieth of it.

use crate::support::{Checked, load, message};
use itertools::Itertools;
use prstv_driver::Project;
use prstv_stv::{Limits, Notation, Printer, Program, check_variants, statements};
use prstv_translate::{Options, Style};
use prstv_verify::{Author, Mutant, Settings, mutants};
use rayon::prelude::*;
use std::path::Path;

const SUBJECTS: [(&str, Style); 16] = [
    ("add", Style::Shared),
    ("mul", Style::Shared),
    ("fib", Style::Shared),
    ("even", Style::Shared),
    ("concat", Style::Shared),
    ("remove", Style::Shared),
    ("last", Style::Shared),
    ("mirror", Style::Shared),
    ("simplify", Style::Shared),
    ("le", Style::Literal),
    ("nand", Style::Literal),
    ("add", Style::Machine),
    ("euclid", Style::Machine),
    ("merge", Style::Machine),
    ("quicksort", Style::Machine),
    ("flatten", Style::Machine),
];

const MUTANTS_A_SUBJECT: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    /// It breaks the variant rule, so it is never run.
    Illegal,
    Caught,
    /// It passes, but the stronger comparison rejects it.
    Missed,
    Unchanged,
}

pub fn measure(list_survivors: bool) -> Checked {
    let library = load(Path::new("all"), None)?;
    let mut all = Vec::new();
    for (name, style) in SUBJECTS {
        let (program, fates) = fates(&library, name, style)?;
        let printer = Printer::new(&program, Notation::Paper);
        let lines = printer.listing().line_numbers();
        for &(mutant, fate) in fates.iter().filter(|_| list_survivors) {
            if let Fate::Missed | Fate::Unchanged = fate {
                let heading = |program: &Program| {
                    statements(&program.body).nth(mutant.statement).map(|s| printer.heading(s))
                };
                let (before, after) = (heading(&program), heading(&mutant.apply(&program)));
                let change = match mutant.mutation {
                    prstv_verify::Mutation::DropRevision => "dropped".into(),
                    _ => format!("became {}", after.unwrap_or_default()),
                };
                let fate = if fate == Fate::Missed { "missed" } else { "unchanged" };
                println!(
                    "{fate}\t{name} {}:{}\t{}\t{change}",
                    style.name(),
                    lines[mutant.statement],
                    before.unwrap_or_default()
                );
            }
        }
        all.extend(fates.into_iter().map(|(mutant, fate)| (mutant.mutation, fate)));
    }
    println!("| mutation | mutants | illegal | caught | missed | no change found |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    let kinds = all.iter().map(|&(mutation, _)| Some(mutation)).sorted().dedup().chain([None]);
    for kind in kinds {
        let fates =
            || all.iter().filter(|&&(mutation, _)| kind.is_none_or(|kind| kind == mutation));
        let counts = [Fate::Illegal, Fate::Caught, Fate::Missed, Fate::Unchanged];
        let counts = counts.map(|wanted| fates().filter(|&&(_, fate)| fate == wanted).count());
        let name = kind.map_or("all".into(), |kind| format!("{kind:?}"));
        println!("| {name} | {} | {} |", fates().count(), counts.iter().join(" | "));
        if kind.is_none() {
            println!(
                "\ncaught: {:.1}% of those that change behaviour",
                100.0 * counts[1] as f64 / (counts[1] + counts[2]) as f64
            );
        }
    }
    Ok(())
}

fn fates(library: &Project, name: &str, style: Style) -> Checked<(Program, Vec<(Mutant, Fate)>)> {
    let function = library.definitions.function_named(name).map_err(message)?;
    let options = Options::in_style(style);
    let program = library.translate(function, options).map_err(message)?.program;
    let usual = Settings::default();
    let limits = Limits { steps: 20 * usual.limits.steps, nodes: 20 * usual.limits.nodes };
    let stronger = Settings { smallest: Some(2000), random: 1000, seed: 2, limits, ..usual };
    let oracle = |settings| library.oracle(function, settings).map_err(message);
    let (usual, mut stronger) = (oracle(usual)?, oracle(stronger)?);
    stronger.keep_cases_finished_by(&program, Settings::default().limits);
    let fate = |mutant: Mutant| {
        let mutated = mutant.apply(&program);
        let fate = if check_variants(&mutated).has_errors() {
            Fate::Illegal
        } else if usual.rejects(&mutated, Author::of(style)) {
            Fate::Caught
        } else if stronger.differs(&mutated) {
            Fate::Missed
        } else {
            Fate::Unchanged
        };
        (mutant, fate)
    };
    let mut sample = mutants(&program, 1);
    fastrand::Rng::with_seed(1).shuffle(&mut sample);
    sample.truncate(MUTANTS_A_SUBJECT);
    sample.sort_by_key(|mutant| mutant.statement);
    let fates = sample.into_par_iter().map(fate).collect();
    Ok((program, fates))
}
