//! What the expansion has made so far.

use super::sorts::SortTable;
use crate::check::Sorts;
use crate::tree::DefinitionId;
use crate::{Function, FunctionId};
use prstv_algebra::SortId;
use prstv_syntax::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Expanded {
    pub sorts: SortTable,
    /// The modules' functions come first, each at the sorts that it has by default.
    pub functions: Vec<Arc<Function>>,
    pub(super) instances: FxHashMap<FunctionId, Instance>,
    pub(super) ids: FxHashMap<Usage, FunctionId>,
    /// The copies that have no equations yet.
    pub(super) pending: Vec<FunctionId>,
    /// The functions that test patterns and take them apart, by their text and their sorts.
    pub(super) helpers: FxHashMap<(String, Vec<SortId>, SortId), FunctionId>,
    /// The definitions whose copying would never end.
    pub(super) endless: FxHashMap<DefinitionId, Diagnostic>,
    /// The places of each `case` whose faults are reported.
    pub(super) checked_cases: FxHashSet<Span>,
}

impl Expanded {
    pub fn new(sorts: &Sorts) -> Expanded {
        Expanded { sorts: SortTable::new(sorts), ..Expanded::default() }
    }
}

/// One way in which a definition is used. Each gets a copy.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Usage {
    pub definition: DefinitionId,
    /// The sort for each of its sort parameters.
    pub sorts: Vec<SortId>,
    /// The function for each of its parameters that takes one.
    pub functions: Vec<Closure>,
}

/// A function as an argument. The values that it has captured are passed in its place.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Closure {
    pub function: FunctionId,
    /// How many of its first parameters take those values.
    pub captured: usize,
}

#[derive(Clone)]
pub struct Instance {
    pub of: Usage,
    /// The copy that first needed this one, and the place of that call.
    pub caller: Option<(FunctionId, Span)>,
    /// How deep the functions that it was made for nest.
    pub depth: usize,
    /// For a lambda, the names of the values that it has captured.
    pub captured: Vec<String>,
}
