//! Finds facts about sizes. Each region of a function starts as impossible, and its bounds are
//! widened to take in one exception after another, until the equations allow none.

use super::templates::Signature;
use crate::ranking::trusted::{Knowledge, Linear, Point, Return, Yardstick};
use crate::ranking::witness::{Fact, Facts, Sizes};
use itertools::Itertools;
use prstv_expand::{Definitions, FunctionId};
use prstv_syntax::{Attempt, Work};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A bound that has to be widened more often than this is taken to have no limit.
const MOST_WIDENINGS: u8 = 2;
const WORK_FOR_ONE_GROUP: u64 = 15_000_000;

/// The facts of one file under one way of measuring, found when they are first needed.
pub struct FactFinder<'a> {
    definitions: &'a Definitions,
    unfolded: Arc<FxHashSet<FunctionId>>,
    pub sizes: Arc<Sizes>,
    facts: Facts,
    /// For each function that has been studied, those whose facts its own rest on.
    premises: FxHashMap<FunctionId, Vec<FunctionId>>,
}

struct Region {
    /// `then` holds those of the bounds that the simpler ones do not imply.
    fact: Fact,
    /// Each with how often it was widened. `None` while no call is known to fall in the region.
    bounds: Option<Vec<(Linear, u8)>>,
}

impl<'a> FactFinder<'a> {
    pub fn new(
        definitions: &'a Definitions,
        unfolded: Arc<FxHashSet<FunctionId>>,
        sizes: Sizes,
    ) -> FactFinder<'a> {
        let (facts, premises) = Default::default();
        FactFinder { definitions, unfolded, sizes: Arc::new(sizes), facts, premises }
    }

    /// The facts about `wanted`, with all that their proofs need. `level` orders the functions so
    /// that callees come first, and is the same for those that call each other.
    pub fn facts_for(
        &mut self,
        wanted: &BTreeSet<FunctionId>,
        level: &[usize],
        work: &Work,
    ) -> Facts {
        let (mut needed, mut pending) = (BTreeSet::new(), Vec::from_iter(wanted.iter().copied()));
        let mut groups = BTreeMap::<usize, Vec<(FunctionId, Vec<Return<'a>>)>>::new();
        while let Some(function) = pending.pop() {
            if !needed.insert(function) || work.spend(100).is_err() {
                continue;
            }
            if !self.premises.contains_key(&function) {
                let returns =
                    work.share(WORK_FOR_ONE_GROUP / 4, |work| self.returns(function, work));
                let calls = returns.iter().flatten().flat_map(|way| &way.path.calls);
                self.premises.insert(function, calls.map(|call| call.function).unique().collect());
                if let Some(returns) = returns {
                    groups.entry(level[function.index()]).or_default().push((function, returns));
                }
            }
            pending.extend(&self.premises[&function]);
        }
        for group in groups.values() {
            if work.share(WORK_FOR_ONE_GROUP, |work| self.study(group, work)).is_err() {
                group.iter().for_each(|(function, _)| _ = self.facts.remove(function));
            }
        }
        needed.into_iter().filter_map(|id| Some((id, self.facts.get(&id)?.clone()))).collect()
    }

    /// `None` if there is nothing to be found: the checker knows the operators already.
    fn returns(&self, id: FunctionId, work: &Work) -> Option<Vec<Return<'a>>> {
        let function = &self.definitions[id];
        if function.arithmetic.is_some() || !function.has_equations() {
            return None;
        }
        Return::all_of(self.definitions, &self.unfolded, id, work).ok()
    }

    fn study(&mut self, group: &[(FunctionId, Vec<Return<'a>>)], work: &Work) -> Attempt<()> {
        let mut studies = Vec::new();
        for (function, _) in group {
            let signature = Signature::of(&self.definitions[*function], &self.sizes);
            let regions = signature.regions().into_iter().map(Region::impossible).collect_vec();
            self.facts
                .insert(*function, regions.iter().map(|region| region.fact.clone()).collect());
            studies.push((regions, signature.templates()));
        }
        let mut is_settled = false;
        while !is_settled {
            is_settled = true;
            for ((function, returns), (regions, templates)) in group.iter().zip(&mut studies) {
                for way in returns {
                    let Self { definitions, sizes, facts, .. } = &*self;
                    let (known, sizes) =
                        way.measure(Yardstick { definitions, sizes, facts }, work)?;
                    for region in regions.iter_mut() {
                        is_settled &= !region.take_in(&known, &sizes, templates, work)?;
                    }
                    self.facts.insert(*function, regions.iter().map(|r| r.fact.clone()).collect());
                }
            }
        }
        Ok(())
    }
}

impl Region {
    fn impossible(given: Vec<Linear>) -> Region {
        Region { fact: Fact { given, then: vec![Linear::number(-1)] }, bounds: None }
    }

    /// Widens the bounds until they hold of one way to return. True if that changed them.
    fn take_in(
        &mut self,
        known: &Knowledge,
        sizes: &[Linear],
        templates: &[Linear],
        work: &Work,
    ) -> Attempt<bool> {
        let mut has_changed = false;
        while let Some(exception) = known.exception(&self.fact, sizes, work)? {
            self.widen(&exception.point.image(sizes)?, templates)?;
            self.choose_bounds(work)?;
            has_changed = true;
        }
        Ok(has_changed)
    }

    fn widen(&mut self, point: &Point, templates: &[Linear]) -> Attempt<()> {
        let is_first = self.bounds.is_none();
        let bounds =
            self.bounds.get_or_insert_with(|| templates.iter().map(|t| (t.clone(), 0)).collect());
        for (bound, widenings) in bounds.iter_mut() {
            let slack = point.value(bound)?.div_euclid(point.denominator);
            if is_first || slack < 0 {
                bound.constant -= slack;
                *widenings += u8::from(!is_first);
            }
        }
        bounds.retain(|(bound, widenings)| *widenings <= MOST_WIDENINGS && !bound.is_always_true());
        Ok(())
    }

    fn choose_bounds(&mut self, work: &Work) -> Attempt<()> {
        let mut chosen = Knowledge::default();
        self.fact.given.iter().for_each(|condition| chosen.assume(condition.clone()));
        self.fact.then.clear();
        for (bound, _) in self.bounds.iter().flatten() {
            if !chosen.implies(bound, work)? {
                chosen.assume(bound.clone());
                self.fact.then.push(bound.clone());
            }
        }
        Ok(())
    }
}
