//! The term that each node denotes, kept up as a run goes. A node keeps its term when the entry
//! that gave it is contracted: programs consume their inputs, and the reader still needs to know
//! which node was which.

use super::guide::Guide;
use itertools::Itertools;
use prstv_algebra::{ConstructorId, Form, Printer, Shape, SortId, Term, Terms, quote};
use prstv_stv::plain::{Birth, Change, Configuration};
use prstv_stv::{Id, Program};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

/// How many characters of its term a node shows, and how many bytes its tooltip does.
const SHORT: usize = 20;
const FULL: usize = 120;
/// A term higher than this is named by its head alone, since even its start is slow to print.
const HIGHEST_PRINTED: u32 = 200;

/// An identifier with arguments.
type Address = (Id, Vec<Birth>);

struct Denotation {
    sort: SortId,
    term: Term,
    height: u32,
    /// Following these from node to node never leads in a circle.
    address: Address,
}

pub struct Denotations<'a> {
    program: &'a Program,
    /// For each identifier, the constructor that it stands for.
    constructors: Vec<Option<ConstructorId>>,
    terms: Terms,
    known: FxHashMap<Birth, Denotation>,
    /// For each node, the constructor entries that have had it as an argument.
    users: FxHashMap<Birth, Vec<Address>>,
    /// Deleted by the last step, whose sentence may still name it.
    deleted: Option<Birth>,
}

impl<'a> Denotations<'a> {
    pub fn new(guide: &Guide<'a>, start: &Configuration) -> Denotations<'a> {
        let (terms, known, users, deleted) = Default::default();
        let program = guide.program;
        let constructors =
            program.vocabulary.ids().map(|id| guide.role(id).constructor()).collect();
        let mut denotations = Denotations { program, constructors, terms, known, users, deleted };
        for (id, graph) in program.vocabulary.ids().zip(&start.graphs) {
            graph.keys().for_each(|arguments| _ = denotations.add(id, arguments, start));
        }
        denotations
    }

    /// Takes in a step's changes, and gives the nodes that now denote another term.
    pub fn update(&mut self, changes: &[Change], now: &Configuration) -> Vec<Birth> {
        if let Some(node) = self.deleted.take() {
            self.known.remove(&node);
            self.users.remove(&node);
        }
        let mut renamed = Vec::new();
        for change in changes {
            match change {
                Change::EntryAdded(id, arguments, _) => {
                    renamed.extend(self.add(*id, arguments, now))
                }
                Change::NodeRemoved(node) => self.deleted = Some(*node),
                _ => {}
            }
        }
        renamed.into_iter().unique().collect()
    }

    fn add(&mut self, id: Id, arguments: &[Birth], now: &Configuration) -> Vec<Birth> {
        if self.constructors[id.index()].is_none() {
            return Vec::new();
        }
        let address = (id, arguments.to_vec());
        for &argument in arguments.iter().unique() {
            let users = self.users.entry(argument).or_default();
            if users.last() != Some(&address) {
                users.push(address.clone());
            }
        }
        let (mut renamed, mut pending) = (Vec::new(), VecDeque::from([(address, true)]));
        while let Some((address, is_new)) = pending.pop_front() {
            let Some(&node) = now.graphs[address.0.index()].get(&address.1) else { continue };
            let Some(found) = self.denoted_by(address) else { continue };
            let applies = self.known.get(&node).is_none_or(|old| {
                let is_outdated =
                    now.graphs[old.address.0.index()].get(&old.address.1) != Some(&node);
                (old.sort, old.term) != (found.sort, found.term)
                    && (old.address == found.address
                        || (is_new || is_outdated) && !self.lies_below(node, &found.address.1))
            });
            if applies {
                self.known.insert(node, found);
                renamed.push(node);
                let users = self.users.get(&node).into_iter().flatten();
                pending.extend(users.map(|user| (user.clone(), false)));
            }
        }
        renamed
    }

    fn denoted_by(&mut self, address: Address) -> Option<Denotation> {
        let (algebra, head) = (&self.program.algebra, self.constructors[address.0.index()]?);
        let fields = address.1.iter().zip(&algebra[head].fields);
        let below: Vec<&Denotation> = fields
            .map(|(node, &sort)| self.known.get(node).filter(|known| known.sort == sort))
            .collect::<Option<_>>()?;
        let height = below.iter().map(|known| known.height + 1).max().unwrap_or(0);
        let term = self.terms.build(algebra, head, &below.iter().map(|d| d.term).collect_vec());
        Some(Denotation { sort: algebra[head].sort, term, height, address })
    }

    fn lies_below(&self, node: Birth, tops: &[Birth]) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), tops.to_vec());
        while let Some(next) = pending.pop() {
            if seen.insert(next) {
                pending.extend(self.known.get(&next).into_iter().flat_map(|d| &d.address.1));
            }
        }
        seen.contains(&node)
    }

    pub fn term(&self, node: Birth) -> Option<Term> {
        self.known.get(&node).map(|known| known.term)
    }

    pub fn into_terms(self) -> Terms {
        self.terms
    }

    /// The node's term, cut down to fit on a node.
    pub fn short(&self, node: Birth) -> Option<String> {
        self.text(node, |known| self.shortened(known.sort, known.term))
    }

    pub fn full(&self, node: Birth) -> Option<String> {
        self.text(node, |known| self.printed(known.sort, known.term, FULL))
    }

    /// `#4 (2)` for the node that came fifth and denotes 2.
    pub fn name(&self, node: Birth) -> String {
        self.short(node).map_or(format!("#{node}"), |term| format!("#{node} ({term})"))
    }

    fn text(&self, node: Birth, print: impl Fn(&Denotation) -> String) -> Option<String> {
        self.known.get(&node).map(|known| match known.term {
            Term::Node(top) if known.height > HIGHEST_PRINTED => self.head_alone(top),
            _ => print(known),
        })
    }

    fn printed(&self, sort: SortId, term: Term, bytes: usize) -> String {
        Printer::new(&self.program.algebra, &self.terms, Form::Literals).abridged(sort, term, bytes)
    }

    fn head_alone(&self, node: u32) -> String {
        format!("{}(…)", quote(&self.program.algebra[self.terms.node(node).0].name))
    }

    /// Leaves out the longest arguments first, since a tree's own label says most about it.
    fn shortened(&self, sort: SortId, term: Term) -> String {
        let (algebra, length) = (&self.program.algebra, |text: &str| text.chars().count());
        let mut text = self.printed(sort, term, FULL);
        if let (Shape::Tuple | Shape::Other, Term::Node(node)) = (algebra[sort].shape, term) {
            let (head, arguments) = self.terms.node(node);
            let fields = algebra[head].fields.iter().zip(arguments);
            let mut parts = fields.map(|(&s, &t)| self.printed(s, t, FULL)).collect_vec();
            while length(&text) > SHORT
                && let Some(longest) = parts.iter_mut().max_by_key(|part| length(part))
                && length(longest) > 1
            {
                *longest = "…".into();
                text = format!("{}({})", quote(&algebra[head].name), parts.join(", "));
            }
        }
        if length(&text) <= SHORT {
            text
        } else {
            text.chars().take(SHORT - 1).chain(['…']).collect()
        }
    }
}
