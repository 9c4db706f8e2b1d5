//! Closed terms, each distinct one stored once. Equal terms have equal handles, so comparing or
//! freeing a term needs no recursion.

use crate::{Algebra, ConstructorId, Shape, SortId};
use hashbrown::HashTable;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BinaryHeap;
use std::hash::BuildHasher;

/// A handle into [`Terms`]. A term of a numeral sort is held as its value, never as a chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Term {
    /// A numeral that fits in the handle.
    Small(u32),
    /// A larger numeral.
    Big(u32),
    /// A constructor applied to earlier terms.
    Node(u32),
}

#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// Each node's constructor, and where its arguments end.
    nodes: Vec<(ConstructorId, u32)>,
    arguments: Vec<Term>,
    /// For each node, the first node that was built with it as the newest argument; 0 if there is
    /// none. `build` looks here first, since this memory is likely to be in the cache. Only the
    /// nodes that are not recorded here go into the hash table `index`.
    first_parents: Vec<u32>,
    index: HashTable<u32>,
    big: Vec<BigUint>,
    big_index: FxHashMap<BigUint, u32>,
    /// The memory that `big` takes, as a number of nodes that would take as much.
    big_weight: usize,
}

/// How much a store held at some moment.
#[derive(Clone, Copy)]
pub struct Mark {
    nodes: u32,
    big: u32,
}

impl Mark {
    /// Whether the store already held this term.
    pub fn holds(self, term: Term) -> bool {
        match term {
            Term::Small(_) => true,
            Term::Big(at) => at < self.big,
            Term::Node(node) => node < self.nodes,
        }
    }
}

fn weight_of(numeral: &BigUint) -> usize {
    4 + numeral.bits() as usize / 128
}

fn nodes_among(terms: &[Term]) -> impl Iterator<Item = u32> {
    terms.iter().filter_map(|&term| if let Term::Node(node) = term { Some(node) } else { None })
}

impl Terms {
    /// The memory in use, as a number of nodes. A large numeral counts as several.
    pub fn weight(&self) -> usize {
        self.nodes.len() + self.big_weight
    }

    pub fn mark(&self) -> Mark {
        Mark { nodes: self.nodes.len() as u32, big: self.big.len() as u32 }
    }

    /// Forgets every term that was added since the mark. Their handles must not be used again.
    pub fn forget_since(&mut self, mark: Mark) {
        for numeral in self.big.drain(mark.big as usize..) {
            self.big_weight -= weight_of(&numeral);
            self.big_index.remove(&numeral);
        }
        for node in (mark.nodes..self.nodes.len() as u32).rev() {
            let (head, arguments) = self.node(node);
            let (hash, count) = (FxBuildHasher.hash_one((head, arguments)), arguments.len());
            match nodes_among(arguments).max().map(|newest| newest as usize) {
                Some(newest) if self.first_parents[newest] == node => {
                    self.first_parents[newest] = 0
                }
                _ => {
                    _ = self
                        .index
                        .find_entry(hash, |&other| other == node)
                        .map(|entry| entry.remove())
                }
            }
            self.arguments.truncate(self.arguments.len() - count);
            self.nodes.pop();
            self.first_parents.pop();
        }
    }

    pub fn numeral(&mut self, value: BigUint) -> Term {
        if let Ok(small) = u32::try_from(&value) {
            return Term::Small(small);
        }
        Term::Big(*self.big_index.entry(value).or_insert_with_key(|value| {
            self.big_weight += weight_of(value);
            self.big.push(value.clone());
            self.big.len() as u32 - 1
        }))
    }

    /// The value of each [`Term::Big`].
    pub fn big_numerals(&self) -> &[BigUint] {
        &self.big
    }

    /// The value of a numeral.
    pub fn value(&self, term: Term) -> Option<BigUint> {
        match term {
            Term::Small(value) => Some(value.into()),
            Term::Big(at) => Some(self.big[at as usize].clone()),
            Term::Node(_) => None,
        }
    }

    /// The numeral that is `amount` below `term`, if there is one.
    pub fn subtract(&mut self, term: Term, amount: u32) -> Option<Term> {
        match term {
            Term::Small(value) => value.checked_sub(amount).map(Term::Small),
            _ => Some(self.numeral(self.value(term)? - amount)),
        }
    }

    pub fn build(&mut self, algebra: &Algebra, head: ConstructorId, arguments: &[Term]) -> Term {
        if let Shape::Numeral { .. } = algebra[algebra[head].sort].shape {
            return match *arguments {
                [Term::Small(value)] if value < u32::MAX => Term::Small(value + 1),
                [large] => self.numeral(self.value(large).unwrap_or_default() + 1u32),
                _ => Term::Small(0),
            };
        }
        let newest = nodes_among(arguments).max().map(|node| node as usize);
        match newest.map(|node| (node, self.first_parents[node])) {
            Some((node, 0)) => {
                self.first_parents[node] = self.add(head, arguments);
                Term::Node(self.first_parents[node])
            }
            Some((_, parent)) if self.node(parent) == (head, arguments) => Term::Node(parent),
            _ => Term::Node(self.indexed(head, arguments)),
        }
    }

    fn indexed(&mut self, head: ConstructorId, arguments: &[Term]) -> u32 {
        let hash = FxBuildHasher.hash_one((head, arguments));
        if let Some(&node) = self.index.find(hash, |&node| self.node(node) == (head, arguments)) {
            return node;
        }
        let (node, mut index) = (self.add(head, arguments), std::mem::take(&mut self.index));
        index.insert_unique(hash, node, |&node| FxBuildHasher.hash_one(self.node(node)));
        self.index = index;
        node
    }

    fn add(&mut self, head: ConstructorId, arguments: &[Term]) -> u32 {
        self.arguments.extend_from_slice(arguments);
        self.nodes.push((head, self.arguments.len() as u32));
        self.first_parents.push(0);
        self.nodes.len() as u32 - 1
    }

    /// The constructor and the arguments of a [`Term::Node`].
    pub fn node(&self, node: u32) -> (ConstructorId, &[Term]) {
        let start = node.checked_sub(1).map_or(0, |before| self.nodes[before as usize].1);
        let (head, end) = self.nodes[node as usize];
        (head, &self.arguments[start as usize..end as usize])
    }

    /// The nodes within the `roots`, each after its arguments.
    pub fn nodes_within(&self, roots: &[Term]) -> Vec<u32> {
        // A node is newer than its arguments, and the heap gives the newest first. So all parents
        // of a node are visited before it, and its copies in the heap come out one after another.
        let (mut nodes, mut pending) = (Vec::new(), BinaryHeap::from_iter(nodes_among(roots)));
        while let Some(node) = pending.pop() {
            if nodes.last() != Some(&node) {
                nodes.push(node);
                pending.extend(nodes_among(self.node(node).1));
            }
        }
        nodes.reverse();
        nodes
    }

    /// How many distinct subterms of each sort `term` has. Their sum is the nodes of T(term).
    pub fn census(&self, algebra: &Algebra, sort: SortId, term: Term) -> FxHashMap<SortId, u64> {
        let mut census = FxHashMap::<SortId, u64>::default();
        let mut numerals = vec![(sort, term)];
        for node in self.nodes_within(&[term]) {
            let (head, arguments) = self.node(node);
            *census.entry(algebra[head].sort).or_default() += 1;
            numerals.extend(algebra[head].fields.iter().copied().zip(arguments.iter().copied()));
        }
        for (sort, term) in numerals {
            let chain = match term {
                Term::Small(value) => u64::from(value) + 1,
                Term::Big(_) => 1 << 48,
                Term::Node(_) => continue,
            };
            let longest = census.entry(sort).or_default();
            *longest = chain.max(*longest);
        }
        census
    }

    /// Brings `term` over from another store of the same algebra.
    pub fn copy_from(&mut self, algebra: &Algebra, other: &Terms, term: Term) -> Term {
        let mut copies = FxHashMap::default();
        let copy = |terms: &mut Terms, copies: &FxHashMap<u32, Term>, term: Term| match term {
            Term::Small(_) => term,
            Term::Big(at) => terms.numeral(other.big[at as usize].clone()),
            Term::Node(node) => copies[&node],
        };
        for node in other.nodes_within(&[term]) {
            let (head, arguments) = other.node(node);
            let arguments: Vec<Term> = arguments.iter().map(|&a| copy(self, &copies, a)).collect();
            copies.insert(node, self.build(algebra, head, &arguments));
        }
        copy(self, &copies, term)
    }
}
