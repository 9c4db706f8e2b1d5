//! Probing for what a user's program has left takes nᵏ steps. So its caller notes each tuple at which
//! a constructor of the output is extended, and afterwards knows every entry without a search.

use crate::builder::{Builder, all, defined, holds};
use crate::outline::Single;
use crate::source_map::Role;
use itertools::Itertools;
use prstv_stv::{Action, Block, Guard, Id, Kind, Port, Revision, Term};

/// A list of tuples for each constructor that has arguments. Its cells are nodes of their own. A
/// tuple is noted without its value, so later revisions cannot make a note wrong, only idle.
pub struct Journal {
    lists: Vec<List>,
    constants: Vec<Id>,
    /// From a cell to the nodes of its tuple; and later from a node to the arguments of its entry.
    parts: Vec<Id>,
    earlier: Id,
    cell: Id,
}

struct List {
    constructor: Id,
    arity: usize,
    latest: Id,
    /// Holds of the tuples in the list, so that none is there twice.
    noted: Id,
}

/// What a journal tells of the nodes that are values of entries.
pub struct Entries<'a> {
    /// The arguments of such an entry.
    pub parts: &'a [Id],
    /// Two sets that each hold all these nodes, for a walk to consume on its way down and up.
    pub unseen: Id,
    pub unfinished: Id,
    /// The values of several entries.
    pub repeated: Id,
}

impl Journal {
    pub fn new(stv: &mut Builder, output: &Port) -> Journal {
        let (mut lists, mut constants) = (Vec::new(), Vec::new());
        for &(_, constructor) in &output.constructors {
            let (name, arity) =
                (stv.name(constructor).to_owned(), stv.program.vocabulary[constructor].arity);
            if arity == 0 {
                constants.push(constructor);
                continue;
            }
            let latest = stv.token(&format!("{name}.notes"), Role::Link);
            let noted = stv.fresh(&format!("{name}.Noted"), Kind::Relation, arity, Role::Link);
            lists.push(List { constructor, arity, latest, noted });
        }
        let widest = lists.iter().map(|list| list.arity).max().unwrap_or(0);
        let parts = (1..=widest).map(|at| stv.pointer(&format!("part{at}"), Role::Link)).collect();
        let (earlier, cell) =
            (stv.pointer("note.before", Role::Link), stv.token("note", Role::Link));
        Journal { lists, constants, parts, earlier, cell }
    }

    /// The same code, with a note before each revision that may extend a constructor. It comes
    /// before, since the revision may change what its own arguments denote.
    pub fn note_extensions(&self, stv: &mut Builder, block: Block) -> Block {
        stv.block(|stv| {
            for mut statement in block {
                for inner in statement.blocks_mut() {
                    *inner = self.note_extensions(stv, std::mem::take(inner));
                }
                if let Action::Revise(revision) = &statement.action
                    && let Some(id) = revision.extends()
                    && let Some(list) = self.lists.iter().find(|list| list.constructor == id)
                {
                    self.note(stv, list, &revision.terms().0.arguments);
                    statement.joined = false;
                }
                stv.append(vec![statement]);
            }
        })
    }

    fn note(&self, stv: &mut Builder, list: &List, tuple: &[Term]) {
        let noted = list.noted.of_all(tuple.iter().cloned());
        let is_new = all(tuple.iter().map(defined).chain([!Guard::Holds(noted.clone())]));
        stv.when(is_new, |stv| {
            stv.revise(Revision::ExtendRelation(noted));
            stv.incept(self.cell);
            for (part, node) in self.parts.iter().zip(tuple) {
                stv.extend(part.of(self.cell), node);
            }
            stv.new_line();
            stv.extend(self.earlier.of(self.cell), list.latest);
            stv.assign(list.latest, self.cell);
            stv.contract(self.cell);
        });
    }

    /// Looks up each noted tuple, and deletes the lists.
    pub fn read(&self, stv: &mut Builder) -> Entries<'_> {
        let [unseen, unfinished, repeated] =
            ["Unseen", "Unfinished", "Repeated"].map(|name| stv.set(name, Role::Link));
        let found = |stv: &mut Builder, node: Id| {
            stv.when(holds(unseen, node), |stv| stv.mark(repeated, node));
            stv.mark(unseen, node);
            stv.mark(unfinished, node);
        };
        self.constants.iter().for_each(|&constant| found(stv, constant));
        let node = stv.helper(Single::Here);
        for &List { constructor, arity, latest, .. } in &self.lists {
            let tuple = self.parts[..arity].iter().map(|part| part.of(latest)).collect_vec();
            stv.repeat(defined(latest), &[self.earlier], |stv| {
                stv.assign(node, constructor.of_all(tuple.iter().cloned()));
                found(stv, node);
                for (part, argument) in self.parts.iter().zip(&tuple) {
                    stv.extend(part.of(node), argument);
                }
                stv.new_line();
                stv.assign(self.cell, latest);
                stv.assign(latest, self.earlier.of(self.cell));
                stv.contract(self.earlier.of(self.cell));
                stv.delete(self.cell);
            });
        }
        Entries { parts: &self.parts, unseen, unfinished, repeated }
    }
}
