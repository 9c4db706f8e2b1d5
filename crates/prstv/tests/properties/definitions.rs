//! Random definitions: their schemes, their translations, and their formatting.

use crate::random_definitions::random_definitions;
use crate::{for_each_seed, listing, parse};
use itertools::Itertools;
use prstv_algebra::{Listing, Terms};
use prstv_driver::{Disk, Project};
use prstv_pr::{File, Scheme, export, function_text};
use prstv_stv::{Limits, Notation, input_structure, loop_without_variant};
use prstv_syntax::{Diagnostics, Sources};
use prstv_translate::{Options, Style, Translation, fit_to_function};
use prstv_verify::{Author, Interpreter, Runner, Settings, Verdict};

pub fn load(text: &str) -> Project {
    let (mut sources, mut faults) = (Sources::default(), Diagnostics::default());
    let file = File { name: "random.pr".into(), identity: String::new(), text: text.into() };
    let project = Project::load(file, None, &Disk, &mut sources, &mut faults);
    assert!(!faults.has_errors(), "{}\n{text}", faults.render(&sources, false));
    project
}

#[test]
fn every_style_agrees_with_direct_evaluation() {
    let seen = for_each_seed(400, |random| {
        let (text, written) = random_definitions(random);
        let project = load(&text);
        let (definitions, mut seen) = (&project.definitions, Vec::new());
        for (id, written) in definitions.function_ids().zip(written) {
            let own = project.analysis.component(id).scheme;
            assert!(own <= written.scheme, "{} is {own:?}\n{text}", written.name);
            let settings = Settings {
                smallest: Some(20),
                random: 10,
                seed: random.u64(..),
                equations: 300,
                ..Settings::default()
            };
            let oracle = project.oracle(id, settings).unwrap();
            let by_lemma = project.analysis[id].scheme <= Scheme::Fixed;
            let styles =
                Style::ALL.into_iter().filter(|&style| by_lemma || style == Style::Machine);
            let all = styles.map(|style| Options { style: Some(style), optimise: false });
            for options in all.chain([Options { style: None, optimise: true }]) {
                let Translation { program, style } = match project.translate(id, options) {
                    Err(refusal) if refusal.message.contains("too large") => continue,
                    translation => translation.unwrap(),
                };
                // What is run is what a user would read.
                let saved = parse(&listing(&program, Notation::Paper));
                assert!(loop_without_variant(&saved).is_none());
                let saved =
                    fit_to_function(&saved, &definitions.algebra, &definitions[id]).unwrap();
                let report = oracle.compare(&saved, Author::of(style));
                assert!(
                    report.verdict() == Verdict::Passed || report.agreed + report.mismatched == 0,
                    "{} {options:?} {:?}\n{text}",
                    written.name,
                    report.mismatch
                );
                seen.extend(
                    (report.agreed > report.undefined)
                        .then_some((own, options.style.map(Style::name))),
                );
            }
        }
        seen
    });
    // Three schemes in four ways, and three more in the two ways of the machine.
    assert_eq!(seen.concat().into_iter().sorted().dedup().count(), 3 * 4 + 3 * 2);
}

#[test]
fn both_interpreters_run_a_translation_alike() {
    for_each_seed(60, |random| {
        let project = load(&random_definitions(random).0);
        let (definitions, mut terms) = (&project.definitions, Terms::default());
        let id = definitions.function_ids().last().unwrap();
        let program = project
            .translate(id, Options { style: None, optimise: random.bool() })
            .unwrap()
            .program;
        let inputs =
            Listing::smallest(&definitions.algebra, &mut terms, &definitions[id].parameters, 30);
        let input =
            input_structure(&program, &terms, &random.choice(inputs).unwrap(), 1000).unwrap();
        let [fast, plain] = [Interpreter::Fast, Interpreter::Plain].map(|interpreter| {
            let run = Runner::new(&program, interpreter)
                .on_structure(input.clone(), Limits { steps: 20_000, nodes: 1000 });
            run.map(|run| {
                (
                    run.structure.sorted(&program.vocabulary),
                    run.steps,
                    run.peak_size,
                    run.peak_nodes,
                )
            })
        });
        assert_eq!(fast, plain);
    });
}

#[test]
fn formatting_and_exporting_keep_the_meaning_and_are_stable() {
    let format = |text: &str| prstv_pr::format(Sources::default().add("", text), text).unwrap();
    let meaning = |text: &str| {
        let definitions = load(text).definitions;
        let texts =
            definitions.functions.iter().map(|function| function_text(&definitions, function));
        texts
            .flat_map(|text| text.lines().map(str::to_owned).collect_vec())
            .filter(|line| !line.starts_with('#'))
            .collect_vec()
    };
    for_each_seed(300, |random| {
        let text = random_definitions(random).0;
        let gaps = [" ", " ", " ", " ", "   ", "\t", "\n  ", " # note\n      ", "\n\n # note\n "];
        let mut gap = |c: char| {
            if c == ' ' { gaps[random.usize(..gaps.len())].into() } else { c.to_string() }
        };
        let untidy: String = text.chars().map(&mut gap).collect();
        let tidy = format(&untidy);
        assert_eq!(format(&tidy), tidy, "{untidy}");
        assert_eq!(tidy.matches("# note").count(), untidy.matches("# note").count());
        assert_eq!(meaning(&tidy), meaning(&text), "{tidy}");
        let project = load(&text);
        assert_eq!(
            meaning(&export(&project.definitions, &project.analysis)),
            meaning(&text),
            "{text}"
        );
    });
}
