//! Chains the passes of `check` and `expand`, for a whole project or for one more term.

use crate::ast::{Expr, Module, WrittenTerm};
use crate::check::{
    Declared, Inference, Notation, Parameters, Resolved, Resolver, Scope, Solution, SortReader,
    SortTerm, Sorts, declare_functions, declare_sorts, no_finite_term, too_large,
};
use crate::expand::{Expanded, Expander, SortTable, lift_lambdas};
use crate::foreign::with_inferred_sorts;
use crate::load::Modules;
use crate::names::{NameIndex, Occurrences};
use crate::query;
use crate::shadows::mark_shadowed_numerals;
use crate::tree::{Definition, NodeKind, Role};
use crate::{Definitions, Format, text};
use prstv_algebra::{Algebra, SortId, Term, Terms};
use prstv_syntax::{Diagnostics, FileId, Severity};
use std::sync::Arc;

pub struct Checked {
    /// If there are errors, these only serve to look for more.
    pub definitions: Definitions,
    pub names: NameIndex,
    /// `None` if there are errors, or if the sorts depend on the term: one was given, or the main
    /// file is ARI.
    pub term_checker: Option<TermChecker>,
}

/// Definitions that have no fault, kept for the terms that are asked later.
pub struct TermChecker {
    scope: Scope,
    sorted: Sorted,
    expansion: Expanded,
}

/// Definitions whose names and sorts are found.
#[derive(Clone, Default)]
struct Sorted {
    definitions: Vec<Arc<Definition>>,
    resolved: Resolved,
    solution: Solution,
}

/// Closed terms, and the text that they stand in.
type Queries<'a> = (&'a [Expr], Arc<str>);

/// Checks the modules. A `term` is checked together with them, and replaces a REC file's own terms.
pub fn check(
    modules: &Modules,
    term: Option<&WrittenTerm>,
    diagnostics: &mut Diagnostics,
) -> Checked {
    if modules.is_whole {
        return check_all(modules, term, diagnostics);
    }
    // Every name from a missing module would be reported as unknown, so only the index is kept.
    let names = check_all(modules, term, &mut diagnostics.clone()).names;
    Checked { definitions: Definitions::default(), names, term_checker: None }
}

fn check_all(
    modules: &Modules,
    term: Option<&WrittenTerm>,
    diagnostics: &mut Diagnostics,
) -> Checked {
    let mut all = with_sorts(&modules.all, term.map(|term| &term.term));
    let main = all[0].clone();
    let queries = match term {
        Some(term) => (std::slice::from_ref(&term.term), term.text.as_str().into()),
        None => (&main.queries[..], Arc::default()),
    };
    let mut attempt = diagnostics.clone();
    let mut found = find_sorts(&all, Notation::FirstOrder, &[], queries.clone(), &mut attempt);
    if attempt.has_errors() || !modules.chosen_sorts.is_empty() {
        let mut extended = modules_at_fault(&all, &attempt);
        extended.push(all.len());
        all.push(modules.operators.clone());
        found = find_sorts(&all, Notation::Extended, &extended, queries, diagnostics);
    } else {
        *diagnostics = attempt;
    }
    let (scope, sorted, names) = found;
    let names = names.into_index(term.map(|term| term.term.span.file));

    let mut expansion = Expanded::new(&scope.sorts);
    let chosen = chosen_sorts(modules, &scope.sorts, diagnostics);
    let count = sorted.definitions.iter().take_while(|each| matches!(each.role, Role::Function));
    let count = count.filter(|each| !scope.is_operators(each.module)).count();
    sorted.expander(&scope, &mut expansion, diagnostics).expand_functions(count, &chosen, &names);
    let keeps_checker = term.is_none() && !main.has_inferred_sorts();
    let before_queries = keeps_checker.then(|| expansion.clone());
    let definitions = sorted.finish(&scope, expansion, 0, diagnostics);
    let term_checker = before_queries.filter(|_| !diagnostics.has_errors());
    Checked {
        definitions,
        names,
        term_checker: term_checker.map(|expansion| TermChecker { scope, sorted, expansion }),
    }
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

fn modules_at_fault(modules: &[Arc<Module>], diagnostics: &Diagnostics) -> Vec<usize> {
    let errors = || diagnostics.iter().filter(|each| each.severity > Severity::Warning);
    let has_error =
        |file: FileId| errors().any(|error| error.span.is_some_and(|span| span.file == file));
    // Past the last message that is kept, any module may have an error.
    let is_at_fault = |&at: &usize| match modules[at].source {
        Some((file, _)) => has_error(file) || (at == 0 && diagnostics.is_full()),
        None => false,
    };
    (0..modules.len()).filter(is_at_fault).collect()
}

fn find_sorts(
    modules: &[Arc<Module>],
    notation: Notation,
    extended: &[usize],
    queries: Queries<'_>,
    diagnostics: &mut Diagnostics,
) -> (Scope, Sorted, Occurrences) {
    let mut scope = Scope::new(modules, declare_sorts(modules, notation, diagnostics), extended);
    let mut names = scope.index_sorts_and_constructors();
    let declared = declare_functions(modules, &mut scope, &mut names, diagnostics);
    let mut sorted = Sorted::default();
    sorted.add(&scope, &declared, queries, None, &mut names, diagnostics);
    (scope, sorted, names)
}

fn chosen_sorts(
    modules: &Modules,
    sorts: &Sorts,
    diagnostics: &mut Diagnostics,
) -> Vec<(String, SortTerm)> {
    let mut reader = SortReader {
        sorts,
        format: Format::Pr,
        parameters: Vec::new(),
        new_parameters: Parameters::Fixed,
        diagnostics,
    };
    modules
        .chosen_sorts
        .iter()
        .filter_map(|(name, sort)| Some((name.clone(), reader.data(sort)?)))
        .collect()
}

impl Sorted {
    /// Adds functions and queries. If a `sort` is given, the one query is a value of that sort.
    fn add(
        &mut self,
        scope: &Scope,
        declared: &[Declared<'_>],
        (queries, source): Queries<'_>,
        sort: Option<SortId>,
        names: &mut Occurrences,
        diagnostics: &mut Diagnostics,
    ) {
        let mut resolver =
            Resolver::new(scope, declared, std::mem::take(&mut self.resolved), names, diagnostics);
        resolver.reads_value = sort.is_some();
        let mut added: Vec<Definition> =
            (0..declared.len()).map(|id| resolver.function(id)).collect();
        added.extend(queries.iter().map(|query| resolver.query(query, source.clone())));
        self.resolved = resolver.resolved;

        let mut inference =
            Inference::new(scope, std::mem::take(&mut self.solution), names, diagnostics);
        inference.declare(&added, declared);
        if let Some(sort) = sort {
            inference.expect_value_of(sort);
        }
        inference.solve(&mut added);
        self.solution = inference.solution;

        lift_lambdas(&mut added, &mut self.solution);
        self.definitions.extend(added.into_iter().map(Arc::new));
    }

    fn expander<'a>(
        &'a self,
        scope: &'a Scope,
        expansion: &'a mut Expanded,
        diagnostics: &'a mut Diagnostics,
    ) -> Expander<'a> {
        Expander {
            scope,
            definitions: &self.definitions,
            solution: &self.solution,
            diagnostics,
            expansion,
        }
    }

    /// Expands the queries among the definitions from `first` on, unless there are errors.
    fn finish(
        &self,
        scope: &Scope,
        mut expansion: Expanded,
        first: usize,
        diagnostics: &mut Diagnostics,
    ) -> Definitions {
        let mut queries = Vec::new();
        for id in (first..self.definitions.len())
            .filter(|&id| matches!(self.definitions[id].role, Role::Query))
        {
            if !diagnostics.has_errors() {
                match self.expander(scope, &mut expansion, diagnostics).expand_query(id) {
                    Ok(function) => queries.push(function),
                    Err(fault) => diagnostics.push(fault),
                }
            }
        }
        report_impossible_sorts(scope, &expansion.sorts, diagnostics);
        let (algebra, functions) = (expansion.sorts.algebra, expansion.functions);
        let mut definitions = Definitions { algebra, functions, ..Definitions::default() };
        mark_shadowed_numerals(&mut definitions, scope.modules[0].format);
        for function in queries {
            if let Err(refusal) = query::add(&mut definitions, function) {
                diagnostics.push(refusal);
            }
        }
        definitions
    }
}

/// Only an instance shows these faults, as with `data Loop = loop((Nat, Loop))`.
fn report_impossible_sorts(scope: &Scope, table: &SortTable, diagnostics: &mut Diagnostics) {
    if diagnostics.has_errors() || scope.sorts.notation() == Notation::FirstOrder {
        return;
    }
    if let Some(span) = table.overflowed.and_then(|sort| scope.sort_span(sort)) {
        return diagnostics.push(too_large(span));
    }
    let lowest = table.algebra.lowest_constructors();
    let mut empty = table.algebra.sorts().filter(|sort| lowest[sort.0 as usize].is_none());
    if let Some((sort, span)) =
        empty.find_map(|sort| Some((sort, scope.sort_span(table.declaration(sort)?)?)))
    {
        diagnostics.push(no_finite_term(&table.algebra[sort].name).at(span));
    }
}

impl TermChecker {
    /// The definitions that this came with, and `term` as their one query.
    ///
    /// `None` if the term has to be checked together with the definitions. That is so if it calls a
    /// function whose sort was only a guess, since the term may settle it otherwise. It is also so
    /// if the term has any message, since it may yet fit another reading of the file.
    pub fn add_term(&self, term: &WrittenTerm) -> Option<Definitions> {
        let (mut sorted, mut messages, first) =
            (self.sorted.clone(), Diagnostics::default(), self.sorted.definitions.len());
        let queries = (std::slice::from_ref(&term.term), term.text.as_str().into());
        sorted.add(&self.scope, &[], queries, None, &mut Occurrences::default(), &mut messages);
        let is_guessed = |kind: &NodeKind| matches!(kind, NodeKind::Call(callee) if sorted.solution.signatures[callee.definition].is_guessed);
        if sorted.definitions[first].nodes().any(|node| is_guessed(&node.kind)) {
            return None;
        }
        let definitions = sorted.finish(&self.scope, self.expansion.clone(), first, &mut messages);
        messages.worst().is_none().then_some(definitions)
    }
}

/// Reads a term of constructors and literals that has the given sort.
pub fn read_value(
    algebra: &Algebra,
    sort: SortId,
    (file, text): (FileId, &str),
    terms: &mut Terms,
) -> Result<Term, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let Some(WrittenTerm { term, text }) = text::read_term(file, text, &mut diagnostics) else {
        return Err(diagnostics);
    };
    let (scope, mut sorted) =
        (Scope::new(&[Arc::default()], Sorts::of_algebra(algebra), &[]), Sorted::default());
    let queries = (std::slice::from_ref(&term), text.into());
    sorted.add(&scope, &[], queries, Some(sort), &mut Occurrences::default(), &mut diagnostics);
    let expansion = Expanded::new(&scope.sorts);
    let checked = sorted.finish(&scope, expansion, 0, &mut diagnostics);
    if diagnostics.has_errors() {
        return Err(diagnostics);
    }
    Ok(terms.copy_from(algebra, &checked.terms, checked.queries[0].arguments[0]))
}
