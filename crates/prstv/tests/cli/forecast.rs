//! Results that are too large are refused by a forecast, and no others are.

use crate::Folder;
use itertools::Itertools;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("growth.pr", include_str!("../growth.pr"));
    folder.write("literal.pr", "use nat\nplus_much(x) = add(x, 1000000000000000)\n");
    folder
}

#[test]
fn a_result_that_cannot_be_held_is_refused_without_a_run() {
    let (folder, mut messages) = (folder(), String::new());
    for (definitions, term) in [
        ("nat", "pow(10, 100)"),
        ("nat", "pow(2, 1000000)"),
        ("nat", "factorial(20)"),
        ("nat", "fib(1000000)"),
        ("nat", "triangle(1000000)"),
        ("nat", "mod(pow(7, 50), 3)"),
        ("nat", "factorial(half(20000))"),
        ("nat", "add(sqrt(100000), pow(2, 100))"),
        ("list", "product(countdown(300))"),
        ("list", "sum(replicate(100000, 100000))"),
        ("hanoi", "hanoi(30)"),
        ("hanoi", "hanoi(1000000)"),
        ("word", "thue_morse(40)"),
        ("tree", "inorder(complete(40))"),
        ("tree", "flatten(complete(40), [])"),
        ("binary", "from_binary(times(600, \"1\"))"),
        ("growth.pr", "tower(6)"),
        ("growth.pr", "nested(100, 0)"),
        ("growth.pr", "fib_pair(100)"),
        ("growth.pr", "fib_onto(100000, 0, 1)"),
        ("growth.pr", "choose(100, 50)"),
        ("growth.pr", "squares(3, 1000)"),
        ("growth.pr", "only_if_odd(101)"),
        ("growth.pr", "subsets(range(40))"),
        ("growth.pr", "permutations(range(13))"),
    ] {
        for command in ["run", "eval", "explain"] {
            let finished = folder.run(&format!("{command} {definitions} '{term}'"));
            let reason = finished.err.lines().find_map(|line| line.split_once("by the equations"));
            assert_eq!((finished.status, finished.out.as_str()), (3, ""), "{command} {term}");
            let (_, reason) = reason.unwrap_or_else(|| panic!("{term}: {}", finished.err));
            if command == "run" {
                messages += &format!("{term}{reason}\n");
            }
        }
    }
    messages += &folder.run("run nat 'factorial(11)'").err;
    messages += &folder.run("eval nat 'factorial(30)'").err;
    messages += &folder.run("run literal.pr 'plus_much(1)'").err;
    insta::assert_snapshot!(messages);
}

#[test]
fn a_shared_result_that_cannot_be_printed_is_refused_without_exponential_work() {
    for command in ["run", "run --style machine", "eval"] {
        let finished = folder().run(&format!("{command} growth.pr 'fib_tree(150)'"));
        assert!(finished.status == 3 && finished.err.contains("too large to print"), "{command}");
    }
    assert_eq!(folder().ok("run growth.pr 'leftmost(fib_tree(150))' --style shared"), "0");
}

#[test]
fn what_is_never_made_is_not_held_against_a_computation() {
    let folder = folder();
    for command in ["run", "eval"] {
        assert_eq!(folder.ok(&format!("{command} growth.pr 'only_if_odd(200)'")), "200");
        assert_eq!(folder.ok(&format!("{command} growth.pr 'power(1, 1000)'")), "1");
        assert_eq!(folder.ok(&format!("{command} growth.pr 'power(0, 1000)'")), "0");
        for term in ["cut_short(1)", "undefined_first(100)"] {
            let finished = folder.run(&format!("{command} growth.pr '{term}'"));
            assert_eq!((finished.status, finished.out.as_str()), (1, "undefined\n"), "{term}");
        }
    }
}

#[test]
fn a_closed_term_that_a_translation_leaves_out_is_not_held_against_it() {
    let folder = Folder::new();
    folder.write("unused.pr", "use nat\nf(n) = let unused = 0+5000 in s(n)");
    assert_eq!(folder.ok("run unused.pr f(1) --max-nodes 1000"), "2");
}

#[test]
fn a_lesson_shows_a_run_up_to_a_low_limit() {
    let finished = Folder::new().run("explain nat 'mul(20, 20)' --max-nodes 100");
    assert!(finished.status == 3 && finished.out.contains("</html>"));
}

#[test]
fn many_arguments_and_many_digits_do_not_hold_a_forecast_up() {
    let (folder, names) = (Folder::new(), (0..200).map(|at| format!("x{at}")));
    let sum = names.clone().fold("z".into(), |sum: String, name| format!("add({name}, {sum})"));
    let f = format!("f({}) = let q = square({sum}) in mul(q, q)", names.format(", "));
    let g = format!("g(n) = if n == z then f({}) else n", vec!["n"; 200].join(", "));
    assert_eq!(
        folder.write("wide.pr", format!("use nat\n{f}\n{g}")).ok("eval wide.pr g(100)"),
        "100"
    );
    folder
        .write("long.pr", format!("use nat\nf = let a = {} in add(100000, a)", "9".repeat(99_999)));
    assert!(
        folder.run("eval long.pr f --max-nodes 100000").err.contains("stopped at 100000 terms")
    );
}

#[test]
fn direct_evaluation_counts_on_from_a_large_numeral() {
    let folder = folder();
    assert_eq!(folder.ok("eval literal.pr 'plus_much(200)'"), "1000000000000200");
    assert_eq!(folder.ok("eval nat 'add(200, 7000000000000)'"), "7000000000200");
}

#[test]
fn a_step_limit_that_comes_first_is_the_one_reported() {
    let finished = Folder::new().run("run nat 'pow(10, 100)' --max-steps 1000");
    assert!(finished.status == 3 && finished.err.contains("after 1000 steps"), "{}", finished.err);
}
