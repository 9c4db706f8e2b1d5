//! Linear conditions joined by "and" and "or", and what follows from them.

use super::simplex::{Solution, solve};
use crate::ranking::linear::{Linear, Point};
use crate::ranking::witness::Fact;
use prstv_syntax::{Attempt, Work};
use std::collections::BTreeSet;

/// Conditions that all hold.
type Case = Vec<Linear>;

#[derive(Clone, Debug, Default)]
pub struct Knowledge {
    certain: Case,
    /// In each, one of the cases holds.
    choices: Vec<Vec<Case>>,
}

/// A point that fits the knowledge, and the conditions of the cases that it lies in.
pub struct Example {
    pub point: Point,
    pub conditions: Vec<Linear>,
}

enum Finding {
    Example(Point),
    /// There is none, because of the cases that were taken in these choices.
    None(BTreeSet<usize>),
}

impl Knowledge {
    pub fn assume(&mut self, condition: Linear) {
        if !condition.is_always_true() {
            self.certain.push(condition);
        }
    }

    pub fn assume_one_of(&mut self, mut cases: Vec<Case>) {
        cases.retain(|case| !case.iter().any(Linear::is_never_true));
        cases.iter_mut().for_each(|case| case.retain(|condition| !condition.is_always_true()));
        if cases.len() == 1 {
            self.certain.append(&mut cases[0]);
        } else if !cases.iter().any(Vec::is_empty) {
            self.choices.push(cases);
        }
    }

    /// Assumes `fact` of a call whose arguments and result have these sizes.
    pub fn assume_fact(&mut self, fact: &Fact, sizes: &[Linear]) -> Attempt<()> {
        let mut cases = vec![fact.then.iter().map(|form| form.at(sizes)).collect::<Attempt<_>>()?];
        for form in &fact.given {
            cases.push(vec![form.at(sizes)?.negation()]);
        }
        self.assume_one_of(cases);
        Ok(())
    }

    /// `None` if `fact` follows for a call with these sizes.
    pub fn exception(
        &self,
        fact: &Fact,
        sizes: &[Linear],
        work: &Work,
    ) -> Attempt<Option<Example>> {
        let mut supposed = Knowledge::default();
        for form in &fact.given {
            supposed.assume(form.at(sizes)?);
        }
        let failures = fact.then.iter().map(|form| Ok(vec![form.at(sizes)?.negation()]));
        supposed.assume_one_of(failures.collect::<Attempt<_>>()?);
        work.spend(50 * (fact.given.len() + fact.then.len()))?;
        self.example_with(&supposed, work)
    }

    /// `None` if `claim` follows. An example may have fractions, so it does not refute the claim.
    pub fn counterexample(&self, claim: &Linear, work: &Work) -> Attempt<Option<Example>> {
        if claim.is_always_true() {
            return Ok(None);
        }
        self.example_with(&Knowledge { certain: vec![claim.negation()], choices: Vec::new() }, work)
    }

    pub fn implies(&self, claim: &Linear, work: &Work) -> Attempt<bool> {
        Ok(self.counterexample(claim, work)?.is_none())
    }

    fn example_with(&self, more: &Knowledge, work: &Work) -> Attempt<Option<Example>> {
        let certain: Vec<&Linear> = more.certain.iter().chain(&self.certain).collect();
        let choices: Vec<&Vec<Case>> = more.choices.iter().chain(&self.choices).collect();
        let mut taken = certain.iter().map(|&condition| (condition, None)).collect();
        let Finding::Example(point) = search(&choices, &mut taken, work)? else { return Ok(None) };
        let cases = choices.iter().filter_map(|cases| case_around(&point, cases)).flatten();
        let conditions = certain.into_iter().chain(cases).cloned().collect();
        Ok(Some(Example { point, conditions }))
    }
}

fn case_around<'a>(point: &Point, cases: &'a [Case]) -> Option<&'a Case> {
    cases
        .iter()
        .find(|case| case.iter().all(|form| point.value(form).is_ok_and(|value| value >= 0)))
}

/// Splits only on a choice that the current solution breaks. Each condition in `taken` comes with
/// the choice that it is from.
fn search<'a>(
    choices: &[&'a Vec<Case>],
    taken: &mut Vec<(&'a Linear, Option<usize>)>,
    work: &Work,
) -> Attempt<Finding> {
    let conditions: Vec<&Linear> = taken.iter().map(|&(condition, _)| condition).collect();
    let point = match solve(&conditions, work)? {
        Solution::Least(point) => point,
        Solution::Contradiction(used) => {
            return Ok(Finding::None(used.into_iter().filter_map(|at| taken[at].1).collect()));
        }
    };
    work.spend(choices.len() * (point.numerators.len() + 5) * 3)?;
    let Some(broken) = choices.iter().position(|cases| case_around(&point, cases).is_none()) else {
        return Ok(Finding::Example(point));
    };
    let mut causes = BTreeSet::new();
    for case in choices[broken] {
        taken.extend(case.iter().map(|condition| (condition, Some(broken))));
        let finding = search(choices, taken, work)?;
        taken.truncate(conditions.len());
        match finding {
            Finding::None(found) if found.contains(&broken) => causes.extend(found),
            // A contradiction that does not use this case rules out the other cases too.
            settled => return Ok(settled),
        }
    }
    causes.remove(&broken);
    Ok(Finding::None(causes))
}

#[cfg(test)]
mod tests {
    use super::{Knowledge, Linear, Work};
    use itertools::Itertools;

    #[test]
    fn what_is_said_to_follow_holds_at_every_small_point() {
        let mut random = fastrand::Rng::with_seed(2);
        let mut form =
            || Linear::new(&[random.i64(-2..=2), random.i64(-2..=2)], random.i64(-3..=3));
        let mut followed = 0;
        for _ in 0..3000 {
            let choices = (0..4).map(|_| vec![vec![form(), form()], vec![form()]]).collect_vec();
            let (mut known, claim) = (Knowledge::default(), form());
            choices.iter().for_each(|cases| known.assume_one_of(cases.clone()));
            if !known.implies(&claim, &Work::new(1_000_000)).unwrap() {
                continue;
            }
            followed += 1;
            for (x, y) in (0..8).cartesian_product(0..8) {
                let holds =
                    |form: &Linear| form.weights[0] * x + form.weights[1] * y + form.constant >= 0;
                let fits =
                    choices.iter().all(|cases| cases.iter().any(|case| case.iter().all(holds)));
                assert!(!fits || holds(&claim), "{choices:?} {claim:?} at {x}, {y}");
            }
        }
        assert!((1000..2700).contains(&followed), "{followed}");
    }
}
