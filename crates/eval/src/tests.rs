use crate::{Budget, Counting, Evaluator, Gap, NoExterns, Stop};
use insta::assert_snapshot;
use prstv_algebra::Terms;
use prstv_check::{Printer, SortTable, check};
use prstv_read::{File, Modules, NoFiles};
use prstv_syntax::{Diagnostics, Sources, with_deep_stack};

struct Outcome {
    value: Result<String, Stop>,
    steps: u64,
    derivation: String,
}

/// No prelude is loaded, so nothing here can rest on the operators' recurrences.
fn evaluate(source: &str, term: &str, counting: Counting, traced: usize) -> Outcome {
    let work = || {
        let (mut sources, mut faults) = (Sources::default(), Diagnostics::default());
        let modules =
            Modules::read(File::new("test.pr", source), &NoFiles, &mut sources, &mut faults);
        let term = modules.read_term(sources.add("", term), term, &mut faults);
        let (tree, _) = check(&modules, term.as_ref(), &mut faults);
        assert!(!faults.has_errors(), "{}", faults.render(&sources, false));
        let (query, mut table) = (tree.definitions.len() - 1, SortTable::new(&tree.scope.sorts));
        let sort = tree
            .sort(&mut table, &mut Default::default(), tree.signature(query).result)
            .ok()
            .unwrap();
        let (mut evaluator, mut terms) =
            (Evaluator::new(&tree, &table, &NoExterns, counting), Terms::default());
        evaluator.trace_limit = traced;
        let value = evaluator.call(
            &mut terms,
            (query, &[]),
            &[],
            Budget { steps: 5_000_000, nodes: 100_000 },
        );
        let value = value.map(|term| {
            Printer::with_values(&tree, &mut table, &mut terms, 999).value(sort, term).text(999)
        });
        let (steps, mut trace) = (evaluator.steps, evaluator.into_trace());
        let lines = trace
            .lines(&mut terms, 999, true)
            .map(|line| format!("{} = {}\n", line.call.text(999), line.instance.text(999)));
        Outcome { value, steps, derivation: lines.collect() }
    };
    with_deep_stack(work).unwrap()
}

fn value(source: &str, term: &str) -> String {
    evaluate(source, term, Counting::Direct, 0).value.unwrap()
}

fn derivation(source: &str, term: &str) -> String {
    evaluate(source, term, Counting::Direct, 100).derivation
}

#[test]
fn a_case_in_a_condition_decides_only_that_condition() {
    let source = "f(x) = 1 when case x of 0 -> false | _ -> true\nf(_) = 0";
    assert_eq!(value(source, "(f(0), f(3))"), "(0, 1)");
}

#[test]
fn the_operators_have_their_documented_values() {
    assert_eq!(
        value("", "[3 - 5, 7 / 0, 7 % 0, 0 ^ 0, 2 ^ 64 / 2 ^ 62, 4294967295 + 1]"),
        "[0, 0, 7, 1, 4, 4294967296]"
    );
    assert_eq!(
        value("", "([1] ++ [2, 3], 2 ^ 40 > 2, 2 >= 3 or not 1 < 1)"),
        "([1, 2, 3], true, true)"
    );
    assert_eq!(value("", "[prod[i < 0] 0, least[i <= 3] false, sum[i <= 3] i]"), "[1, 4, 6]");
}

#[test]
fn a_search_stops_at_its_answer() {
    let searches =
        "(least[i < 10 ^ 100] i > 3, all[i < 10 ^ 100] i < 3, exists[i <= 10 ^ 100] i == 3)";
    assert_eq!(value("", searches), "(4, false, true)");
}

#[test]
fn a_loop_forgets_the_terms_of_its_turns() {
    let source = "second([_, y]) = y\nsecond(_) = 0\nf(xs) = (sum[i < 300000] second([i, second(xs) + i * 2 ^ 40])) + second(xs)";
    assert_eq!(value(source, "f([1, 2])"), (44_999_850_000u128 * (1 << 40) + 600_002).to_string());
}

#[test]
fn a_call_is_made_once_for_the_same_arguments() {
    let source = "f(0) = 1\nf(n + 1) = f(n) + f(n)\ng(0) = 1\ng(n + 1) = sum[i < 2] g(n)";
    assert_eq!(value(source, "f(100) == g(100)"), "true");
    assert_eq!(value("at(f) = f(0)", "sum[i < 4] at(x => x + i)"), "6");
}

#[test]
fn a_recursion_may_pass_on_ever_new_functions() {
    let source = "go(0, k) = k(0)\ngo(n + 1, k) = go(n, r => k(r + n + 1))";
    assert_eq!(value(source, "go(100000, r => r)"), "5000050000");
}

#[test]
fn a_measure_is_that_of_the_outermost_call_in_its_own_recursion() {
    let source = "measure times(g, n) = n\ntimes(g, 0) = 0\ntimes(g, n + 1) = g(times(g, n))";
    assert_eq!(value(source, "times(x => x + times(S, 5), 2)"), "10");
    let stop = evaluate(
        "measure f(n) = 2\nf(0) = 0\nf(n + 1) = sum[i < 1] f(n)",
        "f(3)",
        Counting::Direct,
        0,
    )
    .value;
    assert!(
        matches!(stop, Err(Stop::Undefined(at)) if at.gap == Gap::Measure(2) && at.text == "f(3)")
    );
}

#[test]
fn a_call_in_a_condition_is_a_step() {
    let source = "f(n) = 0 when f(n + 1) == 0\nf(_) = 1";
    assert_eq!(evaluate(source, "f(0)", Counting::Direct, 0).value, Err(Stop::Steps));
}

#[test]
fn unary_counting_charges_what_the_recurrences_would_take() {
    let steps = |term| evaluate("", term, Counting::Unary, 0).steps;
    assert_eq!([steps("2 * 3"), steps("2 ^ 3"), steps("least[i < 9] true")], [13, 33, 11]);
    assert_eq!(evaluate("", "2 ^ 60", Counting::Unary, 0).value, Err(Stop::Steps));
}

#[test]
fn an_instance_keeps_its_scopes_and_its_brackets() {
    let source = "bound(x, y) = if y == 0 then 0 else (sum[x < 3] x) + x
tight(x, y)=let z = x + y in (z - (x - y)) * 2
odd(n) = case n of 0 -> 0 | n + 1 -> n";
    assert_snapshot!(derivation(source, "[bound(7, 1), tight(1, 2), odd(3)]"), @"
    bound(7, 1) = if 1 == 0 then 0 else (sum[x < 3] x) + 7
    tight(1, 2) = let z = 1 + 2 in (z - (1 - 2)) * 2
    odd(3) = case 3 of 0 -> 0 | n + 1 -> n
    ");
}

#[test]
fn a_function_that_is_filled_in_captures_no_name() {
    let source = "total(f) = sum[i < 2] f(i) + f(i + 1)\ng(k) = total(x => sum[i < k] x * i)";
    assert_snapshot!(derivation(source, "g(3)"), @"
    g(3) = total(x => sum[i < 3] x * i)
    total(x => sum[i < 3] x * i) = sum[i < 2] (sum[i' < 3] i * i') + let x = i + 1 in sum[i' < 3] x * i'
    ");
}

#[test]
fn a_combinator_is_shown_by_its_equations() {
    let source = "plus = Pr[P[1, 1], Cn[S, P[3, 3]]]\npred = Cn[Pr[Z, P[2, 3]], Z, P[1, 1]]";
    assert_snapshot!(derivation(source, "plus(pred(3), 1)"), @"
    pred(3) = Pr[Z, P[2, 3]](0, 3)
    plus(2, 1) = S(plus(2, 0))
    plus(2, 0) = 2
    ");
}

#[test]
fn a_value_whose_literal_fits_two_sorts_shows_its_constructor() {
    let source =
        "data A = a | a'(A)\ndata B = b | b'(B)\nf : A -> B\nf(x) = if x == a then b else 2";
    assert_snapshot!(derivation(source, "f(3)"), @"f(3) = if a'(2) == a then b else b'(1)");
}

#[test]
fn rec_counts_its_first_argument_and_a_numeral_takes_any_number() {
    let source =
        "plus = Rec[P[1, 1], Cn[S, P[2, 3]]]\npower = Rec[1, (_, r, x) => r * x]\nsign = Pr[0, 1]";
    assert_eq!(
        value(source, "[plus(2, 3), power(3, 2), sign(0), sign(9), Cn[plus, 4, P[2, 2]](0, 1)]"),
        "[5, 8, 0, 1, 5]"
    );
    assert_eq!(derivation(source, "plus(1, 3)"), "plus(1, 3) = S(plus(0, 3))\nplus(0, 3) = 3\n");
}
