//! The names of nodes in a structure file, and which node a row means by one.

use crate::Node;
use prstv_syntax::normalise;
use rustc_hash::FxHashMap;
use serde_json::Value;
use serde_json::value::RawValue;
use std::fmt;

/// A JSON string or number, exactly as its file spells it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NodeName(Box<str>);

impl NodeName {
    /// `None` for any other kind of JSON value.
    pub(super) fn of(raw: &RawValue) -> Option<NodeName> {
        let is_name = raw.get().starts_with(|c: char| matches!(c, '"' | '-' | '0'..='9'));
        is_name.then(|| NodeName(raw.get().into()))
    }

    /// The characters of a string, or the digits of a number. So `1` and `"1"` are the same name.
    pub(super) fn text(&self) -> String {
        serde_json::from_str(&self.0).unwrap_or_else(|_| self.0.to_string())
    }

    /// What it shares with names that look alike: a string normalised as source text is, and a
    /// number rounded as JSON readers do.
    pub(super) fn likeness(&self) -> String {
        match serde_json::from_str(&normalise(&self.0)) {
            Ok(Value::String(text)) => text,
            Ok(number) => number.to_string(),
            Err(_) => self.text(),
        }
    }
}

impl fmt::Display for NodeName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// The nodes that a file lists.
#[derive(Default)]
pub(super) struct NodeList {
    pub names: Vec<NodeName>,
    by_spelling: FxHashMap<NodeName, Node>,
    by_text: FxHashMap<String, Node>,
    /// `None` where several nodes look alike.
    by_likeness: FxHashMap<String, Option<Node>>,
}

impl NodeList {
    /// Whether it is listed already. The names `1.50` and `"1.50"` are two, as only one is 1.5.
    pub fn contains(&self, name: &NodeName) -> bool {
        let is_alike = |&node: &Node| self.names[node as usize].likeness() == name.likeness();
        self.by_spelling.contains_key(name) || self.by_text.get(&name.text()).is_some_and(is_alike)
    }

    /// Nodes must be added in the order of their numbers.
    pub fn add(&mut self, name: NodeName, node: Node) {
        self.by_text.insert(name.text(), node);
        self.by_likeness.entry(name.likeness()).and_modify(|n| *n = None).or_insert(Some(node));
        self.by_spelling.insert(name.clone(), node);
        self.names.push(name);
    }

    pub fn spelled(&self, name: &NodeName) -> Option<Node> {
        self.by_spelling.get(name).copied()
    }

    /// The node that is meant by a name which the list spells in another way.
    pub fn resembling(&self, name: &NodeName) -> Option<Node> {
        let only_one_alike = self.by_likeness.get(&name.likeness()).copied().flatten();
        only_one_alike.or_else(|| self.by_text.get(&name.text()).copied())
    }
}
