//! The checker in `proofs/Clock` accepts the towers that the translator builds, and no lower ones.

use super::certificates::{OPENING, taken_apart};
use super::{assert_accepted, assertion, cases, verdict};
use crate::random_definitions::random_definitions;
use crate::support::load;
use itertools::Itertools;
use prstv_driver::Project;
use prstv_expand::FunctionId;
use prstv_prove::clock::witness;
use prstv_prove::trusted::{Gallina, list};
use prstv_prove::{Certificate, Claim, Extent, Verdict};
use prstv_translate::outline::Main;
use prstv_translate::{InputForm, Options, Style, outline_of, translate};

/// A file for equations that write their numbers with `z` and `s`.
pub fn with_numbers(equations: &str) -> String {
    format!("data Nat = z | s(Nat)\n{equations}")
}

pub const MEASURED: [&str; 7] = [
    "measure f(x, y) = y\nf(z, y) = y\nf(s(x), y) = s(f(x, s(y)))",
    // A call in a condition counts, and so does one whose result is not used.
    "measure f(x) = let y = 2 in s(y)\nf(s(x)) = z when f(x) == 1\nf(s(x)) = let y = f(x) in 1\n\
     f(z) = z",
    // Only the calls of `f` count, and a call of `g` from outside starts no count.
    "measure f(x) = 2\nf(z) = z\nf(s(x)) = s(g(x))\ng(z) = z\ng(s(x)) = h(x)\nh(x) = f(x)",
    // The outermost measure bounds the calls of both.
    "measure f(x) = 1\nmeasure g(x) = 4\nf(z) = z\nf(s(x)) = s(g(x))\ng(z) = 1\ng(s(x)) = f(x)",
    // Another recursion has a count of its own, in an equation or in a measure.
    "measure f(x) = g(x)\nf(z) = z\nf(s(x)) = s(g(f(x)))\n\
     measure g(x) = 5\ng(z) = z\ng(s(x)) = s(g(x))",
    // The measure of a function that is not recursive is not computed.
    "partial p\np(s(x)) = x\nmeasure f(x) = p(x)\nf(x) = s(x)",
    "measure a(m, n) = 4\na(z, n) = s(n)\na(s(m), z) = a(m, 1)\na(s(m), s(n)) = a(m, a(s(m), n))",
];

const SHRINKING: [&str; 7] = [
    "data T = leaf | node(T, Nat, T)\nf(k, leaf) = k\n\
     f(k, node(l, x, r)) = let next = if k == x then l else r in f(s(k), let t = next in t)",
    "f(s(m), s(n)) = f(if m == z then n else z, s(m))\nf(_, _) = z",
    "f(s(s(s(n))), k) = f(if n == k then 2 else s(n), 1000000)\nf(_, k) = k",
    // The call of `g` raises the size, so `f` needs a credit.
    "f(z, k) = k\nf(n, k) = g(s(s(n)), s(k))\ng(s(s(s(n))), k) = h(n, k)\ng(_, k) = k\n\
     h(n, k) = f(n, f(n, k))",
    // The last two equations are never reached, and their calls do not shrink.
    "f(x, z) = x\nf(x, s(y)) = f(s(x), y)\nf(s(x), y) = f(x, s(y))\nf(z, y) = f(y, y)",
    // Lowering drops the call of `d`, but the equations still have it.
    "d(z) = z\nd(s(n)) = s(s(d(n)))\nf(z, y) = y\nf(s(n), y) = f(n, if z == z then y else d(y))",
    "f(z, y) = y\nf(s(n), y) = f(n, g(y))\ng(y) = h(h(y))\nh(y) = e(y, y)\n\
     e(z, y) = y\ne(s(n), y) = e(n, s(y))",
];

/// The number of levels of the function's tower; `None` if its machine needs no clock.
fn levels_of(project: &Project, id: FunctionId) -> Option<usize> {
    let Project { definitions, analysis, .. } = project;
    match outline_of(definitions, analysis, id, InputForm::Bare, Style::Machine).main {
        Main::Machine(machine) => machine.clock.map(|clock| clock.levels),
        Main::Shared(_) => None,
    }
}

/// Defines the equations, and `suffices levels W` for the function. Gives its witness, if it has one.
fn claim(project: &Project, id: FunctionId) -> (String, Option<String>) {
    let Project { definitions, analysis, .. } = project;
    let (file, names) = Gallina::for_functions(definitions, &[id]);
    let sorts = list(definitions[id].parameters.iter().map(|&sort| file.sort(sort)));
    let (witness, name) = (witness(&file, definitions, analysis, id, &names), &names[&id]);
    let checker = format!("Enough.clock_suffices the_algebra the_equations {name} {sorts}");
    (format!("{}Definition suffices := {checker}.\n", file.text), witness)
}

/// Asserts that the function's tower is accepted, and that a lower one than its witness needs is not.
fn exactly_enough(project: &Project, id: FunctionId, what: &str) -> Option<String> {
    let (claim, witness) = claim(project, id);
    let (witness, levels) = (witness?, levels_of(project, id)?);
    let short = project.analysis.clock_level(&project.definitions, id) + 3;
    let test =
        format!("let W := {witness} in andb (suffices {levels} W) (negb (suffices {short} W))");
    Some(claim + &assertion(&format!("{what}, {}", project.definitions[id].name), &test))
}

#[test]
#[ignore = "needs Coq"]
fn each_tower_is_enough_and_one_that_is_a_level_short_is_rejected() {
    let written = SHRINKING.iter().chain(&MEASURED).map(|text| with_numbers(text));
    let random = cases(100, random_definitions).map(|(_, case)| case.text);
    let mut parts = Vec::new();
    for (at, text) in written.chain(random).enumerate() {
        let project = load(&text);
        for id in project.definitions.function_ids() {
            assert!(claim(&project, id).1.is_some(), "{text}");
            parts.extend(exactly_enough(&project, id, &format!("file {at}")));
        }
    }
    println!("{} towers", parts.len());
    assert!(parts.len() > 100);
    assert_accepted(OPENING, &parts);
}

#[test]
#[ignore = "needs Coq"]
fn the_towers_of_the_library_are_enough() {
    let project = load("use all");
    let functions = project.definitions.own_functions().into_iter();
    let parts = functions.filter_map(|id| exactly_enough(&project, id, "all")).collect_vec();
    println!("{} towers", parts.len());
    assert!(parts.len() > 100);
    assert_accepted(OPENING, &parts);
}

/// Ackermann's function, and one that differs from it only in that its first argument shrinks.
fn ackermann_and_tame() -> [Project; 2] {
    let text = |first| {
        format!("a(z, n) = s(n)\na(s(m), z) = a(m, 1)\na(s(m), s(n)) = a(m, a({first}, n))")
    };
    ["s(m)", "m"].map(|first| load(&with_numbers(&text(first))))
}

const CLOCK_TOO_SHORT: Verdict =
    Verdict::Rejected("the checker cannot show that the machine's clock is long enough");

#[test]
#[ignore = "needs Coq"]
fn ackermanns_machine_is_proved_within_its_clock_and_not_in_full() {
    let ([project, tame], function) = (ackermann_and_tame(), FunctionId(0));
    // The translator takes Ackermann's function only with another's analysis.
    let (definitions, analysis) = (&project.definitions, &tame.analysis);
    let options = Options::in_style(Style::Machine);
    let program =
        &translate(definitions, analysis, &project.externs, function, options).unwrap().program;
    let outline = outline_of(definitions, analysis, function, InputForm::Bare, Style::Machine);
    let certificate =
        Certificate::new(Claim { definitions, function, program }, &outline, analysis);
    assert_eq!(
        (certificate.extent, verdict(&certificate.text)),
        (Extent::WithinClock, Verdict::Proved)
    );

    let borrowed = claim(&tame, function).1.unwrap();
    let in_full = (certificate.text.replace("computes_within_clock", "computes"))
        .replace("Check.within_clock", "Check.in_full")
        .replace("Untrusted.the_hints", &format!("Untrusted.the_hints {borrowed}"));
    assert_eq!(verdict(&in_full), CLOCK_TOO_SHORT);
}

#[test]
#[ignore = "needs Coq"]
fn a_machine_whose_tower_is_a_level_short_is_proved_only_within_its_clock() {
    // The two have one machine but for the tower, since the call of `d` is never made.
    let [project, lower] =
        [SHRINKING[5], &SHRINKING[5].replace("d(y)", "z")].map(|text| load(&with_numbers(text)));
    let function = project.definitions.function_named("f").unwrap();
    assert_eq!([&project, &lower].map(|it| levels_of(it, function)), [Some(6), Some(5)]);
    let program = &lower.translate(function, Options::in_style(Style::Machine)).unwrap().program;
    let outline =
        outline_of(&lower.definitions, &lower.analysis, function, InputForm::Bare, Style::Machine);
    let claim = Claim { definitions: &project.definitions, function, program };
    let certificate = Certificate::new(claim, &outline, &project.analysis);
    assert_eq!(verdict(&certificate.text), CLOCK_TOO_SHORT);

    let (definitions, claim) = taken_apart(&certificate);
    let test = format!("negb (is_defined (Machine.Check.check {claim}))");
    assert_accepted(OPENING, &[definitions.to_owned() + &assertion("within the clock", &test)]);
}

#[test]
#[ignore = "needs Coq"]
fn no_tower_is_accepted_for_ackermanns_function() {
    let [project, tame] = ackermann_and_tame();
    let ((ackermann, own), (tame, borrowed)) =
        (claim(&project, FunctionId(0)), claim(&tame, FunctionId(0)));
    assert_eq!(own, None);
    let borrowed = borrowed.unwrap();
    // Each forgery has other weights, or calls the equation with the nested call unreached.
    let forgeries = ["[0; 0]", "[0; 1]", "[1; 1]", "[1000; 1]"]
        .map(|weights| borrowed.replace("[1; 0]", weights))
        .into_iter()
        .chain([borrowed.replace("[]%nat", "[2]%nat")])
        .inspect(|forgery| assert_ne!(*forgery, borrowed));
    let all = list(forgeries.chain([borrowed.clone()]));
    let parts = [
        tame + &assertion("the tame function", &format!("suffices 5 {borrowed}")),
        ackermann + &assertion("Ackermann's", &format!("negb (existsb (suffices 1000) {all})")),
    ];
    assert_accepted(OPENING, &parts);
}

#[test]
#[ignore = "needs Coq"]
fn a_witness_cannot_understate_a_level() {
    let project = load(&with_numbers(SHRINKING[6]));
    let (claim, witness) = claim(&project, project.definitions.function_named("f").unwrap());
    let witness = witness.unwrap();
    let lowered = witness.replace("Standing 2", "Standing 1");
    let test = format!("andb (suffices 6 {witness}) (negb (suffices 6 {lowered}))");
    assert_accepted(OPENING, &[claim + &assertion("levels", &test)]);
}
