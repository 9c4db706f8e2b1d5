//! Takes in a term structure that comes with its inverses. With those, the first step of Lemma 6
//! needs no search: one depth-first walk down the term copies it into the store.

use super::store::{OnBirth, Store};
use crate::builder::{Builder, defined};
use crate::outline::Single;
use crate::source_map::PhaseKind;
use itertools::Itertools;
use prstv_algebra::ConstructorId;
use prstv_stv::{Id, Inverses, Port, Term, quote};

/// Sets `target` to the store's copy of the term at `port`, and deletes the port's structure.
///
/// A pass either goes down to an argument that has no copy yet, or copies its node and goes back
/// up. Going down removes the entry that made the argument, and going up removes the node's first
/// inverse. So every pass contracts the variant, and each node takes two passes.
pub fn walk_down(
    stv: &mut Builder,
    (store, on_birth): (&mut Store<'_>, OnBirth),
    port: &Port,
    inverses: &Inverses,
    target: &Term,
) {
    let [node, below, whole] = [Single::Here, Single::Below, Single::Copy].map(|it| stv.helper(it));
    let [copy, parent, before] =
        [Single::CopyOf, Single::Parent, Single::Before].map(|it| stv.helper(it));
    let last = stv.helper(Single::Last);
    let (constants, others): (Vec<(ConstructorId, Id)>, Vec<_>) =
        port.constructors.iter().partition(|(head, _)| inverses[head].is_empty());
    let arguments = |head: ConstructorId| inverses[&head].iter().map(|inverse| inverse.of(node));
    let name = quote(stv.name(port.root));
    stv.phase(
        PhaseKind::Duplicate,
        &format!(
            "Duplicate {name} into the store. Each pass follows an inverse down to an argument \
             that has no copy yet, or else copies its node and goes back up."
        ),
    );
    for &(constant, id) in &constants {
        let own = store.constant(stv, constant);
        stv.extend(copy.of(id), own);
    }
    stv.new_line();
    stv.contract(last);
    stv.assign(node, port.root);
    let variant = others.iter().flat_map(|&(head, id)| [id, inverses[&head][0]]).collect_vec();
    stv.repeat(!defined(copy.of(port.root)), &variant, |stv| {
        stv.contract(below);
        let case = |&(head, _): &(ConstructorId, Id)| {
            let go_down = |argument: Term| {
                (!defined(copy.of(&argument)), stv.block(|stv| stv.assign(below, argument)))
            };
            let descents = arguments(head).map(go_down).collect();
            let copy_node = stv.block(|stv| {
                let copies = arguments(head).map(|argument| copy.of(argument)).collect_vec();
                store.build(stv, &copy.of(node), head, &copies, on_birth);
                stv.contract(inverses[&head][0].of(node));
            });
            (defined(inverses[&head][0].of(node)), stv.block(|stv| stv.cases(descents, copy_node)))
        };
        let cases = others.iter().map(case).collect();
        stv.exhaustive_cases(cases);
        let down = stv.block(|stv| {
            stv.extend(parent.of(below), node);
            stv.assign(node, below);
            stv.new_line();
            others.iter().for_each(|&(head, id)| stv.contract(id.of_all(arguments(head))));
        });
        let up = stv.block(|stv| {
            stv.extend(before.of(node), last);
            stv.assign(last, node);
            stv.assign(node, parent.of(node));
        });
        stv.branch(defined(below), down, up);
    });
    // The target may be the root token itself, which the deletion would make undefined.
    stv.assign(whole, copy.of(port.root));
    constants.iter().for_each(|&(_, id)| stv.delete(id));
    stv.delete_list(last, before);
    stv.assign(target, whole);
}

#[cfg(test)]
mod tests {
    use crate::testing::Example;
    use crate::{InputForm, Options};

    #[test]
    fn a_list_with_inverses_is_copied_in_one_loop_and_deleted_in_another() {
        let options = Options { inputs: Some(InputForm::WithInverses), ..Options::default() };
        let listing = Example::new("f : List -> List\nf(x) = x").listing_with(options);
        let loops: Vec<&str> = listing.lines().filter(|line| line.contains("do [")).collect();
        insta::assert_snapshot!(loops.join("\n"), @"
        do [¬!copy.of(x)] [x.s, x.s.inv1, x.cons, x.cons.inv1] {
        do [!last] [before] { passed := last;  last := before(last);  before(passed) ↑;  passed ⇑ };
        do [!newest] [older] {
        ");
    }
}
