//! `derive`, from end to end. The expected values are worked out from the definitions themselves.

use crate::Folder;

/// One function for each construction, with a call and its value.
const CASES: [(&str, &str, &str); 14] = [
    ("f(0) = 0\nf(1) = 1\nf(n + 2) = f(n + 1) + f(n)", "f(10)", "55"),
    ("f(0) = true\nf(n + 1) = g(n)\ng(0) = false\ng(n + 1) = f(n)", "f(7)", "false"),
    ("f([]) = 0\nf([x]) = x + 0\nf(x :: _ :: xs) = x + f(xs)", "f([1, 2, 4])", "5"),
    ("f(x, 0) = x\nf(x, y) = f(y, x % y)", "f(12, 8)", "4"),
    ("f(0, y) = y + 1\nf(n + 1, y) = f(n, f(n, y))", "f(3, 1)", "9"),
    ("f(n) = if n > 10 then n - 2 else f(f(n + 3))", "f(1)", "9"),
    ("f(0, 0) = 0\nf(x, y + 1) = f(x, y) + 1\nf(x + 1, 0) = f(x, x * x)", "f(4, 0)", "14"),
    ("f(0) = 1\nf(n + 1) = sum[i <= n] f(i) * f(n - i)", "f(4)", "14"),
    ("f((0, a)) = (a, a < 7)\nf((n + 1, a)) = f((n, a + n))", "f((4, 0))", "(6, true)"),
    (
        "measure f(n) = 100000000\nf(n) = if n == 1 then 0 else 1 + f(if n % 2 == 0 then n / 2 else 3 * n + 1)",
        "f(6)",
        "8",
    ),
    (
        "data T = leaf | node(T, T)\nf(node(node(a, _), b)) = f(a) + f(b)\nf(_) = 1",
        "f(node(node(leaf, leaf), leaf))",
        "2",
    ),
    ("f(n + 1) = 1 when f(n) == 0\nf(_) = 0", "f(5)", "1"),
    ("measure f(n) = n\nf(n) = if n < 2 then 0 else 1 + f(n / 2)", "f(9)", "3"),
    (
        "use seq\nappend([], ys) = ys\nappend(x :: xs, ys) = x :: append(xs, ys)\nf([]) = []\nf(p :: xs) = append(f(filter(x => x < p, xs)), p :: f(filter(x => x >= p, xs)))",
        "f([2, 0, 1])",
        "[0, 1, 2]",
    ),
];

fn assert_strict(folder: &Folder, file: &str) {
    for line in folder.ok(&format!("check {file}")).lines() {
        assert!(line.contains("  explicit") || line.contains("  plain"), "{line}");
    }
}

#[test]
fn each_scheme_has_a_strict_form_with_the_same_value() {
    for (definitions, call, value) in CASES {
        let folder = Folder::new();
        folder.write("f.pr", definitions).ok("derive f.pr f -o strict.pr");
        assert_strict(&folder, "strict.pr");
        assert_eq!(folder.ok(&format!("eval strict.pr '{call}'")).trim(), value, "{definitions}");
    }
}

#[test]
fn combinators_give_the_same_values_in_code() {
    let folder = Folder::new();
    for (definitions, call, value) in [
        (CASES[0].0, "f(5)", "5"),
        (CASES[1].0, "f(4)", "1"),
        (CASES[3].0, "f(2, 1)", "1"),
        ("f(x, y) = (x / 2, x < y)", "f(5, 6)", "7"),
        ("f(n) = let m = n + 20 in if m == 21 then m * 2 else m - n", "f(1)", "42"),
        ("f = g + 1\ng = 2", "f", "3"),
    ] {
        folder.write("f.pr", definitions).ok("derive f.pr f --combinators -o c.pr");
        assert_strict(&folder, "c.pr");
        assert_eq!(folder.ok(&format!("eval c.pr '{call}'")).trim(), value, "{definitions}");
    }
}

#[test]
fn a_call_without_a_value_has_none_in_the_strict_form() {
    let folder = Folder::new();
    let definitions = "partial f\nf(1) = 1\nf(n + 2) = f(n) + 1";
    folder.write("f.pr", definitions).ok("derive f.pr f -o strict.pr");
    assert_eq!(folder.ok("eval strict.pr 'f(5)'"), "3");
    assert_eq!(folder.run("eval strict.pr 'f(4)'").status, 1);
}

#[test]
fn a_translation_is_derived_back() {
    let folder = Folder::new();
    for style in ["literal", "shared", "machine"] {
        folder.ok(&format!("translate nat add --style {style} -o add.stv"));
        folder.ok("derive add.stv -o add.pr");
        assert_strict(&folder, "add.pr");
        assert_eq!(folder.ok("eval add.pr 'main(2, 1)'"), "3");
    }
}

#[test]
fn ten_times_the_source_gives_about_ten_times_the_file() {
    let [small, large] = [10, 100].map(|count| {
        let link = |at: usize| {
            format!("f{at}(0, y) = f{}(y, y)\nf{at}(n + 1, y) = f{at}(n, f{at}(n, y))\n", at + 1)
        };
        let source = (100..100 + count).map(link).collect::<String>()
            + &format!("f{}(x, y) = y + 1", 100 + count);
        Folder::new().write("f.pr", source).ok("derive f.pr f100").len()
    });
    assert!((9 * small..11 * small).contains(&large), "{small} and {large}");
}

#[test]
fn what_cannot_be_derived_is_refused_with_its_reason() {
    let folder = Folder::with_examples();
    for (line, reason) in [
        ("examples/ackermann.pr ack", "the calls nest"),
        ("list reverse --combinators", "has the sort `List`"),
        ("examples/paper/multiply-st.stv", "this loop has no variant"),
        ("nat", "name the function"),
    ] {
        let run = folder.run(&format!("derive {line}"));
        assert!(run.status != 0 && run.err.contains(reason), "{run:?}");
    }
}
