//! Large inputs, and the limits. These count steps and bytes, never seconds.

use crate::{Folder, NAT};
use itertools::Itertools;

#[test]
fn ten_times_the_input_takes_ten_times_the_steps() {
    let folder = Folder::new();
    for style in ["shared", "machine"] {
        let steps = |n: u32| {
            folder.stat(&format!("run nat 'add({n}, {n})' --style {style}"), "steps") as f64
        };
        assert!((9.5..10.5).contains(&(steps(100_000) / steps(10_000))), "{style}");
    }
    assert_eq!(folder.ok("run nat 'add(1000000, 1000000)'"), "2000000");
}

#[test]
fn addition_fits_on_a_page() {
    assert!(Folder::new().ok("translate nat add").lines().count() <= 72);
}

fn doubling_chain(functions: usize) -> String {
    let further = (1..functions).map(|at| format!("f{at}(x) = f{0}(f{0}(x))\n", at - 1));
    format!("{NAT}f0(x) = s(x)\n{}", further.format(""))
}

#[test]
fn the_machine_is_linear_where_inlining_explodes() {
    let folder = Folder::new();
    folder.write("chain.pr", doubling_chain(400));
    let words = |name: &str| {
        folder.ok(&format!("translate chain.pr {name}")).split_whitespace().count() as f64
    };
    assert!((8.0..12.0).contains(&(words("f399") / words("f39"))));
    assert_eq!(folder.ok("run chain.pr f15(1)"), "32769");
    for style in ["shared", "literal"] {
        let refusal = folder.run(&format!("translate chain.pr f399 --style {style}"));
        assert!(refusal.status == 1 && refusal.err.contains("--style machine"));
    }
}

#[test]
fn a_table_of_numerals_gives_a_program_in_step_with_its_rows() {
    let folder = Folder::new();
    let words = |rows: usize| {
        let table = (0..rows).map(|n| format!("f({n}) = {}\n", n % 7)).join("");
        folder.write("table.pr", format!("{NAT}{table}f(x) = x\n"));
        assert_eq!(
            folder.ok(&format!("run table.pr f({})", rows - 1)),
            format!("{}", (rows - 1) % 7)
        );
        assert_eq!(folder.ok(&format!("run table.pr f({rows})")), rows.to_string());
        folder.ok("translate table.pr f --style machine").split_whitespace().count()
    };
    assert!(words(500) < 11 * words(50));
}

#[test]
fn a_long_pattern_makes_one_numeral_from_a_long_one() {
    let (folder, zeros) = (Folder::new(), "0".repeat(90_000));
    folder.write("down.pr", format!("{NAT}down(n+100000) = n\ndown(n) = n\n"));
    let finished =
        folder.feed("eval down.pr - --max-nodes 100000", &format!("down(1{zeros}100007)"));
    assert_eq!(finished.out, format!("1{zeros}000007\n"));
}

#[test]
fn a_term_may_hold_many_values() {
    let term = format!("{}0{}", "add(1, ".repeat(5000), ")".repeat(5000));
    assert_eq!(Folder::new().feed("run nat -", &term).out, "5000\n");
    let term = (0..100).rfold("[]".into(), |rest: String, n| format!("append([{n}, 20], {rest})"));
    let list = format!("[{}]\n", (0..100).map(|n| format!("{n}, 20")).format(", "));
    assert_eq!(Folder::new().feed("run list -", &term).out, list);
}

#[test]
fn the_machine_takes_a_bounded_number_of_steps_an_equation() {
    let folder = Folder::new();
    for (term, equations) in
        [("mul(300, 300)", 300 * 301), ("at_most(mul(300, 300), mul(300, 300))", 300 * 901)]
    {
        let steps = folder.stat(&format!("run nat '{term}' --style machine"), "steps");
        assert!(steps < 30 * equations, "{term}: {steps}");
    }
}

#[test]
fn tail_calls_take_no_frames() {
    let folder = Folder::new();
    assert!(folder.stat("run nat 'at_most(10000, 10000)'", "peak nodes") < 20_200);
}

#[test]
fn an_optimised_machine_holds_only_what_is_live() {
    let folder = Folder::new();
    let peak = |options: &str| {
        folder.stat(&format!("run list 'reverse(countdown(600))' {options}"), "peak nodes")
    };
    assert!(peak("--style machine") > 150_000 && peak("--optimise") < 15_000 && peak("") < 15_000);
    let reversed = format!("[{}]", (1..=600).format(", "));
    assert_eq!(folder.ok("run list 'reverse(countdown(600))'"), reversed);
}

#[test]
fn terms_may_nest_100000_deep() {
    let (folder, depth) = (Folder::new(), 100_000);
    let nested = |inner: &str| format!("{}{inner}{}", "s(".repeat(depth), ")".repeat(depth));
    assert_eq!(
        folder.feed("run nat - --terms", &format!("pred(s({}))", nested("z"))).out,
        nested("z") + "\n"
    );
    folder.write(
        "deep.pr",
        format!("{NAT}up(x) = {}\npartial down\ndown({}) = x\n", nested("x"), nested("x")),
    );
    for command in ["eval", "run", "run --style shared"] {
        assert_eq!(folder.ok(&format!("{command} deep.pr down(up(7))")), "7");
    }
    folder.ok("fmt deep.pr");
    let list = format!("[{}]", vec!["1"; depth].join(", "));
    assert_eq!(folder.feed("run list -", &format!("fast_reverse({list})")).out, list + "\n");
}

#[test]
fn blocks_may_nest_10000_deep() {
    let (folder, depth) = (Folder::new(), 10_000);
    let header = format!("{NAT}input n : Nat\noutput n : Nat\ntoken c\npointer p\n");
    let body = format!(
        "{}c ⇓; n.s(n) ↓ c; n := c{}",
        "if [!n] { do [!n] [p] { ".repeat(depth / 2),
        "}".repeat(depth)
    );
    folder.write("deep.stv", header + &body);
    folder.ok("fmt deep.stv");
    folder.ok("bound deep.stv");
    for interpreter in ["fast", "plain"] {
        assert_eq!(folder.ok(&format!("run deep.stv 1 --interpreter {interpreter}")), "2");
    }
}

#[test]
fn a_source_of_16_megabytes_is_read() {
    let folder = Folder::new();
    let function =
        |at| format!("# {}\nf{at}(z) = z\nf{at}(s(n)) = s(f{at}(n))\n", "filler ".repeat(110));
    let source = NAT.to_owned() + &(0..21_000).map(function).join("");
    assert!(source.len() > 16 << 20);
    assert_eq!(folder.write("large.pr", source).ok("run large.pr f20999(3)"), "3");
}

#[test]
fn what_is_past_a_limit_is_refused_as_such() {
    let folder = Folder::new();
    let header = format!("{NAT}input n : Nat\noutput n : Nat\n");
    folder
        .write("deep.pr", format!("{NAT}f(x) = {}x{}", "s(".repeat(200_000), ")".repeat(200_000)));
    folder.write("deep.stv", header.clone() + &"if [!n] {".repeat(200_000));
    folder.write("deep.ari", "(".repeat(200_000));
    folder.write("deep.rec", format!("REC-SPEC A\nEVAL\n{}", "s(".repeat(200_000)));
    folder.write("digits.pr", format!("{NAT}f(x) = {}", "9".repeat(200_000)));
    folder.write("table.pr", NAT.to_owned() + &(0..101).map(|_| "f(100000) = z\n").join(""));
    folder.write("huge.pr", vec![b' '; 65 << 20]);
    let mut messages = String::new();
    for (name, words) in [
        ("deep.pr", "levels deep"),
        ("deep.stv", "levels deep"),
        ("deep.ari", "levels deep"),
        ("deep.rec", "levels deep"),
        ("digits.pr", "digits"),
        ("table.pr", "constructors"),
        ("huge.pr", "larger than"),
    ] {
        let finished = folder.run(&format!("check {name}"));
        assert!(finished.status == 3 && finished.err.contains(words), "{name}: {}", finished.err);
        assert!(finished.err.len() < 3000, "{name}");
        messages += &finished.err;
    }
    let pairs = |row: usize| (0..48).map(|at| if at % 24 == row { "z" } else { "_" }).join(", ");
    let equations = (0..=24).map(|row| format!("f({}) = z\n", pairs(row))).join("");
    messages += &folder.write("cases.pr", NAT.to_owned() + &equations).run("check cases.pr").err;
    messages +=
        &folder.write("binary.pr", [0x7f, 1, 0, 2, 3, 4, 5, 6, 7, 8]).run("check binary.pr").err;
    messages += &folder.run("translate list sort -o sort.stv").err;
    messages += &folder.run("bound sort.stv --size 100").err;
    let tuple = format!("{}, c", vec!["n"; 999].join(", "));
    let body = format!("token c\nrelation R/1000\ndo [!n] {{ new c; R <- ({tuple}); drop c }}");
    folder.write("wide.stv", header + &body);
    let [fast, plain] = ["fast", "plain"]
        .map(|name| folder.run(&format!("run wide.stv 0 --max-nodes 100000 --interpreter {name}")));
    assert_eq!((fast.status, &fast.err), (3, &plain.err));
    insta::assert_snapshot!(messages + &fast.err);
}

#[test]
fn a_ring_of_many_functions_on_a_difference_is_accepted() {
    let link =
        |at: usize| format!("f{at}(x) = if x == 0 then {at} else f{}(x - 1)\n", (at + 1) % 80);
    assert_eq!(
        Folder::new()
            .write("ring.pr", (0..80).map(link).collect::<String>())
            .ok("run ring.pr f0(83)"),
        "3"
    );
}

#[test]
fn a_case_on_thousands_of_constructors_is_split_into_equations() {
    let names = (0..3000).map(|at| format!("c{at}")).join(" | ");
    let arms = (0..3000).map(|at| format!("c{at} -> {}", at % 7)).join(" | ");
    let folder = Folder::new();
    folder.write(
        "wide.pr",
        format!("data T = {names} | more(T)\nf(t) = case t of {arms} | more(u) -> f(u)"),
    );
    assert!(folder.ok("check wide.pr").contains("plain"));
}

#[test]
fn text_after_a_soft_line_break_in_a_comment_gets_a_warning() {
    let folder = Folder::new();
    folder.write("f.pr", "# first\u{b}f(0) = 5\nf(n) = n").write("p.stv", "token a % then\u{c}a ⇓");
    let finished = folder.run("eval f.pr f(0)");
    assert_eq!(
        (finished.out.as_str(), finished.err.contains("hidden in a comment")),
        ("0\n", true)
    );
    assert!(folder.run("check p.stv").err.contains("hidden in a comment"));
}
