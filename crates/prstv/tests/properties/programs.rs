//! Random programs: the two interpreters, the bound, and printing.

use crate::random_programs::{random_program, random_structure, random_vocabulary};
use crate::{for_each_seed, listing, parse};
use itertools::Itertools;
use prstv_stv::{
    Action, Bound, Limit, Limits, Notation, Program, check_variants, read_structure, statements,
    write_structure,
};
use prstv_syntax::Sources;
use prstv_verify::{Interpreter, Runner};

#[test]
fn the_fast_interpreter_is_the_plain_one_in_structure_steps_and_limits() {
    let endings = for_each_seed(20_000, |random| {
        let (is_wide, is_stv) = (random.usize(..4) == 0, random.bool());
        let vocabulary = random_vocabulary(random, is_wide);
        let (program, input) =
            (random_program(random, &vocabulary, is_stv), random_structure(random, &vocabulary));
        let limits = match random.usize(..4) {
            0 => Limits { steps: random.u64(..60), nodes: random.u64(4..12) },
            _ => Limits { steps: 1000, nodes: 100 },
        };
        let [fast, plain] = [Interpreter::Fast, Interpreter::Plain].map(|interpreter| {
            let run = Runner::new(&program, interpreter).on_structure(input.clone(), limits);
            run.map(|run| {
                (run.structure.sorted(&vocabulary), run.steps, run.peak_size, run.peak_nodes)
            })
        });
        assert_eq!(fast, plain, "{limits:?} {input:?}\n{}", listing(&program, Notation::Paper));
        plain.err()
    });
    assert!(
        [None, Some(Limit::Steps), Some(Limit::Nodes)]
            .iter()
            .all(|ending| endings.contains(ending))
    );
}

#[test]
fn an_stv_program_halts_within_its_bound() {
    let were_bounded = for_each_seed(5_000, |random| {
        let vocabulary = random_vocabulary(random, false);
        let (program, input) =
            (random_program(random, &vocabulary, true), random_structure(random, &vocabulary));
        assert!(!check_variants(&program).has_errors());
        let bound = Bound::of(&program).unwrap().at(&input.size(&vocabulary).into());
        let run = Runner::new(&program, Interpreter::Fast)
            .on_structure(input, Limits { steps: 10_000_000, ..Limits::default() });
        let peak = run.unwrap().peak_size;
        bound
            .inspect(|bound| {
                assert!(*bound >= peak.into(), "{}", listing(&program, Notation::Paper))
            })
            .is_some()
    });
    assert!(were_bounded.iter().filter(|&&was| was).count() > were_bounded.len() / 2);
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
    for_each_seed(2_000, |random| {
        let vocabulary = random_vocabulary(random, false);
        let program = random_program(random, &vocabulary, false);
        for notation in [Notation::Paper, Notation::Ascii] {
            let read = parse(&listing(&program, notation));
            assert_eq!(
                (&read.vocabulary, meaning(&read)),
                (&program.vocabulary, meaning(&program))
            );
            let formatted = listing(&read, notation);
            assert_eq!(listing(&parse(&formatted), notation), formatted);
        }
    });
}

#[test]
fn formatting_a_program_keeps_its_comments_and_is_stable() {
    for_each_seed(1_000, |random| {
        let vocabulary = random_vocabulary(random, false);
        let program = random_program(random, &vocabulary, false);
        let gaps = [" ", " ", " ", " ", " ", "\t", "\n", " % note\n", "\n\n% note\n\n"];
        let mut is_quoted = false;
        let mut gap = |c: char| {
            is_quoted ^= c == '`';
            if c == ' ' && !is_quoted {
                gaps[random.usize(..gaps.len())].into()
            } else {
                c.to_string()
            }
        };
        let untidy: String = listing(&program, Notation::Paper).chars().map(&mut gap).collect();
        let tidy = listing(&parse(&untidy), Notation::Paper);
        assert_eq!(tidy.matches("% note").count(), untidy.matches("% note").count());
        assert_eq!(listing(&parse(&tidy), Notation::Paper), tidy, "{untidy}");
        let code = |program: &Program| {
            let printer = prstv_stv::Printer::new(program, Notation::Paper);
            statements(&program.body)
                .filter(|s| s.is_code())
                .map(|s| printer.heading(s))
                .collect_vec()
        };
        assert_eq!(code(&parse(&tidy)), code(&program));
    });
}

#[test]
fn a_structure_reads_back_from_json() {
    for_each_seed(500, |random| {
        let mut vocabulary = random_vocabulary(random, false);
        let structure = random_structure(random, &vocabulary);
        let text = write_structure(&structure, &vocabulary, &[]);
        let read =
            read_structure(Sources::default().add("", &text), &text, &mut vocabulary).unwrap();
        assert_eq!(read.structure, structure.sorted(&vocabulary));
    });
}
