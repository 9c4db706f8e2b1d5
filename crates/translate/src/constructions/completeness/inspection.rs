//! Takes in what a user's program has left, by a walk down the entries that its journal gives.
//! Unlike the walk of `descent.rs`, it trusts nothing, and leaves the structure as it is.

use super::journal::Entries;
use super::store::{OnBirth, Store};
use crate::builder::{Builder, all, defined, equal, holds};
use crate::outline::Single;
use crate::source_map::Role;
use itertools::Itertools;
use prstv_algebra::ConstructorId;
use prstv_stv::{Block, Guard, Id, Port, Term};

/// Sets `target` to the store's copy of the term at `port`, or makes it undefined if there is none.
/// A node gets no copy if it has no entry, lies on a cycle, or has an argument of the wrong sort.
///
/// Gives a guard that holds if the walk met the value of several entries. Then `target` says
/// nothing: only entries that some term reaches count, and it takes probing to tell which do.
pub fn inspect(
    stv: &mut Builder,
    (store, on_birth): (&mut Store<'_>, OnBirth),
    port: &Port,
    Entries { parts, unseen, unfinished, repeated }: Entries<'_>,
    target: &Term,
) -> Guard {
    let algebra = store.algebra;
    let [node, below] = [Single::Here, Single::Below].map(|it| stv.helper(it));
    let doubt = stv.token("doubt", Role::Scratch);
    let [copy, parent] = [Single::CopyOf, Single::Parent].map(|it| stv.helper(it));
    stv.new_line();
    stv.contract(doubt);
    stv.assign(node, port.root);
    stv.unmark(unseen, node);
    stv.repeat(defined(node), &[unseen, unfinished], |stv| {
        stv.contract(below);
        let mut cases = vec![(holds(repeated, node), stv.block(|stv| stv.assign(doubt, node)))];
        cases.extend(port.constructors.iter().map(|&(head, id): &(ConstructorId, Id)| {
            let fields = &algebra[head].fields;
            let arguments = parts[..fields.len()].iter().map(|part| part.of(node)).collect_vec();
            let copies = arguments.iter().map(|argument| copy.of(argument)).collect_vec();
            let go_down = |argument: &Term| {
                (holds(unseen, argument), stv.block(|stv| stv.assign(below, argument)))
            };
            let mut steps = arguments.iter().map(go_down).collect_vec();
            let build = stv.block(|stv| store.build(stv, &copy.of(node), head, &copies, on_birth));
            let is_own = equal(id.of_all(arguments), node);
            if fields.is_empty() {
                return (is_own, build);
            }
            let fit = copies.iter().zip(fields).map(|(c, &sort)| store.has_sort(stv, c, sort));
            steps.push((all(fit), build));
            (is_own, stv.block(|stv| stv.cases(steps, Block::new())))
        }));
        stv.cases(cases, Block::new());
        let down = stv.block(|stv| {
            stv.unmark(unseen, below);
            stv.extend(parent.of(below), node);
            stv.assign(node, below);
        });
        let up = stv.block(|stv| {
            stv.unmark(unfinished, node);
            stv.assign(node, parent.of(node));
        });
        stv.branch(defined(below), down, up);
    });
    stv.assign(target, copy.of(port.root));
    let has_sort = store.has_sort(stv, &copy.of(port.root), port.sort);
    stv.when(!has_sort, |stv| stv.contract(target));
    defined(doubt)
}
