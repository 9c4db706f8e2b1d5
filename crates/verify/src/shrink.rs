//! Shrinks an input that shows a fault, until no one step makes it smaller.

use prstv_algebra::{Algebra, Sampler, SortId, Term, Terms};
use rustc_hash::FxHashMap;

/// Heavily shared terms have exponentially many places, so both the search and each step are cut.
const MOST_TRIES: usize = 5_000;
const MOST_CANDIDATES: usize = 500;

/// What `fault` gives on the smallest input found; `None` if it finds none on `arguments`.
pub fn shrink<T>(
    algebra: &Algebra,
    terms: &mut Terms,
    sorts: &[SortId],
    mut arguments: Vec<Term>,
    mut fault: impl FnMut(&mut Terms, &[Term]) -> Option<T>,
) -> Option<T> {
    let mut best = fault(terms, &arguments)?;
    let mut shrinker = Shrinker { algebra, terms, sampler: Sampler::new(algebra, 0) };
    let mut tries = 0;
    'smaller: loop {
        for candidate in shrinker.tuples(sorts, &arguments, MOST_CANDIDATES) {
            tries += 1;
            if tries > MOST_TRIES {
                break;
            }
            if let Some(found) = fault(shrinker.terms, &candidate) {
                (best, arguments) = (found, candidate);
                continue 'smaller;
            }
        }
        return Some(best);
    }
}

struct Shrinker<'a> {
    algebra: &'a Algebra,
    terms: &'a mut Terms,
    sampler: Sampler<'a>,
}

impl Shrinker<'_> {
    /// About `most` smaller tuples, each with one part changed or with all numerals lowered.
    fn tuples(&mut self, sorts: &[SortId], tuple: &[Term], most: usize) -> Vec<Vec<Term>> {
        let mut smaller = Vec::new();
        for (at, (&sort, &term)) in sorts.iter().zip(tuple).enumerate() {
            let room = most.saturating_sub(smaller.len());
            let with = |part: Term| [&tuple[..at], &[part], &tuple[at + 1..]].concat();
            smaller.extend(self.terms_below(sort, term, room).into_iter().map(with));
        }
        // A fault that needs two numbers equal only shrinks with both.
        let lower =
            |&term: &Term| if let Term::Small(n @ 1..) = term { Term::Small(n - 1) } else { term };
        smaller.extend(
            Some(tuple.iter().map(lower).collect::<Vec<Term>>()).filter(|all| all != tuple),
        );
        smaller
    }

    fn terms_below(&mut self, sort: SortId, term: Term, most: usize) -> Vec<Term> {
        let algebra = self.algebra;
        let node = match term {
            Term::Node(node) if most > 0 => node,
            Term::Small(n @ 1..) => return [0, n / 2, n - 1].map(Term::Small).into(),
            _ => return Vec::new(),
        };
        let lowest = self.sampler.lowest_term(self.terms, sort);
        let mut smaller = Vec::from_iter((self.size(lowest) < self.size(term)).then_some(lowest));
        let is_alike =
            |&inner: &u32| inner != node && algebra[self.terms.node(inner).0].sort == sort;
        let inner = self.terms.nodes_within(&[term]).into_iter().rev().filter(is_alike);
        smaller.extend(inner.take(3).map(Term::Node));
        let (head, arguments) = self.terms.node(node);
        let (arguments, room) = (arguments.to_vec(), most.saturating_sub(smaller.len().max(1)));
        let tuples = self.tuples(&algebra[head].fields, &arguments, room);
        smaller.extend(tuples.iter().map(|arguments| self.terms.build(algebra, head, arguments)));
        smaller
    }

    /// How many constructors a term is written with.
    fn size(&self, term: Term) -> u64 {
        let mut sizes = FxHashMap::<u32, u64>::default();
        let size = |sizes: &FxHashMap<u32, u64>, term: Term| match term {
            Term::Node(node) => sizes[&node],
            Term::Small(n) => u64::from(n) + 1,
            Term::Big(_) => u64::MAX,
        };
        for node in self.terms.nodes_within(&[term]) {
            let parts = self.terms.node(node).1.iter().map(|&part| size(&sizes, part));
            sizes.insert(node, parts.fold(1, u64::saturating_add));
        }
        size(&sizes, term)
    }
}
