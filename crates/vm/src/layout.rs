//! Where each identifier's entries are kept.

use crate::code::Register;
use prstv_stv::{Action, Id, Kind, Program};
use std::cmp::Reverse;

/// A deletion scans at most this many tokens. The others are indexed by the node that they hold.
const MAX_SCANNED_TOKENS: usize = 512;

#[derive(Clone, Copy, Debug)]
pub enum Place {
    Token(Register),
    Pointer(u32),
    /// A unary relation.
    Set(u32),
    /// A function or relation of higher arity.
    Table(u32),
}

pub struct Layout {
    pub places: Vec<Place>,
    /// The registers below this are tokens that a deletion scans.
    pub scanned_tokens: u32,
    /// The registers below this are tokens. The one at it is never defined; then come temporaries.
    pub tokens: u32,
    pub registers: u32,
    /// The columns below this are pointers, and the rest are sets.
    pub pointers: u32,
    pub columns: u32,
    /// The arity and kind of each table.
    pub tables: Vec<(usize, Kind)>,
}

impl Layout {
    pub fn of(program: &Program) -> Layout {
        let vocabulary = &program.vocabulary;
        let having = |kind: Kind, arity: usize| -> Vec<Id> {
            let fits = |&id: &Id| vocabulary[id].kind == kind && vocabulary[id].arity == arity;
            vocabulary.ids().filter(fits).collect()
        };
        let writes = writes_in_loops(program);
        let mut tokens = having(Kind::Function, 0);
        tokens.sort_by_key(|id| Reverse(writes[id.index()]));
        let busy = tokens.iter().take_while(|id| writes[id.index()] > 0).count();
        let scanned = busy.clamp(32, MAX_SCANNED_TOKENS).min(tokens.len());
        let (pointers, sets) = (having(Kind::Function, 1), having(Kind::Relation, 1));
        let tables: Vec<Id> = vocabulary.ids().filter(|&id| vocabulary[id].arity > 1).collect();

        let mut places = vec![Place::Token(0); vocabulary.ids().len()];
        let mut number = |ids: &[Id], from: usize, place: fn(u32) -> Place| {
            (from as u32..).zip(ids).for_each(|(at, id)| places[id.index()] = place(at));
        };
        number(&tokens, 0, Place::Token);
        number(&pointers, 0, Place::Pointer);
        number(&sets, pointers.len(), Place::Set);
        number(&tables, 0, Place::Table);
        Layout {
            places,
            scanned_tokens: scanned as u32,
            tokens: tokens.len() as u32,
            registers: tokens.len() as u32 + 1,
            pointers: pointers.len() as u32,
            columns: (pointers.len() + sets.len()) as u32,
            tables: tables.iter().map(|&id| (vocabulary[id].arity, vocabulary[id].kind)).collect(),
        }
    }

    /// The counter of an identifier's contractions. Only those of positive arity have one.
    pub fn counter(&self, id: Id) -> Option<u32> {
        match self.places[id.index()] {
            Place::Token(_) => None,
            Place::Pointer(column) | Place::Set(column) => Some(column),
            Place::Table(table) => Some(self.columns + table),
        }
    }
}

/// For each identifier, an estimate of how often it is written: deeper loops count for more.
fn writes_in_loops(program: &Program) -> Vec<u64> {
    let mut writes = vec![0; program.vocabulary.ids().len()];
    let mut pending = vec![(&program.body, 0)];
    while let Some((block, depth)) = pending.pop() {
        for statement in block {
            let is_loop = matches!(statement.action, Action::Do { .. });
            pending.extend(statement.blocks().map(|block| (block, depth + u64::from(is_loop))));
            if let Action::Revise(revision) = &statement.action {
                writes[revision.terms().0.head.index()] += depth * depth;
            }
        }
    }
    writes
}
