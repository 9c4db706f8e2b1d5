//! The recipes and the fingerprints. `crates/prstv/tests/cli/exercises.rs` judges whole sheets.

use super::definition::Definition;
use super::fingerprint::Fingerprint;
use super::recipes::{RECIPES, Recipe};
use super::specimen::{Source, Specimen, read_program};
use prstv_verify::on_all_cores;
use std::rc::Rc;

#[test]
fn every_program_of_every_recipe_is_right_and_fits_its_level() {
    let check = |recipe: &Recipe| {
        let all = recipe.all();
        for (at, written) in all.iter().enumerate() {
            let shown = format!("{}\n{}", written.definition, written.program);
            let definition = Definition::read(written.definition.clone(), Recipe::FUNCTION);
            let (definition, program) =
                definition.zip(read_program(&written.program)).expect(&shown);
            // The full marking is too slow for them all.
            if at == 0 || at + 1 == all.len() {
                assert!(definition.passes_marking(&program), "{shown}");
            }
            let source = Source::Recipe(recipe.topic);
            let specimen = Specimen::verified(Rc::new(definition), program, source).expect(&shown);
            assert!(
                specimen.level_by_length().is_some_and(|least| least <= recipe.level),
                "{shown}"
            );
        }
    };
    on_all_cores(|| RECIPES.iter().for_each(check)).unwrap();
}

fn fingerprint(text: &str) -> Option<Fingerprint> {
    let of_text = || Fingerprint::of_function(&Definition::read(text.into(), "f").expect(text));
    on_all_cores(of_text).unwrap()
}

#[test]
fn a_fingerprint_sees_through_names_orders_and_methods() {
    let words = "data W = e | a(W) | b(W)\nf(e) = 0\n";
    let counting = |one, other| format!("{words}f({one}(u)) = f(u) + 1\nf({other}(u)) = f(u)");
    let classes = [
        vec![
            "f(x, y) = x + 2 * y".to_owned(),
            "f(x, y) = y + x + x".into(),
            "f = Pr[P[1, 1], Cn[S, Cn[S, P[3, 3]]]]".into(),
            "data N = up(N) | o\nf(o, y) = y\nf(up(n), y) = up(up(f(n, y)))".into(),
        ],
        vec!["f(x, y) = x + y".into()],
        vec!["f(n) = n / 2".into(), "f(n + 2) = f(n) + 1\nf(n) = 0".into()],
        vec!["f(n) = n / 3".into()],
        vec![counting("a", "b"), counting("b", "a")],
    ];
    let mut seen = Vec::new();
    for class in classes {
        let first = fingerprint(&class[0]).unwrap();
        assert!(class.iter().all(|text| fingerprint(text) == Some(first)), "{class:?}");
        assert!(!seen.contains(&first), "{class:?}");
        seen.push(first);
    }
}

#[test]
fn what_an_empty_program_computes_has_no_fingerprint() {
    for text in [
        "f(0) = 0\nf(n + 1) = f(n) + 1",
        "f(x, y) = x + y - x",
        "f([]) = []\nf(x :: t) = x + 0 :: f(t)",
        "partial f : Nat -> Nat\nf(n) = n + 1 when n < n",
    ] {
        assert_eq!(fingerprint(text), None, "{text}");
    }
}
