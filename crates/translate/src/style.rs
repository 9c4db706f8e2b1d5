//! The translation of a function: chooses a style, and chains the passes.

use crate::coder::Coder;
use crate::link::Callee;
use crate::lower::{Body, ENTRY, Inline, Lowered, RoutineId, lower};
use crate::tidy::finish;
use crate::{Externs, machine};
use prstv_algebra::Algebra;
use prstv_pr::{Analysis, Definitions, FunctionId, Scheme, signature_text};
use prstv_stv::{Program, Term, statements};
use prstv_syntax::Diagnostic;
use rustc_hash::FxHashMap;

/// Without a style, `shared` is taken up to this inlined weight: some hundreds of lines.
const READABLE_WEIGHT: u64 = 250;
/// An inlined program may have this many statements, or this many for each step of the source.
const MOST_STATEMENTS: u64 = 200_000;
const STATEMENTS_A_STEP: u64 = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// The lemma, word for word: every call gets disjoint copies of its arguments.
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
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    /// `None` lets the translator choose.
    pub style: Option<Style>,
    /// A machine for long runs, not for reading: it collects its garbage, and unrolls short loops.
    pub optimise: bool,
}

pub struct Translation {
    pub program: Program,
    pub style: Style,
}

/// A program from T(x1) ⊕ … ⊕ T(xn) to exactly T(f(x1, …, xn)), checked against the variant rule.
pub fn translate(
    definitions: &Definitions,
    analysis: &Analysis,
    externs: &Externs,
    function: FunctionId,
    options: Options,
) -> Result<Translation, Diagnostic> {
    if let Some(refusal) = analysis.refusal(definitions, function) {
        return Err(refusal);
    }
    let algebra = &definitions.algebra;
    let lower = |inline: Inline| lower(definitions, analysis, externs, function, inline);
    let is_covered = analysis[function].scheme <= Scheme::Fixed;
    let by_lemma = match options.style {
        Some(Style::Machine) => None,
        Some(style) if !is_covered => {
            return Err(beyond_the_lemma(definitions, analysis, function, style));
        }
        Some(style) => Some((style, lower(Inline::Nothing))),
        None if !is_covered || options.optimise => None,
        None => Some((Style::Shared, lower(Inline::Nothing)))
            .filter(|(_, lowered)| lowered[ENTRY].inlined_weight <= READABLE_WEIGHT),
    };
    let (style, program, method) = match by_lemma {
        Some((style, lowered)) => {
            let too_large = || {
                let name = &definitions[function].label;
                Diagnostic::fault(format!(
                    "in the {} style, `{name}` is too large, since every call is written out",
                    style.name()
                ))
                .at(definitions[function].span)
                .hint("use `--style machine`, whose size is linear in the source")
            };
            let program = by_the_lemma(algebra, &lowered, externs, style, too_large)?;
            let method = match style {
                Style::Literal => {
                    "the completeness lemma, with disjoint copies of each call's arguments"
                }
                _ => "the completeness lemma, with one store of terms for all calls",
            };
            (style, program, method)
        }
        None => {
            let lowered =
                lower(if options.optimise { Inline::ShortLoops } else { Inline::SmallFunctions });
            let callees = extern_callees(&lowered, externs);
            let program = machine::program(algebra, &lowered, &callees, options.optimise);
            (Style::Machine, program, "the paper's corollary, an ST program under a clock")
        }
    };
    let opening = [
        signature_text(algebra, &definitions[function]),
        format!("In the {} style: {method}.", style.name()),
    ];
    Ok(Translation { program: finish(program, &opening)?, style })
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
    .hint("use `--style machine`, which takes every scheme")
}

fn extern_callees(lowered: &Lowered, externs: &Externs) -> FxHashMap<RoutineId, Callee> {
    let callee = |&id: &RoutineId| match &lowered[id].body {
        Body::Extern(function) => {
            Some((id, Callee { program: externs[function].clone(), is_exact: false }))
        }
        Body::Code(_) => None,
    };
    lowered.order.iter().filter_map(callee).collect()
}

fn by_the_lemma(
    algebra: &Algebra,
    lowered: &Lowered,
    externs: &Externs,
    style: Style,
    too_large: impl Fn() -> Diagnostic,
) -> Result<Program, Diagnostic> {
    let take = |room: u64, size: u64| room.checked_sub(size).ok_or_else(&too_large);
    let source: u64 = lowered.routines.iter().map(|routine| routine.weight).sum();
    let mut room = MOST_STATEMENTS.max(STATEMENTS_A_STEP * source);
    // Each construction also marks its node once for each rank.
    let statements_a_step = 8 + lowered[ENTRY].rank as u64;
    take(room, lowered[ENTRY].inlined_weight.saturating_mul(statements_a_step))?;
    let mut callees = extern_callees(lowered, externs);
    if style == Style::Literal {
        // Each callee's program is held whole, so all of them share the room.
        room = 3 * MOST_STATEMENTS;
        let is_called = called_from_outside(lowered);
        let mut sizes = vec![0; lowered.routines.len()];
        for &id in lowered.order.iter().filter(|id| is_called[id.0]) {
            if let Body::Code(_) = lowered[id].body {
                let members =
                    lowered[id].recurrence.as_ref().map_or(vec![id], |r| r.members.to_vec());
                let linked = members.iter().flat_map(|&m| &lowered[m].callees).map(|c| sizes[c.0]);
                take(room, linked.sum())?;
                let program = finish(inlined(algebra, lowered, &callees, id), &[])?;
                // Names grow too, by a prefix for each call that they lie within.
                let letters: usize = program.vocabulary.names().map(str::len).sum();
                sizes[id.0] = (statements(&program.body).count() + letters / 10) as u64;
                room = take(room, sizes[id.0])?;
                callees.insert(id, Callee { program, is_exact: true });
            }
        }
        take(room, lowered[ENTRY].callees.iter().map(|callee| sizes[callee.0]).sum())?;
    }
    Ok(inlined(algebra, lowered, &callees, ENTRY))
}

/// For each routine, whether one that does not recur with it calls it.
fn called_from_outside(lowered: &Lowered) -> Vec<bool> {
    let family = |id: RoutineId| lowered[id].recurrence.as_ref().map_or(id, |r| r.members[0]);
    let mut is_called = vec![false; lowered.routines.len()];
    for &caller in &lowered.order {
        for &callee in &lowered[caller].callees {
            is_called[callee.0] |= family(callee) != family(caller);
        }
    }
    is_called
}

/// The program for one routine: the `callees` are linked in, and any other call is written out.
fn inlined(
    algebra: &Algebra,
    lowered: &Lowered,
    callees: &FxHashMap<RoutineId, Callee>,
    id: RoutineId,
) -> Program {
    let mut coder = Coder::new(algebra, lowered, callees, id, false);
    coder.prepare_walks(id, true);
    let arguments: Vec<Term> =
        coder.stv.program.inputs.iter().map(|input| input.root.into()).collect();
    let (main, ()) = coder.block(|coder| {
        if lowered[id].recurrence.is_none() {
            coder.stv.phase("compute", "Compute the result from the equations.");
        }
        coder.inline(id, arguments, &coder.output.root.into());
    });
    coder.enclose(main)
}
