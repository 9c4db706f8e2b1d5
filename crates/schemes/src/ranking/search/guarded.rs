//! The search that reads guards. It measures terms in the usual ways, finds facts about the
//! functions that are called, and fits rankings to what is then known in each transition.

use super::facts::FactFinder;
use super::fitting::fit;
use super::heads;
use super::norms::{self, Counted};
use crate::calls::Recursion;
use crate::ranking::trusted::{Step, Transitions, Yardstick};
use crate::ranking::witness::{Ranking, Stage, Witness};
use itertools::Itertools;
use prstv_expand::{Definitions, Expr, FunctionId};
use prstv_syntax::{Attempt, Work};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::sync::Arc;

/// What the searches for all the recursions of one file share.
pub struct Groundwork<'a> {
    unfolded: Arc<FxHashSet<FunctionId>>,
    /// For each function, the position of its component.
    levels: Vec<usize>,
    finders: Vec<FactFinder<'a>>,
}

impl<'a> Groundwork<'a> {
    /// Each of `components` comes after those that it calls.
    pub fn new(definitions: &'a Definitions, components: &[Vec<FunctionId>]) -> Groundwork<'a> {
        let unfolded = Arc::new(heads::unfolded(definitions, components));
        let mut levels = vec![0; definitions.functions.len()];
        for (level, component) in components.iter().enumerate() {
            component.iter().for_each(|function| levels[function.index()] = level);
        }
        let finder = |counted| {
            FactFinder::new(
                definitions,
                unfolded.clone(),
                norms::sizes(&definitions.algebra, counted),
            )
        };
        let finders = [Counted::Branches, Counted::Spine, Counted::Everything].map(finder).into();
        Groundwork { unfolded, levels, finders }
    }
}

/// The transitions under one way of measuring.
struct View {
    /// With no ranking yet.
    stage: Stage,
    steps: Vec<Step>,
}

pub struct GuardedSearch<'a> {
    unfolded: Arc<FxHashSet<FunctionId>>,
    transitions: Transitions<'a>,
    views: Vec<View>,
}

/// Rankings in lexicographic order, and the transitions on the cycles that they leave.
pub struct Descent {
    pub witness: Witness,
    pub open: Vec<usize>,
}

impl<'a> GuardedSearch<'a> {
    pub fn new(
        recursion: &Recursion<'a>,
        groundwork: &Groundwork<'_>,
        work: &Work,
    ) -> Attempt<GuardedSearch<'a>> {
        let unfolded = groundwork.unfolded.clone();
        let transitions = Transitions::of(recursion, &unfolded, work)?;
        Ok(GuardedSearch { unfolded, transitions, views: Vec::new() })
    }

    /// One ranking for the whole recursion, under the first way of measuring that has one.
    pub fn single(
        &mut self,
        recursion: &Recursion<'a>,
        groundwork: &mut Groundwork<'_>,
        work: &Work,
    ) -> Attempt<Option<Witness>> {
        let definitions = recursion.definitions;
        let calls = self.transitions.all.iter().flat_map(|transition| &transition.path.calls);
        let called: BTreeSet<FunctionId> = calls.map(|call| call.function).collect();
        let measured = called.iter().chain(&recursion.functions).map(|&id| &definitions[id]);
        let sorts =
            measured.flat_map(|function| function.parameters.iter().chain([&function.result]));
        let sorts = definitions.algebra.sorts_within(sorts.copied());
        let all = (0..self.transitions.all.len()).collect_vec();
        for finder in &mut groundwork.finders {
            let sizes = finder.sizes.clone();
            let is_same = |view: &View| {
                let mut norms =
                    sorts.iter().flat_map(|&s| view.stage.sizes.of(s).iter().zip(sizes.of(s)));
                norms.all(|(tried, new)| tried.rules == new.rules)
            };
            if self.views.iter().any(is_same) {
                continue;
            }
            let facts = finder.facts_for(&called, &groundwork.levels, work);
            let view =
                self.view(definitions, Stage { sizes, facts, ranking: Ranking::new() }, work)?;
            let (stage, open) = self.rank(&view, &all, work)?;
            self.views.push(view);
            if open.is_empty() {
                return Ok(Some(Witness { unfolded: self.unfolded.clone(), stages: vec![stage] }));
            }
        }
        Ok(None)
    }

    /// As many rankings in turn as help, under the ways of measuring that `single` has tried.
    pub fn several(&mut self, recursion: &Recursion<'a>, work: &Work) -> Attempt<Descent> {
        for at in 0..self.views.len() {
            let mut stage = self.views[at].stage.clone();
            stage.facts.retain(|function, _| !recursion.functions.contains(function));
            if stage.facts.len() < self.views[at].stage.facts.len() {
                self.views[at] = self.view(recursion.definitions, stage, work)?;
            }
        }
        let all = (0..self.transitions.all.len()).collect_vec();
        self.descend(self.transitions.on_cycles(&all), work)
    }

    /// The recursive call to blame for the `open` transitions: the last on a route that cannot be
    /// ranked even when it is the only one taken.
    pub fn culprit(&self, open: &[usize], work: &Work) -> Attempt<Option<&'a Expr>> {
        let all = &self.transitions.all;
        for route in open.iter().map(|&at| all[at].route).unique() {
            let is_loop = |at: &usize| all[*at].route == route && all[*at].next_route == route;
            if !self.descend(open.iter().copied().filter(is_loop).collect(), work)?.open.is_empty()
            {
                return Ok(self.transitions.routes[route].1.last().copied());
            }
        }
        Ok(None)
    }

    fn descend(&self, mut open: Vec<usize>, work: &Work) -> Attempt<Descent> {
        let mut stages = Vec::new();
        'stages: while !open.is_empty() {
            for view in &self.views {
                let (stage, left) = self.rank(view, &open, work)?;
                if left.len() < open.len() {
                    stages.push(stage);
                    open = left;
                    continue 'stages;
                }
            }
            break;
        }
        Ok(Descent { witness: Witness { unfolded: self.unfolded.clone(), stages }, open })
    }

    fn view(&self, definitions: &Definitions, stage: Stage, work: &Work) -> Attempt<View> {
        let yardstick = Yardstick { definitions, sizes: &stage.sizes, facts: &stage.facts };
        let steps =
            self.transitions.all.iter().map(|transition| transition.measure(yardstick, work));
        Ok(View { steps: steps.collect::<Attempt<_>>()?, stage })
    }

    /// A stage for the `open` transitions, and those that it leaves on cycles.
    fn rank(&self, view: &View, open: &[usize], work: &Work) -> Attempt<(Stage, Vec<usize>)> {
        let (ranking, falling) = fit(&open.iter().map(|&at| &view.steps[at]).collect_vec(), work)?;
        let level = open.iter().zip(falling).filter(|(_, falls)| !falls).map(|(&at, _)| at);
        let left = self.transitions.on_cycles(&level.collect_vec());
        Ok((Stage { ranking, ..view.stage.clone() }, left))
    }
}
