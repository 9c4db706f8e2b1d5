//! The expanded definitions under names that a first-order `.pr` file can have.

use crate::coverage::check_cases;
use crate::rule::variables_of;
use crate::written::{StandsFor, Written};
use crate::{
    Body, Definitions, Equation, ExprKind, Function, FunctionId, Measure, Origin, Variable,
};
use prstv_algebra::{SortId, TERM_KEYWORDS};
use prstv_syntax::FreshNames;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The same functions at the same ids, and the sorts that they use. Those that the `roots` need have
/// become the main file's. A function that takes a function is among them only where it is used.
pub fn first_order(definitions: &Definitions, roots: &[FunctionId]) -> (Definitions, Vec<SortId>) {
    let mut pending = roots.to_vec();
    pending.retain(|&id| !definitions[id].written.takes_function);
    let (mut needed, mut sorts) = (FxHashSet::<FunctionId>::default(), Vec::new());
    while let Some(id) = pending.pop() {
        if !needed.insert(id) {
            continue;
        }
        let function = &definitions[id];
        sorts.extend(function.parameters.iter().chain([&function.result]));
        for term in function.terms().flat_map(|term| term.subterms()) {
            match term.kind {
                ExprKind::Call(callee, _) => pending.push(callee),
                ExprKind::Construct(head, _) => sorts.push(definitions.algebra[head].sort),
                ExprKind::Numeral(sort, _) => sorts.push(sort),
                _ => {}
            }
        }
    }
    let sorts = definitions.algebra.sorts_within(sorts);
    let algebra = definitions.algebra.with_distinct_names(sorts.iter().copied()).into_owned();

    let mut reserved = FreshNames::default();
    for name in algebra.constructors().map(|id| algebra[id].name.as_str()).chain(TERM_KEYWORDS) {
        reserved.take(name);
    }
    let (mut names, mut functions) = (reserved.clone(), definitions.functions.clone());
    // The roots choose their names first.
    let others = definitions.function_ids().filter(|id| !roots.contains(id));
    for id in roots.iter().copied().chain(others) {
        let function = &definitions[id];
        let name =
            if needed.contains(&id) { names.take(&function.name) } else { function.name.clone() };
        let body = match &function.body {
            Body::Equations(equations) => {
                let plain = |equation: &Equation| Equation {
                    variables: distinct(&equation.variables, bound_in(equation), &reserved),

                    ..equation.clone()
                };
                Body::Equations(equations.iter().map(plain).collect())
            }
            other => other.clone(),
        };
        let measure = function.measure.as_ref().map(|measure| Measure {
            variables: distinct(&measure.variables, 0..measure.variables.len(), &reserved),

            ..measure.clone()
        });
        let mut plain = Function {
            label: name.clone(),
            name,
            origin: if needed.contains(&id) { Origin::MainFile } else { Origin::Expansion },
            parameters: function.parameters.clone(),
            body,
            measure,
            written: Written::default(),
            unless_conditions_cover: None,
            ..*function
        };
        // A first-order file cannot say that a function is only called on terms that match, nor
        // that conditions cover all cases by what the operators mean.
        if function.written.stands_for == StandsFor::Pattern
            || function.unless_conditions_cover.is_some()
        {
            check_cases(&algebra, &mut plain);
        }
        functions[id.index()] = Arc::new(plain);
    }
    (Definitions { algebra, functions, ..Definitions::default() }, sorts)
}

fn bound_in(equation: &Equation) -> impl Iterator<Item = Variable> {
    let terms = equation.terms().flat_map(|term| term.subterms());
    let by_let = terms.filter_map(|term| match term.kind {
        ExprKind::Let(variable, ..) => Some(variable),
        _ => None,
    });
    equation.patterns.iter().flat_map(variables_of).chain(by_let)
}

/// The expansion moves terms under binders, so no `bound` variable may hide another.
fn distinct(
    variables: &[String],
    bound: impl Iterator<Item = Variable>,
    reserved: &FreshNames,
) -> Vec<String> {
    let (mut names, mut taken) = (variables.to_vec(), FreshNames::default());
    for variable in bound {
        let wanted = if variables[variable] == "_" { "v" } else { &variables[variable] };
        names[variable] = taken.take(wanted);
        while reserved.is_taken(&names[variable]) {
            names[variable] = taken.take(wanted);
        }
    }
    names
}
