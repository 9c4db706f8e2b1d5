//! Decides what to compile, and when.
//!
//! A region is compiled once the interpreter has spent as long outside the compiled code as compiling
//! would take. So compiling takes at most about half of any run, and cold code is never compiled.

use super::region::Region;
use crate::code::Code;
use crate::execute::Pacer;

/// Leaving machine code and entering it again takes about as long as this many operations.
const CROSSING: u64 = 20;
/// An operation is hot once it has been interpreted this many times.
const HOT: u8 = 4;

pub struct Profile {
    /// How often each operation has been interpreted, up to the type's limit.
    hits: Vec<u8>,
    compiled: Region,
    /// The operations interpreted since the last compilation.
    spent: u64,
    next_review: u64,
    /// What it costs to compile one operation, in the same unit.
    price: u64,
}

impl Profile {
    pub fn new(code: &Code, price: u64) -> Profile {
        let (hits, compiled) = (vec![0; code.operations.len()], Region::of(code, |_| false));
        Profile { hits, compiled, spent: 0, next_review: 10 * price, price }
    }

    pub fn adopt(&mut self, compiled: Region) {
        (self.spent, self.next_review) = (0, compiled.size as u64 * self.price);
        self.compiled = compiled;
    }

    pub fn entry_at(&self, operation: usize) -> Option<u32> {
        self.compiled.entry_numbers[operation]
    }

    pub fn count_return(&mut self) {
        self.spent += CROSSING;
    }

    pub fn region_worth_compiling(&mut self, code: &Code) -> Option<Region> {
        if self.spent < self.next_review {
            return None;
        }
        let hot = if self.price == 0 { 1 } else { HOT };
        let region = Region::of(code, |at| self.hits[at] >= hot || self.compiled.holds[at]);
        let cost = region.size as u64 * self.price;
        if region.size > self.compiled.size && self.spent >= cost {
            return Some(region);
        }
        // A review looks at every operation, so it must be rare in a large program.
        self.next_review = cost.max(self.spent + self.price.min(8) * self.hits.len() as u64);
        None
    }
}

impl Pacer for Profile {
    #[inline(always)]
    fn count(&mut self, operation: usize) {
        self.hits[operation] = self.hits[operation].saturating_add(1);
        self.spent += 1;
    }

    #[inline(always)]
    fn pauses_at(&self, top: usize, _: i64) -> bool {
        self.spent >= self.next_review || self.entry_at(top).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::Profile;
    use crate::compile::{Coverage, tests::compiled};
    use crate::execute::Pacer;

    #[test]
    fn only_what_is_hot_is_compiled_and_only_once_that_pays() {
        let text = "token a, b\ndo [!a] { if [!b] { a ⇓ } { a ⇑ } }";
        let code = compiled(text, Coverage::Ignored);
        let (mut profile, hot) = (Profile::new(&code, 100), [2, 5, 6, 7]);
        profile.count(0);
        for pass in 1..=250 {
            hot.into_iter().for_each(|operation| profile.count(operation));
            let region = profile.region_worth_compiling(&code);
            assert_eq!(region.as_ref().map(|it| it.size), (pass == 250).then_some(hot.len()));
        }
    }
}
