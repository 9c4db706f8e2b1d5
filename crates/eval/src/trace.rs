//! The equations that an evaluation has applied, as a lecturer writes them on the board.

use prstv_algebra::{SortId, Term, Terms};
use prstv_check::print::{Operand, Phrase};
use prstv_check::tree::{Clause, DefinitionId};
use prstv_check::{Printer, SortTable, Tree};
use std::rc::Rc;

pub struct Trace<'a> {
    pub(crate) tree: &'a Tree,
    pub(crate) sorts: SortTable,
    /// In the order in which the calls began.
    pub applications: Vec<Application<'a>>,
    /// How many further calls were made.
    pub left_out: u64,
}

/// One call of a function that has equations.
#[derive(Clone)]
pub struct Application<'a> {
    pub definition: DefinitionId,
    pub(crate) sorts: Rc<[SortId]>,
    pub arguments: Vec<Operand<'a>>,
    /// How many recorded calls were open around it.
    pub depth: usize,
    /// `None` if the evaluation ended before a clause applied, or before the call returned.
    pub(crate) clause: Option<&'a Clause>,
    pub result: Option<Term>,
}

/// Three closed terms that have one value.
pub struct Line {
    pub depth: usize,
    pub call: Phrase,
    /// The right side of the equation, with its variables filled in.
    pub instance: Phrase,
    /// `None` if the call is undefined, or was stopped.
    pub value: Option<Phrase>,
}

impl Trace<'_> {
    /// A line for each call to which an equation was applied. It keeps `limit` bytes of each value.
    pub fn lines(
        &mut self,
        terms: &mut Terms,
        limit: usize,
        marks_sorts: bool,
    ) -> impl Iterator<Item = Line> {
        let Trace { tree, sorts: table, applications, .. } = self;
        applications.iter().filter_map(
            move |Application { definition, sorts, arguments, depth, clause, result }| {
                let (id, clause) = (*definition, (*clause)?);
                let sort = tree
                    .sort(table, &mut tree.bindings(id, sorts), tree.signature(id).result)
                    .ok()?;
                let mut printer = Printer::with_values(tree, table, terms, limit);
                printer.marks_sorts = marks_sorts;
                Some(Line {
                    depth: *depth,
                    value: result.map(|term| printer.value(sort, term)),
                    call: printer.call(id, sorts, arguments.clone()),
                    instance: printer.instance(id, sorts, clause, arguments.clone()),
                })
            },
        )
    }
}
