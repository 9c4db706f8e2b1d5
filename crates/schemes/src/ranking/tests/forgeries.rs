//! Witnesses that the search would never propose, which the checker must reject by itself.

use crate::calls::Recursion;
use crate::context::Sight;
use crate::ranking::trusted::{Linear, check};
use crate::ranking::witness::{Fact, Facts, Meaning, Norm, Rule, Sizes, Stage, Witness};
use crate::scheme::Scheme;
use prstv_expand::FunctionId;
use prstv_expand::testing::checked;
use prstv_syntax::Work;
use std::sync::Arc;

const F: FunctionId = FunctionId(0);
const G: FunctionId = FunctionId(1);

/// The verdict on the first function, with numbers as their own sizes.
fn verdict(
    source: &str,
    rankings: &[&[i64]],
    facts: Facts,
    unfolded: &[FunctionId],
) -> Option<Scheme> {
    let (definitions, faults) = checked(&format!("partial f\n{source}"));
    assert!(!faults.has_errors(), "{faults:?}");
    let successor = definitions.algebra.constructor_named("s").unwrap();
    let rules = [(successor, Rule { constant: 1, weights: vec![1] })].into();
    let norms =
        [(definitions.algebra[successor].sort, vec![Norm { rules, meaning: Meaning::Number }])];
    let sizes = Arc::new(Sizes { norms: norms.into_iter().collect() });
    let stage = |weights: &&[i64]| Stage {
        sizes: sizes.clone(),
        facts: facts.clone(),
        ranking: [(F, Linear::new(weights, 0))].into(),
    };
    let unfolded = Arc::new(unfolded.iter().copied().collect());
    let witness = Witness { unfolded, stages: rankings.iter().map(stage).collect() };
    check(&Recursion::new(&definitions, &[F], Sight::Shallow), &witness, &Work::new(1 << 30))
        .unwrap()
}

fn never_grows(function: FunctionId) -> Facts {
    [(function, vec![Fact { given: Vec::new(), then: vec![Linear::new(&[1, -1], 0)] }])].into()
}

#[test]
fn a_fact_must_follow_from_the_equations() {
    let with = |g: &str| verdict(&format!("f(s(x)) = f(g(x))\n{g}"), &[&[1]], never_grows(G), &[]);
    assert_eq!(with("g(z) = z\ng(s(x)) = s(g(x))"), Some(Scheme::Ranked));
    assert_eq!(with("g(z) = z\ng(s(x)) = s(s(g(x)))"), None);
    assert_eq!(with("extern g : Nat -> Nat = \"g.stv\""), None);
}

#[test]
fn a_ranking_must_fall_and_have_a_floor() {
    assert_eq!(verdict("f(s(x)) = f(x)", &[&[1]], Facts::new(), &[]), Some(Scheme::Ranked));
    assert_eq!(verdict("f(s(x)) = f(s(x))", &[&[1]], Facts::new(), &[]), None);
    assert_eq!(verdict("f(s(x)) = f(s(s(x)))", &[&[-1]], Facts::new(), &[]), None);
    assert_eq!(verdict("f(s(x)) = f(x)", &[], Facts::new(), &[]), None);
}

#[test]
fn a_recursion_cannot_be_unfolded_away() {
    assert_eq!(verdict("f(s(x)) = f(s(x))", &[&[1]], Facts::new(), &[F]), None);
}

#[test]
fn a_lexicographic_order_must_be_in_order_and_without_nesting() {
    let with = |argument: &str, rankings: &[&[i64]]| {
        let source = format!("f(s(x), z) = f(x, {argument})\nf(x, s(y)) = f(x, y)\nf(z, z) = z");
        verdict(&source, rankings, Facts::new(), &[])
    };
    assert_eq!(with("x", &[&[1, 0], &[0, 1]]), Some(Scheme::Lexicographic));
    assert_eq!(with("x", &[&[0, 1], &[1, 0]]), None);
    assert_eq!(with("f(x, x)", &[&[1, 0], &[0, 1]]), None);
}
