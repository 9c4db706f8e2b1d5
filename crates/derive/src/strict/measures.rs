//! A measure as one more argument, which the recursive calls count down.

use super::draft::Draft;
use super::terms::rewrite;
use itertools::Itertools;
use prstv_algebra::{Shape, SortId};
use prstv_expand::{ExprKind, FunctionId};

/// The functions of a recursion, each with a last argument that says how much deeper calls may nest.
pub struct Counted {
    pub group: Vec<FunctionId>,
    /// Those that the functions with a measure now call.
    pub entries: Vec<FunctionId>,
}

/// Defines the `group` by explicit equations, over one counted recursion for each sort of measure.
pub fn count_down(draft: &mut Draft, group: &[FunctionId]) -> Vec<Counted> {
    let measures = group.iter().map(|&id| draft.definitions[id].measure.clone()).collect_vec();
    let all = group.iter().map(|&id| format!("`{}`", draft.name(id))).join(" and ");
    draft.begin(Some(format!(
        "A measure. It becomes one more argument of {all}, which the recursive calls count down. \
         Where it is used up, there is no value."
    )));
    let sorts = measures.iter().flatten().map(|measure| measure.sort).unique().collect_vec();
    let mut counted = sorts.iter().map(|&sort| with_count(draft, group, sort)).collect_vec();
    for (at, (&id, measure)) in group.iter().zip(measures).enumerate() {
        let Some(measure) = measure else {
            draft.keep(id);
            continue;
        };
        let own =
            &mut counted[sorts.iter().position(|&it| it == measure.sort).expect("it is listed")];
        own.entries.push(own.group[at]);
        let parameters = (0..draft.definitions[id].parameters.len()).collect_vec();
        let body =
            draft.call(own.group[at], [draft.read_all(&parameters), vec![measure.bound]].concat());
        draft.define(
            id,
            vec![draft.equation(&measure.variables, draft.bind_all(&parameters), body)],
        );
    }
    counted
}

fn with_count(draft: &mut Draft, group: &[FunctionId], sort: SortId) -> Counted {
    let Shape::Numeral { successor, .. } = draft.definitions.algebra[sort].shape else {
        unreachable!("a measure is a number")
    };
    let one_less = draft.declare("one_less", vec![sort], sort);
    let mut names = Vec::new();
    let n = draft.variable(&mut names, "n");
    let pattern = draft.matching(successor, vec![draft.bind(n)]);
    draft.define(one_less, vec![draft.equation(&names, vec![pattern], draft.read(n))]);

    let mut counted = Vec::new();
    for &id in group {
        let function = &draft.definitions[id];
        let (parameters, result) = ([&function.parameters[..], &[sort]].concat(), function.result);
        counted.push(draft.declare(&format!("{}_counted", draft.name(id)), parameters, result));
    }
    for (&id, &copy) in group.iter().zip(&counted) {
        let mut equations = draft.equations(id);
        for equation in &mut equations {
            let count = draft.variable(&mut equation.variables, "count");
            equation.patterns.push(draft.bind(count));
            rewrite(equation, &mut |term| {
                if let ExprKind::Call(callee, arguments) = &mut term.kind
                    && let Some(at) = group.iter().position(|own| own == callee)
                {
                    arguments.push(match draft.definitions[*callee].measure {
                        Some(_) => draft.call(one_less, vec![draft.read(count)]),
                        None => draft.read(count),
                    });
                    *callee = counted[at];
                }
            });
        }
        draft.set(copy, equations);
    }
    Counted { group: counted, entries: Vec::new() }
}
