//! From definitions as written to checked ones: names, then sorts, then cases.

mod build;
mod coverage;
mod declared;
mod infer;
mod literals;
mod lookalikes;
mod query;
mod scope;
mod sorts;
mod term;

pub use term::{TermChecker, read_value};

use crate::ast::{Expr, Module, WrittenTerm};
use crate::foreign::with_inferred_sorts;
use crate::load::Modules;
use crate::names::{NameIndex, Occurrences};
use crate::shadows::mark_shadowed_numerals;
use crate::{Body, Definitions, Function, FunctionId, Origin};
use build::Builder;
use declared::{Declared, declare_functions};
use infer::Solution;
use prstv_syntax::Diagnostics;
use scope::{Meaning, Scope};
use std::sync::Arc;

pub struct Checked {
    /// If there are errors, these only serve to look for more.
    pub definitions: Definitions,
    pub names: NameIndex,
    /// `None` if there are errors, or if the sorts depend on the term: one was given, or the main
    /// file is ARI.
    pub term_checker: Option<TermChecker>,
}

/// Checks the modules. A `term` is checked together with them, and replaces a REC file's own terms.
pub fn check(
    modules: &Modules,
    term: Option<&WrittenTerm>,
    diagnostics: &mut Diagnostics,
) -> Checked {
    let term = term.map(|term| &term.0);
    if modules.is_whole {
        return check_all(&modules.all, term, diagnostics);
    }
    // Every name from a missing module would be reported as unknown, so only the index is kept.
    let names = check_all(&modules.all, term, &mut diagnostics.clone()).names;
    Checked { definitions: Definitions::default(), names, term_checker: None }
}

fn check_all(
    modules: &[Arc<Module>],
    term: Option<&Expr>,
    diagnostics: &mut Diagnostics,
) -> Checked {
    let modules = with_sorts(modules, term);
    let queries = term.map_or(&modules[0].queries[..], std::slice::from_ref);
    let mut scope = Scope::new(&modules, None, diagnostics);
    let mut names = index_sorts_and_constructors(&scope);
    let functions = declare_functions(&modules, &mut scope, &mut names, diagnostics);
    let solution = infer::solve(&scope, &functions, queries, &mut names, diagnostics);
    let names = names.into_index(term.map(|term| term.span.file));
    let mut definitions = Definitions { algebra: scope.algebra.clone(), ..Definitions::default() };
    if scope.algebra.sorts().next().is_none() {
        return Checked { definitions, names, term_checker: None };
    }
    // A case that is missing only for a made-up constant would mean nothing to the user.
    let can_name_cases = !scope.has_placeholders();
    for (id, declared) in (0..).map(FunctionId).zip(&functions) {
        let mut function = build_function(&scope, &solution, id, declared);
        let findings = coverage::check_cases(&scope.algebra, &mut function);
        if can_name_cases && !modules[declared.module].is_foreign() {
            lookalikes::report_variables(&scope.algebra, &function, diagnostics);
            coverage::report_unreachable(&scope.algebra, &function, diagnostics);
            if !declared.is_partial {
                findings.report_missing(&scope.algebra, &function, &names, diagnostics);
            }
        }
        definitions.functions.push(Arc::new(function));
    }
    mark_shadowed_numerals(&mut definitions, modules[0].format);
    let mut term_checker = None;
    if !diagnostics.has_errors() {
        for written in queries {
            query::add(&mut definitions, &scope, &solution, written);
        }
        if term.is_none() && !modules[0].has_inferred_sorts() {
            term_checker = Some(TermChecker { scope, solution });
        }
    }
    Checked { definitions, names, term_checker }
}

/// The modules, with sorts for those from ARI files. The main module's sorts also fit the `term`.
fn with_sorts(modules: &[Arc<Module>], term: Option<&Expr>) -> Vec<Arc<Module>> {
    let mut sorted = modules.to_vec();
    for (at, module) in sorted.iter_mut().enumerate() {
        if module.has_inferred_sorts() {
            *module = Arc::new(with_inferred_sorts(module, if at == 0 { term } else { None }));
        }
    }
    sorted
}

/// The names in `data` declarations, and the sorts in signatures.
fn index_sorts_and_constructors(scope: &Scope) -> Occurrences {
    let mut names = Occurrences::default();
    for module in &scope.modules {
        let mut sorts = Vec::new();
        for data in &module.sorts {
            sorts.push(&data.name);
            for (name, fields) in &data.constructors {
                let constructor = scope.algebra.constructor_named(&name.text);
                names.add(
                    name.span,
                    constructor.and_then(|c| scope.referent(Meaning::Constructor(c))),
                );
                sorts.extend(fields.iter().filter_map(|f| f.as_name()));
            }
        }
        for signature in &module.signatures {
            sorts.extend(signature.parameters.iter().chain([&signature.result]).filter_map(|f| f.as_name()));
        }
        if !module.has_inferred_sorts() {
            for name in sorts {
                names.add(name.span, scope.sort_referent(&name.text));
            }
        }
    }
    names
}

fn build_function(
    scope: &Scope,
    solution: &Solution,
    id: FunctionId,
    declared: &Declared<'_>,
) -> Function {
    let mut builder = Builder::new(scope, solution, declared.module);
    let (parameters, result) = solution.signature(id);
    let program = declared.signature.and_then(|signature| signature.program.as_ref());
    let (body, measure) = match (solution.defect(id), program) {
        (Some(defect), _) => (Body::Unusable(defect.clone()), None),
        (None, Some(path)) => (Body::Extern { path: path.text.clone(), span: path.span }, None),
        (None, None) => {
            let equations = declared.equations.iter().map(|e| builder.equation(e)).collect();
            (Body::Equations(equations), declared.measure.map(|m| builder.measure(m)))
        }
    };
    Function {
        name: declared.name.text.clone(),
        label: scope.label(id),
        span: declared.name.span,
        origin: if declared.module == 0 { Origin::MainFile } else { Origin::Imported },
        format: scope.modules[declared.module].format,
        parameters,
        result,
        body,
        measure,
        is_complete: false,
    }
}
