//! The words for each symptom.

use super::cause::{Cause, CauseKind, Place};
use itertools::Itertools;
use prstv_stv::{Action, Id, Notation, Printer, Program, Revision, Statement, Term, quote};
use prstv_syntax::{Sources, Span, count};
use prstv_verify::{Absence, Finding, Moment, Stall, Symptom};

/// Past this many, the names in a list are left out.
const MOST_NAMED: usize = 6;

pub struct Wording<'a> {
    program: &'a Program,
    statements: &'a [&'a Statement],
    sources: &'a Sources,
    finding: &'a Finding,
    /// The statement that the message has named.
    related: Option<Place>,
}

/// A message, and its hint.
type Words = (String, Option<String>);

fn hinted(message: impl Into<String>, hint: impl Into<String>) -> Words {
    (message.into(), Some(hint.into()))
}

impl<'a> Wording<'a> {
    pub fn new(
        program: &'a Program,
        statements: &'a [&'a Statement],
        sources: &'a Sources,
        finding: &'a Finding,
    ) -> Wording<'a> {
        Wording { program, statements, sources, finding, related: None }
    }

    pub fn cause(mut self) -> Cause {
        let (kind, (message, hint)) = self.words();
        let Finding { statement, step, confidence, .. } = *self.finding;
        let span = match statement {
            Some(number) => self.statements[number].span,
            None => self.output_declaration(),
        };
        let place = span.map(|span| Place::of(span, self.sources));
        Cause { kind, confidence, message, hint, place, related: self.related, step }
    }

    /// The line that declares the output's root, without its comment.
    fn output_declaration(&self) -> Option<Span> {
        let name = self.program.vocabulary.place(self.program.outputs[0].root)?;
        let (before, after) = self.sources.text(name.file).split_at(name.start as usize);
        let start = before.rfind('\n').map_or(0, |end| end + 1);
        let end = before.len() + after.find(['\n', '%']).unwrap_or(after.len());
        Some(Span::new(name.file, start..end))
    }

    fn words(&mut self) -> (CauseKind, Words) {
        let port = &self.program.outputs[0];
        let (root, target) = (self.names([port.root]), self.target());
        match self.finding.symptom {
            Symptom::LoopStalled(stall) => (CauseKind::LoopStalled, self.stall(stall)),
            Symptom::LoopNeverEntered => (
                CauseKind::LoopNeverEntered,
                hinted(
                    "this loop made no pass, in this case or any other",
                    "its guard must hold for a pass to start",
                ),
            ),
            Symptom::LoopUnfinished { passes } => (
                CauseKind::LoopUnfinished,
                hinted(
                    format!("this loop was still running after {}", count(passes, "pass")),
                    "see whether each pass brings its guard closer to failing",
                ),
            ),
            Symptom::IdleInception { defined } => (
                CauseKind::IdleInception,
                hinted(
                    format!(
                        "this inception did nothing, because `{target}` {}",
                        self.defined(defined)
                    ),
                    format!(
                        "to get a new node, first contract it: `{target} ↑` or `drop {target}`"
                    ),
                ),
            ),
            Symptom::IdleExtension { defined } => (
                CauseKind::IdleExtension,
                hinted(
                    format!(
                        "this extension did nothing, because `{target}` {}",
                        self.defined(defined)
                    ),
                    "an extension never replaces a value; `:=` does",
                ),
            ),
            Symptom::Undefined { ref term, absence } => {
                (CauseKind::UndefinedTerm, self.undefined(term, absence))
            }
            Symptom::DeletedInUse(id) => (
                CauseKind::DeletedInUse,
                hinted(
                    format!("this deletion removed a node that {} still held", self.names([id])),
                    format!("to keep the node, only contract: `{target} ↑` or `drop {target}`"),
                ),
            ),
            Symptom::FailingBranch { holds } => {
                let here = if holds { "held" } else { "failed" };
                let message =
                    format!("this guard {here} here, and in none of the small cases that pass");
                (
                    CauseKind::FailingBranch,
                    hinted(message, "check the guard, and the branch that it chose"),
                )
            }
            Symptom::OneSidedBranch { holds } => {
                let message = format!(
                    "this guard never {}, in any case",
                    if holds { "failed" } else { "held" }
                );
                (
                    CauseKind::OneSidedBranch,
                    hinted(message, "check the guard, and what sets its terms"),
                )
            }
            Symptom::OutputNeverSet => (
                CauseKind::OutputNeverSet,
                hinted(
                    format!("the output {root} is never set"),
                    format!("assign {root} the top node of the result"),
                ),
            ),
            Symptom::OutputSkipped => (
                CauseKind::OutputNeverSet,
                hinted(
                    format!(
                        "the output {root} was never set: this statement did not set it in this case"
                    ),
                    "the output needs a value even when a loop makes no pass, or a branch is not taken",
                ),
            ),
            Symptom::OutputRemoved => (
                CauseKind::OutputRemoved,
                (format!("this statement left the output {root} undefined"), None),
            ),
            Symptom::OutputNotMoved => (
                CauseKind::OutputNotMoved,
                hinted(
                    format!(
                        "this statement added to the output, but its root {root} did not move up"
                    ),
                    format!("the result is read from {root} downwards, so assign it the top node"),
                ),
            ),
            Symptom::ForeignNode => (
                CauseKind::ForeignNode,
                hinted(
                    format!(
                        "this statement put a node in the result that no constructor of {root} gives"
                    ),
                    format!(
                        "an output is read through its own constructors, {}",
                        self.names(port.constructors.iter().map(|&(_, id)| id))
                    ),
                ),
            ),
            Symptom::ResultConsumed => (
                CauseKind::ResultConsumed,
                hinted(
                    format!("this statement removed an entry that the output {root} needs"),
                    "keep a copy of what a loop consumes, and restore it in a later loop",
                ),
            ),
            Symptom::NodeReused => (
                CauseKind::NodeReused,
                hinted(
                    format!("this statement gave `{target}` a node that the result already uses"),
                    "each entry of a constructor needs a node of its own, which an inception makes",
                ),
            ),
            Symptom::LastChange => {
                let message = match self.finding.statement {
                    Some(_) => {
                        "no step went visibly wrong; this was the last to change the output".into()
                    }
                    None => format!("no step went visibly wrong, but none set the output {root}"),
                };
                (CauseKind::Unexplained, (message, None))
            }
        }
    }

    fn stall(&mut self, stall: Stall) -> Words {
        let variant = match self.action() {
            Some(Action::Do { variant: Some(variant), .. }) => self.names(variant.iter().copied()),
            _ => "its variant".into(),
        };
        let message = format!(
            "the loop stopped while its guard held, because the pass removed nothing from {variant}"
        );
        let hint = match stall {
            Stall::NoContraction => "each pass must contract an entry of the variant".into(),
            Stall::IdleContraction(at) => {
                format!("the contraction on {} found no entry to remove", self.line(at))
            }
            Stall::Deletion(at) => {
                format!("the deletion on {} does not count; only a contraction does", self.line(at))
            }
        };
        hinted(message, hint)
    }

    fn undefined(&mut self, term: &Term, absence: Absence) -> Words {
        let effect = match self.action() {
            Some(Action::Do { .. }) => "when this loop's guard failed".into(),
            Some(Action::Revise(Revision::Assign(target, _))) if !is_within(term, target) => {
                format!("so this assignment left `{}` undefined", self.term(target))
            }
            Some(Action::Revise(_)) => "so this statement did nothing".into(),
            _ => "when this guard was tested".into(),
        };
        let why = match absence {
            Absence::NeverSet if term.arguments.is_empty() => "nothing had set it yet".into(),
            Absence::NeverSet => format!("{} had no entry there", self.names([term.head])),
            Absence::Contracted(at) => {
                format!("{} had removed it, at step {}", self.line(at), at.step)
            }
            Absence::Deleted(at) => {
                format!("{} had deleted a node that it held, at step {}", self.line(at), at.step)
            }
        };
        let comma = if effect.starts_with("so") { "," } else { "" };
        hinted(format!("`{}` was undefined{comma} {effect}", self.term(term)), why)
    }

    fn defined(&mut self, at: Option<Moment>) -> String {
        let by = at.map_or("the input".into(), |at| self.line(at));
        format!("was already defined, by {by}")
    }

    fn line(&mut self, at: Moment) -> String {
        self.related = self.statements[at.statement].span.map(|span| Place::of(span, self.sources));
        self.related.map_or("an earlier statement".into(), |place| format!("line {}", place.line))
    }

    fn action(&self) -> Option<&'a Action> {
        Some(&self.statements[self.finding.statement?].action)
    }

    /// What the blamed statement revises, if it is a revision.
    fn target(&self) -> String {
        match self.action() {
            Some(Action::Revise(revision)) => self.term(revision.terms().0),
            _ => String::new(),
        }
    }

    fn term(&self, term: &Term) -> String {
        Printer::new(self.program, Notation::Paper).term(term)
    }

    fn names(&self, ids: impl IntoIterator<Item = Id>) -> String {
        let name = |id: Id| format!("`{}`", quote(&self.program.vocabulary[id].name));
        let mut names = ids.into_iter().map(name);
        let named = names.by_ref().take(MOST_NAMED).join(", ");
        if names.next().is_some() { named + ", …" } else { named }
    }
}

/// Whether `part` is a proper subterm of `whole`.
fn is_within(part: &Term, whole: &Term) -> bool {
    whole.arguments.iter().any(|argument| argument == part || is_within(part, argument))
}
