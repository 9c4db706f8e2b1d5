//! What the printer knows at a place: the value of each variable, and the names that are in scope.

use super::phrase::Phrase;
use crate::checked::Tree;
use crate::resolve::has_default_meaning;
use crate::scope::Meaning;
use crate::sorts::instances::{Bindings, SortTable};
use crate::tree::{Clause, DefinitionId, Node, Variable};
use prstv_algebra::{Term, Terms, quote};
use prstv_syntax::{Span, max_nesting};
use rustc_hash::FxHashMap;
use std::rc::Rc;

pub struct Printer<'a> {
    pub(super) tree: &'a Tree,
    /// `None` if terms are written as they stand.
    pub(super) values: Option<(&'a mut SortTable, &'a mut Terms)>,
    /// The most bytes of one value.
    pub(super) limit: usize,
    /// How many more nodes may be written. Functions that are filled in can multiply them.
    pub(super) fuel: usize,
    pub(super) depth: usize,
    /// Whether a literal that fits two sorts shows its outermost constructor, so that it reads back.
    pub marks_sorts: bool,
    /// The arms that are left out.
    pub omitted: &'a [Span],
    /// The names that the binders around the place have.
    pub(super) in_scope: Vec<String>,
    /// How many lambdas are being applied around the place.
    pub(super) applying: usize,
}

/// What stands for a variable, or is an argument.
#[derive(Clone)]
pub enum Operand<'a> {
    Value(Term),
    Text(Phrase),
    Named(DefinitionId),
    /// A lambda, or the body of a bounded operator as a function of its index.
    Closure(&'a Node, Rc<Context<'a>>),
}

/// One use of a clause. A variable that has no operand is written as its name.
#[derive(Clone, Default)]
pub struct Context<'a> {
    pub names: &'a [String],
    pub sorts: Bindings,
    pub operands: FxHashMap<Variable, Operand<'a>>,
    /// What is written in the place of some calls, by their numbers.
    pub results: FxHashMap<usize, Operand<'a>>,
}

impl<'a> Context<'a> {
    pub fn new(clause: &'a Clause, sorts: Bindings) -> Context<'a> {
        Context { names: &clause.variables, sorts, ..Context::default() }
    }
}

impl<'a> Printer<'a> {
    /// Writes terms as they stand.
    pub fn new(tree: &'a Tree) -> Printer<'a> {
        let (limit, fuel, in_scope) = (usize::MAX, usize::MAX, Vec::new());
        Printer {
            tree,
            values: None,
            limit,
            fuel,
            depth: 0,
            marks_sorts: true,
            omitted: &[],
            in_scope,
            applying: 0,
        }
    }

    /// Writes terms with values, of which it keeps `limit` bytes each.
    pub fn with_values(
        tree: &'a Tree,
        sorts: &'a mut SortTable,
        terms: &'a mut Terms,
        limit: usize,
    ) -> Printer<'a> {
        Printer { values: Some((sorts, terms)), limit, ..Printer::new(tree) }
            .within(limit.saturating_mul(20))
    }

    /// Writes an ellipsis for all but the first so many nodes.
    pub fn within(self, nodes: usize) -> Printer<'a> {
        Printer { fuel: nodes, ..self }
    }

    /// Writes one more node, if the fuel and the stack allow it.
    pub(super) fn nested(&mut self, write: impl FnOnce(&mut Self) -> Phrase) -> Phrase {
        if self.fuel == 0 || self.depth > max_nesting() {
            return Phrase::word("…");
        }
        (self.fuel, self.depth) = (self.fuel - 1, self.depth + 1);
        let phrase = write(self);
        self.depth -= 1;
        phrase
    }

    /// Whether the main file has given this name a meaning of its own.
    pub(super) fn is_declared(&self, name: &str) -> bool {
        self.values.is_some() && self.tree.scope.resolve(0, name) != Meaning::Unknown
    }

    /// A name for a new binder. It gets primes if it could hide a name in what is filled in.
    pub(super) fn binder(&mut self, wanted: &str, siblings: &[String]) -> Phrase {
        let mut name = wanted.to_owned();
        while self.is_declared(&name)
            || (self.values.is_some() && has_default_meaning(&name))
            || (self.applying > 0 && self.in_scope.contains(&name))
            || (name != wanted && siblings.contains(&name))
        {
            name.push('\'');
        }
        let word = Phrase::word(quote(&name));
        self.in_scope.push(name);
        word
    }

    /// Runs `write`, and then forgets the binders that it made.
    pub(super) fn scoped(&mut self, write: impl FnOnce(&mut Self) -> Phrase) -> Phrase {
        let before = self.in_scope.len();
        let phrase = write(self);
        self.in_scope.truncate(before);
        phrase
    }
}
