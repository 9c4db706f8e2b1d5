//! Resolves every name and finds every sort, reporting each fault where it stands.

mod functions;
mod settle;
mod solution;
mod state;
mod terms;

pub use solution::Solution;

use super::declared::Declared;
use super::scope::Scope;
use crate::FunctionId;
use crate::ast::Expr;
use crate::names::Occurrences;
use prstv_algebra::SortId;
use prstv_syntax::Diagnostics;
use state::Inference;

/// Solves the functions and the queries together, so that a query can settle a sort that the
/// functions leave open.
pub fn solve(
    scope: &Scope,
    functions: &[Declared<'_>],
    queries: &[Expr],
    names: &mut Occurrences,
    diagnostics: &mut Diagnostics,
) -> Solution {
    let mut inference = Inference::new(scope, Solution::new(&scope.algebra), names, diagnostics);
    let functions = || (0..).map(FunctionId).zip(functions);
    for (id, declared) in functions() {
        inference.signature(id, declared);
    }
    // Patterns say most about a function's sorts, so all of them come before any call.
    let mut bodies = Vec::new();
    for (id, declared) in functions() {
        (inference.module, inference.function) = (declared.module, Some(id));
        for &equation in declared.equations.iter().chain(&declared.measure) {
            inference.left_side(id, declared, equation);
            bodies.push((id, declared, equation, std::mem::take(&mut inference.variables)));
        }
    }
    for (id, declared, equation, variables) in bodies {
        (inference.module, inference.function) = (declared.module, Some(id));
        inference.variables = variables;
        inference.right_side(id, declared, equation);
    }
    for query in queries {
        inference.query(query, None);
    }
    inference.settle_literals();
    for (id, declared) in functions() {
        inference.close_signature(id, declared);
    }
    inference.solution
}

/// Solves one term, with the sorts that were found for the `functions`. It must have the `sort`, if
/// one is given.
pub fn solve_term(
    scope: &Scope,
    functions: Option<&Solution>,
    term: &Expr,
    sort: Option<SortId>,
    diagnostics: &mut Diagnostics,
) -> Solution {
    let start = match functions {
        Some(solution) => solution.for_term(&scope.algebra),
        None => Solution::new(&scope.algebra),
    };
    let mut names = Occurrences::default();
    let mut inference = Inference::new(scope, start, &mut names, diagnostics);
    inference.query(term, sort);
    inference.settle_literals();
    inference.solution
}
