//! Random definitions: their schemes, their translations, and their formatting.

use crate::choices::Choices;
use crate::property::{Skip, check};
use crate::random_definitions::random_definitions;
use crate::support::{Untidy, listing, load, parse, run_alike, run_alike_on};
use fastrand::Rng;
use itertools::Itertools;
use prstv_algebra::{Listing, Terms};
use prstv_expand::{export, function_text};
use prstv_schemes::Scheme;
use prstv_stv::{Limits, Notation, input_structure, loop_without_variant};
use prstv_syntax::Sources;
use prstv_translate::{InputForm, Options, Style, Translation, fit_to_function};
use prstv_verify::{Author, Engine, Verdict};

const TOO_LARGE: Skip = Skip { what: "translations refused as too large", most_percent: 1 };
const NONE_FINISHED: Skip = Skip { what: "translations that finished no input", most_percent: 1 };
const STOPPED: Skip = Skip { what: "inputs on which a limit stopped either side", most_percent: 1 };
const UNDEFINED: Skip = Skip { what: "agreements on an undefined result", most_percent: 20 };
const CUT_SHORT: Skip = Skip { what: "translations compared only up to a limit", most_percent: 5 };

#[test]
fn every_style_agrees_with_direct_evaluation() {
    let seen = check(400, random_definitions, |case, tally| {
        let project = load(&case.text);
        let (definitions, mut seen) = (&project.definitions, Vec::new());
        for (id, written) in definitions.function_ids().zip(&case.functions) {
            let own = project.analysis.component(id).scheme();
            assert!(own <= written.scheme, "{} is {own:?}", written.name);
            let oracle = project.oracle(id, case.settings()).unwrap();
            let by_lemma = project.analysis[id].scheme <= Scheme::Fixed;
            let styles =
                Style::ALL.into_iter().filter(|&style| by_lemma || style == Style::Machine);
            let all = styles.map(Options::in_style);
            // Each style takes bare inputs in half of the files, and inverses in the others.
            let forms = [InputForm::Bare, InputForm::WithInverses].into_iter().cycle();
            let all = all.chain([Options { optimise: true, ..Options::default() }]);
            for (options, form) in all.zip(forms.skip(case.seed as usize % 2)) {
                let options = Options { inputs: Some(form), ..options };
                let translation = project.translate(id, options);
                let refusal = translation.as_ref().err();
                if tally.skips(TOO_LARGE, refusal.is_some_and(|r| r.message.contains("too large")))
                {
                    continue;
                }
                let Translation { program, style, .. } = translation.unwrap();
                // What is run is what a user would read.
                let saved = parse(&listing(&program, Notation::Paper));
                assert!(loop_without_variant(&saved).is_none());
                let saved =
                    fit_to_function(&saved, &definitions.algebra, &definitions[id]).unwrap();
                let report = oracle.compare(&saved, Author::of(style));
                tally.add(STOPPED, report.stopped(), report.exhaustive + report.random);
                tally.add(UNDEFINED, report.undefined, report.agreed);
                if tally.skips(NONE_FINISHED, report.agreed + report.mismatched == 0) {
                    continue;
                }
                assert_eq!(report.verdict(), Verdict::Passed, "{} with {options:?}", written.name);
                if report.agreed > report.undefined {
                    seen.push((own, options.style.map(Style::name), form == InputForm::Bare));
                }
            }
        }
        seen
    });
    // Three schemes are translated in all four ways, and three more only in the machine's two;
    // each with both forms of input.
    assert_eq!(seen.concat().into_iter().sorted().dedup().count(), 2 * (3 * 4 + 3 * 2));
}

#[test]
fn all_three_engines_run_a_translation_alike() {
    check(60, random_definitions, |case, tally| {
        let (project, mut random) = (load(&case.text), Rng::with_seed(case.seed));
        let (definitions, mut terms) = (&project.definitions, Terms::default());
        let id = definitions.function_ids().last().unwrap();
        let inputs = random.choice([InputForm::Bare, InputForm::WithInverses]);
        let options = Options { style: None, optimise: random.bool(), inputs };
        let program = project.translate(id, options).unwrap().program;
        let inputs =
            Listing::smallest(&definitions.algebra, &mut terms, &definitions[id].parameters, 30);
        let input =
            input_structure(&program, &terms, &random.choice(inputs).unwrap(), 1000).unwrap();
        let limits = Limits { steps: 20_000, nodes: 1000 };
        let engine =
            if random.bool() { Engine::Native } else { Engine::SwitchingAfter(random.u32(..300)) };
        run_alike_on(engine, &program, &input, limits);
        let limit = run_alike(&program, &input, limits);
        tally.skips(CUT_SHORT, limit.is_some());
    });
}

#[test]
fn formatting_and_exporting_keep_the_meaning_and_are_stable() {
    let format = |text: &str| prstv_read::format(Sources::default().add("", text), text).unwrap();
    let meaning = |text: &str| {
        let definitions = load(text).definitions;
        let texts =
            definitions.functions.iter().map(|function| function_text(&definitions, function));
        texts
            .flat_map(|text| text.lines().map(str::to_owned).collect_vec())
            .filter(|line| !line.starts_with('#'))
            .collect_vec()
    };
    let untidy_definitions = |mut choices: Choices| {
        let gaps = [" ", " ", " ", " ", "   ", "\t", "\n  ", " # note\n      ", "\n\n # note\n "];
        let original = random_definitions(choices.part()).text;
        Untidy::new(choices.part(), "case.pr", original, &gaps)
    };
    check(300, untidy_definitions, |Untidy { original, text: untidy, .. }, _| {
        let tidy = format(untidy);
        assert_eq!(format(&tidy), tidy);
        assert_eq!(tidy.matches("# note").count(), untidy.matches("# note").count());
        assert_eq!(meaning(&tidy), meaning(original));
        let project = load(original);
        assert_eq!(
            meaning(&export(&project.definitions, &|id| project.analysis[id].unusable)),
            meaning(original)
        );
    });
}
