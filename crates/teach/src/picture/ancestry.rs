//! Which nodes each node is built on. That, and no later entry, decides where it stands.

use crate::run::{Guide, Recording};
use prstv_algebra::SortId;
use prstv_stv::Kind;

#[derive(Clone, Debug, Default)]
pub struct Ancestry {
    /// The first constructor entry that has the node as its value; failing that, the first entry of
    /// a written program's own functions.
    pub entry: Option<usize>,
    pub sort: Option<SortId>,
    /// That entry's arguments. They never lead in a circle.
    pub arguments: Vec<usize>,
}

/// The ancestry of each node, and the `wanted` nodes in an order that has each after its arguments.
pub fn ancestries(
    guide: &Guide<'_>,
    recording: &Recording,
    wanted: &[bool],
) -> (Vec<Ancestry>, Vec<usize>) {
    let program = guide.program;
    let mut all = vec![Ancestry::default(); wanted.len()];
    for by_constructor in [true, false] {
        for (at, entry) in recording.entries.iter().enumerate() {
            let (identifier, role) = (&program.vocabulary[entry.id], guide.role(entry.id));
            let head = role.constructor();
            let Some((&node, arguments)) = entry.nodes.split_last() else { continue };
            let counts = if by_constructor {
                head.is_some()
            } else {
                !role.is_helper() && !arguments.is_empty()
            };
            let is_edge = identifier.kind == Kind::Function || arguments.len() == 1;
            if counts && is_edge && all[node].entry.is_none() {
                let arguments = arguments.iter().copied().filter(|&below| wanted[below]).collect();
                let sort = head.map(|head| program.algebra[head].sort);
                all[node] = Ancestry { entry: Some(at), sort, arguments };
            }
        }
    }
    let order = cut_circles(&mut all, wanted);
    (all, order)
}

fn cut_circles(all: &mut [Ancestry], wanted: &[bool]) -> Vec<usize> {
    let mut users = vec![Vec::new(); all.len()];
    let mut missing: Vec<usize> = all.iter().map(|ancestry| ancestry.arguments.len()).collect();
    let nodes = || (0..wanted.len()).filter(|&node| wanted[node]);
    for node in nodes() {
        all[node].arguments.iter().for_each(|&below| users[below].push(node));
    }
    let mut order: Vec<usize> = nodes().filter(|&node| missing[node] == 0).collect();
    let (mut next, mut stuck) = (0, nodes());
    loop {
        while let Some(&node) = order.get(next) {
            next += 1;
            for &user in &users[node] {
                if missing[user] == 1 {
                    order.push(user);
                }
                missing[user] = missing[user].saturating_sub(1);
            }
        }
        let Some(oldest) = stuck.find(|&node| missing[node] > 0) else { return order };
        (all[oldest].entry, missing[oldest]) = (None, 0);
        all[oldest].arguments.clear();
        order.push(oldest);
    }
}
