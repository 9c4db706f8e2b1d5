//! The choices from which a generator builds its case. A case shrinks by lowering its choices.
//!
//! A generator has two duties. It must give a valid case whatever is chosen, and a simpler one for
//! a lower choice. And it must take a [`Choices::part`] for each part of the case, such as an
//! equation or a term, so that a change within one part leaves the other parts as they were.

use fastrand::Rng;
use itertools::Itertools;
use std::cell::RefCell;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::RangeInclusive;

/// Identifies one choice: a hash of the seed, and of the path of parts that leads to the choice.
pub type Address = u64;

/// The choices that a generator made, in order, without those that were 0.
pub type Record = Vec<(Address, usize)>;

#[derive(Clone, Copy)]
pub enum Source<'a> {
    Random,
    /// Gives the choice to make at each address.
    Replay(&'a dyn Fn(Address) -> usize),
}

/// The choices for one part of a case.
pub struct Choices<'a> {
    source: Source<'a>,
    record: &'a RefCell<Record>,
    address: Address,
    choices_made: u64,
    parts_taken: u64,
}

pub fn generate<T>(generator: impl Fn(Choices) -> T, seed: u64, source: Source) -> (T, Record) {
    let (record, address) = (RefCell::default(), mix(seed));
    let case =
        generator(Choices { source, record: &record, address, choices_made: 0, parts_taken: 0 });
    (case, record.into_inner())
}

fn mix(number: u64) -> u64 {
    Rng::with_seed(number).u64(..)
}

impl<'a> Choices<'a> {
    /// A number below `end`.
    pub fn below(&mut self, end: usize) -> usize {
        self.choose(end, |address| Rng::with_seed(address).usize(..end))
    }

    /// True in every random case. Only shrinking makes it false, to try the case without something.
    pub fn keeps(&mut self) -> bool {
        self.choose(2, |_| 1) == 1
    }

    fn choose(&mut self, end: usize, at_random: impl Fn(Address) -> usize) -> usize {
        // Choices take the odd offsets, and parts the even ones.
        let address = self.address.wrapping_add(2 * self.choices_made + 1);
        self.choices_made += 1;
        let choice = match self.source {
            Source::Random => at_random(address),
            Source::Replay(choice_at) => choice_at(address).min(end - 1),
        };
        if choice > 0 {
            self.record.borrow_mut().push((address, choice));
        }
        choice
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    /// True once in `times`. It shrinks to false.
    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == times - 1
    }

    /// One of `items`, which shrinks towards the first; `None` if there are none.
    pub fn pick<'t, T>(&mut self, items: &'t [T]) -> Option<&'t T> {
        items.get(self.below(items.len().max(1)))
    }

    pub fn one_of<T: Copy, const N: usize>(&mut self, items: [T; N]) -> T {
        items[self.below(N)]
    }

    /// The choices for the next part.
    pub fn part(&mut self) -> Choices<'a> {
        self.parts_taken += 1;
        self.part_at(2 * self.parts_taken)
    }

    /// The choices for a part that is known by a key, since its position changes in shrinking.
    pub fn part_for(&self, key: impl Hash) -> Choices<'a> {
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        self.part_at(hasher.finish())
    }

    fn part_at(&self, offset: u64) -> Choices<'a> {
        let address = mix(self.address.wrapping_add(offset));
        Choices { address, choices_made: 0, parts_taken: 0, ..*self }
    }

    /// The parts of a list whose length is within `lengths`. Shrinking can drop any one of them.
    pub fn parts(&mut self, lengths: RangeInclusive<usize>) -> Vec<Choices<'a>> {
        let (mut list, least) = (self.part(), *lengths.start());
        let mut parts = (0..list.within(lengths)).map(|_| list.part()).collect_vec();
        let mut spare = parts.len() - least;
        parts.retain_mut(|part| {
            let is_dropped = !part.keeps() && spare > 0;
            spare -= usize::from(is_dropped);
            !is_dropped
        });
        parts
    }
}
