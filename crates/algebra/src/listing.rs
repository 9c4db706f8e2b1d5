//! All terms, and all tuples of terms, in order of size. A term's size is how many constructors
//! it is written with.

use crate::{Algebra, SortId, Term, Terms};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A finite sort runs out of terms. So the search gives up after this many sizes in a row with
/// none.
const LARGEST_GAP: usize = 80;

type Tuples = Rc<[Vec<Term>]>;

pub struct Listing<'a> {
    algebra: &'a Algebra,
    terms: &'a mut Terms,
    /// How many tuples are wanted. No more than this are listed for any one sort and size.
    most: usize,
    of_size: FxHashMap<(SortId, usize), Rc<[Term]>>,
    tuples_of_size: FxHashMap<(&'a [SortId], usize), Tuples>,
}

impl<'a> Listing<'a> {
    /// The `most` smallest tuples with the given sorts, or all if there are fewer.
    pub fn smallest(
        algebra: &'a Algebra,
        terms: &'a mut Terms,
        sorts: &'a [SortId],
        most: usize,
    ) -> Vec<Vec<Term>> {
        let (of_size, tuples_of_size) = Default::default();
        let mut listing = Listing { algebra, terms, most, of_size, tuples_of_size };
        let mut found = Vec::new();
        let (mut size, mut last_found) = (sorts.len(), sorts.len());
        while found.len() < most && size - last_found <= LARGEST_GAP {
            let tuples = listing.tuples(sorts, size);
            if !tuples.is_empty() {
                last_found = size;
            }
            found.extend(tuples.iter().take(most - found.len()).cloned());
            size += 1;
        }
        found
    }

    fn terms(&mut self, sort: SortId, size: usize) -> Rc<[Term]> {
        if let Some(known) = self.of_size.get(&(sort, size)) {
            return known.clone();
        }
        let algebra = self.algebra;
        let mut found = Vec::new();
        for &head in &algebra[sort].constructors {
            let tuples = self.tuples(&algebra[head].fields, size - 1);
            let wanted = tuples.iter().take(self.most - found.len());
            found.extend(wanted.map(|arguments| self.terms.build(algebra, head, arguments)));
        }
        self.of_size.entry((sort, size)).or_insert(found.into()).clone()
    }

    fn tuples(&mut self, sorts: &'a [SortId], size: usize) -> Tuples {
        let Some((&first, others)) = sorts.split_first() else {
            return if size == 0 { [Vec::new()].into() } else { [].into() };
        };
        if let Some(known) = self.tuples_of_size.get(&(sorts, size)) {
            return known.clone();
        }
        let mut found = Vec::new();
        let least = if others.is_empty() { size.max(1) } else { 1 };
        for first_size in least..=size.saturating_sub(others.len()) {
            let firsts = self.terms(first, first_size);
            if !firsts.is_empty() {
                let rests = self.tuples(others, size - first_size);
                let tuples = firsts
                    .iter()
                    .flat_map(|&term| rests.iter().map(move |r| [&[term], &r[..]].concat()));
                found.extend(tuples.take(self.most - found.len()));
            }
        }
        self.tuples_of_size.entry((sorts, size)).or_insert(found.into()).clone()
    }
}
