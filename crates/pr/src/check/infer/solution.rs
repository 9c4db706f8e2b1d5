//! What inference finds.

use crate::FunctionId;
use crate::check::literals::{Slot, Slots};
use prstv_algebra::{Algebra, SortId};
use prstv_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// The sorts that were found.
pub struct Solution {
    pub(super) slots: Slots,
    /// Each function's parameters, then its result.
    pub(super) signatures: Vec<Vec<Slot>>,
    /// The sort of each literal, measure and query, by its place.
    pub(super) places: FxHashMap<Span, Slot>,
    pub(super) defects: FxHashMap<FunctionId, Diagnostic>,
    /// The functions with a sort that the text leaves open, so that the likeliest was taken.
    pub(super) guessed: FxHashSet<FunctionId>,
    /// How many constructors the literals take when they are spelled out.
    pub(super) spelled_out: usize,
}

impl Solution {
    pub(super) fn new(algebra: &Algebra) -> Solution {
        let (signatures, places, defects, guessed) = Default::default();
        Solution {
            slots: Slots::new(algebra),
            signatures,
            places,
            defects,
            guessed,
            spelled_out: 0,
        }
    }

    /// The start of the inference for a further term, in which every function's sorts are known.
    pub(super) fn for_term(&self, algebra: &Algebra) -> Solution {
        let known =
            |slots: &Vec<Slot>| slots.iter().map(|&slot| Slots::of(self.sort(slot))).collect();
        let signatures = self.signatures.iter().map(known).collect();
        Solution { signatures, spelled_out: self.spelled_out, ..Solution::new(algebra) }
    }

    pub fn has_guessed_sort(&self, id: FunctionId) -> bool {
        self.guessed.contains(&id)
    }

    /// A slot is left open only beside a reported fault, and then any sort will do.
    fn sort(&self, slot: Slot) -> SortId {
        self.slots.sort(slot).unwrap_or(SortId(0))
    }

    pub fn signature(&self, id: FunctionId) -> (Vec<SortId>, SortId) {
        let mut sorts: Vec<SortId> =
            self.signatures[id.index()].iter().map(|&s| self.sort(s)).collect();
        let result = sorts.pop().unwrap_or(SortId(0));
        (sorts, result)
    }

    pub fn sort_at(&self, span: Span) -> SortId {
        self.sort(self.places[&span])
    }

    /// Why a function's equations cannot be used.
    pub fn defect(&self, id: FunctionId) -> Option<&Diagnostic> {
        self.defects.get(&id)
    }
}
