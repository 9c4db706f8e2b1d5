//! Seeded random terms.

use crate::{Algebra, ConstructorId, Shape, SortId, Term, Terms};
use fastrand::Rng;
use rustc_hash::FxHashMap;

/// How the size of a random term is divided among the arguments of each constructor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Build {
    /// Unevenly, at random.
    Mixed,
    /// Nearly all along one path.
    Deep,
    /// Evenly among the arguments.
    Wide,
    /// On subterms that occur many times.
    Shared,
    /// On one subterm that fills nearly every branch, as in a complete tree.
    Stacked,
}

/// Draws 64 bits at a time on every machine. `Rng::usize` would give a browser other inputs than the
/// command line, from the same seed.
pub struct Dice(Rng);

impl Dice {
    /// Both ends are included.
    pub fn between(&mut self, least: usize, most: usize) -> usize {
        self.0.u64(least as u64..=most as u64) as usize
    }

    pub fn below(&mut self, end: usize) -> usize {
        self.between(0, end - 1)
    }

    fn choice<T: Copy>(&mut self, items: &[T]) -> Option<T> {
        (!items.is_empty()).then(|| items[self.below(items.len())])
    }
}

pub struct Sampler<'a> {
    algebra: &'a Algebra,
    lowest: Vec<Option<ConstructorId>>,
    /// The terms made since the last `forget`, for reuse.
    made: FxHashMap<SortId, Vec<Term>>,
    lowest_terms: FxHashMap<SortId, Term>,
    pub random: Dice,
    /// Numbers that sometimes take the place of a random one, whatever size was asked for.
    pub notable: Vec<u32>,
    /// A *label* is an argument that is not recursive, such as an item of a list. Labels are
    /// usually small. If this is set, half of those that are numbers range up to it instead.
    pub largest_label: Option<u32>,
}

impl<'a> Sampler<'a> {
    pub fn new(algebra: &'a Algebra, seed: u64) -> Sampler<'a> {
        let (made, lowest_terms) = Default::default();
        let lowest = algebra.lowest_constructors();
        Sampler {
            algebra,
            lowest,
            made,
            lowest_terms,
            random: Dice(Rng::with_seed(seed)),
            notable: Vec::new(),
            largest_label: None,
        }
    }

    /// Later terms no longer reuse earlier ones.
    pub fn forget(&mut self) {
        self.made.clear();
    }

    /// A term of about `size` constructors. Every sort of the algebra must have a term.
    pub fn term(&mut self, terms: &mut Terms, sort: SortId, size: usize, build: Build) -> Term {
        let algebra = self.algebra;
        let reuse = if build == Build::Shared { 2 } else { 12 };
        if let Some(made) = self.made.get(&sort)
            && self.random.below(reuse) == 0
        {
            return made[made.len() - 1 - self.random.below(made.len().min(3))];
        }
        let constructors = algebra[sort].constructors.iter().copied();
        let fitting: Vec<ConstructorId> =
            constructors.filter(|&c| algebra[c].fields.is_empty() == (size <= 1)).collect();
        let term = match (algebra[sort].shape, self.random.choice(&fitting)) {
            (Shape::Numeral { .. }, _) if !self.notable.is_empty() && self.random.below(6) == 0 => {
                Term::Small(self.notable[self.random.below(self.notable.len())])
            }
            (Shape::Numeral { .. }, _) => Term::Small(size.saturating_sub(1) as u32),
            (_, Some(head)) => self.apply(terms, head, size, build),
            (_, None) if size <= 1 => self.lowest_term(terms, sort),
            (_, None) => self.term(terms, sort, 1, build),
        };
        self.made.entry(sort).or_default().push(term);
        term
    }

    fn apply(&mut self, terms: &mut Terms, head: ConstructorId, size: usize, build: Build) -> Term {
        let algebra = self.algebra;
        let (sort, fields) = (algebra[head].sort, &algebra[head].fields);
        let recursive = (0..fields.len()).filter(|&at| fields[at] == sort).collect::<Vec<usize>>();
        let branches = if recursive.is_empty() { (0..fields.len()).collect() } else { recursive };
        // A stacked term repeats one subterm in its branches, so each level at least doubles its
        // written size. Giving that subterm two thirds of the size keeps the levels few.
        let mut stacked = None;
        if build == Build::Stacked && branches.len() > 1 && fields.contains(&sort) {
            stacked = Some(self.term(terms, sort, size * 2 / 3, build));
        }
        let mut sizes = vec![0; fields.len()];
        let mut left = size.saturating_sub(1);
        let main = self.random.choice(&branches);
        for &at in branches.iter().filter(|&&at| Some(at) != main) {
            sizes[at] = match build {
                Build::Deep => self.random.between(0, left.min(2)),
                Build::Wide | Build::Shared | Build::Stacked => (size - 1) / branches.len(),
                Build::Mixed => self.random.between(0, left),
            };
            left -= sizes[at];
        }
        let mut arguments = Vec::new();
        for (at, &field) in fields.iter().enumerate() {
            let is_number = algebra.is_numeral(field);
            arguments.push(match (stacked, self.largest_label) {
                (Some(below), _) if field == sort && self.random.below(16) > 0 => below,
                (Some(_), _) if field == sort => self.term(terms, sort, size / 8, build),
                _ if Some(at) == main => self.term(terms, field, left, build),
                _ if branches.contains(&at) => self.term(terms, field, sizes[at], build),
                (_, Some(largest)) if is_number && self.random.0.bool() => {
                    Term::Small(self.random.0.u32(..=largest))
                }
                // A label. It is kept small, so that equal labels occur and tests of equality can
                // hold.
                _ => {
                    let label = self.random.between(0, size.min(7)).max(self.random.between(0, 2));
                    self.term(terms, field, label.min(size - 1), build)
                }
            });
        }
        terms.build(algebra, head, &arguments)
    }

    /// One of the lowest terms of `sort`.
    pub fn lowest_term(&mut self, terms: &mut Terms, sort: SortId) -> Term {
        if let Some(&known) = self.lowest_terms.get(&sort) {
            return known;
        }
        let algebra = self.algebra;
        let head = self.lowest[sort.0 as usize].expect("the readers refuse a sort without terms");
        let arguments: Vec<Term> =
            algebra[head].fields.iter().map(|&field| self.lowest_term(terms, field)).collect();
        let term = terms.build(algebra, head, &arguments);
        self.lowest_terms.insert(sort, term);
        term
    }
}
