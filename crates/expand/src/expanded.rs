//! What the expansion has made so far.

use crate::definitions::Function;
use crate::hoisting::Hoisted;
use crate::written::{FunctionId, Usage};
use prstv_algebra::SortId;
use prstv_check::SortTable;
use prstv_check::tree::DefinitionId;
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
    /// The places of the numerals and the operators that have been warned of.
    pub(super) warned: FxHashSet<Span>,
    /// The functions that lack a case, each with the fault that says so.
    pub(super) incomplete: Vec<(DefinitionId, Diagnostic)>,
    pub(super) hoisted: Arc<Hoisted>,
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
