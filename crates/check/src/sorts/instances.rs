//! The algebra that values lie in. It has a sort for each instance and each tuple in use.

use super::declared::{Sorts, sort_text};
use super::slots::Slots;
use super::terms::{Head, LARGEST_SORT, SortTerm};
use crate::tree::Slot;
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, Family, SortId};
use rustc_hash::FxHashMap;

/// The most sorts that instances and tuples may add.
const MOST_INSTANCES: usize = 100_000;

/// A sort has more than [`LARGEST_SORT`] parts, or there are too many sorts.
pub struct TooLarge;

#[derive(Clone, Default)]
pub struct SortTable {
    pub algebra: Algebra,
    /// A declared sort that holds one which is too large. The algebra is then wrong.
    pub overflowed: Option<SortId>,
    entries: Vec<Entry>,
    ids: FxHashMap<(Head, Vec<SortId>), SortId>,
    /// How many of the entries have their constructors.
    defined: usize,
}

#[derive(Clone)]
struct Entry {
    head: Head,
    arguments: Vec<SortId>,
    size: usize,
}

/// The sort that each slot stands for in one use of a function, by the slot's representative.
pub type Bindings = FxHashMap<Slot, SortId>;

impl SortTable {
    /// A table with the declared sorts that have no parameters, in their order.
    pub fn new(sorts: &Sorts) -> SortTable {
        let mut table = SortTable::default();
        if sorts.defaults.is_none() {
            for sort in sorts.outline.sorts() {
                table.ids.insert((Head::Declared(sort), Vec::new()), sort);
                table.entries.push(Entry {
                    head: Head::Declared(sort),
                    arguments: Vec::new(),
                    size: 1,
                });
            }
            return SortTable {
                algebra: sorts.outline.clone(),
                defined: table.entries.len(),
                ..table
            };
        }
        for sort in sorts.outline.sorts().take(sorts.declared) {
            let mut term = SortTerm::bare(Head::Declared(sort));
            if let Some((_, item)) = sorts.plain_list.filter(|&(list, _)| list == sort) {
                term.arguments.push(SortTerm::bare(Head::Declared(item)));
            }
            if term.arguments.len() == sorts.parameters(sort).len()
                && table.declare_written(sorts, &term, &[]).is_err()
            {
                table.overflowed = Some(sort);
            }
        }
        table.define_pending(sorts);
        table
    }

    /// The declaration that a sort is an instance of.
    pub fn declaration(&self, sort: SortId) -> Option<SortId> {
        match self.entries[sort.0 as usize].head {
            Head::Declared(declared) => Some(declared),
            _ => None,
        }
    }

    /// The constructor of the instance `sort` that corresponds to a `declared` one.
    pub fn constructor(
        &self,
        sorts: &Sorts,
        sort: SortId,
        declared: ConstructorId,
    ) -> ConstructorId {
        let first = sorts.outline[sorts.outline[declared].sort].constructors[0];
        self.algebra[sort].constructors[(declared.0 - first.0) as usize]
    }

    /// A written sort that has no parameters.
    pub fn written(&mut self, sorts: &Sorts, term: &SortTerm) -> Result<SortId, TooLarge> {
        let sort = self.declare_written(sorts, term, &[]);
        self.define_pending(sorts);
        sort
    }

    /// The sort of a slot. What is still open there makes no difference, and is taken as `Nat`.
    pub fn of_slot(
        &mut self,
        sorts: &Sorts,
        slots: &Slots,
        bindings: &mut Bindings,
        slot: Slot,
    ) -> Result<SortId, TooLarge> {
        if let Some(&known) = bindings.get(&slots.representative(slot)) {
            return Ok(known);
        }
        slots.parts(slot).ok_or(TooLarge)?;
        let sort = self.declare_slot(sorts, slots, bindings, slot);
        self.define_pending(sorts);
        sort
    }

    fn declare_slot(
        &mut self,
        sorts: &Sorts,
        slots: &Slots,
        bindings: &mut Bindings,
        slot: Slot,
    ) -> Result<SortId, TooLarge> {
        let slot = slots.representative(slot);
        if let Some(&known) = bindings.get(&slot) {
            return Ok(known);
        }
        let sort = match slots.known(slot) {
            Some(known) if matches!(known.head, Head::Declared(_) | Head::Tuple) => {
                let arguments = known
                    .arguments
                    .iter()
                    .map(|&each| self.declare_slot(sorts, slots, bindings, each));
                let arguments = arguments.try_collect()?;
                self.declare(sorts, known.head, arguments)?
            }
            _ => {
                let nat = sorts.defaults.map_or(SortId(0), |defaults| defaults.nat);
                self.declare(sorts, Head::Declared(nat), Vec::new())?
            }
        };
        bindings.insert(slot, sort);
        Ok(sort)
    }

    fn declare_written(
        &mut self,
        sorts: &Sorts,
        term: &SortTerm,
        parameters: &[SortId],
    ) -> Result<SortId, TooLarge> {
        if let Head::Parameter(at) = term.head {
            return Ok(parameters[at]);
        }
        let arguments = term
            .arguments
            .iter()
            .map(|each| self.declare_written(sorts, each, parameters))
            .try_collect()?;
        self.declare(sorts, term.head, arguments)
    }

    fn declare(
        &mut self,
        sorts: &Sorts,
        head: Head,
        arguments: Vec<SortId>,
    ) -> Result<SortId, TooLarge> {
        let key = (head, arguments);
        if let Some(&known) = self.ids.get(&key) {
            return Ok(known);
        }
        let size = 1 + key.1.iter().map(|sort| self.entries[sort.0 as usize].size).sum::<usize>();
        if size > LARGEST_SORT || (size > 1 && self.entries.len() > sorts.declared + MOST_INSTANCES)
        {
            return Err(TooLarge);
        }
        let text = sort_text(
            sorts,
            head,
            &key.1.iter().map(|&sort| self.algebra.sort_text(sort)).collect_vec(),
        );
        let id = match head {
            Head::Declared(sort) if size == 1 || text == "List" => {
                self.algebra.declare(&sorts.outline[sort].name)
            }
            Head::Declared(sort) => {
                self.algebra.declare_in(Family::Instance(sorts.outline[sort].name.clone()), &text)
            }
            _ => self.algebra.declare_in(Family::Tuple, &text),
        };
        self.entries.push(Entry { head, arguments: key.1.clone(), size });
        self.ids.insert(key, id);
        Ok(id)
    }

    fn define_pending(&mut self, sorts: &Sorts) {
        while let Some(Entry { head, arguments, .. }) = self.entries.get(self.defined).cloned() {
            let id = SortId(self.defined as u32);
            self.defined += 1;
            let Head::Declared(declared) = head else {
                let name = if arguments.len() == 2 { "pair" } else { "tuple" };
                self.algebra.define(id, vec![(name.into(), arguments)]);
                continue;
            };
            let mut constructors = Vec::new();
            for &constructor in &sorts.outline[declared].constructors {
                let field = |field| {
                    self.declare_written(sorts, field, &arguments).unwrap_or_else(|TooLarge| {
                        self.overflowed = Some(declared);
                        id
                    })
                };
                let fields = sorts.fields(constructor).iter().map(field).collect();
                constructors.push((sorts.outline[constructor].name.clone(), fields));
            }
            self.algebra.define(id, constructors);
        }
    }
}
