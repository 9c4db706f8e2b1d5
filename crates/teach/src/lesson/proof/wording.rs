//! Puts the events of a translation's run into words, with their values.

use super::calls::Call;
use super::events::{Event, History};
use super::playback::Playback;
use super::{Proof, ProofStep, ShownCall, SourceLines};
use crate::instance::{BYTES_OF_A_TERM, BYTES_OF_A_VALUE, Instance};
use itertools::Itertools;
use prstv_algebra::{Term, Terms};
use prstv_check::print::Phrase;
use prstv_expand::{CallPrinter, Definitions};
use prstv_stv::{Notation, Printer};
use prstv_translate::{Part, Source, Task, TaskKind};
use std::cell::RefCell;

/// Of a longer list of subterms, a sentence names this many at its start.
const MOST_LISTED: usize = 6;

struct Wording<'a> {
    history: &'a History<'a>,
    definitions: &'a Definitions,
    sources: &'a SourceLines,
    printer: Printer<'a>,
    /// Filling in a number makes the ones before it.
    calls: RefCell<(CallPrinter<'a>, Terms)>,
    /// At the end of the step that is being worded.
    now: Playback<'a>,
}

pub fn word(history: History<'_>, definitions: &Definitions, sources: &SourceLines) -> Proof {
    let (history, playback) = (&history, &history.playback);
    let printer = Printer::new(playback.guide.program, Notation::Paper);
    let calls = RefCell::new((
        CallPrinter::new(definitions, BYTES_OF_A_VALUE),
        playback.recording.terms.clone(),
    ));
    let now = Playback::at_input(playback.guide, playback.recording);
    let mut wording = Wording { history, definitions, sources, printer, calls, now };
    let step = |(last, event): &(usize, Event<'_>)| {
        (wording.now.step..*last).for_each(|_| wording.now.advance());
        ProofStep { last: *last, ..wording.step(event) }
    };
    Proof { steps: history.events.iter().map(step).collect(), calls: wording.shown_calls() }
}

fn saying(text: impl Into<String>, focus: Vec<(String, usize)>) -> ProofStep {
    ProofStep { text: text.into(), focus, ..ProofStep::default() }
}

impl<'a> Wording<'a> {
    fn call(&self, call: usize) -> &'a Call<'a> {
        &self.history.calls.all[call]
    }

    fn term(&self, node: Option<usize>) -> Option<Term> {
        Some(self.history.playback.label(node?)?.term)
    }

    fn arguments(&self, call: &Call<'_>) -> Vec<Option<Term>> {
        call.arguments.iter().map(|&node| self.term(node)).collect()
    }

    /// The call, or the right side that an equation gives it.
    fn phrase(&self, call: &Call<'_>, equation: Option<usize>) -> Phrase {
        let (printer, terms) = &mut *self.calls.borrow_mut();
        let equation = equation.map(|at| &self.definitions[call.function].equations()[at]);
        printer.phrase(terms, (call.function, equation), &self.arguments(call))
    }

    fn call_text(&self, call: &Call<'_>) -> String {
        self.phrase(call, None).text(BYTES_OF_A_TERM)
    }

    /// The node under the name of `term`; or under that of its `part`, if the term has moved on.
    fn located(
        &self,
        term: &Option<prstv_stv::Term>,
        node: Option<usize>,
        part: &str,
    ) -> Option<(String, usize)> {
        let (term, node) = (term.as_ref()?, node?);
        let is_current = self.now.node(term) == Some(node);
        Some((if is_current { self.printer.term(term) } else { part.into() }, node))
    }

    fn argument_focus(&self, call: &Call<'_>) -> Vec<(String, usize)> {
        let arguments = call.task.arguments.iter().zip(&call.arguments).zip(1..);
        let locate = |((term, &node), at)| self.located(term, node, &format!("argument {at}"));
        arguments.filter_map(locate).collect()
    }

    fn step(&mut self, event: &Event<'_>) -> ProofStep {
        let playback = &self.history.playback;
        match *event {
            Event::Input(ref roots) => {
                let values =
                    roots.iter().map(|(root, node)| format!("{root} = {}", playback.text(*node)));
                let text = match roots.len() {
                    0 => "The function has no arguments, so the input is empty.".into(),
                    _ => format!("The input is {}.", values.format(", ")),
                };
                saying(text, roots.clone())
            }
            Event::Started(phase) => saying(&playback.guide.phases[phase].description, Vec::new()),
            Event::Found(node) => saying(
                format!(
                    "Find {} by trying a constructor on nodes found before, and give it inverses.",
                    playback.text(node)
                ),
                vec![("found".into(), node)],
            ),
            Event::Copied { task, copy } => self.copied(task, copy),
            Event::Listed(call) => ProofStep { call: Some(call), ..self.listed(self.call(call)) },
            Event::Entered { call, equation } => {
                ProofStep { call: Some(call), ..self.entered(self.call(call), equation) }
            }
            Event::Ended { call, outermost } => self.ended(call, outermost),
            Event::Collected(ref roots) => {
                let text = match roots.first() {
                    Some(&(_, node)) => format!(
                        "Keep the subterms of the result {}, and delete every other node.",
                        playback.text(node)
                    ),
                    None => "The result is undefined, so every node is deleted.".into(),
                };
                saying(text, roots.clone())
            }
            Event::Cut => saying("The recording ends here, before the run does.", Vec::new()),
        }
    }

    fn copied(&self, task: &Task, copy: Option<usize>) -> ProofStep {
        let term = copy.map_or("the term".into(), |node| self.history.playback.text(node));
        let name = |term: &Option<prstv_stv::Term>| {
            term.as_ref().map_or(String::new(), |term| format!("{} = ", self.printer.term(term)))
        };
        let original = name(&task.arguments[0]);
        let text = match task.kind {
            TaskKind::TakeIn => {
                format!("Copy {original}{term} into the store, where equal terms are one node.")
            }
            _ => format!(
                "Copy {original}{term} to nodes of its own, for the program that is called."
            ),
        };
        saying(text, Vec::from_iter(self.located(&task.value, copy, "copy")))
    }

    fn listed(&self, call: &Call<'_>) -> ProofStep {
        let subterms = call.passes.iter().filter_map(|&pass| Some(row(self.call(pass))?.1)).dedup();
        let texts = subterms.map(|node| self.history.playback.text(node)).collect_vec();
        let is_short = texts.len() <= MOST_LISTED && texts.iter().all(|text| text.len() <= 16);
        let list = match call.last {
            Some(_) if is_short && !texts.is_empty() => format!(": {}", texts.join(", ")),
            _ => String::new(),
        };
        let text = format!(
            "To compute {}, list the subterms that it recurs on, smallest first{list}.",
            self.call_text(call)
        );
        saying(text, self.argument_focus(call))
    }

    fn entered(&mut self, call: &Call<'_>, equation: Option<usize>) -> ProofStep {
        let text = match equation {
            Some(_) if equation == call.equation => {
                "Apply an equation. Its value waits for a call."
            }
            Some(_) => "Test the condition of an equation, which takes a call.",
            None => "Begin the call. To choose its equation takes another call.",
        };
        let applied = equation.filter(|_| equation == call.equation);
        ProofStep {
            instances: vec![self.instance(call, applied, None)],
            equation: self.line(call, equation),
            ..saying(text, self.argument_focus(call))
        }
    }

    fn ended(&mut self, innermost: usize, outermost: usize) -> ProofStep {
        let call = self.call(innermost);
        let mut focus = self.argument_focus(call);
        focus.extend(self.located(&call.task.value, call.value, "value"));
        let pointer =
            row(call).map(|(id, _)| &self.history.playback.guide.program.vocabulary[id].name);
        let mut text = match (call.value, pointer, call.task.kind) {
            (None, ..) if call.task.value.is_none() => {
                "The result does not depend on this call's value.".into()
            }
            (None, ..) if call.equation.is_none() => {
                "No equation applies, so this call has no value.".into()
            }
            (None, ..) => "This call has no value.".into(),
            (_, Some(pointer), _) => {
                format!("Apply an equation at the next subterm, and enter its value in {pointer}.")
            }
            (_, None, TaskKind::Enter(_)) => "The call returns its value.".into(),
            _ => "Apply an equation.".into(),
        };
        let mut ended = vec![call];
        if outermost != innermost {
            ended.push(self.call(outermost));
            text += if call.value.is_some() {
                " That completes an outer call too."
            } else {
                " Nor has the outer one."
            };
        }
        let instance = |call: &Call<'_>| {
            let equation = call.equation.filter(|_| call.value.is_some());
            self.instance(call, equation, self.term(call.value))
        };
        ProofStep {
            call: Some(innermost),
            instances: ended.into_iter().map(instance).collect(),
            equation: self.line(call, call.equation),
            ..saying(text, focus)
        }
    }

    fn instance(&self, call: &Call<'_>, equation: Option<usize>, value: Option<Term>) -> Instance {
        let value = value.map(|term| {
            let (printer, terms) = &mut *self.calls.borrow_mut();
            printer.value(terms, self.definitions[call.function].result, term)
        });
        Instance::of(
            self.phrase(call, None),
            equation.map(|_| self.phrase(call, equation)),
            value,
            BYTES_OF_A_TERM,
        )
    }

    fn line(&self, call: &Call<'_>, equation: Option<usize>) -> Option<usize> {
        let source = Source { function: call.function, part: Part::Equation(equation?) };
        self.sources.get(&source).copied()
    }

    /// A machine's call that ends with a call keeps no frame, so the callee takes its place.
    fn shown_calls(&self) -> Vec<ShownCall> {
        let mut shown: Vec<ShownCall> = Vec::new();
        for call in &self.history.calls.all {
            let mut caller = call.caller;
            if let Some(outer) =
                caller.filter(|&outer| call.base.is_some() && self.call(outer).base == call.base)
            {
                (caller, shown[outer].last) = (shown[outer].caller, call.first - 1);
            }
            shown.push(ShownCall {
                text: self.call_text(call),
                caller,
                first: call.first,
                // A call that the recording leaves open lasts beyond its end.
                last: call.last.unwrap_or(self.history.playback.step + 1),
                row: row(call).map(|(pointer, subterm)| (pointer.0, subterm, call.value)),
                saved: call.saved.iter().map(|&(step, id, node)| (step, id.0, node)).collect(),
            });
        }
        shown
    }
}

/// For a pass of a scan, the pointer r and the node ν.
fn row(call: &Call<'_>) -> Option<(prstv_stv::Id, usize)> {
    let TaskKind::Clause { position, .. } = call.task.kind else { return None };
    Some((call.task.value.as_ref()?.head, call.arguments[position]?))
}
