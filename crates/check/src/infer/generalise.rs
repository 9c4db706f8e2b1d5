//! Deals with the sorts that the equations have left open.

use super::literals::{Demand, Evidence, Literal};
use super::{Generality, Inference};
use crate::notation::beyond_first_order;
use crate::sorts::terms::{Head, LARGEST_SORT, too_large};
use crate::tree::{Definition, DefinitionId, Role, Slot};
use itertools::Itertools;
use prstv_algebra::SortId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

impl Inference<'_> {
    /// Gives each function one sort: the likeliest, where several fit.
    pub(super) fn close_first_order(&mut self, definitions: &[Definition], first: DefinitionId) {
        self.settle_certain_literals();
        let super::Solution { slots, signatures, .. } = &mut self.solution;
        for signature in &mut signatures[first..] {
            let mut all = signature.parameters.iter().chain([&signature.result]);
            signature.is_guessed = all.any(|&slot| slots.known(slot).is_none());
        }
        self.settle_by(Evidence::Likeliest);
        for id in first..first + definitions.len() {
            self.write_signature(id, &FxHashMap::default());
        }
        for (id, definition) in (first..).zip(definitions) {
            let open = self.solution.signatures[id].open.clone();
            if open.is_empty() || definition.defect.is_some() {
                continue;
            }
            let (scope, algebra) = (self.scope, &self.scope.sorts.outline);
            let visible: Vec<SortId> =
                algebra.sorts().filter(|&sort| scope.sees(definition.module, sort)).collect();
            let numeral = visible.iter().find(|&&sort| algebra.is_numeral(sort));
            let Some(&sort) = numeral.or(visible.first()) else {
                self.definition = id;
                self.report(beyond_first_order(definition.name.span));
                continue;
            };
            for (_, slot) in open {
                let known = self.solution.slots.sort(Head::Declared(sort), Vec::new(), None);
                // An earlier function may have closed it already.
                let _ = self.solution.slots.unify(slot, known);
            }
        }
    }

    /// Makes sort parameters of the unknowns in the signatures of one recursion.
    pub(super) fn generalise(
        &mut self,
        definitions: &[Definition],
        first: DefinitionId,
        recursion: &[usize],
    ) {
        let ids = recursion.iter().map(|at| first + at).collect_vec();
        let (id, definition) = (ids[0], &definitions[recursion[0]]);
        if self.solution.signatures[id].general.is_some() || matches!(definition.role, Role::Query)
        {
            self.settle_certain_literals();
            self.settle_by(Evidence::Likeliest);
            return self.write_signature(id, &FxHashMap::default());
        }
        let parameters = loop {
            self.settle_certain_literals();
            if self.merge_literals() {
                continue;
            }
            let Some(parameters) = self.unknowns(&ids) else {
                self.definition = id;
                self.report(too_large(definition.name.span));
                self.literals.clear();
                self.forget_sorts(&ids);
                continue;
            };
            if !self.settle_inner_literals(&parameters) {
                break parameters;
            }
        };

        let mut demands = self.literals.clone();
        let slots = &mut self.solution.slots;
        let by_default = parameters.iter().map(|_| slots.data()).collect_vec();
        let replaced: FxHashMap<Slot, Slot> =
            parameters.iter().copied().zip(by_default.iter().copied()).collect();
        self.literals = demands.iter().map(|literal| literal.copy(slots, &replaced)).collect();
        self.settle_by(Evidence::First);

        let signatures = &mut self.solution.signatures;
        let has_fault = ids.iter().any(|&id| signatures[id].has_fault);
        if has_fault {
            demands.clear();
        }
        let general = Arc::new(Generality { parameters, by_default, demands });
        for &id in &ids {
            let signature = &mut self.solution.signatures[id];
            (signature.general, signature.has_fault) = (Some(general.clone()), has_fault);
            self.write_signature(id, &replaced);
        }
    }

    /// Keeps one literal of each shape for each unknown sort. Says whether that taught it more.
    fn merge_literals(&mut self) -> bool {
        let (mut firsts, mut has_learnt) = (FxHashMap::<(Slot, u8), Demand>::default(), false);
        for literal in std::mem::take(&mut self.literals) {
            let shape = match literal.demand {
                Demand::Numeral(None) | Demand::Sum | Demand::Measure => 0,
                Demand::List(_) => 1,
                Demand::Condition | Demand::Truth => 2,
                Demand::Numeral(Some(_)) | Demand::Word(_) => {
                    self.literals.push(literal);
                    continue;
                }
            };
            let key = (self.solution.slots.representative(literal.slot), shape);
            match (firsts.get(&key), &literal.demand) {
                (None, _) => {
                    firsts.insert(key, literal.demand.clone());
                    self.literals.push(literal);
                }
                (Some(&Demand::List(earlier)), &Demand::List(item)) => {
                    has_learnt = true;
                    (self.definition, self.module) = (literal.definition, literal.module);
                    if let Some(fault) = self.mismatch(item, earlier, literal.span) {
                        self.report(fault);
                    }
                }
                _ => {}
            }
        }
        has_learnt
    }

    /// The unknowns in these signatures, and in the items of the lists among them. `None` if a sort
    /// is too large.
    fn unknowns(&self, ids: &[DefinitionId]) -> Option<Vec<Slot>> {
        let slots = &self.solution.slots;
        let item = |literal: &Literal| match literal.demand {
            Demand::List(item) => Some((slots.representative(literal.slot), item)),
            _ => None,
        };
        let items: FxHashMap<Slot, Slot> = self.literals.iter().filter_map(item).collect();
        let signatures = ids.iter().map(|&id| &self.solution.signatures[id]);
        let mut pending = signatures
            .flat_map(|each| each.parameters.iter().copied().chain([each.result]))
            .collect_vec();
        let (mut unknowns, mut seen) = (Vec::new(), FxHashSet::default());
        while let Some(slot) = pending.pop() {
            for part in slots.parts(slot)? {
                if slots.known(part).is_none() && seen.insert(part) {
                    unknowns.push(part);
                    pending.extend(items.get(&part));
                }
            }
        }
        (items.len() <= ids.len() * LARGEST_SORT || unknowns.len() <= ids.len() * LARGEST_SORT)
            .then_some(unknowns)
    }

    fn forget_sorts(&mut self, ids: &[DefinitionId]) {
        for &id in ids {
            let signature = &mut self.solution.signatures[id];
            for slot in signature.parameters.iter_mut().chain([&mut signature.result]) {
                *slot = self.solution.slots.anything();
            }
        }
    }

    /// Gives the likeliest sort to each literal whose sort no caller can choose. Says whether there
    /// was one.
    fn settle_inner_literals(&mut self, parameters: &[Slot]) -> bool {
        let (slots, parameters) = (&self.solution.slots, FxHashSet::from_iter(parameters));
        let is_general = |literal: &Literal| {
            // These name constructors, and so may cover a function's cases in one sort alone.
            !matches!(literal.demand, Demand::Numeral(Some(_)) | Demand::Word(_))
                && parameters.contains(&slots.representative(literal.slot))
        };
        let (general, mut inner): (Vec<Literal>, Vec<Literal>) =
            self.literals.drain(..).partition(is_general);
        // With `data Bit = 0 | 1`, the `0` of `x * 0` is a number.
        let numbers: FxHashSet<Slot> = (general.iter().chain(&inner))
            .filter(|literal| {
                matches!(literal.demand, Demand::Numeral(None) | Demand::Sum | Demand::Measure)
            })
            .map(|literal| slots.representative(literal.slot))
            .collect();
        for literal in &mut inner {
            if matches!(literal.demand, Demand::Numeral(_))
                && numbers.contains(&slots.representative(literal.slot))
            {
                literal.demand = Demand::Numeral(None);
            }
        }
        self.literals = inner;
        let has_settled = self.settle_by(Evidence::Likeliest);
        self.literals = general;
        has_settled
    }

    /// Records the signature's text, with its sort parameters `replaced` by their defaults.
    fn write_signature(&mut self, id: DefinitionId, replaced: &FxHashMap<Slot, Slot>) {
        let super::Solution { slots, signatures, .. } = &mut self.solution;
        let mut all = signatures[id].parameters.clone();
        all.push(signatures[id].result);
        if !replaced.is_empty() {
            all = all.into_iter().map(|slot| slots.copy(slot, replaced)).collect();
        }
        let is_general =
            |part: Slot| slots.is_open(part) || slots.head(part) == Some(Head::Function);
        if !all.iter().filter_map(|&slot| slots.parts(slot)).flatten().any(is_general) {
            return;
        }
        let mut writer = self.writer(&all);
        let mut texts = all.iter().map(|&slot| writer.text(slot)).collect_vec();
        let (result, open) = (texts.pop().expect("every signature has a result"), writer.open);
        let signature = &mut self.solution.signatures[id];
        (signature.text, signature.open) = (Some((texts, result)), open);
    }
}
