//! Checks a term without checking any definitions.

use super::infer::{Solution, solve_term};
use super::query;
use super::scope::Scope;
use crate::ast::WrittenTerm;
use crate::{Definitions, Origin, text};
use prstv_algebra::{Algebra, SortId, Term, Terms};
use prstv_syntax::{Diagnostic, Diagnostics, FileId};
use std::sync::Arc;

/// The names and sorts of definitions that have no fault, kept for the terms that are asked later.
pub struct TermChecker {
    pub(super) scope: Scope,
    pub(super) solution: Solution,
}

impl TermChecker {
    /// The `definitions` that this came with, and `term` as their one query.
    ///
    /// `None` if the term has to be checked together with the definitions. That is so if it calls a
    /// function whose sort was only a guess, since the term may settle it otherwise. It is also so
    /// if the term does not fit, since it may yet fit another reading of the file's literals.
    pub fn add_term(&self, definitions: &Definitions, term: &WrittenTerm) -> Option<Definitions> {
        let mut faults = Diagnostics::default();
        let solution = solve_term(&self.scope, Some(&self.solution), &term.0, None, &mut faults);
        if faults.has_errors() {
            return None;
        }
        let (algebra, functions) = (definitions.algebra.clone(), definitions.functions.clone());
        let mut extended = Definitions { algebra, functions, ..Definitions::default() };
        query::add(&mut extended, &self.scope, &solution, &term.0);
        let callees = match extended.queries[0].function {
            Some(id) if extended[id].origin == Origin::Query => {
                extended[id].terms().flat_map(|term| term.callees()).collect()
            }
            function => Vec::from_iter(function),
        };
        if callees.into_iter().any(|id| self.solution.has_guessed_sort(id)) {
            None
        } else {
            Some(extended)
        }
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
    let Some(WrittenTerm(term)) = text::read_term(file, text, &mut diagnostics) else {
        return Err(diagnostics);
    };
    let scope = Scope::new(&[Arc::default()], Some(algebra), &mut diagnostics);
    let solution = solve_term(&scope, None, &term, Some(sort), &mut diagnostics);
    if diagnostics.has_errors() {
        return Err(diagnostics);
    }
    let mut checked = Definitions { algebra: algebra.clone(), ..Definitions::default() };
    query::add(&mut checked, &scope, &solution, &term);
    if checked.queries[0].function.is_some() {
        let fault = Diagnostic::fault("an argument is made of constructors and literals only");
        return Err(fault.at(term.span).hint("write it without `let` and `if`").into());
    }
    Ok(terms.copy_from(algebra, &checked.terms, checked.queries[0].arguments[0]))
}
