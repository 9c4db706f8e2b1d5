//! Shrinks an input that shows a fault, until no single change gives a smaller one that does.

use prstv_algebra::{Algebra, Sampler, SortId, Term, Terms};
use prstv_syntax::Work;
use rustc_hash::FxHashMap;

/// A heavily shared term has exponentially many positions that could change. So each input that is
/// tried has a price, and there is a limit on the candidates listed for each step.
const PRICE_OF_A_TRY: usize = 50_000;
const MOST_CANDIDATES: usize = 500;

/// In steps of a program. It pays for 5,000 quick tries, or for 50 that reach the default limit.
pub const SHRINKING_WORK: u64 = 250_000_000;

/// What `fault` gives on the smallest input found; `None` if it finds none on `arguments`. It must
/// charge its own steps to `work`.
pub fn shrink<T>(
    algebra: &Algebra,
    terms: &mut Terms,
    sorts: &[SortId],
    mut arguments: Vec<Term>,
    work: &Work,
    mut fault: impl FnMut(&mut Terms, &[Term]) -> Option<T>,
) -> Option<T> {
    let mut best = fault(terms, &arguments)?;
    let mut shrinker = Shrinker { algebra, terms, sampler: Sampler::new(algebra, 0) };
    'smaller: loop {
        for candidate in shrinker.tuples(sorts, &arguments, MOST_CANDIDATES) {
            if work.spend(PRICE_OF_A_TRY).is_err() {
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
        // If a fault needs two equal numbers, it survives only when both are lowered together.
        let lower =
            |&term: &Term| if let Term::Small(n @ 1..) = term { Term::Small(n - 1) } else { term };
        let lowered: Vec<Term> = tuple.iter().map(lower).collect();
        if lowered != tuple {
            smaller.push(lowered);
        }
        smaller
    }

    /// About `most` terms of this sort that are smaller than `term`, the most promising first.
    fn terms_below(&mut self, sort: SortId, term: Term, most: usize) -> Vec<Term> {
        let algebra = self.algebra;
        let node = match term {
            Term::Node(node) if most > 0 => node,
            Term::Small(n @ 1..) => return [0, n / 2, n - 1].map(Term::Small).into(),
            _ => return Vec::new(),
        };
        let lowest = self.sampler.lowest_term(self.terms, sort);
        let mut smaller = Vec::new();
        if self.size(lowest) < self.size(term) {
            smaller.push(lowest);
        }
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

#[cfg(test)]
mod tests {
    use super::{SHRINKING_WORK, Work, shrink};
    use prstv_algebra::{Algebra, Form, Printer, Term, Terms};

    /// Shrinks the call `f([3, 90, 41, 8], 700, 700)`, given which calls show the fault.
    fn shrunk(is_faulty: impl Fn(&Terms, &[Term]) -> bool) -> Option<String> {
        let (mut algebra, mut terms) = (Algebra::default(), Terms::default());
        let [nat, list] = ["Nat", "List"].map(|name| algebra.declare(name));
        algebra.define(nat, vec![("z".into(), vec![]), ("s".into(), vec![nat])]);
        algebra.define(list, vec![("nil".into(), vec![]), ("cons".into(), vec![nat, list])]);
        let [nil, cons] = ["nil", "cons"].map(|name| algebra.constructor_named(name).unwrap());
        let mut items = terms.build(&algebra, nil, &[]);
        for item in [8, 41, 90, 3] {
            items = terms.build(&algebra, cons, &[Term::Small(item), items]);
        }
        let (sorts, start) = ([list, nat, nat], vec![items, Term::Small(700), Term::Small(700)]);
        shrink(&algebra, &mut terms, &sorts, start, &Work::new(SHRINKING_WORK), |terms, input| {
            let printer = Printer::new(&algebra, terms, Form::Literals);
            is_faulty(terms, input).then(|| printer.call("f", &sorts, input, 100))
        })
    }

    #[test]
    fn only_the_item_that_shows_the_fault_is_left() {
        let has_large_item = |terms: &Terms, input: &[Term]| {
            let cells = terms.nodes_within(&input[..1]);
            cells.iter().any(|&cell| matches!(terms.node(cell).1, [Term::Small(50..), _]))
        };
        assert_eq!(shrunk(has_large_item).as_deref(), Some("f([50], 0, 0)"));
    }

    #[test]
    fn numbers_that_must_be_equal_shrink_together() {
        let equal = |_: &Terms, input: &[Term]| input[1] == input[2] && input[1] > Term::Small(4);
        assert_eq!(shrunk(equal).as_deref(), Some("f([], 5, 5)"));
    }

    #[test]
    fn the_steps_of_each_try_count() {
        let (mut algebra, work, mut tries) = (Algebra::default(), Work::new(SHRINKING_WORK), 0);
        let nat = algebra.declare("Nat");
        algebra.define(nat, vec![("z".into(), vec![]), ("s".into(), vec![nat])]);
        shrink(
            &algebra,
            &mut Terms::default(),
            &[nat],
            vec![Term::Small(9000)],
            &work,
            |_, input| {
                tries += 1;
                _ = work.spend(SHRINKING_WORK as usize / 10);
                (input[0] > Term::Small(5000)).then_some(())
            },
        );
        assert_eq!((tries, work.left()), (10, 0));
    }

    #[test]
    fn an_input_without_the_fault_gives_nothing() {
        assert_eq!(shrunk(|_, input| input[1] == Term::Small(0)), None);
    }
}
