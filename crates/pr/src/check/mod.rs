//! From definitions as written to checked ones: names, then sorts, then cases.

mod build;
mod coverage;
mod infer;
mod literals;
mod query;
mod scope;
mod sorts;

use crate::ast::Module;
use crate::{Body, Definitions, Function, FunctionId, Origin};
use build::Builder;
use infer::Inference;
use prstv_algebra::{Algebra, SortId};
use prstv_syntax::{Diagnostic, Diagnostics};
use scope::Scope;

/// Checks the modules, of which the first is the main one. With `given`, the algebra is that one
/// and the queries have that sort.
pub fn check(
    modules: &[Module],
    given: Option<(&Algebra, SortId)>,
    diagnostics: &mut Diagnostics,
) -> Definitions {
    let scope = Scope::new(modules, given.map(|(algebra, _)| algebra), diagnostics);
    let Some(solution) = Inference::solve(&scope, given.map(|(_, sort)| sort), diagnostics) else {
        return Definitions::default();
    };
    // A case that is missing only for a made-up constant would mean nothing to the user.
    let can_name_cases = !scope.has_placeholders();
    let mut definitions = Definitions::default();
    for (id, declared) in (0..).map(FunctionId).zip(&scope.functions) {
        let mut builder = Builder::new(&scope, &solution, declared.module);
        let (parameters, result) = solution.signature(id);
        let program = declared.signature.and_then(|signature| signature.program.as_ref());
        let body = match (solution.defect(id), program) {
            (Some(defect), _) => Body::Unusable(defect.clone()),
            (None, Some(path)) => Body::Extern { path: path.text.clone(), span: path.span },
            (None, None) => {
                Body::Equations(declared.equations.iter().map(|e| builder.equation(e)).collect())
            }
        };
        let measure = declared.measure.filter(|_| matches!(body, Body::Equations(_)));
        let mut function = Function {
            name: declared.name.text.clone(),
            label: scope.label(id),
            span: declared.name.span,
            origin: if declared.module == 0 { Origin::MainFile } else { Origin::Imported },
            measure: measure.map(|measure| builder.measure(measure)),
            is_complete: false,
            parameters,
            result,
            body,
        };
        let is_foreign = modules[declared.module].is_foreign;
        let findings = coverage::check_cases(&scope.algebra, &mut function);
        if !is_foreign && can_name_cases {
            findings.report(&scope.algebra, &function, declared.is_partial, diagnostics);
        }
        definitions.functions.push(function);
    }
    definitions.algebra = scope.algebra.clone();
    if !diagnostics.has_errors() {
        for written in &modules[0].queries {
            let (term, variables) = Builder::new(&scope, &solution, 0).closed_term(written);
            query::add(
                &mut definitions,
                term,
                variables,
                solution.sort_at(written.span),
                written.span,
            );
        }
    }
    definitions
}

/// Stands for a fault that was reported where it was found.
fn already_reported() -> Diagnostic {
    Diagnostic::fault("its definition has a fault")
}
