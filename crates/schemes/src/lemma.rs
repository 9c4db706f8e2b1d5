//! Recognises the recurrences that the completeness lemma covers: every call is on a subterm of
//! one argument, and passes the others on unchanged.

use super::calls::{Call, Recursion};
use super::context::Context;
use super::scheme::Scheme;
use prstv_algebra::ConstructorId;
use prstv_expand::{Expr, ExprKind, FunctionId, Pattern, PatternKind};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

/// The steps between a pattern and one of its parts: each a constructor and one of its places.
type Path = Vec<(ConstructorId, usize)>;

#[derive(Clone)]
pub struct Recurrence {
    pub scheme: Scheme,
    /// Each function's recurrence argument.
    pub positions: BTreeMap<FunctionId, usize>,
    /// The places in constructors that the recursion descends through.
    pub descent: BTreeSet<(ConstructorId, usize)>,
    /// The functions, each after those that it calls on the same subterm.
    pub order: Vec<FunctionId>,
}

pub fn find(recursion: &Recursion<'_>) -> Option<Recurrence> {
    (0..recursion.arity(0))
        .filter_map(|first| on_argument(recursion, first))
        .min_by_key(|found| found.scheme)
}

/// Tries the first function's argument `first`, which decides the argument of each caller in turn.
fn on_argument(recursion: &Recursion<'_>, first: usize) -> Option<Recurrence> {
    let mut positions = vec![None; recursion.functions.len()];
    positions[0] = Some(first);
    let mut paths = vec![Path::new(); recursion.calls.len()];
    let mut pending = vec![(0, first)];
    while let Some((callee, after)) = pending.pop() {
        for &at in &recursion.calls_to[callee] {
            let call = &recursion.calls[at];
            let candidates = positions[call.caller]
                .map_or(0..recursion.arity(call.caller), |known| known..known + 1);
            let (before, path) = candidates
                .into_iter()
                .find_map(|before| Some((before, descent(call, before, after)?)))?;
            paths[at] = path;
            if positions[call.caller].replace(before).is_none() {
                pending.push((call.caller, before));
            }
        }
    }
    let order = recursion.order_by(|call| paths[call].is_empty()).ok()?;
    let is_plain = order.len() == 1 && paths.iter().all(|path| path.len() == 1);
    Some(Recurrence {
        scheme: if is_plain { Scheme::Plain } else { Scheme::Fixed },
        positions: recursion
            .functions
            .iter()
            .zip(positions)
            .map(|(&id, at)| Some((id, at?)))
            .collect::<Option<_>>()?,
        descent: paths.into_iter().flatten().collect(),
        order: order.into_iter().map(|at| recursion.functions[at]).collect(),
    })
}

/// Where the callee's argument `after` lies in the caller's pattern `before`, if it does and all
/// other arguments are unchanged.
fn descent(call: &Call<'_>, before: usize, after: usize) -> Option<Path> {
    let (context, patterns) = (&*call.context, &call.context.equation.patterns);
    let others = |skipped: usize| (0..patterns.len()).filter(move |&at| at != skipped);
    let is_unchanged =
        |(from, to): (usize, usize)| is_same(context, &call.arguments[to], &patterns[from]);
    if patterns.len() != call.arguments.len()
        || !others(before).zip(others(after)).all(is_unchanged)
    {
        return None;
    }
    let size = call.tallies[after].as_ref()?.size;
    locate(context, &call.arguments[after], size, &patterns[before]).break_value()
}

/// Looks for `term`, which has this `size`, within `pattern`. If it is found, the search breaks off
/// with its path. Otherwise the pattern's size is given back, so that each part is measured once and
/// only parts of the right size are compared.
fn locate<'a>(
    context: &Context<'a>,
    term: &'a Expr,
    size: i64,
    pattern: &Pattern,
) -> ControlFlow<Path, i64> {
    let mut own_size = 1;
    if let PatternKind::Constructor(head, arguments) = &pattern.kind {
        for (place, argument) in arguments.iter().enumerate() {
            own_size += locate(context, term, size, argument).map_break(|mut path| {
                path.push((*head, place));
                path
            })?;
        }
    }
    if own_size == size && is_same(context, term, pattern) {
        ControlFlow::Break(Path::new())
    } else {
        ControlFlow::Continue(own_size)
    }
}

fn is_same<'a>(context: &Context<'a>, term: &'a Expr, pattern: &Pattern) -> bool {
    match (&context.resolve(term).kind, &pattern.kind) {
        (ExprKind::Variable(a), PatternKind::Variable(b)) => a == b,
        (ExprKind::Construct(head, terms), PatternKind::Constructor(other, patterns)) => {
            head == other
                && terms.iter().zip(patterns).all(|(term, pattern)| is_same(context, term, pattern))
        }
        (ExprKind::Numeral(sort, value), PatternKind::Constructor(head, _))
            if context.algebra[*head].sort == *sort =>
        {
            let (mut inner, mut successors) = (pattern, 0u64);
            while let PatternKind::Constructor(_, arguments) = &inner.kind
                && let [below] = &arguments[..]
            {
                (inner, successors) = (below, successors + 1);
            }
            matches!(inner.kind, PatternKind::Constructor(..)) && *value == successors.into()
        }
        _ => false,
    }
}
