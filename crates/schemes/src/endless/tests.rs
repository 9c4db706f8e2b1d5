use super::{Endless, find};

use crate::Analysis;
use itertools::Itertools;
use prstv_eval::{Budget, Counting, Evaluator, NoExterns, Stop};
use prstv_expand::testing::{checked_ari, checked_file};
use prstv_expand::{Definitions, FunctionId};

fn definitions_of(source: &str) -> Definitions {
    let (definitions, faults) = checked_file(source);
    assert!(!faults.has_errors(), "{source}\n{faults:?}");
    definitions
}

/// Holds a finding to the evaluator, which must run out of room on each of its calls.
fn confirm(definitions: &Definitions, endless: &Endless, source: &str) {
    let budget = Budget { steps: 5_000, nodes: 5_000 };
    for call in [&endless.input, &endless.inner] {
        for counting in [Counting::Unary, Counting::Direct] {
            let mut evaluator =
                Evaluator::new(&definitions.tree, &definitions.sorts, &NoExterns, counting);
            let mut terms = endless.terms.clone();
            let outcome = evaluator.call(
                &mut terms,
                definitions[call.function].source(),
                &call.arguments,
                budget,
            );
            assert!(
                matches!(outcome, Err(Stop::Steps | Stop::Nodes | Stop::Digits)),
                "{source}\n{}\nbut it gave {outcome:?}",
                endless.text(definitions)
            );
        }
    }
}

/// What is found for the recursion of `f`, once the evaluator has confirmed it.
fn finding_in(definitions: &Definitions, source: &str) -> Option<String> {
    let analysis = Analysis::of(definitions);
    let component = analysis.component(definitions.function_named("f").unwrap());
    let endless = find(definitions, &component.functions.iter().copied().sorted().collect_vec())?;
    confirm(definitions, &endless, source);
    Some(endless.text(definitions))
}

fn finding(source: &str) -> Option<String> {
    finding_in(&definitions_of(source), source)
}

#[track_caller]
fn assert_input(source: &str, input: &str) {
    let text = finding(source).unwrap_or_default();
    assert!(text.starts_with(&format!("`{input}` never returns")), "{source}\n{text}");
}

#[track_caller]
fn assert_nothing_found(source: &str) {
    assert_eq!(finding(source), None, "{source}");
}

#[test]
fn the_text_follows_the_input_to_its_loop() {
    let cases = [
        (
            "f(x, y) = if x < y then 0 else 1 + f(x - y, y)",
            "`f(0, 0)` never returns: it calls `f(0, 0)` again",
        ),
        ("f(x) = f(x + 1)", "`f(0)` never returns: it calls `f(1)`, and so on without end"),
        (
            "f(0) = f(1)\nf(n + 1) = f(n + 1)",
            "`f(0)` never returns: it calls `f(1)`, which calls `f(1)` again",
        ),
        (
            "f(x) = g(0, x)\ng(x, y) = g(x, y + 2) + f(x)",
            "`f(0)` never returns: it calls `g(0, 0)`, which calls `g(0, 2)`, and so on without end",
        ),
        ("f = f + 1", "`f` never returns: it calls `f` again"),
    ];
    for (source, text) in cases {
        assert_eq!(finding(source).as_deref(), Some(text));
    }
}

#[test]
fn loops_on_numbers_are_found() {
    assert_input("f(x) = if x == 0 then 0 else f(x - 0)", "f(1)");
    assert_input("f(x) = if x == 0 then 0 else f(x / 1)", "f(1)");
    assert_input("f(x) = if x == 5 then 0 else f(1 + x)", "f(6)");
    assert_input("f(x) = f(x * x + 2)", "f(0)");
    assert_input("f(i, n) = if i < n then f(i + 1, n + 1) else 0", "f(0, 1)");
    assert_input("f(i, n) = if i + 2 < n then f(i + 1, n + 1) else 0", "f(0, 3)");
    assert_input("f(i, n) = if i == n then 0 else f(i + 1, n)", "f(1, 0)");
    assert_input("f(x, a) = if x == 0 then a else f(x, a * x + 1)", "f(1, 0)");
    assert_input(
        "f(x, y) = if x == y then x else if x < y then f(x, y - x) else f(x - y, y)",
        "f(0, 1)",
    );
    assert_input("f(x) = 0 when g(x) == 0\nf(x) = 1\ng(x) = f(x)", "f(0)");
}

#[test]
fn loops_on_lists_are_found() {
    let quicksort = "keep(p, []) = []
keep(p, x :: xs) = if p(x) then x :: keep(p, xs) else keep(p, xs)
f([]) = []
f(x :: xs) = f(keep(y => y < x, xs)) ++ f(keep(y => y >= x, x :: xs))";
    assert_input(quicksort, "f([0])");
    assert_input("f([]) = 0\nf([x]) = x\nf(x :: y :: ys) = f(y :: x :: ys)", "f([0, 0])");
    assert_input("f([]) = 0\nf(x :: xs) = f(x + 1 :: x :: xs)", "f([0])");
}

#[test]
fn a_loop_through_a_lambda_is_shown_by_the_named_function() {
    let text = finding("f(n) = sum[k < n] f(k + 1)");
    assert_eq!(text.as_deref(), Some("`f(1)` never returns: it calls `f(1)` again"));
}

#[test]
fn the_main_function_is_preferred_to_its_helper() {
    let rules = "(fun z 0) (fun s 1) (fun yes 0) (fun no 0) (fun pick 2) (fun f 1) (fun pos 1)
        (rule (pick yes x) (f x)) (rule (pick no x) z)
        (rule (pos z) no) (rule (pos (s z)) yes) (rule (pos (s (s x))) (pos (s x)))
        (rule (f x) (pick (pos x) x))";
    let text = finding_in(&checked_ari(rules, None).0, rules);
    assert_eq!(text.as_deref(), Some("`f(1)` never returns: it calls `f(1)` again"));
}

#[test]
fn nothing_is_found_where_every_call_returns() {
    assert_nothing_found(
        "f(0, n) = n + 1\nf(m + 1, 0) = f(m, 1)\nf(m + 1, n + 1) = f(m, f(m + 1, n))",
    );
    assert_nothing_found(
        "f(n) = if n <= 1 then 0 else if n % 2 == 0 then f(n / 2) else f(3 * n + 1)",
    );
    assert_nothing_found("f(n) = if n > 10 then n - 1 else f(f(n + 2))");
    assert_nothing_found("f(i, n) = if i < n then f(i + 2, n + 1) else 0");
    assert_nothing_found("f(x, y) = if x == y then f(x, y + 1) else 0");
    assert_nothing_found("f(x) = if x < 1000000 then f(x + 1) else 0");
    // The same call is made twice, but the first has returned by then.
    assert_nothing_found("f(x) = if x == 0 then 0 else f(x - 1) + f(x - 1)");
}

#[test]
fn an_undefined_result_is_not_a_loop() {
    let nowhere_true = "partial g\ng(0) = false\n";
    assert_nothing_found(&format!("{nowhere_true}f(x) = if g(x) then f(x) else 0"));
    assert_nothing_found(&format!("{nowhere_true}f(x) = let b = g(x + 1) in f(x)"));
    assert_nothing_found(&format!("{nowhere_true}f(x) = 0 when g(x + 1)\nf(x) = f(x)"));
    assert_nothing_found(&format!("{nowhere_true}h(b, y) = y\nf(x) = h(g(x + 1), f(x))"));
    assert_nothing_found("partial f\nf(0) = f(1)\nf(1) = f(2)");
}

#[test]
fn the_search_gives_up_where_it_cannot_be_sure() {
    assert_nothing_found("measure f(x) = x\nf(x) = f(x)");
    assert_nothing_found("measure g(x) = 0\ng(0) = 0\ng(n + 1) = g(n)\nf(x) = g(2) + f(x)");
    assert_nothing_found("extern g : Nat -> Nat = \"g.stv\"\nf(x) = g(x) + f(x)");
    assert_nothing_found("f(x) = if 4294967296 == 0 then f(x) else 0");
    assert_nothing_found("f(x) = if 4294967295 + 1 == 0 then f(x) else 0");
    assert_nothing_found("f(x) = if 9 ^ 4000000000 == 0 then f(x) else 0");
}

#[test]
fn a_loop_of_another_recursion_is_left_to_that_one() {
    assert_nothing_found("g(x) = g(x) + 1\nf(x) = if x == 0 then g(x) else f(x - 1)");
}

#[test]
fn the_refusal_shows_the_input() {
    let definitions = definitions_of("f(x) = f(x) + 1");
    let refusal = Analysis::of(&definitions).refusal(&definitions, FunctionId(0)).unwrap();
    assert_eq!(refusal.hints[0].to_string(), "`f(0)` never returns: it calls `f(0)` again");
}

/// Checks each of the `sources`, and that the search succeeds on a fair part of them.
fn confirm_all(sources: impl Iterator<Item = String>) {
    let found = sources.map(|source| finding(&source).is_some()).collect_vec();
    let count = found.iter().filter(|&&is_found| is_found).count();
    assert!(count > found.len() / 10 && count < found.len(), "{count} of {}", found.len());
}

#[test]
fn the_evaluator_confirms_what_is_found_on_numbers() {
    let tests =
        ["x < y", "x + 1 >= y", "x == y", "x != y + 1", "x - y == 1", "x % 2 < y", "p(x) < y"];
    let terms = ["0", "x", "y", "x + 1", "1 + y", "x - 1", "x - y", "x * y", "p(y)", "f(y, 1)"];
    confirm_all(itertools::iproduct!(tests, terms, terms).map(|(test, first, second)| {
        format!("partial p\np(n + 1) = n\nf(x, y) = if {test} then f({first}, {second}) else y")
    }));
}

#[test]
fn the_evaluator_confirms_what_is_found_on_trees() {
    let sides = ["f(n(x, a), y)", "f(n(x, n(y, b)), _)", "f(n(x, y), n(_, _))"];
    let conditions = ["", "when x == y", "when n(x, a) != y"];
    let terms = ["a", "x", "y", "n(x, y)", "n(y, a)", "n(x, n(x, b))", "f(y, x)"];
    let cases = itertools::iproduct!(sides, conditions, terms, terms);
    confirm_all(cases.map(|(side, condition, first, second)| {
        let data = "data T = a | b | n(T, T)\npartial f";
        format!("{data}\n{side} = f({first}, {second}) {condition}\nf(x, a) = x")
    }));
}
