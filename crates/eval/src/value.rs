//! Reads the argument of an STV program.

use crate::evaluator::Evaluator;
use crate::outcome::{Budget, Counting, NoExterns};
use prstv_algebra::{Algebra, SortId, Term, Terms};
use prstv_check::{SortTable, check_value};
use prstv_read::read_term;
use prstv_syntax::{Diagnostics, FileId};

/// Reads a term of constructors and literals that has the given sort.
pub fn read_value(
    algebra: &Algebra,
    sort: SortId,
    (file, text): (FileId, &str),
    terms: &mut Terms,
) -> Result<Term, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let Some(term) = read_term(file, text, &mut diagnostics) else { return Err(diagnostics) };
    let tree = check_value(algebra, sort, &term, &mut diagnostics);
    if diagnostics.has_errors() {
        return Err(diagnostics);
    }
    let mut evaluator =
        Evaluator::new(&tree, &SortTable::new(&tree.scope.sorts), &NoExterns, Counting::Direct);
    let value = evaluator.call(terms, (0, &[]), &[], Budget { steps: u64::MAX, nodes: u64::MAX });
    Ok(value.expect("constructors and literals always have a value"))
}
