//! Sorts and constructors.

use crate::quote;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::ops::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SortId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstructorId(pub u32);

#[derive(Clone, Debug, PartialEq)]
pub struct Sort {
    /// As the user writes it: `Nat`, `List(Nat)` or `(Nat, Bool)`.
    pub name: String,
    pub family: Family,
    pub constructors: Vec<ConstructorId>,
    pub shape: Shape,
}

/// Where a sort comes from. The sorts of one family have constructors of the same names.
#[derive(Clone, Debug, PartialEq)]
pub enum Family {
    /// It is declared by itself, so its name is one word.
    Single,
    /// It is an instance of the sort with parameters that has this name.
    Instance(String),
    Tuple,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Constructor {
    pub name: String,
    pub sort: SortId,
    pub fields: Vec<SortId>,
}

/// The form of a sort's constructors, which decides the literals that its terms can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Numeral {
        zero: ConstructorId,
        successor: ConstructorId,
    },
    List {
        nil: ConstructorId,
        cons: ConstructorId,
    },
    /// One constant, and unary constructors whose names are single letters.
    Word {
        empty: ConstructorId,
    },
    /// One constructor, which is written as brackets alone.
    Tuple,
    Other,
}

/// Where a term's reader takes some digits for a name, and not for a numeral.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shadow {
    /// Only where they are the whole term, so that nothing fixes their sort.
    Outermost,
    Everywhere,
}

/// A many-sorted free algebra.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Algebra {
    sorts: Vec<Sort>,
    constructors: Vec<Constructor>,
    sort_names: FxHashMap<String, SortId>,
    constructor_names: FxHashMap<String, ConstructorId>,
    shadows: FxHashMap<String, Shadow>,
}

impl Algebra {
    /// Adds a sort without constructors, so that sorts can mention each other.
    pub fn declare(&mut self, name: &str) -> SortId {
        self.declare_in(Family::Single, name)
    }

    /// A name that several sorts or constructors have leads to the first of them.
    pub fn declare_in(&mut self, family: Family, name: &str) -> SortId {
        let (id, constructors) = (SortId(self.sorts.len() as u32), Vec::new());
        self.sorts.push(Sort { name: name.into(), family, constructors, shape: Shape::Other });
        self.sort_names.entry(name.into()).or_insert(id);
        id
    }

    /// Gives a declared sort all of its constructors.
    pub fn define(&mut self, sort: SortId, constructors: Vec<(String, Vec<SortId>)>) {
        for (name, fields) in constructors {
            let id = ConstructorId(self.constructors.len() as u32);
            self.constructor_names.entry(name.clone()).or_insert(id);
            self.constructors.push(Constructor { name, sort, fields });
            self.sorts[sort.0 as usize].constructors.push(id);
        }
        self.sorts[sort.0 as usize].shape = self.find_shape(sort);
    }

    fn find_shape(&self, sort: SortId) -> Shape {
        let (constants, others): (Vec<ConstructorId>, Vec<ConstructorId>) =
            self[sort].constructors.iter().partition(|&&c| self[c].fields.is_empty());
        let is_letter = |&c: &ConstructorId| self[c].fields == [sort] && self.letter(c).is_some();
        match (&constants[..], &others[..]) {
            _ if self[sort].family == Family::Tuple => Shape::Tuple,
            (&[zero], &[successor]) if self[successor].fields == [sort] => {
                Shape::Numeral { zero, successor }
            }
            (&[nil], &[cons]) => match self[cons].fields[..] {
                [element, rest] if element != sort && rest == sort => Shape::List { nil, cons },
                _ => Shape::Other,
            },
            (&[empty], [_, _, ..]) if others.iter().all(is_letter) => Shape::Word { empty },
            _ => Shape::Other,
        }
    }

    pub fn is_numeral(&self, sort: SortId) -> bool {
        matches!(self[sort].shape, Shape::Numeral { .. })
    }

    /// Records that these digits are also a name, so that no number is printed as them.
    pub fn shadow_numeral(&mut self, digits: &str, shadow: Shadow) {
        self.shadows.insert(digits.into(), shadow);
    }

    pub fn shadow_of(&self, digits: &str) -> Option<Shadow> {
        self.shadows.get(digits).copied()
    }

    /// Whether the sort starts from a constant such as `1`. Its numerals, which count successors,
    /// are then not the numbers that the file means.
    pub fn counts_from_other_than_zero(&self, sort: SortId) -> bool {
        let Shape::Numeral { zero, .. } = self[sort].shape else { return false };
        self[zero].name != "0" && self[zero].name.bytes().all(|byte| byte.is_ascii_digit())
    }

    /// The name of a numeral sort's constant, if that is the name of another number than zero.
    pub fn misleading_start(&self, sort: SortId) -> Option<&str> {
        let Shape::Numeral { zero, .. } = self[sort].shape else { return None };
        let name = self[zero].name.as_str();
        let is_one = ["one", "d1", "n1", "eins", "uno", "un"]
            .contains(&name.to_lowercase().as_str())
            || name == "I";
        (is_one || self.counts_from_other_than_zero(sort)).then_some(name)
    }

    /// Whether terms of the sort grow in one direction only, as numbers, words and lists do.
    pub fn is_linear(&self, sort: SortId) -> bool {
        let own_places =
            |head: ConstructorId| self[head].fields.iter().filter(|&&f| f == sort).count();
        self[sort].constructors.iter().all(|&head| own_places(head) <= 1)
    }

    /// Whether every term of the sort is a single chain of constructors, as numbers and words are.
    pub fn is_chain(&self, sort: SortId) -> bool {
        self.constructors_within(sort).into_iter().all(|head| self[head].fields.len() <= 1)
    }

    /// The character that stands for `constructor` in a string, if there is one.
    pub fn letter(&self, constructor: ConstructorId) -> Option<char> {
        let letter: char = self[constructor].name.parse().ok()?;
        if matches!(letter, '"' | '“' | '”') { None } else { Some(letter) }
    }

    pub fn sorts(&self) -> impl Iterator<Item = SortId> + use<> {
        (0..self.sorts.len() as u32).map(SortId)
    }

    pub fn constructors(&self) -> impl Iterator<Item = ConstructorId> + use<> {
        (0..self.constructors.len() as u32).map(ConstructorId)
    }

    pub fn sort_named(&self, name: &str) -> Option<SortId> {
        self.sort_names.get(name).copied()
    }

    pub fn constructor_named(&self, name: &str) -> Option<ConstructorId> {
        self.constructor_names.get(name).copied()
    }

    /// The constructor of this name among those of `sort`.
    pub fn constructor_of(&self, sort: SortId, name: &str) -> Option<ConstructorId> {
        let first = self.constructor_named(name)?;
        if self[first].sort == sort {
            return Some(first);
        }
        self[sort].constructors.iter().copied().find(|&own| self[own].name == name)
    }

    /// The sort as a signature names it.
    pub fn sort_text(&self, sort: SortId) -> String {
        match &self[sort] {
            Sort { name, family: Family::Single, .. } => quote(name),
            Sort { name, .. } => name.clone(),
        }
    }

    /// The constructors `true` and `false`, or `True` and `False`, if they are all that `sort` has.
    pub fn truth_values(&self, sort: SortId) -> Option<(ConstructorId, ConstructorId)> {
        if self[sort].constructors.len() != 2 {
            return None;
        }
        let constant =
            |name| self.constructor_of(sort, name).filter(|&c| self[c].fields.is_empty());
        let pair = |yes, no| Some((constant(yes)?, constant(no)?));
        pair("true", "false").or_else(|| pair("True", "False"))
    }

    /// The same algebra under other names, with every sort a family of its own.
    pub(crate) fn renamed(&self, sorts: Vec<String>, constructors: Vec<String>) -> Algebra {
        let mut renamed = self.clone();
        renamed.sort_names = sorts.iter().cloned().zip(self.sorts()).collect();
        renamed.constructor_names = constructors.iter().cloned().zip(self.constructors()).collect();
        for (sort, name) in renamed.sorts.iter_mut().zip(sorts) {
            (sort.name, sort.family) = (name, Family::Single);
        }
        for (constructor, name) in renamed.constructors.iter_mut().zip(constructors) {
            constructor.name = name;
        }
        renamed
    }

    /// Whether each sort and each constructor has a name of its own, which is one word.
    pub(crate) fn has_distinct_names(&self) -> bool {
        self.sort_names.len() == self.sorts.len()
            && self.constructor_names.len() == self.constructors.len()
            && self.sorts.iter().all(|sort| sort.family == Family::Single)
    }

    fn field_sorts(&self, sort: SortId) -> impl Iterator<Item = SortId> {
        self[sort].constructors.iter().flat_map(|&c| self[c].fields.iter().copied())
    }

    /// The sorts that terms of the `roots` can hold, in the order of their declaration.
    pub fn sorts_within(&self, roots: impl IntoIterator<Item = SortId>) -> Vec<SortId> {
        let mut pending: Vec<SortId> = roots.into_iter().collect();
        let mut found = FxHashSet::default();
        while let Some(sort) = pending.pop() {
            if found.insert(sort) {
                pending.extend(self.field_sorts(sort));
            }
        }
        let mut sorts: Vec<SortId> = found.into_iter().collect();
        sorts.sort();
        sorts
    }

    /// The constructors that a term of `sort` can hold.
    pub fn constructors_within(&self, sort: SortId) -> Vec<ConstructorId> {
        let sorts = self.sorts_within([sort]);
        sorts.into_iter().flat_map(|sort| self[sort].constructors.iter().copied()).collect()
    }

    /// The sorts that a term of `root` can hold, grouped so that mutually recursive sorts are
    /// together. Each group comes after the groups whose terms it can hold.
    pub fn strata(&self, root: SortId) -> Vec<Vec<SortId>> {
        let sorts = self.sorts_within([root]);
        let mut graph = DiGraph::<SortId, ()>::new();
        let nodes: FxHashMap<SortId, NodeIndex> =
            sorts.iter().map(|&sort| (sort, graph.add_node(sort))).collect();
        for &sort in &sorts {
            for field in self.field_sorts(sort) {
                graph.add_edge(nodes[&sort], nodes[&field], ());
            }
        }
        let sorts_of = |mut group: Vec<NodeIndex>| {
            group.sort();
            group.into_iter().map(|node| graph[node]).collect()
        };
        kosaraju_scc(&graph).into_iter().map(sorts_of).collect()
    }

    /// For each sort, the head of one of its lowest terms; `None` if it has no term at all.
    pub fn lowest_constructors(&self) -> Vec<Option<ConstructorId>> {
        let mut missing: Vec<usize> = self.constructors.iter().map(|c| c.fields.len()).collect();
        let mut users = vec![Vec::new(); self.sorts.len()];
        for id in self.constructors() {
            self[id].fields.iter().for_each(|field| users[field.0 as usize].push(id));
        }
        let mut lowest = vec![None; self.sorts.len()];
        let mut ready: VecDeque<ConstructorId> =
            self.constructors().filter(|c| missing[c.0 as usize] == 0).collect();
        while let Some(constructor) = ready.pop_front() {
            let sort = self[constructor].sort.0 as usize;
            lowest[sort].get_or_insert(constructor);
            for user in std::mem::take(&mut users[sort]) {
                missing[user.0 as usize] -= 1;
                if missing[user.0 as usize] == 0 {
                    ready.push_back(user);
                }
            }
        }
        lowest
    }

    /// Pairs the constructors within `sort` with those of the same names within a sort of another
    /// algebra. Fails with the first two sorts that differ.
    pub fn correspondence(
        &self,
        sort: SortId,
        other: &Algebra,
        other_sort: SortId,
    ) -> Result<Vec<(ConstructorId, ConstructorId)>, (SortId, SortId)> {
        let (mut pairs, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![(sort, other_sort)];
        while let Some(sorts @ (ours, theirs)) = pending.pop() {
            if !seen.insert(sorts) {
                continue;
            }
            if self[ours].constructors.len() != other[theirs].constructors.len() {
                return Err(sorts);
            }
            for &constructor in &self[ours].constructors {
                let Constructor { name, fields, .. } = &self[constructor];
                let twin = other[theirs].constructors.iter().copied().find(|&twin| {
                    other[twin].name == *name && other[twin].fields.len() == fields.len()
                });
                let twin = twin.ok_or(sorts)?;
                pairs.push((constructor, twin));
                pending.extend(fields.iter().copied().zip(other[twin].fields.iter().copied()));
            }
        }
        Ok(pairs)
    }

    /// `data Nat = z | s(Nat)`, with names spelled by `spell`.
    pub fn declaration(&self, sort: SortId, spell: impl Fn(&str) -> String) -> String {
        let alternative = |&constructor: &ConstructorId| {
            let Constructor { name, fields, .. } = &self[constructor];
            let fields: Vec<String> = fields.iter().map(|&f| spell(&self[f].name)).collect();
            if fields.is_empty() {
                spell(name)
            } else {
                format!("{}({})", spell(name), fields.join(", "))
            }
        };
        let alternatives: Vec<String> = self[sort].constructors.iter().map(alternative).collect();
        format!("data {} = {}", spell(&self[sort].name), alternatives.join(" | "))
    }
}

impl Index<SortId> for Algebra {
    type Output = Sort;
    fn index(&self, id: SortId) -> &Sort {
        &self.sorts[id.0 as usize]
    }
}

impl Index<ConstructorId> for Algebra {
    type Output = Constructor;
    fn index(&self, id: ConstructorId) -> &Constructor {
        &self.constructors[id.0 as usize]
    }
}
