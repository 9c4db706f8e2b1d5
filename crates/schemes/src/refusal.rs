//! Says why a recursion fits no scheme, and what to do about it.

use super::calls::{Call, Recursion};
use super::ranking::{Feeding, Obstacle};
use itertools::Itertools;
use prstv_algebra::quote;
use prstv_check::advice;
use prstv_expand::StandsFor;
use prstv_expand::{Expr, ExprKind, Function, Origin, Pattern, PatternKind};
use prstv_read::Format;
use prstv_syntax::Diagnostic;
use rustc_hash::FxHashSet;

/// A recursion with measures is refused if one of them needs the recursion itself, or if some
/// cycle of calls meets no measure.
pub fn of_measures(recursion: &Recursion<'_>) -> Option<Diagnostic> {
    let measure =
        |function: usize| recursion.definitions[recursion.functions[function]].measure.as_ref();
    for (function, measure) in (0..recursion.functions.len()).filter_map(|f| Some((f, measure(f)?)))
    {
        if let Some(callee) =
            measure.bound.callees().find(|callee| recursion.functions.contains(callee))
        {
            let (name, callee) =
                (recursion.name(function), recursion.definitions[callee].shown_name());
            return Some(
                Diagnostic::fault(format!("the measure of `{name}` calls `{callee}`, which needs that measure"))
                    .at(measure.span)
                    .hint("a measure is computed first, so it can only use functions that do not call this one"),
            );
        }
    }
    let is_unmeasured = |at: usize| measure(recursion.calls[at].callee).is_none();
    let on_cycle = recursion.order_by(is_unmeasured).err()?;
    let mut calls = recursion
        .calls
        .iter()
        .filter(|call| call.caller == on_cycle && measure(call.callee).is_none());
    let call = calls.next()?;
    let function = recursion.function(on_cycle);
    if function.written.stands_for != StandsFor::NamedFunction
        || function.origin == Origin::Expansion
    {
        let (name, measured) =
            (recursion.name(on_cycle), (0..recursion.functions.len()).find_map(measure)?);
        return Some(
            Diagnostic::fault(format!("this measure does not bound the loop of `{name}`, which the recursion passes through"))
                .at(measured.span)
                .hint(format!("in place of `{name}`, write that loop as a function of your own, and give it a measure too"))
                .hint("the outermost measure then bounds how deep the calls of both nest together"),
        );
    }
    let message = format!(
        "`{}` can recur without passing a function that has a measure",
        recursion.name(on_cycle)
    );
    Some(Diagnostic::fault(message).at(call.span).hint(measure_remedy(recursion, on_cycle)))
}

pub fn of_calls(recursion: &Recursion<'_>, obstacle: Obstacle) -> Diagnostic {
    let own_call_at = |span| {
        recursion.calls.iter().find(|call| call.span == span && is_own(recursion, call.callee))
    };
    match obstacle {
        Obstacle::Nesting(feeding) if let Some(outer) = own_call_at(feeding.outer) => {
            nested(recursion, outer, feeding)
        }
        Obstacle::Call(span)
            if let Some(call) = own_call_at(span)
                && is_own(recursion, call.caller) =>
        {
            does_not_shrink(recursion, call)
        }
        Obstacle::OutOfWork => out_of_work(recursion),
        _ if let Some(refusal) = through_arguments(recursion) => refusal,
        Obstacle::Call(span)
            if let Some(call) = recursion.calls.iter().find(|c| c.span == span) =>
        {
            does_not_shrink(recursion, call)
        }

        _ => by_appearance(recursion),
    }
}

/// Nothing is known of the recursion then, so no call is blamed.
fn out_of_work(recursion: &Recursion<'_>) -> Diagnostic {
    let own =
        (0..recursion.functions.len()).find(|&function| is_own(recursion, function)).unwrap_or(0);
    Diagnostic::fault(format!("the search for why `{}` comes to an end ran out of its budget", recursion.name(own)))
        .at(recursion.function(own).span)
        .hint("it may well be primitive recursive; recursion on patterns, as in `f(n + 1) = g(f(n))`, needs no search")
        .hint(measure_remedy(recursion, own))
}

/// Whether the user wrote the function's equations, as opposed to a lambda or a loop.
fn is_own(recursion: &Recursion<'_>, function: usize) -> bool {
    !recursion.function(function).written.has_call_form()
}

fn nested(recursion: &Recursion<'_>, outer: &Call<'_>, feeding: Feeding) -> Diagnostic {
    let name = recursion.name(outer.callee);
    Diagnostic::fault(format!(
        "no argument of `{name}` shrinks in every recursive call, and the calls nest"
    ))
    .at(outer.span)
    .also(feeding.inner, "the result of this call goes into the other")
    .hint("these calls come to an end, since whenever an argument grows, a more important one shrinks")
    .hint(
        "but so do those of Ackermann's function, which nests in this way and is not primitive recursive",
    )
    .hint(measure_remedy(recursion, outer.callee))
}

/// Blames a call by its arguments' patterns and constructors alone.
fn by_appearance(recursion: &Recursion<'_>) -> Diagnostic {
    let blamed = recursion.calls.iter().filter(|call| smaller_arguments(call).is_empty());
    // A call that only hands its arguments on is harmless, if another on the cycle shrinks them.
    let call =
        blamed.min_by_key(|call| (call.caller != call.callee, growing_arguments(call).is_empty()));
    let is_blameless = |call: &&Call<'_>| {
        call.caller != call.callee
            && growing_arguments(call).is_empty()
            && recursion.calls.iter().any(|call| !growing_arguments(call).is_empty())
    };
    match call.filter(|call| !is_blameless(call)) {
        Some(call) => does_not_shrink(recursion, call),
        None => no_common_argument(recursion),
    }
}

/// A recursion that passes through a lambda or a function such as `map` is
/// blamed on the user's own call in there, since the other calls are not the user's to change.
fn through_arguments(recursion: &Recursion<'_>) -> Option<Diagnostic> {
    let is_own = |function: usize| is_own(recursion, function);
    let calls = || recursion.calls.iter().filter(|call| is_own(call.callee));
    if (0..recursion.functions.len()).all(is_own) || calls().next().is_none() {
        return None;
    }
    let is_in_lambda =
        |call: &&Call<'_>| recursion.function(call.caller).written.stands_for == StandsFor::Lambda;
    let (own, span) = match calls().find(is_in_lambda) {
        Some(call) => (call.callee, call.span),
        None => {
            let call =
                recursion.calls.iter().find(|call| is_own(call.caller) && !is_own(call.callee))?;
            (call.caller, call.span)
        }
    };
    let others = (0..recursion.functions.len()).filter(|&function| !is_own(function));
    let others = others
        .map(|function| format!("`{}`", recursion.name(function)))
        .unique()
        .take(3)
        .join(" and ");
    let message = format!(
        "`{}` recurs through {others}, and no argument shrinks on every way round",
        recursion.name(own)
    );
    Some(
        Diagnostic::fault(message)
            .at(span)
            .hint("such a recursion may halt, as Ackermann's function does, and still not be primitive recursive")
            .hint("call it only on smaller parts of one argument; or write the loop as a function of your own, and give both a `measure`"),
    )
}

/// Where the user writes an argument of the callee, counted from 1.
fn position(recursion: &Recursion<'_>, call: &Call<'_>, argument: usize) -> usize {
    recursion.function(call.callee).written.position(argument).unwrap_or(argument) + 1
}

/// The function that computes a term; or the whole, if a pattern took the term out of one.
fn maker<'a>(recursion: &Recursion<'a>, call: &Call<'a>, mut term: &'a Expr) -> &'a str {
    while let ExprKind::Call(callee, arguments) = &term.kind {
        let callee = &recursion.definitions[*callee];
        if callee.written.stands_for != StandsFor::Pattern {
            return callee.shown_name();
        }
        term = call.context.resolve(&arguments[0]);
    }
    "case"
}

fn has_variable_branch<'a>(call: &Call<'a>, term: &'a Expr) -> bool {
    // Through `let`, branches share their terms, and each is looked at only once.
    let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
    while let Some(term) = pending.pop().map(|term| call.context.resolve(term)) {
        match &term.kind {
            ExprKind::Variable(_) => return true,
            ExprKind::If(_, then, otherwise) if seen.insert(std::ptr::from_ref(term)) => {
                pending.extend([&**then, &**otherwise]);
            }
            _ => {}
        }
    }
    false
}

fn does_not_shrink(recursion: &Recursion<'_>, call: &Call<'_>) -> Diagnostic {
    let name = recursion.name(call.callee);
    let callee = recursion.function(call.callee);
    // A truth value is passed to choose a branch, and was never meant to shrink.
    let is_data = |&(at, _): &(usize, &Expr)| {
        recursion.definitions.algebra.truth_values(callee.parameters[at]).is_none()
    };
    let computed = call.arguments.iter().enumerate().filter(is_data).find_map(|(at, argument)| {
        let terms = call.context.ingredients(argument);
        // A branch that hands a variable on as it is shrinks nothing, whatever the others compute.
        if matches!(call.context.resolve(argument).kind, ExprKind::If(..))
            && has_variable_branch(call, argument)
        {
            return None;
        }
        Some((at, terms.into_iter().find(|term| matches!(term.kind, ExprKind::Call(..)))?))
    });
    let why = match computed {
        Some((at, Expr { kind: ExprKind::Call(maker, _), .. }))
            if recursion.definitions[*maker].written.stands_for == StandsFor::OpenedLoop =>
        {
            format!(
                "argument {} comes from the `{}`, whose range does not show that it is smaller",
                position(recursion, call, at),
                recursion.definitions[*maker].label
            )
        }
        Some((at, term)) => format!(
            "argument {} is computed by `{}`, and neither its equations nor the tests before this call \
             show that the result is smaller",
            position(recursion, call, at),
            maker(recursion, call, term)
        ),
        None => advice::shrink_an_argument(format_of(recursion, call.caller)),
    };
    let message = match smaller_arguments(call)[..] {
        [] => format!("this recursive call of `{name}` does not shrink any argument"),
        _ => format!(
            "this recursive call of `{name}` shrinks an argument, but may let it grow again"
        ),
    };
    Diagnostic::fault(message).at(call.span).hint(why).hint(measure_remedy(recursion, call.callee))
}

/// Every call shrinks something, but what one shrinks another lets grow.
fn no_common_argument(recursion: &Recursion<'_>) -> Diagnostic {
    let undoes = |(a, b): &(&Call<'_>, &Call<'_>)| {
        a.callee == b.callee
            && smaller_arguments(b).iter().all(|at| growing_arguments(a).contains(at))
    };
    let shrinking =
        || recursion.calls.iter().filter(|call| !smaller_arguments(call).is_empty()).take(50);
    let pair = shrinking().cartesian_product(shrinking()).filter(undoes);
    let pair = pair.max_by_key(|(a, _)| a.tallies.iter().any(Option::is_none));
    let growing = recursion.calls.iter().find(|call| !growing_arguments(call).is_empty());
    let call = pair.map(|(call, _)| call).or(growing).unwrap_or(&recursion.calls[0]);
    let mut fault = Diagnostic::fault(format!(
        "no argument of `{}` shrinks in every recursive call",
        recursion.name(call.callee)
    ))
    .at(call.span);
    if let Some((_, other)) = pair {
        let arguments =
            smaller_arguments(other).iter().map(|&at| position(recursion, other, at)).join(" and ");
        fault = fault.also(
            other.span,
            format!("this call shrinks only argument {arguments}, which the other may enlarge"),
        );
    }
    fault
        .hint("such a recursion may halt, as Ackermann's function does, and still not be primitive recursive")
        .hint(measure_remedy(recursion, call.callee))
}

/// By how much the callee's argument `after` is smaller than each of the caller's arguments that it
/// may come from. In a call of the same function, that is only the argument in the same position.
fn decreases(call: &Call<'_>, after: usize) -> impl Iterator<Item = Option<i64>> {
    let all =
        if call.caller == call.callee { after..after + 1 } else { 0..call.context.sizes.len() };
    all.map(move |before| call.decrease(&[before], &[after]))
}

fn smaller_arguments(call: &Call<'_>) -> Vec<usize> {
    (0..call.arguments.len())
        .filter(|&after| decreases(call, after).any(|by| by > Some(0)))
        .collect()
}

fn growing_arguments(call: &Call<'_>) -> Vec<usize> {
    let is_handed_on = |after: usize| {
        matches!(call.context.resolve(&call.arguments[after]).kind, ExprKind::Variable(_))
            && call.caller != call.callee
    };
    (0..call.arguments.len())
        .filter(|&after| !is_handed_on(after) && decreases(call, after).all(|by| by < Some(0)))
        .collect()
}

fn measure_remedy(recursion: &Recursion<'_>, function: usize) -> String {
    let is_named =
        |&other: &usize| recursion.function(other).written.stands_for == StandsFor::NamedFunction;
    let function = [function]
        .into_iter()
        .chain(0..recursion.functions.len())
        .find(is_named)
        .unwrap_or(function);
    let parameters = match recursion
        .definitions
        .tree
        .signature(recursion.function(function).source().0)
        .parameters
        .len()
    {
        0 => String::new(),
        _ if let Some(names) = parameter_names(recursion.function(function)) => {
            format!("({names})")
        }
        arity @ 1..=3 => format!("({})", ["x", "y", "w"][..arity].join(", ")),
        arity => format!("({})", (1..=arity).map(|at| format!("x{at}")).join(", ")),
    };
    let call = format!("{}{parameters}", quote(recursion.name(function)));
    advice::add_measure(format_of(recursion, function), &call)
}

/// The user's own names, if some equation has a variable for every parameter.
fn parameter_names(function: &Function) -> Option<String> {
    if function.written.has_call_form() {
        return None;
    }
    function.reachable_equations().find_map(|equation| {
        let name = |pattern: &Pattern| match pattern.kind {
            PatternKind::Variable(variable) => Some(quote(&equation.variables[variable])),
            _ => None,
        };
        let names: Vec<String> = equation.patterns.iter().map(name).collect::<Option<_>>()?;
        names.iter().all_unique().then(|| names.join(", "))
    })
}

fn format_of(recursion: &Recursion<'_>, function: usize) -> Format {
    recursion.definitions[recursion.functions[function]].format
}
