//! The usual ways to measure terms. Numbers are their own size, and a tuple has those of its parts.

use crate::ranking::witness::{Meaning, Norm, Rule, Sizes};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId};

const MOST_TUPLE_NORMS: usize = 4;
const LAST_TAG: usize = 5;

/// Which fields count towards the size of a recursive term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counted {
    /// The last field that leads back to the term's sort: a list's length.
    Spine,
    /// Every such field: a tree's nodes.
    Branches,
    /// Labels too.
    Everything,
}

pub fn sizes(algebra: &Algebra, counted: Counted) -> Sizes {
    let mut graph = DiGraph::<(), ()>::new();
    algebra.sorts().for_each(|_| _ = graph.add_node(()));
    for constructor in algebra.constructors().map(|id| &algebra[id]) {
        graph.extend_with_edges(
            constructor.fields.iter().map(|field| (constructor.sort.0, field.0)),
        );
    }
    let mut sizes = Sizes::default();
    for nodes in kosaraju_scc(&graph) {
        let group: Vec<SortId> = nodes.iter().map(|node| SortId(node.index() as u32)).collect();
        if nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]) {
            add_recursive(algebra, &group, counted, &mut sizes);
        } else {
            sizes.norms.insert(group[0], of_flat_sort(algebra, group[0], &sizes));
        }
    }
    sizes
}

fn add_recursive(algebra: &Algebra, group: &[SortId], counted: Counted, sizes: &mut Sizes) {
    // The rules refer to the norms of the whole group, so those are laid out first.
    for &sort in group {
        // The branches of a rose tree are a list whose elements lead back to the tree.
        let counts_elements = match counted {
            Counted::Spine => false,
            Counted::Branches => group.len() > 1,
            Counted::Everything => true,
        };
        let meaning = match algebra[sort].shape {
            Shape::Numeral { .. } => Meaning::Number,
            Shape::List { .. } | Shape::Word { .. } if !counts_elements => Meaning::Length,
            _ if counted == Counted::Spine && !algebra.is_linear(sort) => Meaning::Spine,
            _ => Meaning::Size,
        };
        let mut norms = vec![Norm { rules: Default::default(), meaning }];
        let constants =
            algebra[sort].constructors.iter().filter(|&&c| algebra[c].fields.is_empty());
        if constants.count() > 1 {
            norms.push(tag(algebra, sort));
        }
        sizes.norms.insert(sort, norms);
    }
    for &sort in group {
        let rule = |&head: &ConstructorId| {
            let fields = &algebra[head].fields;
            let last = fields.iter().rposition(|field| group.contains(field));
            let counts = |at: usize| match counted {
                Counted::Spine => Some(at) == last,
                Counted::Branches => group.contains(&fields[at]),
                Counted::Everything => true,
            };
            let constant = (0..fields.len()).any(counts).into();
            (head, Rule { constant, weights: weights(fields, sizes, counts) })
        };
        let rules = algebra[sort].constructors.iter().map(rule).collect();
        sizes.norms.entry(sort).and_modify(|norms| norms[0].rules = rules);
    }
}

fn of_flat_sort(algebra: &Algebra, sort: SortId, sizes: &Sizes) -> Vec<Norm> {
    let constructors = &algebra[sort].constructors;
    if let [only] = constructors[..] {
        let fields = algebra[only].fields.iter().enumerate();
        let parts =
            fields.flat_map(|(at, &field)| sizes.of(field).iter().map(move |norm| (at, norm)));
        let projection = |(index, (at, norm)): (usize, (usize, &Norm))| {
            let weights = (0..=index).map(|other| (other == index).into()).collect();
            let meaning = Meaning::Field(at, Box::new(norm.meaning.clone()));
            Norm { rules: [(only, Rule { constant: 0, weights })].into(), meaning }
        };
        return parts.enumerate().map(projection).take(MOST_TUPLE_NORMS).collect();
    }
    let sum = |&head: &ConstructorId| {
        (head, Rule { constant: 0, weights: weights(&algebra[head].fields, sizes, |_| true) })
    };
    let contents = Norm { rules: constructors.iter().map(sum).collect(), meaning: Meaning::Size };
    if contents.rules.values().any(|rule| rule.weights.contains(&1)) {
        vec![contents, tag(algebra, sort)]
    } else {
        vec![tag(algebra, sort)]
    }
}

/// 1 for each size of a field that `counts`, unless it is a tag.
fn weights(fields: &[SortId], sizes: &Sizes, counts: impl Fn(usize) -> bool) -> Vec<u32> {
    let mut weights = Vec::new();
    for (at, &field) in fields.iter().enumerate() {
        weights.extend(sizes.of(field).iter().map(|norm| u32::from(counts(at) && !is_tag(norm))));
    }
    weights
}

pub fn is_tag(norm: &Norm) -> bool {
    let mut meaning = &norm.meaning;
    while let Meaning::Field(_, inner) = meaning {
        meaning = inner;
    }
    matches!(meaning, Meaning::Tag { .. })
}

/// Numbers the constructors, constants first. Those after the first few share a number.
fn tag(algebra: &Algebra, sort: SortId) -> Norm {
    let mut constructors = algebra[sort].constructors.clone();
    constructors.sort_by_key(|&head| !algebra[head].fields.is_empty());
    let number = |at: usize| at.min(LAST_TAG) as u32;
    let meaning = Meaning::Tag { last: number(constructors.len().saturating_sub(1)) };
    let rule = |(at, head)| (head, Rule { constant: number(at), weights: Vec::new() });
    Norm { rules: constructors.into_iter().enumerate().map(rule).collect(), meaning }
}
