//! What it costs to find a bare input. See "Probing" in `docs/limits.md`.

use crate::Program;
use prstv_algebra::{Algebra, ConstructorId, SortId, Term, Terms};

/// About how many tuples an enumerator tries on each constructor of T(`term`), in all.
pub fn probes(algebra: &Algebra, terms: &Terms, sort: SortId, term: Term) -> u64 {
    let mut census = terms.census(algebra, sort, term);
    for stratum in algebra.strata(sort) {
        let nodes: u64 = stratum.iter().filter_map(|sort| census.get(sort)).sum();
        census.extend(stratum.into_iter().map(|sort| (sort, nodes)));
    }
    let tuples = |constructor: ConstructorId| {
        let fields = algebra[constructor].fields.iter();
        fields.fold(1, |product: u64, field| product.saturating_mul(census[field]))
    };
    let constructors = algebra.constructors_within(sort).into_iter();
    constructors.map(tuples).fold(0, u64::saturating_add)
}

/// The probes for each input of `program`. One that comes with its inverses needs none, and nor
/// does a number or a word, which is a single chain.
pub fn probes_of_inputs(program: &Program, terms: &Terms, arguments: &[Term]) -> Vec<u64> {
    let (algebra, mut counts) = (&program.algebra, Vec::new());
    for (port, &argument) in program.inputs.iter().zip(arguments) {
        let is_probed = port.inverses.is_none() && !algebra.is_chain(port.sort);
        counts.push(if is_probed { probes(algebra, terms, port.sort, argument) } else { 0 });
    }
    counts
}
