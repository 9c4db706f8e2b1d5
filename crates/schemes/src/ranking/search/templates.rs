//! The inequalities that are tried as facts about a function, and the cases in which each is tried.

use super::norms::is_tag;
use crate::ranking::trusted::Linear;
use crate::ranking::witness::{Meaning, Norm, Sizes};
use itertools::{Itertools, iproduct};
use prstv_expand::Function;

const MOST_TEMPLATES: usize = 150;
const MOST_ARGUMENT_SIZES: usize = 8;

/// The norms of a function's arguments and then those of its result, which the forms range over.
pub struct Signature<'a> {
    norms: Vec<&'a Norm>,
    first_of_result: usize,
}

impl<'a> Signature<'a> {
    pub fn of(function: &Function, sizes: &'a Sizes) -> Signature<'a> {
        let mut norms = function.parameters.iter().flat_map(|&sort| sizes.of(sort)).collect_vec();
        let first_of_result = norms.len();
        norms.extend(sizes.of(function.result));
        Signature { norms, first_of_result }
    }

    fn form(&self, terms: &[(usize, i64)], constant: i64) -> Linear {
        let mut weights = vec![0; self.norms.len()];
        terms.iter().for_each(|&(at, weight)| weights[at] = weight);
        Linear { constant, weights }
    }

    /// The size at `at` is 0, or 1, and so on, or at least `last`.
    fn by_value(&self, at: usize, last: u32) -> Vec<Vec<Linear>> {
        let case = |value: i64| {
            let at_least = (value > 0).then(|| self.form(&[(at, 1)], -value));
            let at_most = (value < last.into()).then(|| self.form(&[(at, -1)], value));
            at_least.into_iter().chain(at_most).collect()
        };
        (0..=last.into()).map(case).collect()
    }

    /// A result is told apart by its constructor, and by whether it is empty. An operation on two
    /// numbers is also told apart by whether the second is 0, 1 or more, as a divisor is.
    pub fn regions(&self) -> Vec<Vec<Linear>> {
        let (tags, sized): (Vec<usize>, Vec<usize>) =
            (self.first_of_result..self.norms.len()).partition(|&at| is_tag(self.norms[at]));
        let mut regions = match sized[..] {
            [size] => self.by_value(size, 1),
            _ if tags.is_empty() => vec![Vec::new()],
            _ => Vec::new(),
        };
        if let Some(&tag) = tags.first() {
            let last = if let Meaning::Tag { last } = self.norms[tag].meaning { last } else { 1 };
            regions.extend(self.by_value(tag, last));
        }
        let is_number = |norm: &&Norm| norm.meaning == Meaning::Number;
        if self.first_of_result != 2 || self.norms.len() != 3 || !self.norms.iter().all(is_number) {
            return regions;
        }
        iproduct!(regions, self.by_value(1, 2)).map(|(a, b)| [a, b].concat()).collect()
    }

    /// Forms without their constants, the simplest first.
    pub fn templates(&self) -> Vec<Linear> {
        let sized = |range: std::ops::Range<usize>| range.filter(|&at| !is_tag(self.norms[at]));
        let arguments = sized(0..self.first_of_result).take(MOST_ARGUMENT_SIZES).collect_vec();
        let results = sized(self.first_of_result..self.norms.len()).collect_vec();
        let pairs = |sizes: &[usize]| sizes.iter().copied().array_combinations::<2>().collect_vec();
        let (argument_pairs, result_pairs) = (pairs(&arguments), pairs(&results));

        let mut shapes: Vec<Vec<(usize, i64)>> = Vec::new();
        shapes.extend(results.iter().chain(&arguments).map(|&at| vec![(at, 1)]));
        shapes.extend(iproduct!(&results, &arguments).map(|(&r, &x)| vec![(r, 1), (x, -1)]));
        shapes.extend(argument_pairs.iter().map(|&[x, y]| vec![(x, 1), (y, -1)]));
        shapes.extend(result_pairs.iter().map(|&[r, s]| vec![(r, 1), (s, -1)]));
        for (&[r, s], &x) in iproduct!(&result_pairs, &arguments) {
            shapes.push(vec![(r, 1), (s, 1), (x, -1)]);
        }
        for (&r, &[x, y]) in iproduct!(&results, &argument_pairs) {
            shapes.push(vec![(r, 1), (x, -1), (y, -1)]);
        }
        for (&[r, s], &[x, y]) in iproduct!(&result_pairs, &argument_pairs) {
            shapes.push(vec![(r, 1), (s, 1), (x, -1), (y, -1)]);
        }
        for (&r, &x) in iproduct!(&results, &arguments) {
            shapes.extend([vec![(r, 2), (x, -1)], vec![(r, 1), (x, -2)]]);
        }
        for (&r, &[x, y]) in iproduct!(&results, &argument_pairs) {
            shapes.extend([vec![(r, 1), (x, -1), (y, 1)], vec![(r, 1), (x, 1), (y, -1)]]);
        }
        shapes.extend(argument_pairs.iter().map(|&[x, y]| vec![(x, 1), (y, 1)]));

        let both_ways = |shape: Vec<(usize, i64)>| {
            let opposite = shape.iter().map(|&(at, weight)| (at, -weight)).collect_vec();
            [self.form(&shape, 0), self.form(&opposite, 0)]
        };
        shapes.into_iter().flat_map(both_ways).take(MOST_TEMPLATES).collect()
    }
}
