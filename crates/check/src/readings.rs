//! Chooses how each file is read.
//!
//! A file is first read as plain equations over its declared sorts, as every release has read it.
//! Only if that fails is it read with the notation, and then so is every file that uses it.

use crate::checked::{Queries, Tree};
use crate::declared::declare_functions;
use crate::names::{NameIndex, Occurrences};
use crate::notation::Notation;
use crate::resolve::DoubtfulCall;
use crate::scope::Scope;
use crate::sorts::data::declare_sorts;
use crate::sorts::declared::Sorts;
use prstv_algebra::{Algebra, SortId};
use prstv_read::ast::Module;
use prstv_read::{Modules, WrittenTerm, with_inferred_sorts};
use prstv_syntax::{Diagnostic, Diagnostics, Hint, Severity, Span};
use std::sync::Arc;

struct Reading {
    tree: Tree,
    names: Occurrences,
    doubtful_calls: Vec<DoubtfulCall>,
    diagnostics: Diagnostics,
}

/// Checks the modules. A `term` is checked together with them, and replaces a REC file's own terms.
pub fn check(
    modules: &Modules,
    term: Option<&WrittenTerm>,
    diagnostics: &mut Diagnostics,
) -> (Tree, NameIndex) {
    let mut all = with_sorts(&modules.all, term);
    let main = all[0].clone();
    let own = Queries { terms: &main.queries, source: Arc::default(), value_of: None };
    let queries = term.map_or(own, Queries::of);

    let mut reading = read(&all, Notation::FirstOrder, &[], &queries, diagnostics.clone());
    let mut obstacles = Diagnostics::default();
    if reading.diagnostics.has_errors() || !modules.chosen_sorts.is_empty() {
        obstacles = reading.diagnostics;
        let mut extended = modules_at_fault(&all, &obstacles);
        extended.push(all.len());
        all.push(modules.prelude.clone());
        reading = read(&all, Notation::Extended, &extended, &queries, diagnostics.clone());
    }
    for call in std::mem::take(&mut reading.doubtful_calls) {
        reading.explain(&call, &obstacles);
    }
    *diagnostics = reading.diagnostics;
    (reading.tree, reading.names.into_index(term.map(|term| term.term.span.file)))
}

/// Checks a term of constructors and literals that must have the given sort. It becomes the one
/// definition of the tree.
pub fn check_value(
    algebra: &Algebra,
    sort: SortId,
    term: &WrittenTerm,
    diagnostics: &mut Diagnostics,
) -> Tree {
    let mut tree = Tree::over(Scope::new(&[Arc::default()], Sorts::of_algebra(algebra), &[]));
    let queries = Queries { value_of: Some(sort), ..Queries::of(term) };
    tree.add(&[], &queries, &mut Occurrences::default(), diagnostics);
    tree
}

/// The modules, with sorts for those from ARI files. The main module's sorts also fit the `term`.
fn with_sorts(modules: &[Arc<Module>], term: Option<&WrittenTerm>) -> Vec<Arc<Module>> {
    let mut sorted = modules.to_vec();
    for (at, module) in sorted.iter_mut().enumerate() {
        if module.has_inferred_sorts() {
            let term = term.filter(|_| at == 0).map(|written| &written.term);
            *module = Arc::new(with_inferred_sorts(module, term));
        }
    }
    sorted
}

fn read(
    modules: &[Arc<Module>],
    notation: Notation,
    extended: &[usize],
    queries: &Queries<'_>,
    mut diagnostics: Diagnostics,
) -> Reading {
    let mut scope =
        Scope::new(modules, declare_sorts(modules, notation, &mut diagnostics), extended);
    let mut names = scope.index_sorts_and_constructors();
    let declared = declare_functions(modules, &mut scope, &mut names, &mut diagnostics);
    let mut tree = Tree::over(scope);
    let doubtful_calls = tree.add(&declared, queries, &mut names, &mut diagnostics);
    Reading { tree, names, doubtful_calls, diagnostics }
}

fn error_places(diagnostics: &Diagnostics) -> impl Iterator<Item = Span> {
    diagnostics.iter().filter(|each| each.severity > Severity::Warning).filter_map(|each| each.span)
}

fn modules_at_fault(modules: &[Arc<Module>], diagnostics: &Diagnostics) -> Vec<usize> {
    let is_at_fault = |&at: &usize| {
        let Some((file, _)) = modules[at].source else { return false };
        // Past the last message that is kept, any module may have an error.
        error_places(diagnostics).any(|span| span.file == file)
            || (at == 0 && diagnostics.is_full())
    };
    (0..modules.len()).filter(is_at_fault).collect()
}

impl Reading {
    /// Says which way a doubtful call was taken. The `obstacles` are what stopped the first reading.
    fn explain(
        &mut self,
        DoubtfulCall { name, variable, caller }: &DoubtfulCall,
        obstacles: &Diagnostics,
    ) {
        let (text, caller) = (&name.text, &self.tree.definitions[*caller]);
        if self.tree.scope.notations[caller.module] == Notation::FirstOrder {
            let warning = format!(
                "this calls the function `{text}`, although `{text}` is also a variable here"
            );
            return self.diagnostics.push(
                Diagnostic::warning(warning)
                    .at(name.span)
                    .also(*variable, "the variable")
                    .hint("this file is plain equations; if it gains an operator or any other notation, this will call the variable")
                    .hint("rename the variable, so that both readings agree"),
            );
        }
        let holds = |outer: Span, inner: Span| {
            outer.file == inner.file && outer.range().contains(&inner.range().start)
        };
        let mut clauses = caller.clauses.iter().chain(&caller.measure);
        let Some(clause) = clauses.find(|clause| holds(clause.span, name.span)) else { return };
        let is_in_clause = |span: Option<Span>| span.is_some_and(|span| holds(clause.span, span));
        let Some(error) = self
            .diagnostics
            .iter_mut()
            .find(|each| each.severity == Severity::Fault && is_in_clause(each.span))
        else {
            return;
        };
        let hint = Hint::from(format!(
            "this file is read with the notation, in which the variable `{text}` hides the function `{text}`; rename the variable"
        ));
        if !error.hints.contains(&hint) {
            error.hints = vec![hint];
            let cause = error_places(obstacles).min_by_key(|span| span.file != name.span.file);
            error.related.extend(cause.map(|span| {
                (span, "plain equations cannot have this, so the notation applies".into())
            }));
        }
    }
}
