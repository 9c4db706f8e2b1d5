//! All that a style of translation is given.

use super::call_graph::CallGraph;
use super::print::Printer;
use super::syntax::Routines;
use crate::interface::{Externs, InputForm};
use prstv_algebra::Algebra;
use std::fmt;

/// One function with all that it calls, lowered.
pub struct Unit<'a> {
    pub algebra: &'a Algebra,
    pub externs: &'a Externs,
    pub inputs: InputForm,
    pub routines: Routines,
    pub graph: CallGraph,
}

impl<'a> Unit<'a> {
    pub fn new(
        algebra: &'a Algebra,
        externs: &'a Externs,
        inputs: InputForm,
        routines: Routines,
    ) -> Unit<'a> {
        Unit { algebra, externs, inputs, graph: CallGraph::of(&routines, externs), routines }
    }
}

impl fmt::Debug for Unit<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", Printer { algebra: self.algebra, routines: &self.routines })
    }
}
