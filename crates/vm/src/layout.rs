//! Where each identifier's entries are kept.

use prstv_stv::{Action, Id, Kind, Program, Term};
use std::cmp::Reverse;

pub type Register = u32;

/// A deletion scans at most this many tokens. The others are indexed by the node that they hold.
const MAX_SCANNED_TOKENS: usize = 256;
/// This many unary relations, the busiest, are bits of each node. The others are tables.
pub const SETS: u32 = u64::BITS;
/// This many pointers, the busiest, are arrays. Each costs memory for every node, and a deletion
/// looks into a share of them.
const MAX_POINTERS: usize = 512;

/// How one identifier's entries are kept.
#[derive(Clone, Copy, Debug)]
pub enum Storage {
    Token(Register),
    Pointer(u32),
    /// A unary relation, as a bit.
    Set(u32),
    Table(u32),
}

pub struct Layout {
    /// By identifier.
    pub storage: Vec<Storage>,
    /// The registers below this are tokens that a deletion scans.
    pub scanned_tokens: u32,
    /// The registers below this are tokens. The one at it is never defined; then come temporaries.
    pub tokens: u32,
    pub registers: u32,
    pub pointers: u32,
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
        let Activity { writes, deepest } = Activity::of(program);
        let mut tokens = having(Kind::Function, 0);
        tokens.sort_by_key(|id| Reverse(writes[id.index()]));
        let busy = tokens.iter().take_while(|id| writes[id.index()] > 0).count();
        let scanned = busy.clamp(16, MAX_SCANNED_TOKENS).min(tokens.len());
        let (mut pointers, mut sets) = (having(Kind::Function, 1), having(Kind::Relation, 1));
        let mut tables = Vec::new();
        for (unary, most) in [(&mut pointers, MAX_POINTERS), (&mut sets, SETS as usize)] {
            unary.sort_by_key(|id| Reverse(deepest[id.index()]));
            tables.extend(unary.drain(unary.len().min(most)..));
        }
        tables.extend(vocabulary.ids().filter(|&id| vocabulary[id].arity > 1));

        let mut storage = vec![Storage::Token(0); vocabulary.ids().len()];
        let mut number = |ids: &[Id], kind: fn(u32) -> Storage| {
            (0..).zip(ids).for_each(|(at, id)| storage[id.index()] = kind(at));
        };
        number(&tokens, Storage::Token);
        number(&pointers, Storage::Pointer);
        number(&sets, Storage::Set);
        number(&tables, Storage::Table);
        Layout {
            storage,
            scanned_tokens: scanned as u32,
            tokens: tokens.len() as u32,
            registers: tokens.len() as u32 + 1,
            pointers: pointers.len() as u32,
            tables: tables.iter().map(|&id| (vocabulary[id].arity, vocabulary[id].kind)).collect(),
        }
    }

    /// The counter of an identifier's contractions. A set's has the set's own number; a token has
    /// none.
    pub fn counter(&self, id: Id) -> Option<u32> {
        match self.storage[id.index()] {
            Storage::Token(_) => None,
            Storage::Set(set) => Some(set),
            Storage::Pointer(pointer) => Some(SETS + pointer),
            Storage::Table(table) => Some(SETS + self.pointers + table),
        }
    }

    pub fn counters(&self) -> u32 {
        SETS + self.pointers + self.tables.len() as u32
    }
}

/// Estimates of how busy each identifier is.
struct Activity {
    /// Its revisions, where those in deeper loops count for more.
    writes: Vec<u64>,
    /// The depth of the deepest loop that names it.
    deepest: Vec<u64>,
}

impl Activity {
    fn of(program: &Program) -> Activity {
        let none = vec![0; program.vocabulary.ids().len()];
        let (mut writes, mut deepest) = (none.clone(), none);
        let mut pending = vec![(&program.body, 0)];
        while let Some((block, depth)) = pending.pop() {
            let mut note = |term: &Term| {
                term.visit(&mut |id| deepest[id.index()] = deepest[id.index()].max(depth));
            };
            for statement in block {
                let is_loop = matches!(statement.action, Action::Do { .. });
                pending.extend(statement.blocks().map(|block| (block, depth + u64::from(is_loop))));
                match &statement.action {
                    Action::Revise(revision) => {
                        note(revision.terms().0);
                        if let Some(value) = revision.terms().1 {
                            note(value);
                        }
                        writes[revision.terms().0.head.index()] += depth * depth;
                    }
                    Action::If { guard, .. } | Action::Do { guard, .. } => {
                        guard.visit_terms(&mut note)
                    }
                    Action::Comment(_) | Action::BlankLine => {}
                }
            }
        }
        Activity { writes, deepest }
    }
}
