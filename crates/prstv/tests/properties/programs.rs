//! Random programs: the two interpreters, the bound, and printing.

use crate::choices::Choices;
use crate::property::{Skip, check};
use crate::random_programs::{Language, RandomRun, Width, random_run};
use crate::support::{Untidy, listing, parse, run_alike, run_alike_on};
use itertools::Itertools;
use prstv_stv::{
    Action, Bound, Limit, Limits, Notation, Program, check_variants, read_structure, statements,
    write_structure,
};
use prstv_syntax::Sources;
use prstv_verify::{Engine, Interpreter, Runner};

const CUT_SHORT: Skip = Skip { what: "runs compared only up to a limit", most_percent: 20 };
const NO_BOUND: Skip = Skip { what: "bounds too large to compute", most_percent: 10 };

const SHORT_RUN: Limits = Limits { steps: 1000, nodes: 100 };

fn st_run(choices: Choices) -> RandomRun {
    random_run(choices, Width::Narrow, Language::St, SHORT_RUN)
}

fn any_run(mut choices: Choices) -> RandomRun {
    let width = if choices.one_in(4) { Width::Wide } else { Width::Narrow };
    let language = choices.one_of([Language::St, Language::Stv]);
    let tight = Limits { steps: choices.below(60) as u64, nodes: choices.within(4..=11) as u64 };
    let limits = if choices.one_in(4) { tight } else { SHORT_RUN };
    random_run(choices.part(), width, language, limits)
}

#[test]
fn machine_code_is_the_plain_interpreter_wherever_it_takes_over() {
    let endings = check(1_500, any_run, |RandomRun { program, input, limits }, _| {
        // The point of the switch must follow from the case, so that a failure can be shrunk.
        let after = fastrand::Rng::with_seed(statements(&program.body).count() as u64).u32(..40);
        run_alike_on(Engine::SwitchingAfter(after), program, input, *limits);
        run_alike_on(Engine::Native, program, input, *limits)
    });
    assert!(endings.contains(&Some(Limit::Steps)) && endings.contains(&Some(Limit::Nodes)));
}

#[test]
fn the_fast_interpreter_is_the_plain_one_in_structure_steps_and_limits() {
    let endings = check(20_000, any_run, |RandomRun { program, input, limits }, tally| {
        let limit = run_alike(program, input, *limits);
        tally.skips(CUT_SHORT, limit.is_some());
        limit
    });
    assert!(endings.contains(&Some(Limit::Steps)) && endings.contains(&Some(Limit::Nodes)));
}

#[test]
fn an_stv_program_halts_within_its_bound() {
    let limits = Limits { steps: 10_000_000, ..Limits::default() };
    let stv_run = |choices: Choices| random_run(choices, Width::Narrow, Language::Stv, limits);
    check(5_000, stv_run, |RandomRun { program, input, limits }, tally| {
        assert!(!check_variants(program).has_errors());
        let run = Runner::new(program, Interpreter::Fast).on_structure(input.clone(), *limits);
        let peak = run.unwrap().peak_size;
        let bound = Bound::of(program).unwrap().at(&input.size(&program.vocabulary).into());
        tally.skips(NO_BOUND, bound.is_none());
        if let Some(bound) = bound {
            assert!(bound >= peak.into(), "the size reaches {peak}, and the bound is {bound}");
        }
    });
}

/// All that a program says, apart from its layout.
fn meaning(program: &Program) -> Vec<String> {
    let describe = |action: &Action| match action {
        Action::If { guard, then, otherwise } => {
            format!("{guard:?} {} {}", then.len(), otherwise.len())
        }
        Action::Do { guard, variant, body } => format!("{guard:?} {variant:?} {}", body.len()),
        other => format!("{other:?}"),
    };
    statements(&program.body).map(|statement| describe(&statement.action)).collect()
}

#[test]
fn a_printed_program_reads_back_and_prints_the_same() {
    check(2_000, st_run, |RandomRun { program, .. }, _| {
        for notation in [Notation::Paper, Notation::Ascii] {
            let read = parse(&listing(program, notation));
            assert_eq!((&read.vocabulary, meaning(&read)), (&program.vocabulary, meaning(program)));
            let formatted = listing(&read, notation);
            assert_eq!(listing(&parse(&formatted), notation), formatted);
        }
    });
}

#[test]
fn formatting_a_program_keeps_its_comments_and_is_stable() {
    let untidy_program = |mut choices: Choices| {
        let gaps = [" ", " ", " ", " ", " ", "\t", "\n", " % note\n", "\n\n% note\n\n"];
        let original = listing(&st_run(choices.part()).program, Notation::Paper);
        Untidy::new(choices.part(), "case.stv", original, &gaps)
    };
    check(1_000, untidy_program, |Untidy { original, text: untidy, .. }, _| {
        let tidy = listing(&parse(untidy), Notation::Paper);
        assert_eq!(tidy.matches("% note").count(), untidy.matches("% note").count());
        assert_eq!(listing(&parse(&tidy), Notation::Paper), tidy);
        let code = |program: &Program| {
            let printer = prstv_stv::Printer::new(program, Notation::Paper);
            statements(&program.body)
                .filter(|s| s.is_code())
                .map(|s| printer.heading(s))
                .collect_vec()
        };
        assert_eq!(code(&parse(&tidy)), code(&parse(original)));
    });
}

#[test]
fn a_structure_reads_back_from_json() {
    check(500, st_run, |RandomRun { program, input, .. }, _| {
        let mut vocabulary = program.vocabulary.clone();
        let text = write_structure(input, &vocabulary, &[]);
        let read = read_structure("", &text, &mut Sources::default(), &mut vocabulary).unwrap();
        assert_eq!(read.structure, input.clone().sorted(&vocabulary));
    });
}
