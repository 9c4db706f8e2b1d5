//! Looks for an input on which a recursion provably never returns.
//!
//! A function is run on arguments that hold unknowns, and every step of such a run is right for all
//! values of them. Suppose that a call, before it returns, makes a call that is an instance of
//! itself. Then that one takes the same steps to a further instance, and so on for ever.

mod finding;
mod ground;
mod matching;
mod numbers;
mod run;
mod search;
#[cfg(test)]
mod tests;
mod values;

use finding::Endless;
use prstv_expand::{Definitions, Function, FunctionId, Origin, StandsFor};
use prstv_syntax::Diagnostic;

/// The work for one recursion, whatever its size.
const MOST_WORK: usize = 40_000;
/// How many of a recursion's functions share that work.
const MOST_STARTS: usize = 8;

/// `functions` are those of one recursion, sorted. `None` does not mean that they always return.
pub fn find(definitions: &Definitions, functions: &[FunctionId]) -> Option<Endless> {
    // A measure ends every loop, by making the result undefined.
    if functions.iter().any(|&id| definitions[id].measure.is_some()) {
        return None;
    }
    let writable: Vec<FunctionId> =
        functions.iter().copied().filter(|&id| can_be_written(&definitions[id])).collect();
    // A helper takes its caller's arguments and the result of a test, so it has more parameters. It
    // comes later, since it may loop only on a result that the test never gives.
    let mut starts = writable.clone();
    starts.sort_by_key(|&id| {
        (definitions[id].origin == Origin::Expansion, definitions[id].parameters.len())
    });
    starts.truncate(MOST_STARTS);
    let share = MOST_WORK.checked_div(starts.len())?;
    starts.into_iter().find_map(|start| search::from(definitions, start, &writable, share))
}

/// Adds to the refusal of a recursion an input on which it never returns, if one is found.
pub fn add_hint(definitions: &Definitions, functions: &[FunctionId], refusal: &mut Diagnostic) {
    if let Some(endless) = find(definitions, functions) {
        // It comes first, since it says more than any advice that follows.
        refusal.hints.insert(0, endless.text(definitions).into());
        if let Some(site) = endless.site.filter(|&site| Some(site) != refusal.span) {
            refusal.related.retain(|&(span, _)| span != site);
            refusal.related.push((site, "on the input below, this call repeats for ever".into()));
        }
    }
}

/// Whether the text of a call shows all that the call depends on.
fn can_be_written(function: &Function) -> bool {
    let written = &function.written;
    written.stands_for == StandsFor::NamedFunction
        && !written.takes_function
        && (0..function.parameters.len()).all(|at| written.position(at).is_some())
}
