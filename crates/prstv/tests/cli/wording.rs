//! A limit, a bound or a slip is reported as what it is, and not as a fact about the function.

use crate::{Folder, NAT};

#[test]
fn a_measure_that_is_too_small_is_named_with_its_smallest_call() {
    let folder = Folder::new();
    folder.write("f.pr", "measure f(n) = 3\nf(0) = 0\nf(n + 1) = f(f(n))\n");
    let report = folder.ok("verify f.pr f --cases 8 --random 0");
    assert!(report.contains("warning: the measure of `f` is too small"), "{report}");
    let first = (0..8).find(|n| folder.run(&format!("eval f.pr f({n})")).status != 0).unwrap();
    assert!(report.contains(&format!("the smallest is f({first})")), "{report}");
}

#[test]
fn a_program_with_its_inputs_in_another_order_is_told_so_and_fails() {
    let folder = Folder::new();
    folder.write("f.pr", format!("{NAT}f : Nat, Nat, Nat -> Nat\nf(a, b, c) = a\n"));
    let inputs = "input b : Nat\ninput c : Nat\ninput a : Nat\noutput a : Nat\n";
    folder.write("p.stv", format!("{NAT}{inputs}"));
    let report = folder.run("verify f.pr f --against p.stv");
    assert_eq!(report.status, 1);
    assert!(report.out.contains("passes with its inputs exchanged"), "{report:?}");
    assert!(report.out.contains("declare `a`, then"), "{report:?}");
}

#[test]
fn a_clock_that_runs_out_says_how_many_passes_it_allowed() {
    let folder = Folder::with_examples();
    folder.write("t.pr", "none(n) = 0 * n\nthree(n) = 3 + 0 * n\n");
    for (time, passes) in [("none", 0), ("three", 3)] {
        folder.ok(&format!("clock examples/paper/increment.stv --time t.pr:{time} -o c.stv"));
        let run = folder.run("run c.stv '\"10111111\"'");
        assert!(run.err.contains("the clock ran out"), "{run:?}");
        assert!(run.err.contains(&format!(", {passes} in all,")), "{run:?}");
    }
}

#[test]
fn a_function_too_costly_to_tabulate_is_not_called_trivial() {
    let folder = Folder::new();
    folder.write("f.pr", "f(n) = n + 1000\n");
    let sheet = folder.run("exercises f.pr");
    assert!(sheet.status != 2 && !sheet.err.contains("empty program"), "{sheet:?}");
}

#[test]
fn the_runs_of_externs_share_a_limit_that_is_named() {
    let folder = Folder::new();
    let ports = format!("{NAT}input x : Nat\noutput x : Nat\ntoken t\n");
    folder.write("slow.stv", format!("{ports}{}", "t := x; ".repeat(30))).write("p.stv", ports);
    let equations = "f(z) = z\nf(s(n)) = slow(s(f(n)))\n";
    folder.write("f.pr", format!("{NAT}extern slow : Nat -> Nat = \"slow.stv\"\n{equations}"));
    let report = folder.run("verify f.pr f --against p.stv --max-steps 300 --random 0");
    assert!(report.out.contains("`extern`") && report.out.contains("--max-steps"), "{report:?}");
}
