//! Finite partial structures, in the form that programs take and give.

use crate::{Id, Vocabulary};
use std::slice::ChunksExact;

/// A node, by its position in [`Structure::births`].
pub type Node = u32;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Structure {
    /// For each node, in rising order, how many nodes came into being before it. The nodes of the
    /// input come first, so this tells which of them remain.
    pub births: Vec<u64>,
    /// For each identifier, its entries one after another: the arguments, then a function's value.
    pub entries: Vec<Vec<Node>>,
}

impl Structure {
    pub fn empty(vocabulary: &Vocabulary) -> Structure {
        Structure { births: Vec::new(), entries: vec![Vec::new(); vocabulary.ids().len()] }
    }

    pub fn node_count(&self) -> usize {
        self.births.len()
    }

    pub fn add_node(&mut self) -> Node {
        self.births.push(self.births.len() as u64);
        self.births.len() as Node - 1
    }

    pub fn rows(&self, vocabulary: &Vocabulary, id: Id) -> ChunksExact<'_, Node> {
        self.entries[id.index()].chunks_exact(vocabulary[id].width())
    }

    pub fn token(&self, id: Id) -> Option<Node> {
        self.entries[id.index()].first().copied()
    }

    /// The paper's size: the entries of positive arity.
    pub fn size(&self, vocabulary: &Vocabulary) -> u64 {
        let counted = vocabulary.ids().filter(|&id| vocabulary[id].arity > 0);
        counted.map(|id| self.rows(vocabulary, id).len() as u64).sum()
    }

    /// The same structure with its entries in order, so that equal ones compare equal.
    pub fn sorted(mut self, vocabulary: &Vocabulary) -> Structure {
        for id in vocabulary.ids() {
            let mut rows: Vec<&[Node]> = self.rows(vocabulary, id).collect();
            rows.sort_unstable();
            self.entries[id.index()] = rows.concat();
        }
        self
    }
}
