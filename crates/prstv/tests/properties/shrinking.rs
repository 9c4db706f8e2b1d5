//! The harness itself: false properties shrink to small cases, and too much skipping fails.

use crate::choices::Choices;
use crate::property::{Skip, try_cases};
use crate::random_definitions::random_definitions;
use crate::random_programs::{Language, Width, random_run};
use crate::support::load;
use prstv_schemes::Scheme;
use prstv_stv::Limits;
use prstv_verify::{Interpreter, Runner};

#[test]
fn a_false_property_of_definitions_shrinks_to_one_equation() {
    let outcome = try_cases(400, random_definitions, |case, _| {
        let project = load(&case.text);
        for id in project.definitions.function_ids() {
            assert!(project.analysis[id].scheme != Scheme::Plain, "a recurrence");
        }
    });
    let failure = outcome.unwrap_err();
    assert!(failure.reason.contains("a recurrence"), "{}", failure.reason);
    let file =
        "--- case.pr\ndata S0 = z | s(S0)\npartial f0 : S0 -> S0\nf0(s(x0)) = f0(x0)\n$ verify ";
    assert!(failure.case.starts_with(file), "{}", failure.case);
}

#[test]
fn a_false_property_of_programs_shrinks_to_one_statement() {
    let limits = Limits { steps: 1000, nodes: 100 };
    let generator = |choices: Choices| random_run(choices, Width::Narrow, Language::Stv, limits);
    let outcome = try_cases(400, generator, |case, _| {
        let runner = Runner::new(&case.program, Interpreter::Plain);
        let end = runner.on_structure(case.input.clone(), case.limits).unwrap().structure;
        assert!(end.node_count() >= case.input.node_count(), "a node is lost");
    });
    let failure = outcome.unwrap_err();
    assert!(failure.reason.contains("a node is lost"), "{}", failure.reason);
    let file = "--- case.stv\ntoken    f0\npointer  f1\nrelation f2/1\n\nf0 ⇑\n--- case.json\n";
    assert!(failure.case.starts_with(file), "{}", failure.case);
    assert!(failure.case.contains(r#""nodes": ["n0"],"#), "{}", failure.case);
}

#[test]
#[should_panic(expected = "over 10% are odd numbers")]
fn a_property_that_skips_too_much_fails() {
    let odd = Skip { what: "odd numbers", most_percent: 10 };
    _ = try_cases(100, |mut choices| choices.below(10), |n, tally| tally.skips(odd, n % 2 == 1));
}
