use super::{Proof, ProofStep};
use crate::lesson::Origin;
use crate::run::{Guide, Recording, Room};
use itertools::Itertools;
use prstv_driver::{Memory, Purpose, Workspace};
use prstv_stv::Limits;
use prstv_syntax::with_deep_stack;
use prstv_translate::{Options, Style};

/// The equations that the lesson on `term` applies, a line for each proof step.
fn applied(definitions: &str, term: &str, style: Style) -> String {
    with_deep_stack(|| {
        let mut files = Memory::default();
        files.insert("main.pr", &format!("data Nat = z | s(Nat)\n{definitions}"));
        let loaded = Workspace::open(files.open("main.pr").unwrap(), &files).with_term(term);
        let (project, limits) = (&loaded.project, Limits::default());
        let query = &project.definitions.queries[0];
        let prepared = project.prepare(query, Options::in_style(style), Purpose::Reading).unwrap();
        let translation = prepared.translation.as_ref().unwrap();
        let input = prepared.arguments().structure(&translation.program, limits).unwrap();
        let guide = Guide::new(&translation.program, Some(&translation.map));
        let room = Room { steps: usize::MAX, edits: usize::MAX };
        let recording = Recording::of(&guide, (&input, limits), room, |_, _, _| {});
        let proof =
            Proof::of(&guide, &recording, Origin::Translated(project, query), &Default::default());
        assert_eq!(proof.steps.last().unwrap().last, recording.steps.len());
        let line = |step: &ProofStep| {
            let sides =
                step.instances.iter().map(|i| [Some(&i.call), i.body.as_ref(), i.value.as_ref()]);
            sides.map(|sides| sides.into_iter().flatten().join(" = ")).join(";  ")
        };
        proof.steps.iter().map(line).filter(|line| !line.is_empty()).join("\n")
    })
    .unwrap()
}

const ADD: &str = "add(z, y) = y\nadd(s(n), y) = s(add(n, y))";

#[test]
fn a_scan_applies_an_equation_at_each_subterm_in_both_styles_that_scan() {
    let shared = applied(ADD, "add(2, 3)", Style::Shared);
    assert_eq!(shared, "add(0, 3) = 3\nadd(1, 3) = s(add(0, 3)) = 4\nadd(2, 3) = s(add(1, 3)) = 5");
    assert_eq!(applied(ADD, "add(2, 3)", Style::Literal), shared);
}

#[test]
fn a_machine_goes_down_its_calls_and_then_returns_from_each() {
    insta::assert_snapshot!(applied(ADD, "add(2, 3)", Style::Machine), @"
    add(2, 3) = s(add(1, 3))
    add(1, 3) = s(add(0, 3))
    add(0, 3) = 3
    add(1, 3) = s(add(0, 3)) = 4
    add(2, 3) = s(add(1, 3)) = 5
    ");
}

#[test]
fn a_call_that_ends_an_outer_one_shares_its_step() {
    let definitions = "f(z) = 1\nf(s(n)) = g(f(n))\ng(z) = z\ng(s(n)) = n";
    insta::assert_snapshot!(applied(definitions, "f(1)", Style::Shared), @"
    f(0) = 1
    g(1) = 0;  f(1) = g(f(0)) = 0
    ");
}

#[test]
fn a_call_with_no_equation_has_no_value() {
    let definitions = "partial f\nf(s(z)) = z\nf(s(s(n))) = s(f(n))";
    insta::assert_snapshot!(applied(definitions, "f(2)", Style::Machine), @"
    f(2) = s(f(0))
    f(0)
    f(0);  f(2)
    ");
}
