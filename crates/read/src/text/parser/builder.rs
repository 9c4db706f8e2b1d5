//! Builds the lossless tree from the leaves up, and knows the height of each node.
//!
//! Rowan's own builder shares equal nodes, and hashes each one to its full depth whenever its table
//! grows. That takes quadratic time on a long chain of operators, so only tokens are shared here.

use crate::syntax::{Kind, Pr};
use rowan::{GreenNode, GreenToken, Language, NodeOrToken};
use rustc_hash::FxHashMap;

/// The place where a node will start.
#[derive(Clone, Copy)]
pub struct Checkpoint(usize);

#[derive(Default)]
pub struct Builder<'a> {
    /// The parts that have no parent yet, each with its height.
    parts: Vec<(NodeOrToken<GreenNode, GreenToken>, usize)>,
    tokens: FxHashMap<(Kind, &'a str), GreenToken>,
}

impl<'a> Builder<'a> {
    pub fn token(&mut self, kind: Kind, text: &'a str) {
        let new = || GreenToken::new(Pr::kind_to_raw(kind), text);
        let token = self.tokens.entry((kind, text)).or_insert_with(new).clone();
        self.parts.push((token.into(), 0));
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint(self.parts.len())
    }

    /// Makes a node of everything since `start`, and returns its height.
    pub fn wrap(&mut self, Checkpoint(start): Checkpoint, kind: Kind) -> usize {
        let height = 1 + self.parts[start..].iter().map(|&(_, height)| height).max().unwrap_or(0);
        let children = self.parts.drain(start..).map(|(part, _)| part);
        let node = GreenNode::new(Pr::kind_to_raw(kind), children);
        self.parts.push((node.into(), height));
        height
    }

    pub fn finish(self) -> GreenNode {
        GreenNode::new(Pr::kind_to_raw(Kind::File), self.parts.into_iter().map(|(part, _)| part))
    }
}
