//! Holds the Coq theory to the Rust code. These tests need Coq, so only `make test-proofs` runs them.

mod certificates;
mod clock;
mod semantics;

use crate::choices::{Choices, Source, generate};
use prstv_prove::{Coq, Interrupt, Theory, Verdict};
use prstv_verify::on_all_cores;
use rayon::prelude::*;
use std::sync::LazyLock;
use std::time::Duration;

/// Starting Coq takes longer than most cases do.
const CASES_IN_A_FILE: usize = 25;

static THEORY: LazyLock<Theory> =
    LazyLock::new(|| Theory::new(&Coq::find(&Interrupt::default()).unwrap(), &|_, _| {}).unwrap());

fn verdict(text: &str) -> Verdict {
    THEORY.check(text, Duration::from_secs(600)).unwrap()
}

fn cases<C>(count: u64, generator: impl Fn(Choices) -> C) -> impl Iterator<Item = (u64, C)> {
    (0..count).map(move |seed| (seed, generate(&generator, seed, Source::Random).0))
}

/// A Coq command that fails, and names `what`, unless the Boolean `test` computes to true.
fn assertion(what: &str, test: &str) -> String {
    format!("Goal ({test}) = true. vm_compute. first [reflexivity | fail 1 \"{what}\"]. Qed.\n")
}

/// Has Coq accept each of the `parts`, in a module of its own, after the `opening`.
fn assert_accepted(opening: &str, parts: &[String]) {
    let check = |parts: &[String]| {
        let modules = parts.iter().enumerate();
        let modules: String =
            modules.map(|(at, part)| format!("Module M{at}.\n{part}\nEnd M{at}.\n")).collect();
        let text = format!("{opening}\n{modules}Print Assumptions I.\n");
        assert_eq!(verdict(&text), Verdict::Proved);
    };
    on_all_cores(|| parts.par_chunks(CASES_IN_A_FILE).for_each(check)).unwrap();
}

#[test]
#[ignore = "needs Coq"]
fn the_theorems_are_those_of_the_statement_and_assume_nothing() {
    let text = "From Prstv Require Import Statement.Claim Statement.Time.\n\
        From Prstv Require Soundness.Bound Soundness.Steps Certificate.Ports Certificate.Check.\n\
        From Prstv Require Machine.Check.\n\
        Definition all := (Bound.soundness : stv_is_bounded, Ports.there_are_inputs : inputs_exist, \
        Steps.primitive_recursive_time : stv_runs_in_primitive_recursive_time, \
        Certificate.Check.completeness, Machine.Check.in_full, Machine.Check.within_clock).\n\
        Print Assumptions all.";
    assert_eq!(verdict(text), Verdict::Proved);
}

#[test]
#[ignore = "needs Coq"]
fn a_theorem_that_rests_on_an_assumption_is_not_proved() {
    let text = "Theorem correct : False. Admitted.\nPrint Assumptions correct.";
    assert!(matches!(verdict(text), Verdict::Failed(_)));
}
