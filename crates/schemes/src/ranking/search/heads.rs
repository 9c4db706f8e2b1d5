//! Chooses the functions to unfold: small helpers, and as many of each recursion as leaves a head
//! on every cycle. That is how `f(x, y) = pick(le(y, x), x, y)` tells `pick` what its test means.

use prstv_expand::{Definitions, Expr, ExprKind, FunctionId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// The most subterms that a function may have, with those of the functions unfolded in it.
const LARGEST_UNFOLDED: usize = 200;
/// No function of a larger recursion is unfolded.
pub const LARGEST_RECURSION: usize = 60;

/// Each of `components` comes after those that it calls.
pub fn unfolded(
    definitions: &Definitions,
    components: &[Vec<FunctionId>],
) -> FxHashSet<FunctionId> {
    let mut sizes = FxHashMap::<FunctionId, usize>::default();
    for component in components.iter().filter(|component| component.len() <= LARGEST_RECURSION) {
        let mut pending = dispensable(definitions, component);
        let is_ready = |function: FunctionId, pending: &[FunctionId]| {
            !callees(definitions, function).any(|callee| pending.contains(&callee))
        };
        while let Some(at) = pending.iter().position(|&function| is_ready(function, &pending)) {
            let id = pending.remove(at);
            let function = &definitions[id];
            let size = |term: &Expr| match &term.kind {
                ExprKind::Call(callee, _) => 1 + sizes.get(callee).unwrap_or(&0),
                _ => 1,
            };
            let size: usize = function.terms().flat_map(Expr::subterms).map(size).sum();
            if function.has_equations() && function.arithmetic.is_none() && size <= LARGEST_UNFOLDED
            {
                sizes.insert(id, size);
            }
        }
    }
    sizes.into_keys().collect()
}

fn callees(definitions: &Definitions, function: FunctionId) -> impl Iterator<Item = FunctionId> {
    definitions[function].terms().flat_map(Expr::callees)
}

/// Takes out one function after another, unless it has come to call itself. Those that look like
/// helpers go first: they take a truth value, or have more arguments, or are defined later.
fn dispensable(definitions: &Definitions, component: &[FunctionId]) -> Vec<FunctionId> {
    let within =
        |id| callees(definitions, id).filter(|callee| component.contains(callee)).collect();
    let mut calls: BTreeMap<FunctionId, BTreeSet<FunctionId>> =
        component.iter().map(|&id| (id, within(id))).collect();
    let mut candidates = component.to_vec();
    candidates.sort_by_key(|&id| {
        let parameters = &definitions[id].parameters;
        let takes_truth =
            parameters.iter().any(|&sort| definitions.algebra.truth_values(sort).is_some());
        Reverse((definitions[id].written.has_call_form(), takes_truth, parameters.len(), id))
    });
    candidates.retain(|id| {
        if calls[id].contains(id) {
            return false;
        }
        let onward = calls.remove(id).unwrap_or_default();
        for callees in calls.values_mut() {
            if callees.remove(id) {
                callees.extend(&onward);
            }
        }
        true
    });
    candidates
}

#[cfg(test)]
mod tests {
    use prstv_expand::FunctionId;
    use prstv_expand::testing::checked;

    #[test]
    fn the_function_that_picks_a_branch_is_unfolded_and_its_caller_is_the_head() {
        let source = "data Bool = true | false\npick(true, x) = f(x)\npick(false, x) = z\nf(x) = pick(true, x)";
        let (definitions, _) = checked(source);
        let unfolded = super::unfolded(&definitions, &[vec![FunctionId(0), FunctionId(1)]]);
        assert_eq!(Vec::from_iter(unfolded), [definitions.function_named("pick").unwrap()]);
    }
}
