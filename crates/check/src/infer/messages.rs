//! Sorts as text, and the faults that they do not fit.

use super::{Inference, Solution};
use crate::advice;
use crate::sorts::declared::{Sorts, sort_text};
use crate::sorts::slots::Clash;
use crate::sorts::terms::{Head, SortTerm, stored_function, too_large};
use crate::tree::Slot;
use itertools::Itertools;
use prstv_algebra::{ConstructorId, SortId, quote};
use prstv_read::Format;
use prstv_syntax::{Diagnostic, Span, count};

/// Writes sorts, with one letter for each unknown.
pub struct SortWriter<'a> {
    sorts: &'a Sorts,
    solution: &'a Solution,
    /// The open sorts that it has met, with their names.
    pub open: Vec<(String, Slot)>,
    /// The names that a written signature has given to its parameters.
    reserved: Vec<&'a str>,
}

impl<'a> SortWriter<'a> {
    /// A writer for these sorts, and for their parts.
    pub fn new(sorts: &'a Sorts, solution: &'a Solution, all: &[Slot]) -> SortWriter<'a> {
        let parts = all.iter().filter_map(|&slot| solution.slots.parts(slot)).flatten();
        let reserved = parts.filter_map(|part| parameter_name(solution, part)).collect();
        SortWriter { sorts, solution, open: Vec::new(), reserved }
    }

    pub fn text(&mut self, slot: Slot) -> String {
        if self.solution.slots.parts(slot).is_none() { "…".into() } else { self.write(slot) }
    }

    fn write(&mut self, slot: Slot) -> String {
        let slots = &self.solution.slots;
        let Some(known) = slots.known(slot).filter(|_| !slots.is_open(slot)) else {
            return self.name(slot);
        };
        let mut arguments =
            known.arguments.iter().map(|&argument| self.write(argument)).collect_vec();
        // A function of a tuple is one of several arguments, and a signature writes it so.
        if known.head == Head::Function && slots.head(known.arguments[0]) == Some(Head::Tuple) {
            arguments[0] = arguments[0][1..arguments[0].len() - 1].into();
        }
        sort_text(self.sorts, known.head, &arguments)
    }

    fn name(&mut self, slot: Slot) -> String {
        let slot = self.solution.slots.representative(slot);
        if let Some((name, _)) = self.open.iter().find(|(_, own)| *own == slot) {
            return name.clone();
        }
        let letters =
            ('a'..='z').map(String::from).skip(self.open.len().saturating_sub(self.reserved.len()));
        let mut candidates = letters.chain((self.open.len()..).map(|number| format!("a{number}")));
        let is_free = |name: &String| {
            !self.reserved.contains(&name.as_str()) && self.open.iter().all(|(own, _)| own != name)
        };
        let name = match parameter_name(self.solution, slot) {
            Some(written) => written.into(),
            None => candidates.find(is_free).expect("the candidates never end"),
        };
        self.open.push((name.clone(), slot));
        name
    }
}

fn parameter_name(solution: &Solution, slot: Slot) -> Option<&str> {
    match solution.slots.head(slot)? {
        Head::Parameter(name) => Some(&solution.parameter_names[name]),
        _ => None,
    }
}

/// `data List(a) = nil | cons(a, List(a))`
fn declaration(sorts: &Sorts, sort: SortId) -> String {
    fn text(sorts: &Sorts, owner: SortId, term: &SortTerm) -> String {
        if let Head::Parameter(at) = term.head {
            return sorts.parameters(owner)[at].clone();
        }
        sort_text(
            sorts,
            term.head,
            &term.arguments.iter().map(|each| text(sorts, owner, each)).collect_vec(),
        )
    }
    let alternative = |&constructor: &ConstructorId| {
        let name = quote(&sorts.outline[constructor].name);
        match sorts.fields(constructor) {
            [] => name,
            fields => format!(
                "{name}({})",
                fields.iter().map(|field| text(sorts, sort, field)).format(", ")
            ),
        }
    };
    let own = text(sorts, sort, &SortTerm::general(sort, sorts.parameters(sort).len()));
    format!(
        "data {own} = {}",
        sorts.outline[sort].constructors.iter().map(alternative).format(" | ")
    )
}

impl Inference<'_> {
    pub(super) fn writer(&self, all: &[Slot]) -> SortWriter<'_> {
        SortWriter::new(&self.scope.sorts, &self.solution, all)
    }

    /// A declared sort with its constructors, to follow "the sort is".
    pub(super) fn describe(&self, sort: SortId, slot: Slot) -> String {
        let is_plain_list =
            self.scope.sorts.plain_list.is_some() && self.writer(&[slot]).text(slot) == "List";
        match self.scope.modules[self.module].format {
            Format::Pr if is_plain_list => "`data List = nil | cons(Nat, List)`".into(),
            Format::Pr => format!("`{}`", declaration(&self.scope.sorts, sort)),
            _ => advice::list_constructors(&self.scope.sorts.outline, sort),
        }
    }

    /// The place that gave the slot its sort, unless that is `span` itself.
    pub(super) fn origin_apart_from(&self, slot: Slot, span: Span) -> Option<Span> {
        self.solution.slots.origin(slot).filter(|&origin| origin != span)
    }

    /// Makes the two sorts the same, or gives the fault that they cannot be.
    pub(super) fn mismatch(&mut self, found: Slot, needed: Slot, span: Span) -> Option<Diagnostic> {
        let clash = self.solution.slots.unify(found, needed).err()?;
        let slots = &self.solution.slots;
        let mut writer = self.writer(&[found, needed]);
        let (found_text, needed_text) = (writer.text(found), writer.text(needed));
        let is_function = |slot: Slot| slots.head(slot) == Some(Head::Function);
        let (ours, theirs) = match clash {
            Clash::Different(ours, theirs) => (ours, theirs),
            Clash::TooLarge => return Some(too_large(span)),
            Clash::Function if is_function(found) => return Some(stored_function(span)),
            Clash::Function => {
                let fault =
                    Diagnostic::fault("this is a term, but a function is needed here").at(span);
                return Some(
                    fault
                        .also(
                            self.origin_apart_from(needed, span),
                            "a function is needed because of this",
                        )
                        .hint(PASS_A_FUNCTION),
                );
            }
            Clash::Circular => {
                let fault = format!(
                    "this has the sort `{found_text}`, but `{needed_text}` is needed here, and no sort is a part of itself"
                );
                let origin =
                    self.origin_apart_from(needed, span).or(self.origin_apart_from(found, span));
                return Some(Diagnostic::fault(fault).at(span).also(origin, "the larger sort comes from here").hint(
                    "check for an item in the place of a list, or the reverse; a recursion whose sorts grow cannot be translated",
                ));
            }
        };
        let mut fault = Diagnostic::fault(format!(
            "this has the sort `{found_text}`, but `{needed_text}` is needed here"
        ))
        .at(span)
        .also(
            self.origin_apart_from(ours, span),
            format!("`{}` comes from here", writer.text(ours)),
        )
        .also(
            self.origin_apart_from(theirs, span),
            format!("`{}` is needed because of this", writer.text(theirs)),
        );
        fault = fault.hint(match (slots.head(ours), slots.head(theirs)) {
            (Some(Head::Parameter(_)), _) => any_sort(&writer.text(ours)),
            (_, Some(Head::Parameter(_))) => any_sort(&writer.text(theirs)),
            _ if is_function(found) && is_function(needed) => {
                "check how many arguments the function takes, and their sorts".into()
            }
            _ if is_function(found) => "to call a function, give it its arguments".into(),
            _ if is_function(needed) => PASS_A_FUNCTION.into(),
            (_, Some(Head::Declared(sort))) => {
                format!("the needed sort is {}", self.describe(sort, theirs))
            }
            _ => "the needed sort is a tuple, which is written `(a, b)`".into(),
        });
        Some(fault)
    }

    /// For a variable that is `called` as a function of this sort.
    pub(super) fn expect_called(&mut self, variable: Slot, called: Slot, span: Span) {
        let Some(mismatch) = self.mismatch(variable, called, span) else { return };
        let mut writer = self.writer(&[variable, called]);
        let fault = if self.solution.slots.head(variable) == Some(Head::Function) {
            let (own, used) = (writer.text(variable), writer.text(called));
            Diagnostic {
                message: format!(
                    "this calls a function of the sort `{own}` as if it had the sort `{used}`"
                ),
                ..mismatch
            }
        } else {
            Diagnostic::fault("this calls a variable that holds a term, not a function")
                .at(span)
                .also(self.origin_apart_from(variable, span), format!("`{}` comes from here", writer.text(variable)))
                .hint("if it hides a function of the same name, rename the variable; for a product, write `*`")
        };
        self.report(fault);
    }

    /// Reports it, and gives unknown sorts for the arguments.
    #[inline(never)]
    pub(super) fn wrong_arity(
        &mut self,
        name: &str,
        span: Span,
        given: usize,
        parameters: &[Slot],
    ) -> Vec<Slot> {
        let mut writer = self.writer(parameters);
        let is_one_tuple = matches!(parameters, [only] if given > 1 && self.solution.slots.head(*only) == Some(Head::Tuple));
        let is_any_known = parameters.iter().any(|&slot| self.solution.slots.known(slot).is_some());
        let sort = |&slot: &Slot| if is_any_known { writer.text(slot) } else { "…".into() };
        let hint = match parameters.iter().map(sort).join(", ") {
            sorts if is_one_tuple => {
                format!(
                    "it takes one tuple, `{sorts}`; in a signature, several parameters have no brackets around them"
                )
            }
            sorts if sorts.is_empty() => format!("write `{}` alone", quote(name)),
            sorts => format!("its form is `{}({sorts})`", quote(name)),
        };
        let message =
            format!("`{name}` takes {}, but is given {given}", count(parameters.len(), "argument"));
        self.report(Diagnostic::fault(message).at(span).hint(hint));
        (0..given).map(|_| self.solution.slots.anything()).collect()
    }
}

const PASS_A_FUNCTION: &str = "pass a function's name, or a lambda such as `x => f(x, 1)`";

pub fn any_sort(parameter: &str) -> String {
    format!(
        "the signature says that `{parameter}` may be any sort; name the one sort that is meant"
    )
}
