//! Finds a linear ranking for some steps. It fits one to the examples so far, and adds an example
//! on which that one fails, until none is left.

use crate::ranking::trusted::{Example, Linear, Point, Solution, Step, narrow, solve};
use crate::ranking::witness::Ranking;
use itertools::Itertools;
use num_integer::Integer;
use prstv_expand::FunctionId;
use prstv_syntax::{Attempt, Work};
use std::collections::BTreeMap;
use std::ops::Range;

const MOST_ROUNDS: usize = 60;

/// The sizes in one step. With denominator 0 they are a direction in which the sizes can go on
/// without end, and that stands for all the examples along it.
struct Sample {
    step: usize,
    caller: Point,
    callee: Point,
}

struct Fitting<'a> {
    steps: &'a [&'a Step],
    /// Where each head's weights, and then its constant, lie among the numbers to be found.
    slots: BTreeMap<FunctionId, Range<usize>>,
    slot_count: usize,
    samples: Vec<Sample>,
    work: &'a Work,
}

/// A ranking that rises in no step, and for each step whether it falls there, as it does in as
/// many as could be arranged.
pub fn fit(steps: &[&Step], work: &Work) -> Attempt<(Ranking, Vec<bool>)> {
    let mut fitting =
        Fitting { steps, slots: BTreeMap::new(), slot_count: 0, samples: Vec::new(), work };
    for (head, sizes) in steps.iter().flat_map(|step| [&step.caller, &step.callee]) {
        if !fitting.slots.contains_key(head) {
            let start = fitting.slot_count;
            fitting.slot_count += sizes.len() + 1;
            fitting.slots.insert(*head, start..fitting.slot_count);
        }
    }
    let mut falling = vec![true; steps.len()];
    if fitting.slot_count > MOST_ROUNDS / 2
        && let Some(ranking) = fitting.common_ranking(&falling)?
    {
        return Ok((ranking, falling));
    }
    if let Some(ranking) = fitting.ranking(&falling)? {
        return Ok((fitting.plainest(ranking, &falling)?, falling));
    }
    falling.fill(false);
    let mut best = Ranking::new();
    for at in 0..steps.len() {
        falling[at] = true;
        if !steps[at].is_falling(&best, work)? {
            match fitting.ranking(&falling)? {
                Some(ranking) => best = ranking,
                None => falling[at] = false,
            }
        }
    }
    Ok((fitting.plainest(best, &falling)?, falling))
}

impl Fitting<'_> {
    /// One form for all the heads that have as many sizes. It takes far fewer examples to find.
    fn common_ranking(&self, falling: &[bool]) -> Attempt<Option<Ranking>> {
        let (mut common, mut slot_count) = (BTreeMap::new(), 0);
        for width in self.slots.values().map(Range::len).unique() {
            common.insert(width, slot_count..slot_count + width);
            slot_count += width;
        }
        let slots =
            self.slots.iter().map(|(&head, own)| (head, common[&own.len()].clone())).collect();
        Fitting { slots, slot_count, samples: Vec::new(), ..*self }.ranking(falling)
    }

    fn ranking(&mut self, falling: &[bool]) -> Attempt<Option<Ranking>> {
        // The step that was last asked to fall is the likeliest to fail.
        let mut start = falling.iter().rposition(|&falls| falls).unwrap_or(0);
        for _ in 0..MOST_ROUNDS {
            let Some(candidate) = self.candidate(falling)? else { return Ok(None) };
            let mut order = (start..self.steps.len()).chain(0..start);
            let failure =
                order.find_map(|at| self.failure(at, &candidate, falling[at]).transpose());
            let Some(sample) = failure.transpose()? else { return Ok(Some(candidate)) };
            start = sample.step;
            self.samples.push(sample);
        }
        // With so many weights to find, the rounds may have run out before a ranking that exists.
        if self.slot_count > MOST_ROUNDS / 2 { Err(prstv_syntax::GaveUp) } else { Ok(None) }
    }

    /// The smallest weights may be fractions, which scale up to `n - 3 * i` where `n - i` would do.
    fn plainest(&self, ranking: Ranking, falling: &[bool]) -> Attempt<Ranking> {
        let mut plain = ranking.clone();
        plain
            .values_mut()
            .flat_map(|form| &mut form.weights)
            .for_each(|weight| *weight = weight.signum());
        if plain == ranking {
            return Ok(ranking);
        }
        for (at, &must_fall) in falling.iter().enumerate() {
            if self.failure(at, &plain, must_fall)?.is_some() {
                return Ok(ranking);
            }
        }
        Ok(plain)
    }

    fn failure(&self, at: usize, ranking: &Ranking, must_fall: bool) -> Attempt<Option<Sample>> {
        let step = self.steps[at];
        self.work.spend(200)?;
        let claims =
            if must_fall { step.falls(ranking)?.into() } else { vec![step.never_rises(ranking)?] };
        for claim in claims {
            if let Some(example) = step.known.counterexample(&claim, self.work)? {
                let point = self.furthest(example, &claim)?;
                let (caller, callee) = (point.image(&step.caller.1)?, point.image(&step.callee.1)?);
                return Ok(Some(Sample { step: at, caller, callee }));
            }
        }
        Ok(None)
    }

    /// A direction in which `claim` fails by ever more; or else a point where it fails by at least
    /// half the most. With a nearer one, each round would only add 1 to the ranking's constant.
    fn furthest(&self, example: Example, claim: &Linear) -> Attempt<Point> {
        let least = |conditions: &[Linear], failure: Linear| {
            Ok(match solve(&conditions.iter().chain([&failure]).collect_vec(), self.work)? {
                Solution::Least(point) => Some(point),
                Solution::Contradiction(_) => None,
            })
        };
        let slope = |form: &Linear| Linear::new(&form.weights, 0);
        let slopes = example.conditions.iter().map(slope).collect_vec();
        if let Some(direction) = least(&slopes, slope(claim).negation())? {
            return Ok(Point { denominator: 0, ..direction });
        }
        let (mut point, mut margin) = (example.point, 1);
        while let Some(further) =
            least(&example.conditions, claim.negation().plus(-margin, &Linear::number(1))?)?
        {
            (point, margin) = (further, 2 * margin);
        }
        Ok(point)
    }

    /// The ranking with the smallest weights that fits the samples.
    fn candidate(&self, falling: &[bool]) -> Attempt<Option<Ranking>> {
        let mut conditions = Vec::new();
        for Sample { step, caller, callee } in &self.samples {
            let before = self.rank(self.steps[*step].caller.0, caller);
            let mut fall =
                before.clone().plus(-1, &self.rank(self.steps[*step].callee.0, callee))?;
            if falling[*step] {
                fall.constant = -caller.denominator;
                conditions.push(before);
            }
            conditions.push(fall);
        }
        self.work.spend(conditions.len() * (40 + 4 * self.slot_count))?;
        let Solution::Least(point) = solve(&conditions.iter().collect_vec(), self.work)? else {
            return Ok(None);
        };
        let part = |at: usize| i128::from(point.numerators.get(at).copied().unwrap_or(0));
        let numbers = (0..self.slot_count).map(|slot| narrow(part(2 * slot) - part(2 * slot + 1)));
        let numbers: Vec<i64> = numbers.collect::<Attempt<_>>()?;
        let divisor = numbers.iter().fold(0, |divisor: i64, number| divisor.gcd(number)).max(1);
        let form = |slots: &Range<usize>| Linear {
            weights: numbers[slots.start..slots.end - 1].iter().map(|n| n / divisor).collect(),
            constant: numbers[slots.end - 1] / divisor,
        };
        Ok(Some(self.slots.iter().map(|(&head, slots)| (head, form(slots))).collect()))
    }

    /// The rank of `head` at `sizes`, as a form over the numbers to be found. Each of those may be
    /// negative, so it is the difference of two variables.
    fn rank(&self, head: FunctionId, sizes: &Point) -> Linear {
        let mut weights = vec![0; 2 * self.slots[&head].start];
        for &size in sizes.numerators.iter().chain([&sizes.denominator]) {
            weights.extend([size, -size]);
        }
        Linear { constant: 0, weights }
    }
}
