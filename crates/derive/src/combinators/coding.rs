//! Terms as numbers. A number is its own code. In a sort of k constructors, the i-th on some fields
//! has the code i + k·p, where p pairs the codes of the fields. `false` comes before `true`.

use super::arithmetic::{Arithmetic, Helper};
use super::number::Number;
use prstv_algebra::{Algebra, ConstructorId};

pub struct Coding<'a> {
    pub algebra: &'a Algebra,
    pub arithmetic: Arithmetic,
}

pub enum Test {
    Holds,
    Fails,
    /// It holds unless this is 0.
    Unless0(Number),
}

impl Coding<'_> {
    /// The constructor's place in its sort, and how many the sort has.
    fn place(&self, head: ConstructorId) -> (usize, usize) {
        let (sort, algebra) = (self.algebra[head].sort, self.algebra);
        let all = &algebra[sort].constructors;
        match algebra.truth_values(sort) {
            Some((yes, _)) => (usize::from(head == yes), 2),
            None => (all.iter().take_while(|&&own| own != head).count(), all.len()),
        }
    }

    fn count(&mut self, value: usize) -> Number {
        self.arithmetic.numeral(&value.into())
    }

    pub fn build(&mut self, head: ConstructorId, mut fields: Vec<Number>) -> Number {
        if self.algebra.is_numeral(self.algebra[head].sort) {
            return fields.pop().map_or(Number::Zero, Number::successor);
        }
        let (place, count) = self.place(head);
        let Some(mut code) = fields.pop() else { return self.count(place) };
        while let Some(field) = fields.pop() {
            code = self.arithmetic.apply(Helper::Pair, [field, code]);
        }
        if count > 1 {
            let count = self.count(count);
            code = self.arithmetic.apply(Helper::Multiply, [code, count]);
        }
        if place > 0 {
            let place = self.count(place);
            code = self.arithmetic.apply(Helper::Add, [code, place]);
        }
        code
    }

    /// Whether `head` made the term that has this code.
    pub fn test(&mut self, head: ConstructorId, code: &Number) -> Test {
        let (algebra, sort) = (self.algebra, self.algebra[head].sort);
        let (mut place, mut count) = self.place(head);
        let mut tag = code.clone();
        if algebra.is_numeral(sort) {
            (place, count) = (algebra[head].fields.len(), 2);
            match (code, place) {
                (Number::Zero, 0) | (Number::Successor(_), 1) => return Test::Holds,
                (Number::Zero | Number::Successor(_), _) => return Test::Fails,
                _ => {}
            }
        } else if count == 1 {
            return Test::Holds;
        } else if algebra[sort].constructors.iter().any(|&it| !algebra[it].fields.is_empty()) {
            let count = self.count(count);
            tag = self.arithmetic.apply(Helper::Remainder, [count, tag]);
        }
        Test::Unless0(match (place, count) {
            (0, _) => self.arithmetic.apply(Helper::IsZero, [tag]),
            (1, 2) => tag,
            _ => {
                let place = self.count(place);
                self.arithmetic.apply(Helper::Equal, [tag, place])
            }
        })
    }

    /// The code of one field, if `head` made the term that has this code.
    pub fn field(&mut self, head: ConstructorId, at: usize, code: &Number) -> Number {
        if self.algebra.is_numeral(self.algebra[head].sort) {
            return match code {
                Number::Successor(below) => (**below).clone(),
                _ => self.arithmetic.apply(Helper::Predecessor, [code.clone()]),
            };
        }
        let (mut code, (_, count)) = (code.clone(), self.place(head));
        if count > 1 {
            let count = self.count(count);
            code = self.arithmetic.apply(Helper::Quotient, [count, code]);
        }
        for _ in 0..at {
            code = self.arithmetic.apply(Helper::Second, [code]);
        }
        if at + 1 < self.algebra[head].fields.len() {
            code = self.arithmetic.apply(Helper::First, [code]);
        }
        code
    }
}
