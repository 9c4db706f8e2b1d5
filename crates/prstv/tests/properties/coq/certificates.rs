//! The checker accepts the translations of random definitions, and rejects wrong claims.

use super::{assert_accepted, assertion, cases, verdict};
use crate::random_definitions::random_definitions;
use crate::support::load;
use prstv_driver::Project;
use prstv_expand::{Definitions, FunctionId};
use prstv_prove::{Certificate, Claim, Verdict};
use prstv_schemes::Scheme;
use prstv_stv::Program;
use prstv_translate::{InputForm, Options, Style, outline_of};
use prstv_verify::{Author, Settings, mutants};

const OPENING: &str = "From Prstv Require Import Statement.Claim.\n\
    From Prstv Require Certificate.Check.\nOpen Scope string_scope.";

const DEFINITIONS: &str = "\
data Nat = z | s(Nat)
data Tree = leaf | node(Tree, Nat, Tree)
add(z, y) = y
add(s(n), y) = s(add(n, y))
mul(z, y) = z
mul(s(n), y) = add(y, mul(n, y))
even(z) = 1
even(s(n)) = odd(n)
odd(z) = 0
odd(s(n)) = even(n)
partial half
half(z) = z
half(s(s(n))) = s(half(n))
swap(leaf, k) = leaf
swap(node(l, x, r), k) = node(swap(r, k), 17, l) when add(x, x) == k
swap(node(l, x, r), k) = if x != k then node(l, half(x), swap(r, k)) else l
";

/// Asserts what `check` answers, without the cost of a whole certificate's run.
fn checked(certificate: &Certificate, what: &str, is_accepted: bool) -> String {
    let (definitions, theorem) = certificate.text.split_once("Theorem correct : computes").unwrap();
    let definitions = definitions.split_once("string_scope.").unwrap().1;
    let claim = theorem.split_once(".\n").unwrap().0;
    let test = format!("xorb {is_accepted} (is_defined (Check.check {claim} Untrusted.the_hints))");
    definitions.to_owned() + &assertion(what, &test)
}

struct Original {
    project: Project,
    function: FunctionId,
    form: InputForm,
    program: Program,
}

impl Original {
    fn new(name: &str, form: InputForm) -> Original {
        let project = load(DEFINITIONS);
        let function = project.definitions.function_named(name).unwrap();
        let options = Options { inputs: Some(form), ..Options::in_style(Style::Shared) };
        let program = project.translate(function, options).unwrap().program;
        Original { project, function, form, program }
    }

    /// A certificate for another claim, with the hints of this one.
    fn claiming(&self, definitions: &Definitions, program: &Program) -> Certificate {
        let Original { project, function, form, .. } = self;
        let outline = outline_of(&project.definitions, &project.analysis, *function, *form);
        Certificate::new(Claim { definitions, function: *function, program }, &outline)
    }
}

fn is_wrong(project: &Project, function: FunctionId, program: &Program) -> bool {
    let settings = Settings { smallest: Some(60), random: 20, ..Settings::default() };
    project.oracle(function, settings).unwrap().compare(program, Author::User).mismatched > 0
}

#[test]
#[ignore = "needs Coq"]
fn every_library_function_of_the_shared_style_is_proved() {
    let mut parts = Vec::new();
    for module in ["all", "course", "seq"] {
        let project = load(&format!("use {module}"));
        for id in project.definitions.own_functions() {
            if project.translate(id, Options::in_style(Style::Shared)).is_ok() {
                let text = project.certificate(id, InputForm::Bare).unwrap().text;
                // Asking for the assumptions takes longer than a proof, so another test does it once.
                let proof = text.split_once("string_scope.").unwrap().1;
                parts.push(proof.replace("Print Assumptions correct.", ""));
            }
        }
    }
    println!("{} library functions", parts.len());
    assert!(parts.len() > 107);
    assert_accepted(OPENING, &parts);
}

#[test]
#[ignore = "needs Coq"]
fn the_translations_of_random_definitions_are_accepted() {
    let mut parts = Vec::new();
    for (seed, case) in cases(120, random_definitions) {
        let project = load(&case.text);
        let form = [InputForm::Bare, InputForm::WithInverses][seed as usize % 2];
        for id in project.definitions.function_ids() {
            if project.analysis[id].scheme <= Scheme::Fixed {
                let certificate = project.certificate(id, form).unwrap();
                let what = format!("seed {seed}, {}", certificate.subject);
                parts.push(checked(&certificate, &what, true));
            }
        }
    }
    println!("{} translations", parts.len());
    assert!(parts.len() > 150);
    assert_accepted(OPENING, &parts);
}

#[test]
#[ignore = "needs Coq"]
fn every_changed_listing_that_verify_shows_to_be_wrong_is_rejected() {
    let mut parts = Vec::new();
    let (bare, inverted) = (InputForm::Bare, InputForm::WithInverses);
    for (name, form, stride) in [("mul", bare, 1), ("swap", bare, 5), ("swap", inverted, 5)] {
        let original = Original::new(name, form);
        let Original { project, function, program, .. } = &original;
        parts.push(checked(&original.claiming(&project.definitions, program), name, true));
        for mutant in mutants(program, 1).iter().step_by(stride) {
            let changed = mutant.apply(program);
            if is_wrong(project, *function, &changed) {
                let certificate = original.claiming(&project.definitions, &changed);
                parts.push(checked(&certificate, &format!("{name}: {mutant:?}"), false));
            }
        }
    }
    println!("{} wrong listings", parts.len() - 3);
    assert!(parts.len() > 150);
    assert_accepted(OPENING, &parts);
}

#[test]
#[ignore = "needs Coq"]
fn a_listing_is_not_proved_for_changed_equations() {
    for (name, old, new) in [
        ("add", "add(z, y) = y", "add(z, y) = s(y)"),
        ("add", "s(add(n, y))", "add(n, y)"),
        ("add", "s(add(n, y))", "s(add(n, n))"),
        ("mul", "add(z, y) = y", "add(z, y) = z"),
        ("mul", "add(y, mul", "add(n, mul"),
        ("even", "odd(z) = 0", "odd(z) = 1"),
        ("even", "odd(s(n)) = even(n)", "odd(s(n)) = s(even(n))"),
        ("half", "half(z) = z", "half(z) = z\nhalf(s(z)) = z"),
        ("half", "half(z) = z\n", ""),
        ("swap", "17", "16"),
        ("swap", "x) == k", "x) != k"),
        ("swap", "if x != k", "if x == k"),
        ("swap", "node(swap(r, k), 17", "node(swap(l, k), 17"),
        ("swap", "half(x)", "half(k)"),
    ] {
        let (original, changed) =
            (Original::new(name, InputForm::Bare), load(&DEFINITIONS.replace(old, new)));
        assert!(is_wrong(&changed, original.function, &original.program), "{new}");
        let certificate = original.claiming(&changed.definitions, &original.program);
        let reason = "the checker cannot show that the listing follows the equations";
        assert_eq!(verdict(&certificate.text), Verdict::Rejected(reason), "{new}");
    }
}
