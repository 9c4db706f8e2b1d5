//! Derived definitions give the values of their originals, and derived programs those of their runs.

use crate::choices::Choices;
use crate::externs::random_extern;
use crate::property::{Skip, check};
use crate::random_definitions::random_definitions;
use crate::random_programs::{Language, RandomRun, Width, random_run};
use crate::support::{listing, load, parse};
use itertools::Itertools;
use prstv_algebra::{Form, Listing, Printer, Terms};
use prstv_driver::{Means, Memory, RunSettings, Value, Workspace, derive_from_program};
use prstv_eval::Budget;
use prstv_read::File;
use prstv_stv::{Kind, Limits, Notation, Program, input_structure, plain, quote, read_term};
use prstv_syntax::Sources;
use std::fmt::Write;

const STOPPED: Skip =
    Skip { what: "inputs on which a limit stopped either side", most_percent: 10 };
const NO_TERM: Skip = Skip { what: "runs that were stopped, or left no term", most_percent: 60 };
const BUDGET: Budget = Budget { steps: 20_000, nodes: 100_000 };

#[test]
fn the_strict_form_agrees_with_direct_evaluation() {
    check(200, random_definitions, |case, tally| {
        let project = load(&case.text);
        for id in project.definitions.own_functions() {
            let derived = project.strict_form(id, Means::Recurrence).unwrap().text();
            let agreement = project.compare_derived(id, &derived, 12, BUDGET);
            let agreement = agreement.unwrap_or_else(|why| panic!("{why}\n{derived}"));
            tally.add(STOPPED, agreement.stopped, agreement.stopped + agreement.agreed);
        }
    });
}

/// Compares `main` with the plain interpreter on the smallest inputs. Says of each whether it could.
fn agree_on(text: &str, cases: usize) -> Vec<bool> {
    let mut sources = Sources::default();
    let (program, _) = prstv_stv::parse(sources.add("case.stv", text), text).ok().unwrap();
    let derived = derive_from_program(&program, &sources).unwrap().text();
    load(&derived).check_strict().unwrap();
    let workspace = Workspace::open(File::new("derived.pr", &derived), &Memory::default());
    let (sorts, mut terms) =
        (program.inputs.iter().map(|port| port.sort).collect_vec(), Terms::default());
    let mut compared = Vec::new();
    for input in Listing::smallest(&program.algebra, &mut terms, &sorts, cases) {
        let start = input_structure(&program, &terms, &input, 1000).unwrap();
        let run =
            plain::observe(&program, &start, Limits { steps: 600, nodes: 100 }, &mut |_, _, _| {});
        let port = &program.outputs[0];
        let result =
            run.ok().and_then(|run| read_term(&program, port, &run.structure, &mut terms).ok());
        compared.push(result.is_some());
        let Some(result) = result else { continue };
        let printer = Printer::new(&program.algebra, &terms, Form::Constructors);
        let loaded = workspace.with_term(&printer.call("main", &sorts, &input, 10_000));
        let settings = RunSettings::within(Limits::default());
        let answer =
            loaded.project.evaluate(&loaded.project.definitions.queries[0], settings).unwrap();
        let found = match answer.values[0] {
            Value::Term(sort, term) => Some(
                Printer::new(
                    &loaded.project.definitions.algebra,
                    &answer.terms,
                    Form::Constructors,
                )
                .abridged(sort, term, 10_000),
            ),
            _ => None,
        };
        assert_eq!(found, result.map(|(term, _)| printer.abridged(port.sort, term, 10_000)));
    }
    compared
}

/// A random program, after statements that build its input, and before some that write out as a
/// word what has become of that input's entries.
fn observed_program(choices: Choices) -> String {
    let RandomRun { program, input, .. } =
        random_run(choices, Width::Narrow, Language::Stv, Limits::default());
    let header = listing(&Program { body: Vec::new(), ..program.clone() }, Notation::Paper);
    let body = &listing(&program, Notation::Paper)[header.len()..];
    let nodes = (0..input.node_count()).map(|node| format!("node{node}")).collect_vec();
    let mut before = nodes.iter().map(|node| format!("new {node};\n")).join("");
    let mut after = "new word.e;  word := word.e;\n".to_owned();
    for id in program.vocabulary.ids() {
        let (identifier, name) = (&program.vocabulary[id], quote(&program.vocabulary[id].name));
        for row in input.rows(&program.vocabulary, id) {
            let key = row[..identifier.arity].iter().map(|&node| &nodes[node as usize]).join(", ");
            let address = if key.is_empty() { name.to_string() } else { format!("{name}({key})") };
            let (revision, guard) =
                match (identifier.kind, row.last().map(|&node| &nodes[node as usize])) {
                    (Kind::Function, Some(value)) => {
                        (format!("{address} <- {value}"), format!("{address} = {value}"))
                    }
                    _ => (format!("{name} <- ({key})"), address),
                };
            let [yes, no] = ["y", "n"]
                .map(|letter| format!("new word.{letter}(word);  word := word.{letter}(word)"));
            writeln!(before, "{revision};").unwrap();
            writeln!(after, "if [{guard}] {{ {yes} }} else {{ {no} }}").unwrap();
        }
    }
    let declared = format!(
        "data Word = e | y(Word) | n(Word)\noutput word : Word\ntoken {}\n",
        nodes.join(", ")
    );
    let text = format!("{declared}{header}\n{before}if [!node0] {{\n{body}\n}}\n{after}");
    listing(&parse(&text), Notation::Paper)
}

#[test]
fn a_derived_program_revises_as_the_plain_interpreter_does() {
    check(60, observed_program, |text, tally| {
        agree_on(text, 1)
            .into_iter()
            .for_each(|was_compared| _ = tally.skips(NO_TERM, !was_compared));
    });
}

#[test]
fn a_derived_program_takes_and_gives_terms_as_a_run_does() {
    check(
        40,
        |choices| random_extern(choices).program,
        |text, tally| {
            agree_on(text, 3)
                .into_iter()
                .for_each(|was_compared| _ = tally.skips(NO_TERM, !was_compared));
        },
    );
}
