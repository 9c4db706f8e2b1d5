//! Warnings of what is legal, but cannot be meant.

use crate::{Action, Id, Port, Program, Revision, Statement, Term, quote, statements};
use itertools::Itertools;
use prstv_syntax::Diagnostic;
use rustc_hash::FxHashSet;

pub fn doubts(program: &Program) -> Vec<Diagnostic> {
    let mut doubts = unconsumed_variants(program);
    // A program without inputs is run on a structure, which may fill any identifier.
    if !program.inputs.is_empty() {
        let mut excused = ever_set(program);
        doubts.extend(
            program.outputs.iter().filter_map(|port| unset_output(program, port, &excused)),
        );
        excused.extend(program.outputs.iter().map(|port| port.root));
        doubts.extend(unset_reads(program, excused));
    }
    doubts
}

/// The identifiers that can have an entry in a run on terms.
pub fn ever_set(program: &Program) -> FxHashSet<Id> {
    let given = program.inputs.iter().flat_map(|port| port.ids().chain(port.inverse_ids()));
    given.chain(revisions(&program.body).filter_map(Revision::extends)).collect()
}

fn revisions(block: &[Statement]) -> impl Iterator<Item = &Revision> {
    statements(block).filter_map(|statement| match &statement.action {
        Action::Revise(revision) => Some(revision),
        _ => None,
    })
}

fn name(program: &Program, id: Id) -> String {
    format!("`{}`", quote(&program.vocabulary[id].name))
}

fn unconsumed_variants(program: &Program) -> Vec<Diagnostic> {
    let doubt = |statement: &Statement| {
        let Action::Do { variant: Some(variant), body, .. } = &statement.action else {
            return None;
        };
        if revisions(body).filter_map(Revision::contracts).any(|id| variant.contains(&id)) {
            return None;
        }
        let names = variant.iter().map(|&id| name(program, id)).join(", ");
        let warning = Diagnostic::warning(format!("this loop never contracts its variant {names}"))
            .at(statement.span)
            .hint("so it stops after one pass; each pass must remove an entry, as `f(a) ↑` does");
        let deletes = revisions(body).any(|revision| matches!(revision, Revision::Delete(_)));
        Some(if deletes { warning.hint("deleting a node does not count") } else { warning })
    };
    statements(&program.body).filter_map(doubt).collect()
}

fn unset_output(program: &Program, port: &Port, set: &FxHashSet<Id>) -> Option<Diagnostic> {
    let root = name(program, port.root);
    let warning = if !set.contains(&port.root) {
        Diagnostic::warning(format!("the output {root} is never set"))
            .hint(format!("so the result is always undefined; assign {root} the result's top node"))
    } else if !port.constructors.iter().any(|(_, id)| set.contains(id)) {
        let example = name(program, port.constructors.first()?.1);
        Diagnostic::warning(format!("no constructor of the output {root} is ever set")).hint(
            format!(
                "an output is read through its own constructors, such as {example}; \
             build it with those, or give it the name of an input"
            ),
        )
    } else {
        return None;
    };
    Some(warning.at(program.vocabulary.place(port.root)))
}

/// A warning at the first reading of each identifier that is not `excused`.
fn unset_reads(program: &Program, mut excused: FxHashSet<Id>) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for statement in statements(&program.body) {
        for term in terms_read(&statement.action) {
            term.visit(&mut |id| {
                if excused.insert(id) {
                    let message = format!("{} is read, but never set", name(program, id));
                    let hint = "only the inputs start with entries, so it is always empty";
                    warnings.push(Diagnostic::warning(message).at(statement.span).hint(hint));
                }
            });
        }
    }
    warnings
}

fn terms_read(action: &Action) -> Vec<&Term> {
    let mut terms = Vec::new();
    match action {
        Action::Revise(Revision::Delete(target)) => terms.push(target),
        Action::Revise(revision) => {
            let (target, value) = revision.terms();
            terms.extend(target.arguments.iter().chain(value));
        }
        Action::If { guard, .. } | Action::Do { guard, .. } => {
            guard.visit_terms(&mut |term| terms.push(term));
        }
        Action::Comment(_) | Action::BlankLine => {}
    }
    terms
}

#[cfg(test)]
mod tests {
    use crate::parse;
    use prstv_syntax::Sources;

    const IN_PLACE: &str = "input x : Nat with inverses\noutput x : Nat";
    const APART: &str = "input x : Nat\noutput r : Nat";

    /// Each warning after its line. The body is on line 6.
    fn doubts(ports: &str, body: &str) -> Vec<String> {
        let text = format!("data Nat = z | s(Nat)\n{ports}\ntoken a, b\npointer f\n{body}");
        let mut sources = Sources::default();
        let (program, _) = parse(sources.add("", &text), &text).unwrap();
        let doubts = super::doubts(&program).into_iter();
        doubts.map(|d| format!("{}: {}", sources.line(d.span.unwrap()), d.message)).collect()
    }

    #[test]
    fn a_loop_must_contract_some_part_of_its_variant_at_some_depth() {
        assert!(
            doubts(IN_PLACE, "do [!x] [f, x.s] { do [!x] { if [!x] { x.s(x) ↑ } } }").is_empty()
        );
        assert_eq!(
            doubts(IN_PLACE, "do [!x] [x.s] { f(x) ↑; x ⇑ }"),
            ["6: this loop never contracts its variant `x.s`"]
        );
    }

    #[test]
    fn an_identifier_that_nothing_sets_is_reported_once() {
        assert_eq!(
            doubts(IN_PLACE, "a := x.s.inv1(x); f(x) ↑;\nif [a = b] { x := b }"),
            ["7: `b` is read, but never set"]
        );
    }

    #[test]
    fn an_output_needs_its_root_and_a_constructor() {
        assert_eq!(doubts(APART, "r.z ⇓; a := r"), ["3: the output `r` is never set"]);
        assert_eq!(doubts(APART, "r := x"), ["3: no constructor of the output `r` is ever set"]);
        assert!(doubts(APART, "r.z ⇓; r := r.z").is_empty());
    }

    #[test]
    fn a_structure_may_fill_anything() {
        assert!(doubts("output r : Nat", "a := f(b)").is_empty());
    }
}
