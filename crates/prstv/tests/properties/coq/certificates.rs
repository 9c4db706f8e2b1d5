//! The checker accepts the translations of random definitions, and rejects wrong claims.

use super::{assert_accepted, assertion, cases, verdict};
use crate::random_definitions::random_definitions;
use crate::support::load;
use prstv_driver::Project;
use prstv_expand::{Definitions, FunctionId};
use prstv_prove::{Certificate, Claim, Extent, Verdict};
use prstv_schemes::{Loops, Scheme};
use prstv_stv::Program;
use prstv_translate::{InputForm, Options, Style, outline_of};
use prstv_verify::{Author, Settings, mutants};

pub const OPENING: &str = "From Prstv Require Import Statement.Claim.\n\
    From Prstv Require Certificate.Check Machine.Check.\nOpen Scope string_scope.";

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
grow(leaf, k) = k
grow(node(l, x, r), k) = s(grow(l, half(grow(r, s(k)))))
measure cut(x, y) = y
cut(z, y) = y
cut(s(x), y) = cut(x, s(y))
";

/// What a certificate defines, and the arguments that it gives its checker, as far as the hints.
pub fn taken_apart(certificate: &Certificate) -> (&str, String) {
    let (definitions, theorem) = certificate.text.rsplit_once("Theorem ").unwrap();
    let claim = theorem.split_once(".\n").unwrap().0.splitn(4, ' ').last().unwrap();
    (definitions.split_once("string_scope.").unwrap().1, format!("{claim} Untrusted.the_hints"))
}

/// Asserts what the checker answers, without the cost of a whole certificate's run. A machine that
/// is to be rejected must be so even within its clock.
fn checked(certificate: &Certificate, what: &str, is_accepted: bool) -> String {
    let (definitions, claim) = taken_apart(certificate);
    let failure = match (certificate.style, certificate.extent) {
        (Style::Machine, Extent::Full) if is_accepted => {
            format!("Machine.Check.check_in_full {claim} Untrusted.the_witness")
        }
        (Style::Machine, _) => format!("Machine.Check.check {claim}"),
        _ => format!("Certificate.Check.check {claim}"),
    };
    definitions.to_owned()
        + &assertion(what, &format!("xorb {is_accepted} (is_defined ({failure}))"))
}

fn options(style: Style, form: InputForm) -> Options {
    Options { inputs: Some(form), ..Options::in_style(style) }
}

struct Original {
    project: Project,
    function: FunctionId,
    style: Style,
    form: InputForm,
    program: Program,
}

impl Original {
    fn new(name: &str, style: Style, form: InputForm) -> Original {
        let project = load(DEFINITIONS);
        let function = project.definitions.function_named(name).unwrap();
        let program = project.translate(function, options(style, form)).unwrap().program;
        Original { project, function, style, form, program }
    }

    /// A certificate for another claim, with the hints of this one.
    fn claiming(&self, definitions: &Definitions, program: &Program) -> Certificate {
        let Original { project, function, style, form, .. } = self;
        let outline = outline_of(&project.definitions, &project.analysis, *function, *form, *style);
        let claim = Claim { definitions, function: *function, program };
        Certificate::new(claim, &outline, &project.analysis)
    }
}

fn is_wrong(project: &Project, function: FunctionId, program: &Program) -> bool {
    let settings = Settings { smallest: Some(60), random: 20, ..Settings::default() };
    project.oracle(function, settings).unwrap().compare(program, Author::User).mismatched > 0
}

#[test]
#[ignore = "needs Coq"]
fn every_library_function_is_proved_as_far_as_its_scheme_allows() {
    let mut parts = Vec::new();
    for module in ["all", "course", "seq"] {
        let project = load(&format!("use {module}"));
        for id in project.definitions.own_functions() {
            if project.translate(id, Options::default()).is_ok() {
                let Certificate { subject, extent, text, .. } =
                    project.certificate(id, Options::default()).unwrap();
                let is_argued = |id| {
                    let component = project.analysis.component(id);
                    matches!(component.scheme(), Scheme::Ranked | Scheme::Lexicographic)
                        || component.loops == Loops::Opened
                };
                let needs_argument = project.analysis.needed_by(id).into_iter().any(is_argued);
                assert_eq!(extent == Extent::WithinClock, needs_argument, "{subject}");
                // Asking for the assumptions takes longer than a proof, so another test does it once.
                let proof = text.split_once("string_scope.").unwrap().1;
                parts.push(proof.rsplit_once("Print Assumptions").unwrap().0.to_owned());
            }
        }
    }
    println!("{} library functions", parts.len());
    assert!(parts.len() > 150);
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
            let is_shared = project.analysis[id].scheme <= Scheme::Fixed;
            let (shared, machine) = (is_shared.then_some(Style::Shared), Style::Machine);
            // The machine takes every function, but those that need it matter most.
            for style in shared.into_iter().chain((!is_shared || seed % 3 == 0).then_some(machine))
            {
                let certificate = project.certificate(id, options(style, form)).unwrap();
                let what = format!("seed {seed}, {}, {}", certificate.subject, style.name());
                assert_eq!(certificate.extent, Extent::Full, "{what}");
                parts.push(checked(&certificate, &what, true));
            }
        }
    }
    println!("{} translations", parts.len());
    assert!(parts.len() > 150);
    assert_accepted(OPENING, &parts);
}

/// Each listing comes with how far apart the mutants are that are tried.
fn assert_mutants_rejected(style: Style, listings: &[(&str, InputForm, usize)]) {
    let mut parts = Vec::new();
    for &(name, form, stride) in listings {
        let original = Original::new(name, style, form);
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
    println!("{} wrong listings", parts.len() - listings.len());
    assert!(parts.len() > 100);
    assert_accepted(OPENING, &parts);
}

#[test]
#[ignore = "needs Coq"]
fn every_changed_listing_that_verify_shows_to_be_wrong_is_rejected() {
    let (bare, inverted) = (InputForm::Bare, InputForm::WithInverses);
    let listings = [("mul", bare, 1), ("swap", bare, 5), ("swap", inverted, 5)];
    assert_mutants_rejected(Style::Shared, &listings);
}

#[test]
#[ignore = "needs Coq"]
fn every_changed_machine_that_verify_shows_to_be_wrong_is_rejected() {
    let listings = [("grow", InputForm::WithInverses, 3), ("cut", InputForm::Bare, 5)];
    assert_mutants_rejected(Style::Machine, &listings);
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
        ("grow", "grow(leaf, k) = k", "grow(leaf, k) = z"),
        ("grow", "grow(r, s(k))", "grow(l, s(k))"),
        ("cut", "measure cut(x, y) = y", "measure cut(x, y) = s(y)"),
    ] {
        let style = if matches!(name, "grow" | "cut") { Style::Machine } else { Style::Shared };
        let (original, changed) =
            (Original::new(name, style, InputForm::Bare), load(&DEFINITIONS.replace(old, new)));
        assert!(is_wrong(&changed, original.function, &original.program), "{new}");
        let certificate = original.claiming(&changed.definitions, &original.program);
        let reason = "the checker cannot show that the listing follows the equations";
        assert_eq!(verdict(&certificate.text), Verdict::Rejected(reason), "{new}");
    }
}
