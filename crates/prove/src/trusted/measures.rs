//! Finds the recursion that a measure cuts off. `proofs/Statement/Measures.v` says what that means.

use prstv_expand::{Definitions, Equation, Expr, FunctionId, Measure};
use std::collections::{BTreeMap, BTreeSet};

/// The function's measure, and the functions that it calls and that call it, directly or not. The
/// measure of a function that is not recursive is not used.
pub(super) fn recursion_under_measure(
    definitions: &Definitions,
    id: FunctionId,
) -> Option<(&Measure, BTreeSet<FunctionId>)> {
    let measure = definitions[id].measure.as_ref()?;
    let mut callers = BTreeMap::<FunctionId, Vec<FunctionId>>::new();
    reached_from(id, |caller| {
        let terms = definitions[caller].reachable_equations().flat_map(Equation::terms);
        let callees: Vec<FunctionId> = terms.flat_map(Expr::callees).collect();
        callees.iter().for_each(|&callee| callers.entry(callee).or_default().push(caller));
        callees
    });
    let recursion = reached_from(id, |callee| callers.get(&callee).cloned().unwrap_or_default());
    recursion.contains(&id).then_some((measure, recursion))
}

/// All that one or more steps lead to.
fn reached_from(
    start: FunctionId,
    mut step: impl FnMut(FunctionId) -> Vec<FunctionId>,
) -> BTreeSet<FunctionId> {
    let (mut found, mut pending) = (BTreeSet::new(), step(start));
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.extend(step(id));
        }
    }
    found
}
