//! The identifiers of a program.

use prstv_syntax::Span;
use rustc_hash::FxHashMap;
use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Function,
    Relation,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Identifier {
    pub name: String,
    pub kind: Kind,
    pub arity: usize,
}

impl Identifier {
    /// How many nodes an entry has: its arguments, then a function's value.
    pub fn width(&self) -> usize {
        self.arity + usize::from(self.kind == Kind::Function)
    }

    /// "a token", "a relation of arity 2".
    pub fn describe(&self) -> String {
        match (self.kind, self.arity) {
            (Kind::Function, 0) => "a token".into(),
            (Kind::Function, 1) => "a pointer".into(),
            (Kind::Function, arity) => format!("a function of arity {arity}"),
            (Kind::Relation, arity) => format!("a relation of arity {arity}"),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Vocabulary {
    identifiers: Vec<Identifier>,
    names: FxHashMap<String, Id>,
    places: FxHashMap<Id, Span>,
}

/// Where the identifiers were declared makes no difference.
impl PartialEq for Vocabulary {
    fn eq(&self, other: &Vocabulary) -> bool {
        self.identifiers == other.identifiers
    }
}

impl Vocabulary {
    /// Adds an identifier whose name is not yet taken.
    pub fn add(&mut self, identifier: Identifier) -> Id {
        let id = Id(self.identifiers.len() as u32);
        self.names.insert(identifier.name.clone(), id);
        self.identifiers.push(identifier);
        id
    }

    /// Where it was declared, if it was read from a text.
    pub fn place(&self, id: Id) -> Option<Span> {
        self.places.get(&id).copied()
    }

    pub(crate) fn set_place(&mut self, id: Id, span: Span) {
        self.places.insert(id, span);
    }

    pub fn named(&self, name: &str) -> Option<Id> {
        self.names.get(name).copied()
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = Id> + use<> {
        (0..self.identifiers.len() as u32).map(Id)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.identifiers.iter().map(|identifier| identifier.name.as_str())
    }
}

impl Index<Id> for Vocabulary {
    type Output = Identifier;
    fn index(&self, id: Id) -> &Identifier {
        &self.identifiers[id.index()]
    }
}
