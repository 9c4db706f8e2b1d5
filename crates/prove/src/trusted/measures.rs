//! The measures of functions. `proofs/Statement/Measures.v` says what they mean.

use super::equations::{FunctionNames, Writer};
use super::spelling::list;
use super::terms::Gallina;
use prstv_algebra::SortId;
use prstv_expand::{Definitions, Equation, Expr, FunctionId, Measure};
use std::collections::{BTreeMap, BTreeSet};

impl Gallina<'_> {
    /// The function's entry in `the_measures`, if it has a measure that is used.
    pub(super) fn measure(
        &self,
        definitions: &Definitions,
        names: &FunctionNames,
        id: FunctionId,
    ) -> Option<String> {
        let (measure, recursion) = recursion_under_measure(definitions, id)?;
        let writer = Writer::new(self, names, &measure.variables);
        let parameters = list(&writer.variables[..definitions[id].parameters.len()]);
        let (amount, (_, successor)) =
            (writer.term(&measure.bound), self.zero_and_successor(measure.sort));
        let recursion = list(recursion.iter().map(|member| &names[member]));
        Some(format!("({}, Measure {parameters} ({amount}) {successor} {recursion})", names[&id]))
    }

    /// The name of the function's copy whose last argument, a number of this sort, counts down.
    pub fn measured_name(&self, names: &FunctionNames, id: FunctionId, sort: SortId) -> String {
        format!("(Measures.measured {} {})", self.sort(sort), names[&id])
    }

    /// The name of the function that uses up one unit, and then calls that copy.
    pub fn deeper_name(&self, names: &FunctionNames, id: FunctionId, sort: SortId) -> String {
        format!("(Measures.deeper {} {})", self.sort(sort), names[&id])
    }
}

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
