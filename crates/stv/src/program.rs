//! The syntax of ST and STV programs.

use crate::{Id, Vocabulary};
use prstv_algebra::{Algebra, ConstructorId, SortId};
use prstv_syntax::Span;
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub algebra: Algebra,
    pub vocabulary: Vocabulary,
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    /// The declarations as they are printed, with their comments.
    pub header: Vec<HeaderLine>,
    pub body: Block,
}

/// An input or an output: the vocabulary of one term structure.
#[derive(Clone, Debug, PartialEq)]
pub struct Port {
    /// The paper's •.
    pub root: Id,
    pub sort: SortId,
    pub constructors: Vec<(ConstructorId, Id)>,
    /// `None` for a bare structure, which has only its constructors and its root.
    pub inverses: Option<Inverses>,
}

/// For each constructor, a pointer for each of its arguments: from a node that the constructor made
/// to that argument.
pub type Inverses = BTreeMap<ConstructorId, Vec<Id>>;

impl Port {
    /// The constructors and the root.
    pub fn ids(&self) -> impl Iterator<Item = Id> {
        self.constructors.iter().map(|&(_, id)| id).chain([self.root])
    }

    pub fn inverse_ids(&self) -> impl Iterator<Item = Id> {
        self.inverses.iter().flat_map(Inverses::values).flatten().copied()
    }
}

#[derive(Clone, Debug)]
pub struct HeaderLine {
    /// `None` for a comment on a line of its own, or a blank line.
    pub declaration: Option<Declaration>,
    pub comment: Option<String>,
}

#[derive(Clone, Debug)]
pub enum Declaration {
    Data(SortId),
    Input(usize),
    Output(usize),
    /// Tokens, pointers, other functions or relations: the keyword follows from them.
    Identifiers(Vec<Id>),
}

/// An address. With a relation at its head, a tuple of that relation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Term {
    pub head: Id,
    pub arguments: Vec<Term>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Guard {
    Defined(Term),
    Equal(Term, Term),
    Holds(Term),
    Not(Box<Guard>),
    And(Vec<Guard>),
    Or(Vec<Guard>),
}

/// The paper's six revisions, and the assignment that abbreviates four of them.
#[derive(Clone, Debug, PartialEq)]
pub enum Revision {
    Extend(Term, Term),
    Contract(Term),
    ExtendRelation(Term),
    ContractRelation(Term),
    Incept(Term),
    Delete(Term),
    Assign(Term, Term),
}

pub type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub struct Statement {
    pub action: Action,
    /// Where it was read from; for a branch or a loop, up to its first brace.
    pub span: Option<Span>,
    /// `None` unless it was generated.
    pub provenance: Option<ProvenanceId>,
    /// Whether it stands on the same line as the statement before.
    pub joined: bool,
}

#[derive(Clone, Debug)]
pub enum Action {
    Revise(Revision),
    If {
        guard: Guard,
        then: Block,
        otherwise: Block,
    },
    /// A loop of ST has no variant.
    Do {
        guard: Guard,
        variant: Option<Vec<Id>>,
        body: Block,
    },
    /// All that follows the `%`.
    Comment(String),
    BlankLine,
}

/// A number by which a generator finds where a statement came from. Nothing in this crate reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ProvenanceId(pub u32);

impl Id {
    /// This pointer or unary relation at `argument`.
    pub fn of(self, argument: impl Into<Term>) -> Term {
        self.of_all([argument.into()])
    }

    pub fn of_all(self, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term { head: self, arguments: arguments.into_iter().collect() }
    }
}

impl From<Id> for Term {
    fn from(token: Id) -> Term {
        token.of_all([])
    }
}

impl From<&Term> for Term {
    fn from(term: &Term) -> Term {
        term.clone()
    }
}

impl std::ops::Not for Guard {
    type Output = Guard;
    fn not(self) -> Guard {
        match self {
            Guard::Not(inner) => *inner,
            guard => Guard::Not(Box::new(guard)),
        }
    }
}

impl Term {
    /// Calls `visit` on every identifier in the term.
    pub fn visit(&self, visit: &mut impl FnMut(Id)) {
        visit(self.head);
        self.arguments.iter().for_each(|argument| argument.visit(visit));
    }

    pub fn mentions(&self, id: Id) -> bool {
        self.head == id || self.arguments.iter().any(|argument| argument.mentions(id))
    }
}

impl Guard {
    /// Calls `visit` on the terms of every test.
    pub fn visit_terms<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        match self {
            Guard::Defined(term) | Guard::Holds(term) => visit(term),
            Guard::Equal(left, right) => [left, right].into_iter().for_each(visit),
            Guard::Not(guard) => guard.visit_terms(visit),
            Guard::And(parts) | Guard::Or(parts) => parts.iter().for_each(|g| g.visit_terms(visit)),
        }
    }

    /// The terms of every test.
    pub fn terms_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match self {
            Guard::Defined(term) | Guard::Holds(term) => visit(term),
            Guard::Equal(left, right) => [left, right].into_iter().for_each(visit),
            Guard::Not(guard) => guard.terms_mut(visit),
            Guard::And(parts) | Guard::Or(parts) => {
                parts.iter_mut().for_each(|g| g.terms_mut(visit))
            }
        }
    }
}

impl Revision {
    /// The term that is revised, and the value it may receive.
    pub fn terms(&self) -> (&Term, Option<&Term>) {
        use Revision::*;
        match self {
            Extend(target, value) | Assign(target, value) => (target, Some(value)),
            Contract(t) | ExtendRelation(t) | ContractRelation(t) | Incept(t) | Delete(t) => {
                (t, None)
            }
        }
    }

    pub fn terms_mut(&mut self) -> (&mut Term, Option<&mut Term>) {
        use Revision::*;
        match self {
            Extend(target, value) | Assign(target, value) => (target, Some(value)),
            Contract(t) | ExtendRelation(t) | ContractRelation(t) | Incept(t) | Delete(t) => {
                (t, None)
            }
        }
    }

    /// The eigen-function or eigen-relation, if this revision may add an entry.
    pub fn extends(&self) -> Option<Id> {
        use Revision::*;
        let adds = matches!(self, Extend(..) | ExtendRelation(_) | Incept(_) | Assign(..));
        adds.then(|| self.terms().0.head)
    }

    /// The identifier that this revision contracts, if it is a contraction.
    pub fn contracts(&self) -> Option<Id> {
        matches!(self, Revision::Contract(_) | Revision::ContractRelation(_))
            .then(|| self.terms().0.head)
    }
}

impl Statement {
    /// Whether it does anything, unlike a comment or a blank line.
    pub fn is_code(&self) -> bool {
        !matches!(self.action, Action::Comment(_) | Action::BlankLine)
    }

    /// The blocks directly inside it.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = &Block> {
        let blocks = match &self.action {
            Action::If { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Action::Do { body, .. } => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }

    pub fn blocks_mut(&mut self) -> impl Iterator<Item = &mut Block> {
        let blocks = match &mut self.action {
            Action::If { then, otherwise, .. } => [Some(then), Some(otherwise)],
            Action::Do { body, .. } => [Some(body), None],
            _ => [None, None],
        };
        blocks.into_iter().flatten()
    }
}

impl From<Action> for Statement {
    fn from(action: Action) -> Statement {
        Statement { action, span: None, provenance: None, joined: false }
    }
}

/// Every statement within `block`, comments included, in the order of the text. A statement's
/// place in this order is its number.
pub fn statements(block: &[Statement]) -> impl Iterator<Item = &Statement> {
    let mut open = vec![block.iter()];
    std::iter::from_fn(move || {
        loop {
            if let Some(statement) = open.last_mut()?.next() {
                open.extend(statement.blocks().rev().map(|block| block.iter()));
                return Some(statement);
            }
            open.pop();
        }
    })
}
