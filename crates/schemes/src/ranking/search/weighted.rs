//! The search that lets a SAT solver weigh constructors and fields, as a tree rotation needs.

use super::weighing::{Digits, Symbol, Weighing, Weights};
use crate::calls::Recursion;
use crate::ranking::trusted::on_cycles;
use crate::ranking::witness::{Fact, Facts, Meaning, Norm, Ranking, Rule, Sizes, Stage, Witness};
use batsat::Lit;
use itertools::Itertools;
use prstv_syntax::{Attempt, Work};
use std::sync::Arc;

pub const SMALL_WEIGHTS: Digits = Digits { constant: 2, weight: 1 };
pub const LARGER_WEIGHTS: Digits = Digits { constant: 2, weight: 2 };

pub struct WeightedSearch<'a> {
    recursion: &'a Recursion<'a>,
    weighing: Weighing<'a>,
}

impl<'a> WeightedSearch<'a> {
    pub fn new(
        recursion: &'a Recursion<'a>,
        digits: Digits,
        work: &Work,
    ) -> Attempt<WeightedSearch<'a>> {
        Ok(WeightedSearch { recursion, weighing: Weighing::of(recursion, digits, work)? })
    }

    /// One ranking for the whole recursion. Each solution that leaves cycles rules itself out, by
    /// the demand that the ranking fall somewhere on them.
    pub fn single(&mut self, work: &Work) -> Attempt<Option<Witness>> {
        let all = (0..self.recursion.calls.len()).collect_vec();
        let (mut demands, mut open) = (Vec::new(), all.clone());
        while !open.is_empty() {
            demands.push(self.demand_a_fall(&self.short_cycle(&open)));
            let Some(left) = self.solve(&all, &demands, work)? else { return Ok(None) };
            open = left;
        }
        Ok(Some(Witness { unfolded: Arc::default(), stages: vec![self.stage()] }))
    }

    pub fn several(&mut self, work: &Work) -> Attempt<Option<Witness>> {
        let (mut stages, mut open) = (Vec::new(), (0..self.recursion.calls.len()).collect_vec());
        while !open.is_empty() {
            let demand = self.demand_a_fall(&open);
            let Some(left) = self.solve(&open, &[demand], work)? else { return Ok(None) };
            stages.push(self.stage());
            open = left;
        }
        Ok(Some(Witness { unfolded: Arc::default(), stages }))
    }

    /// A bit which, if assumed, makes the ranking fall in one of `calls`.
    fn demand_a_fall(&mut self, calls: &[usize]) -> Lit {
        let demand = self.weighing.circuit.bit();
        let falls = calls.iter().map(|&call| self.weighing.comparisons[call].falls);
        self.weighing.circuit.require_one_of(&falls.chain([!demand]).collect_vec());
        demand
    }

    /// Finds weights that rise in none of `calls`, and gives the calls that they leave on cycles.
    fn solve(
        &mut self,
        calls: &[usize],
        demands: &[Lit],
        work: &Work,
    ) -> Attempt<Option<Vec<usize>>> {
        let Weighing { circuit, comparisons, .. } = &mut self.weighing;
        let never_rises = calls.iter().map(|&call| comparisons[call].never_rises);
        if !circuit.solve(&never_rises.chain(demands.iter().copied()).collect_vec(), work)? {
            return Ok(None);
        }
        let level = calls.iter().copied().filter(|&call| !circuit.is_true(comparisons[call].falls));
        let calls = &self.recursion.calls;
        Ok(Some(on_cycles(&level.collect_vec(), |call| (calls[call].caller, calls[call].callee))))
    }

    /// One cycle among `open`, all of which lie on cycles.
    fn short_cycle(&self, open: &[usize]) -> Vec<usize> {
        let calls = &self.recursion.calls;
        let (mut walk, mut function) = (Vec::<usize>::new(), calls[open[0]].caller);
        while let Some(&next) = open.iter().find(|&&call| calls[call].caller == function) {
            walk.push(next);
            function = calls[next].callee;
            if let Some(start) = walk.iter().position(|&call| calls[call].caller == function) {
                return walk.split_off(start);
            }
        }
        open.to_vec()
    }

    /// The last solution.
    fn stage(&self) -> Stage {
        let (definitions, circuit) = (self.recursion.definitions, &self.weighing.circuit);
        let rule = |weights: &Weights| Rule {
            constant: circuit.value(&weights.constant),
            weights: weights.of_arguments.iter().map(|weight| circuit.value(weight)).collect(),
        };
        let (mut sizes, mut facts, mut ranking) = (Sizes::default(), Facts::new(), Ranking::new());
        let unweighted = || vec![Norm { rules: Default::default(), meaning: Meaning::Weight }];
        for (&symbol, weights) in &self.weighing.weights {
            let sorts = match symbol {
                Symbol::Constructor(head) => {
                    let constructor = &definitions.algebra[head];
                    let norms = sizes.norms.entry(constructor.sort).or_insert_with(unweighted);
                    norms[0].rules.insert(head, rule(weights));
                    constructor.fields.clone()
                }
                Symbol::Rank(function) => {
                    ranking.insert(function, rule(weights).form());
                    definitions[function].parameters.clone()
                }
                Symbol::Result(function) => {
                    if circuit.is_true(self.weighing.is_bounded[&function]) {
                        let mut slack = rule(weights).form();
                        slack.weights.push(-1);
                        facts.insert(function, vec![Fact { given: Vec::new(), then: vec![slack] }]);
                    }
                    [&definitions[function].parameters[..], &[definitions[function].result]]
                        .concat()
                }
            };
            sorts
                .into_iter()
                .for_each(|sort| _ = sizes.norms.entry(sort).or_insert_with(unweighted));
        }
        Stage { sizes: Arc::new(sizes), facts, ranking }
    }
}
