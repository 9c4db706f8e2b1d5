//! Recursions that must be accepted, with their reasons, and near misses that must not.

use crate::{Analysis, Scheme};
use prstv_expand::testing::checked_file;
use prstv_syntax::Sources;

const HELPERS: &str = "
sub(x, 0) = x
sub(0, y) = 0
sub(x + 1, y + 1) = sub(x, y)
le(0, y) = true
le(x + 1, 0) = false
le(x + 1, y + 1) = le(x, y)
half(n + 2) = half(n) + 1
half(n) = 0
same(x) = x
keep(p, []) = []
keep(p, x :: xs) = if p(x) then x :: keep(p, xs) else keep(p, xs)
";

/// The scheme of `f`, and its reason or the text that its refusal points at.
fn verdict(equations: &str) -> (Scheme, String) {
    let source = format!("{equations}\n{HELPERS}");
    let (definitions, faults) = checked_file(&source);
    assert!(!faults.has_errors(), "{equations}: {faults:?}");
    let (analysis, mut sources) = (Analysis::of(&definitions), Sources::default());
    sources.add("", &source);
    let f = definitions.function_named("f").unwrap();
    let component = analysis.component(f);
    let words = match (analysis.reason(f, &definitions, &sources), component.refusal()) {
        (Some(reason), _) => reason,
        (_, Some(refusal)) => source[refusal.span.unwrap().range()].to_owned(),
        _ => String::new(),
    };
    (component.scheme(), words)
}

#[test]
fn everyday_recursions_are_accepted_with_their_reasons() {
    let recursions = [
        "f(n) = if n == 0 then 1 else n * f(n - 1)",
        "f(x, y) = if y == 0 or x < y then 0 else 1 + f(x - y, y)",
        "f(x, 0) = 0\nf(0, y) = 0\nf(x, y) = f(sub(x, y), y) + 1",
        "f(x, 0) = x\nf(x, y) = f(y, x % y)",
        "f(x, y) = f(x - y, y) when y > 0, x >= y\nf(x, y) = x",
        "f(x, 0) = x\nf(0, y) = y\nf(x, y) = if x > y then f(x - y, y) else f(x, y - x)",
        "f(i, n) = if i < n then i + f(i + 1, n) else 0",
        "f(i) = if i < 1000000 then f(i + 7) else i",
        "f(i, n) = if i * i <= n then f(i + 1, n) else i",
        "f(n) = if n > 100 then n - 10 else f(f(n + 11))",
        "f(0) = 0\nf(n + 1) = f(half(n + 1)) + 1",
        "f(lo, hi) = if lo >= hi then lo else let m = (lo + hi) / 2 in f(lo, m) + f(m + 1, hi)",
        "f(x, y) = pick(le(x, y), x, y)\npick(true, x, y) = 0\npick(false, x, y) = f(x, y + 1) + 1",
        "f([]) = []\nf(p :: xs) = f(keep(x => x < p, xs)) ++ p :: f(keep(x => x >= p, xs))",
        "data R = r(List(R))\nf([]) = 0\nf(r(ks) :: t) = 1 + f(ks ++ t)",
        "f(xs, i) = if i < len(xs) then f(xs, i + 1) else i\nlen([]) = 0\nlen(_ :: t) = len(t) + 1",
        "f((0, a)) = a\nf((n + 1, a)) = f((n, a + a))",
        "f(n) = if n == 0 then true else g(n - 1)\ng(n) = if n == 0 then false else f(same(n))",
        "f(0, _) = 0\nf(i + 1, 0) = f(i, i * i)\nf(i + 1, j + 1) = f(i + 1, j) + 1",
        "data T = e | n(T, T)\nf(e) = e\nf(n(e, c)) = f(f(c))\nf(n(n(a, b), c)) = f(n(a, n(b, c)))",
    ];
    let lines = recursions.map(|equations| {
        let (scheme, reason) = verdict(equations);
        assert!(matches!(scheme, Scheme::Ranked | Scheme::Lexicographic), "{equations}");
        format!("{equations}\n  => {}: {reason}\n", scheme.name())
    });
    insta::assert_snapshot!(lines.join("\n"));
}

#[test]
fn a_near_miss_is_refused_at_the_call_that_is_to_blame() {
    let near_misses = [
        // The subtraction may take away 0, or from 0.
        ("f(x, y) = if x < y then 0 else 1 + f(x - y, y)", "f(x - y, y)"),
        ("f(0, y) = 0\nf(x, y) = f(sub(x, y), y)", "f(sub(x, y), y)"),
        ("f(n) = if n == 1 then 1 else n * f(n - 1)", "f(n - 1)"),
        (
            "f(x, y) = pick(le(y, x), x, y)\npick(false, x, y) = 0\npick(true, x, y) = f(sub(x, y), y)",
            "f(sub(x, y), y)",
        ),
        ("f(n, b) = if n == 0 or b == 0 then 0 else f(n / b, b)", "f(n / b, b)"),
        ("f(x, y) = f(y, x % y)", "f(y, x % y)"),
        // The bound moves, can be jumped over, or is never approached.
        ("f(i, n) = if i < n then f(i + 1, n + 1) else 0", "f(i + 1, n + 1)"),
        ("f(i, n) = if i == n then 0 else f(i + 1, n)", "f(i + 1, n)"),
        ("f(i, n) = if i < n then f(2 * i, n) else 0", "f(2 * i, n)"),
        ("f(i, n) = if i <= n then f(i + 1, n) else f(i + 2, n)", "f(i + 2, n)"),
        // Nothing is known of a function that is passed in.
        ("f(p, x) = if p(x) then x else f(p, x + 1)", "f(p, x + 1)"),
        // The call in the loop is to blame, and not the one before it.
        ("f(n) = if n == 0 then 0 else f(n - 1) + (sum[i < 2] f(n))", "f(n)"),
        // The filter may keep everything.
        ("f([]) = []\nf(p :: xs) = f(keep(x => x <= p, p :: xs))", "f(keep(x => x <= p, p :: xs))"),
        // The test comes too late, or guards the other branch.
        ("f(n) = let r = f(n - 1) in if n == 0 then 0 else r", "f(n - 1)"),
        ("f(n) = 0 when f(n - 1) == 0, n > 0\nf(n) = 1", "f(n - 1)"),
        ("f(n) = if n > 0 then 0 else f(n - 1)", "f(n - 1)"),
        (
            "f(n) = if n <= 1 then 0 else if n % 2 == 0 then f(n / 2) else f(3 * n + 1)",
            "f(3 * n + 1)",
        ),
    ];
    for (equations, blamed) in near_misses {
        assert_eq!(verdict(equations), (Scheme::Other, blamed.into()), "{equations}");
    }
}

#[test]
fn ackermanns_function_is_refused_in_every_disguise() {
    let last_equations = [
        "f(m + 1, n + 1) = f(m, f(m + 1, n))",
        "f(m, n) = f(m - 1, f(m, n - 1))",
        "f(m + 1, n + 1) = let r = f(m + 1, n) in let t = r in f(m, t)",
        "f(m + 1, n + 1) = f(m, same(f(m + 1, n)))",
        "f(m + 1, n + 1) = let (r, k) = (f(m + 1, n), m) in f(k, r)",
        "f(m + 1, n + 1) = case [f(m + 1, n)] of | [r] -> f(m, r) | _ -> 0",
        "f(m + 1, n + 1) = next(m, f(m + 1, n))\nnext(m, r) = f(m, r)",
        "f(m + 1, n + 1) = f(m, inner(m, n))\ninner(m, n) = f(m + 1, n)",
        "f(m + 1, n + 1) = if f(m + 1, n) == 0 then 0 else f(m, f(m + 1, n))",
        // The result reaches the outer call through a guard alone.
        "f(m + 1, n + 1) = up(m, n, 0)\nup(m, n, k) = if k < f(m + 1, n) then up(m, n, k + 1) else f(m, k)",
        "f(m + 1, n + 1) = up(m, n, 0)\nup(m, n, k) = f(m, k) when k == f(m + 1, n)\nup(m, n, k) = up(m, n, k + 1)",
        // The open calls are kept in a list.
        "f(m, n) = go([m], n)\ngo([], n) = n\ngo(0 :: k, n) = go(k, n + 1)\ngo(m + 1 :: k, 0) = go(m :: k, 1)\n\
         go(m + 1 :: k, n + 1) = go(m + 1 :: m :: k, n) + 0 * f(0, 0)",
        "f(m + 1, n) = times(m, n + 1)\ntimes(m, 0) = 1\ntimes(m, k + 1) = f(m, times(m, k))",
    ];
    for last in last_equations {
        let equations = format!("f(0, n) = n + 1\nf(m + 1, 0) = f(m, 1)\n{last}");
        let (definitions, faults) = checked_file(&format!("{equations}\n{HELPERS}"));
        assert!(!faults.has_errors(), "{last}: {faults:?}");
        let f = definitions.function_named("f").unwrap();
        assert_eq!(Analysis::of(&definitions)[f].scheme, Scheme::Other, "{last}");
    }
}

#[test]
fn tests_of_a_result_may_bound_an_argument() {
    let scheme = |test: &str| {
        let step = format!("if {test} then f(m + 1, k + 1, n) else k * f(m, 0, n * n + 2)");
        verdict(&format!("f(0, k, n) = n % 5\nf(m + 1, k, n) = {step}")).0
    };
    let counts_up = "k < f(m, 0, n * n + 2)";
    assert_eq!(scheme(&format!("{counts_up} and f(m, 0, n * n + 2) <= n")), Scheme::Lexicographic);
    assert_eq!(scheme(counts_up), Scheme::Other);
}
