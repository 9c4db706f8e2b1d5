//! The checked definitions of a project, and the sorts that their terms have in each use.

use crate::declared::Declared;
use crate::infer::{Inference, Signature, Solution};
use crate::names::Occurrences;
use crate::notation::Notation;
use crate::resolve::{DoubtfulCall, Resolved, Resolver};
use crate::scope::Scope;
use crate::sorts::data::no_finite_term;
use crate::sorts::instances::{Bindings, SortTable, TooLarge};
use crate::sorts::reader::{Parameters, SortReader};
use crate::sorts::slots::Slots;
use crate::sorts::terms::{Head, SortTerm, too_large};
use crate::tree::{Callee, Definition, DefinitionId, Node, NodeKind, Role, Slot};
use prstv_algebra::SortId;
use prstv_read::ast::{Expr, SortExpr};
use prstv_read::{Format, WrittenTerm};
use prstv_syntax::{Diagnostic, Diagnostics};
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Tree {
    pub scope: Arc<Scope>,
    pub definitions: Vec<Arc<Definition>>,
    solution: Solution,
    resolved: Resolved,
}

/// Closed terms of the main module, and the text that they stand in.
#[derive(Clone)]
pub struct Queries<'a> {
    pub terms: &'a [Expr],
    pub source: Arc<str>,
    /// If given, the one term is an argument of an STV program, and has this sort.
    pub value_of: Option<SortId>,
}

impl<'a> Queries<'a> {
    pub fn of(WrittenTerm { term, text }: &'a WrittenTerm) -> Queries<'a> {
        Queries { terms: std::slice::from_ref(term), source: text.as_str().into(), value_of: None }
    }
}

impl Tree {
    pub(crate) fn over(scope: Scope) -> Tree {
        Tree { scope: Arc::new(scope), ..Tree::default() }
    }

    /// Resolves further functions and queries, and infers their sorts.
    pub(crate) fn add(
        &mut self,
        declared: &[Declared<'_>],
        queries: &Queries<'_>,
        names: &mut Occurrences,
        diagnostics: &mut Diagnostics,
    ) -> Vec<DoubtfulCall> {
        let (scope, resolved) = (&*self.scope, std::mem::take(&mut self.resolved));
        let mut resolver = Resolver::new(scope, declared, resolved, names, diagnostics);
        resolver.reads_value = queries.value_of.is_some();
        let mut added: Vec<Definition> =
            (0..declared.len()).map(|id| resolver.function(id)).collect();
        added.extend(queries.terms.iter().map(|term| resolver.query(term, queries.source.clone())));
        let Resolver { resolved, doubtful_calls, .. } = resolver;

        let mut inference =
            Inference::new(scope, std::mem::take(&mut self.solution), names, diagnostics);
        inference.declare(&added, declared);
        if let Some(sort) = queries.value_of {
            inference.expect_value_of(sort);
        }
        inference.solve(&mut added);
        (self.solution, self.resolved) = (inference.solution, resolved);
        self.definitions.extend(added.into_iter().map(Arc::new));
        doubtful_calls
    }

    /// The same definitions, with `term` as a last one.
    ///
    /// `None` if the term has to be checked together with the definitions. That is so if it calls a
    /// function whose sort was only a guess, since the term may settle it otherwise. It is also so
    /// if the term has any message, since it may yet fit another reading of the file.
    pub fn with_term(&self, term: &WrittenTerm) -> Option<Tree> {
        let (mut tree, mut messages) = (self.clone(), Diagnostics::default());
        tree.add(&[], &Queries::of(term), &mut Occurrences::default(), &mut messages);
        let calls_guessed = tree.definitions.last()?.nodes().any(|node| {
            matches!(&node.kind, NodeKind::Call(callee) if tree.signature(callee.definition).is_guessed)
        });
        (!calls_guessed && messages.worst().is_none()).then_some(tree)
    }

    /// The queries among the definitions from `first` on.
    pub fn queries(&self, first: DefinitionId) -> impl Iterator<Item = DefinitionId> {
        (first..self.definitions.len()).filter(|&id| self.definitions[id].role == Role::Query)
    }

    pub fn is_in_prelude(&self, span: prstv_syntax::Span) -> bool {
        let last = self.scope.modules.len() - 1;
        self.scope.is_prelude(last)
            && self.scope.modules[last].source.as_ref().is_some_and(|(file, _)| *file == span.file)
    }

    /// Why a definition cannot be evaluated: it needs a rewrite rule that is no equation.
    pub fn defect_within(&self, id: DefinitionId) -> Option<&Diagnostic> {
        let (mut seen, mut pending) = (rustc_hash::FxHashSet::from_iter([id]), vec![id]);
        while let Some(definition) = pending.pop().map(|id| &self.definitions[id]) {
            if definition.defect.is_some() {
                return definition.defect.as_ref();
            }
            pending.extend(
                definition.nodes().filter_map(Node::callee).filter(|&callee| seen.insert(callee)),
            );
        }
        None
    }

    pub fn signature(&self, id: DefinitionId) -> &Signature {
        &self.solution.signatures[id]
    }

    pub fn slots(&self) -> &Slots {
        &self.solution.slots
    }

    pub fn is_function(&self, slot: Slot) -> bool {
        self.slots().head(slot) == Some(Head::Function)
    }

    pub fn sort_parameters(&self, id: DefinitionId) -> &[Slot] {
        self.signature(id).general.as_ref().map_or(&[], |general| &general.parameters)
    }

    /// For a use of a definition that has these `sorts` for its sort parameters.
    pub fn bindings(&self, id: DefinitionId, sorts: &[SortId]) -> Bindings {
        let parameters = self.sort_parameters(id).iter();
        parameters
            .map(|&slot| self.slots().representative(slot))
            .zip(sorts.iter().copied())
            .collect()
    }

    pub fn sort(
        &self,
        table: &mut SortTable,
        bindings: &mut Bindings,
        slot: Slot,
    ) -> Result<SortId, TooLarge> {
        table.of_slot(&self.scope.sorts, self.slots(), bindings, slot)
    }

    /// What the callee's sort parameters stand for, in a call that is made under these `bindings`.
    pub fn sorts_of_call(
        &self,
        table: &mut SortTable,
        bindings: &mut Bindings,
        callee: &Callee,
    ) -> Result<Vec<SortId>, TooLarge> {
        let slots = callee.sorts.as_deref().unwrap_or(self.sort_parameters(callee.definition));
        slots.iter().map(|&slot| self.sort(table, bindings, slot)).collect()
    }

    /// Reads a sort that is written apart from the files.
    pub fn read_sort(&self, written: &SortExpr, diagnostics: &mut Diagnostics) -> Option<SortTerm> {
        let (sorts, format, parameters) = (&self.scope.sorts, Format::Pr, Vec::new());
        SortReader { sorts, format, parameters, new_parameters: Parameters::Fixed, diagnostics }
            .data(written)
    }

    /// A fault that only an instance of a sort shows, as with `data Loop = loop((Nat, Loop))`.
    pub fn impossible_sort(&self, table: &SortTable) -> Option<Diagnostic> {
        if self.scope.sorts.notation() == Notation::FirstOrder {
            return None;
        }
        if let Some(span) = table.overflowed.and_then(|sort| self.scope.sort_span(sort)) {
            return Some(too_large(span));
        }
        let lowest = table.algebra.lowest_constructors();
        table.algebra.sorts().filter(|sort| lowest[sort.0 as usize].is_none()).find_map(|sort| {
            let span = self.scope.sort_span(table.declaration(sort)?)?;
            Some(no_finite_term(&table.algebra[sort].name).at(span))
        })
    }
}
