//! The structure during a run, with the step that set or removed each entry.

use super::finding::{Absence, Moment, Sighting};
use prstv_stv::plain::{Birth, Change, Configuration};
use prstv_stv::{Id, Revision, Term};
use rustc_hash::FxHashMap;

/// An identifier with its arguments.
pub type Address = (Id, Vec<Birth>);

/// Why an address has no entry.
#[derive(Clone, Debug)]
pub enum Gap {
    Own(Absence),
    /// It was assigned an undefined term. The sighting is of the first such assignment in a chain.
    Inherited(Sighting),
}

pub struct History {
    pub now: Configuration,
    set: FxHashMap<Address, Moment>,
    gaps: FxHashMap<Address, Gap>,
    /// For an identifier and a node, the last step that removed an entry with that value.
    unmade: FxHashMap<(Id, Birth), Moment>,
}

impl History {
    pub fn new(now: Configuration) -> History {
        let (set, gaps, unmade) = Default::default();
        History { now, set, gaps, unmade }
    }

    pub fn apply(&mut self, revision: &Revision, changes: &[Change], at: Moment) {
        let absence = match revision {
            Revision::Delete(_) => Absence::Deleted(at),
            _ => Absence::Contracted(at),
        };
        for change in changes {
            match change {
                Change::EntryAdded(id, arguments, value) => {
                    self.now.graphs[id.index()].insert(arguments.clone(), *value);
                    self.set.insert((*id, arguments.clone()), at);
                }
                Change::EntryRemoved(id, arguments, value) => {
                    self.now.graphs[id.index()].remove(arguments);
                    self.gaps.insert((*id, arguments.clone()), Gap::Own(absence));
                    self.unmade.insert((*id, *value), at);
                }
                Change::NodeAdded(_) | Change::NodeRemoved(_) => {}
            }
        }
    }

    pub fn inherit(&mut self, address: Address, origin: Sighting) {
        self.gaps.insert(address, Gap::Inherited(origin));
    }

    pub fn address(&self, term: &Term) -> Option<Address> {
        Some((term.head, self.now.arguments(term)?))
    }

    /// `None` for an entry of the input.
    pub fn when_set(&self, address: &Address) -> Option<Moment> {
        self.set.get(address).copied()
    }

    /// The last step that added an entry to one of these.
    pub fn last_set(&self, ids: &[Id]) -> Option<Moment> {
        let moments = self.set.iter().filter(|((id, _), _)| ids.contains(id));
        moments.map(|(_, &at)| at).max_by_key(|at| at.step)
    }

    pub fn when_unmade(&self, id: Id, value: Birth) -> Option<Moment> {
        self.unmade.get(&(id, value)).copied()
    }

    /// The innermost undefined subterm, and why it is; `None` if the term is defined.
    pub fn gap_in<'t>(&self, term: &'t Term) -> Option<(&'t Term, Gap)> {
        let Some(address) = self.address(term) else { return self.gap_in_arguments(term) };
        if self.now.graphs[term.head.index()].contains_key(&address.1) {
            return None;
        }
        Some((term, self.gaps.get(&address).cloned().unwrap_or(Gap::Own(Absence::NeverSet))))
    }

    pub fn gap_in_arguments<'t>(&self, term: &'t Term) -> Option<(&'t Term, Gap)> {
        let undefined = term.arguments.iter().find(|argument| self.now.value(argument).is_none());
        self.gap_in(undefined?)
    }
}
