//! Each test shows one pass, by the first-order text that it leads to.

use crate::testing::checked_file;
use crate::{Body, export_expanded};
use insta::assert_snapshot;
use itertools::Itertools;

/// The expanded equations, or else the first fault or refusal.
fn expanded(source: &str) -> String {
    let (definitions, diagnostics) = checked_file(source);
    if let Some(first) = diagnostics.iter().next() {
        return first.message.clone();
    }
    for function in &definitions.functions {
        if let Body::Unusable(refusal) = &function.body {
            return refusal.message.clone();
        }
    }
    let text = export_expanded(&definitions, &|_| None);
    let is_shown =
        |line: &&str| !(line.is_empty() || line.starts_with("data") || line.contains(" : "));
    text.lines().filter(is_shown).join("\n")
}

#[test]
fn lifting_passes_on_what_a_lambda_captures() {
    assert_snapshot!(expanded("twice(f, x) = f(f(x))\ng(a, b) = twice(x => if x == a then b else S(x), 0)"), @"
    g(a, b) = twice(a, b, 0)
    g_fn(a, b, x) = if x == a then b else S(x)
    twice(a, b, x) = g_fn(a, b, g_fn(a, b, x))
    ");
}

#[test]
fn a_general_function_is_copied_once_for_each_sort() {
    assert_snapshot!(expanded("one(x) = [x]\nf = (one(true), one(false), one(0))"), @"
    one(x) = cons_Nat(x, nil_Nat)
    f = tuple(one_2(true), one_2(false), one(0))
    one_2(x) = cons_Bool(x, nil_Bool)
    ");
}

#[test]
fn a_function_of_a_tuple_and_one_of_its_parts_stand_for_each_other() {
    assert_snapshot!(expanded("on(f, p) = f(p)\nby(f) = f(0, 1)\nleft((a, _)) = a\ng = (on((a, b) => S(b), (0, 1)), by(left))"), @"
    left(pair(a, _)) = a
    g = pair(on(pair(0, 1)), by)
    g_fn(a, b) = S(b)
    on(pair(v, v_2)) = g_fn(v, v_2)
    by = left(pair(0, 1))
    ");
}

#[test]
fn a_case_on_a_tuple_of_arguments_is_split_into_equations() {
    assert_snapshot!(expanded("f(x, y) = S(case (x, y) of (0, _) -> y | (S(m), S(n)) -> f(m, n) | _ -> x)"), @"
    f(0, y)       = S(y)
    f(S(m), S(n)) = S(f(m, n))
    f(S(m), y)    = S(S(m))
    ");
}

#[test]
fn a_missing_arm_does_not_fall_through_to_the_next_equation() {
    assert_snapshot!(expanded("partial f\nf(x, 0) = case x of 0 -> 1\nf(_, _) = 2"), @"
    f(0, 0) = 1
    f(x, 0) = no_arm(x)
    f(_, _) = 2
    ");
}

#[test]
fn a_case_on_a_call_keeps_its_arms_in_place() {
    assert_snapshot!(expanded("f(0) = []\nf(S(n)) = case f(n) of [] -> [n] | [x] -> [x, x] | _ :: rest -> rest"), @"
    f(0)    = nil
    f(S(n)) = let v = f(n) in if v == nil then cons(n, nil) else if is_cons(v) then let x = cons_1(v) in cons(x, cons(x, nil)) else let rest = cons_2(v) in rest
    cons_2(cons(_, rest)) = rest
    cons_1(cons(x, nil)) = x
    is_cons(cons(_, nil)) = true
    is_cons(_)            = false
    ");
}

#[test]
fn many_independent_cases_do_not_multiply() {
    let parameters = (0..40).map(|at| format!("x{at}")).join(", ");
    let cases = (0..40).map(|at| format!("case x{at} of 0 -> 0 | S(n) -> n")).join(", ");
    let (definitions, diagnostics) = checked_file(&format!("f({parameters}) = [{cases}]"));
    assert!(!diagnostics.has_errors());
    assert!((2..100).contains(&definitions.functions[0].equations().len()));
}

#[test]
fn copying_that_would_never_end_is_refused() {
    assert_snapshot!(expanded("f(g, 0) = g(0)\nf(g, S(n)) = f(x => g(g(x)), n)\nh(n) = f(S, n)"), @"copying `f` would never end, since this call gives it a new function each time");
    assert_snapshot!(expanded("f : a, Nat -> Nat\nf(x, 0) = 0\nf(x, S(n)) = f([x], n) + f((x, x), n)"), @"copying `f` would never end, since this call gives it a larger sort each time");
    assert_snapshot!(expanded("data Nest(a) = nil | cons(a, Nest((a, a)))"), @"`Nest` holds ever larger instances of itself, so copying it would never end");
}

#[test]
fn copying_that_explodes_is_refused() {
    let step =
        |at: usize| format!("f{}(g, x) = f{at}(y => g(S(y)), f{at}(y => S(g(y)), x))\n", at + 1);
    let source =
        format!("top(x) = f40(S, x)\nf0(g, x) = g(x)\n{}", (0..40).map(step).collect::<String>());
    assert_snapshot!(expanded(&source), @"`top` needs too many copies of general functions");
}

#[test]
fn a_case_in_a_condition_leaves_no_rule_for_all_other_values() {
    assert_snapshot!(expanded("f(x) = 1 when case x of 0 -> false | _ -> true\nf(_) = 0"), @"
    f(0)    = 1  when false
    f(S(v)) = 1  when true
    f(_)    = 0
    ");
}

#[test]
fn a_recursive_call_is_made_before_a_loop_only_if_it_is_sure_to_return() {
    let first_step = |source: &str| {
        expanded(source).lines().find(|line| line.starts_with("f(S")).unwrap().to_owned()
    };
    assert_snapshot!(first_step("f(0) = 1\nf(n + 1) = sum[i < n] f(n) + i"), @"f(S(n)) = sum(f(n), n)");
    assert_snapshot!(first_step("partial f\nf(n + 1) = sum[i < n] f(n) + i"), @"f(S(n)) = sum(n, n)");
}
