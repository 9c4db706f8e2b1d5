//! The three styles of translation, and which of them a function gets.

use crate::budget::is_readable;
use crate::interface::InputForm;
use crate::ir::Unit;
use prstv_expand::{Definitions, FunctionId};
use prstv_schemes::{Analysis, Scheme};
use prstv_syntax::{Diagnostic, Remedy};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The lemma as it is stated: each clause and each call is a program of its own, run on
    /// disjoint copies of its arguments.
    Literal,
    /// The lemma, with one store of terms for all calls.
    Shared,
    /// The corollary: an ST program under a clock.
    Machine,
}

impl Style {
    pub const ALL: [Style; 3] = [Style::Literal, Style::Shared, Style::Machine];

    pub fn name(self) -> &'static str {
        match self {
            Style::Literal => "literal",
            Style::Shared => "shared",
            Style::Machine => "machine",
        }
    }

    /// The sentence that a listing in this style opens with.
    pub(crate) fn description(self) -> String {
        let method = match self {
            Style::Literal => {
                "the completeness lemma. Each clause and each call is a program of its own, run on \
                 disjoint copies of its arguments"
            }
            Style::Shared => "the completeness lemma, with one store of terms for all calls",
            Style::Machine => "the paper's corollary, an ST program under a clock",
        };
        format!("In the {} style: {method}.", self.name())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// `None` lets the translator choose.
    pub style: Option<Style>,
    /// A machine for long runs, not for reading: it collects its garbage, and unrolls short loops.
    pub optimise: bool,
    /// `None` gives bare inputs, as in the paper; but a run may then choose for itself.
    pub inputs: Option<InputForm>,
}

impl Options {
    pub fn in_style(style: Style) -> Options {
        Options { style: Some(style), ..Options::default() }
    }
}

/// The style that was asked for, if it takes the function. Without one, `shared` where that applies
/// and stays readable, and else `machine`. `lower` gives the routines that `shared` would write.
pub fn choose_style<'a>(
    definitions: &Definitions,
    analysis: &Analysis,
    function: FunctionId,
    options: Options,
    lower: impl FnOnce() -> Unit<'a>,
) -> Result<Style, Diagnostic> {
    let is_within_lemma = analysis[function].scheme <= Scheme::Fixed;
    match options.style {
        Some(style) if style == Style::Machine || is_within_lemma => Ok(style),
        Some(style) => Err(beyond_the_lemma(definitions, analysis, function, style)),
        None if is_within_lemma && !options.optimise && is_readable(&lower()) => Ok(Style::Shared),
        None => Ok(Style::Machine),
    }
}

fn beyond_the_lemma(
    definitions: &Definitions,
    analysis: &Analysis,
    function: FunctionId,
    style: Style,
) -> Diagnostic {
    let (culprit, scheme) =
        (&definitions[analysis[function].hardest], analysis[function].scheme.name());
    let (name, style) = (&culprit.label, style.name());
    Diagnostic::fault(format!(
        "`{name}` has the scheme `{scheme}`, which the {style} style does not take"
    ))
    .at(culprit.span)
    .hint("the lemma needs recursion on subterms of one argument, with the others unchanged")
    .hint(Remedy::MachineStyle { merit: "which takes every scheme" })
}
