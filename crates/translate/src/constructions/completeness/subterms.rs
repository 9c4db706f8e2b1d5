//! A monotone enumerator (§5.1) for the subterms of a term in the store. Lemma 6 scans it as its
//! variant, and duplication scans it to copy the term.
//!
//! The store has inverses, so a walk can go down the term and needs no probing. But every loop must
//! consume something, and the term has to stay. So each node is born with marks: listing a node
//! removes them, and the scan puts them back.

use super::store::{Birthmarks, Store};
use crate::builder::{Builder, any, defined, holds};
use crate::ir::{Descent, RoutineId, Unit};
use crate::outline::Single;
use crate::source_map::Role;
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, SortId};
use prstv_stv::{Block, Id, Term};
use std::rc::Rc;

pub struct Walk {
    /// The arguments that it goes down to.
    pub descent: Rc<Descent>,
    /// How deep other scans nest within its scan. Those walk over the same nodes meanwhile, so each
    /// rank has marks of its own.
    pub rank: usize,
}

/// Where a list of subterms is kept.
#[derive(Clone, Copy)]
pub struct SubtermList {
    pub cursor: Id,
    pub next: Id,
}

impl Walk {
    /// A walk over all subterms of a term of `sort`, to copy it. No other walk runs during the copy.
    pub fn over_all(algebra: &Algebra, sort: SortId) -> Walk {
        let arguments = |c: ConstructorId| (0..algebra[c].fields.len()).map(move |at| (c, at));
        let descent = algebra.constructors_within(sort).into_iter().flat_map(arguments).collect();
        Walk { descent: Rc::new(descent), rank: 0 }
    }

    /// The walks that duplicate the arguments of a call.
    pub fn over_arguments(unit: &Unit<'_>, callee: RoutineId) -> impl Iterator<Item = Walk> {
        unit.routines[callee].parameters.iter().map(|&(_, sort)| Walk::over_all(unit.algebra, sort))
    }

    /// Whether it goes down to at most one argument of each node.
    fn is_linear(&self) -> bool {
        self.descent.iter().map(|&(constructor, _)| constructor).all_unique()
    }

    /// The sorts of the subterms that it lists.
    pub fn sorts(&self, algebra: &Algebra) -> Vec<SortId> {
        let ends = |&(c, at): &(ConstructorId, usize)| [algebra[c].sort, algebra[c].fields[at]];
        self.descent.iter().flat_map(ends).unique().collect()
    }

    pub fn marks(&self, stv: &mut Builder) -> Vec<Id> {
        let names = if self.is_linear() { &["Unlisted"][..] } else { &["Unlisted", "Unseen"] };
        names
            .iter()
            .map(|name| stv.set(&format!("{name}{}", self.rank), Role::Enumerator))
            .collect()
    }

    /// Adds the marks that this walk consumes to those that the store gives new nodes.
    pub fn add_birthmarks(&self, stv: &mut Builder, algebra: &Algebra, all: &mut Birthmarks) {
        let constructors = if self.is_linear() {
            self.descent.iter().map(|&(constructor, _)| constructor).collect_vec()
        } else {
            let sorts = self.sorts(algebra).into_iter();
            sorts.flat_map(|sort| algebra[sort].constructors.iter().copied()).collect()
        };
        for (mark, constructor) in self.marks(stv).into_iter().cartesian_product(constructors) {
            let marks = all.entry(constructor).or_default();
            if !marks.contains(&mark) {
                marks.push(mark);
            }
        }
    }

    /// Lists the subterms of `root`, each after its own subterms, and leaves the cursor on the
    /// first.
    pub fn list(&self, stv: &mut Builder, store: &Store<'_>, root: &Term, list: SubtermList) {
        let child = |&(constructor, at): &_| store.inverse(stv, constructor, at).of(list.cursor);
        let children = self.descent.iter().map(child).collect_vec();
        let marks = self.marks(stv);
        stv.assign(list.cursor, root);
        match marks[..] {
            [unlisted, unseen] => list_depth_first(stv, &children, unlisted, unseen, list),
            _ => list_chain(stv, &children, marks[0], list),
        }
    }

    /// Runs `body` with the cursor on each listed subterm. The list is the variant.
    pub fn scan(&self, stv: &mut Builder, list: SubtermList, body: Block) {
        let marks = self.marks(stv);
        let body = stv.block(|stv| {
            marks.iter().for_each(|&mark| stv.mark(mark, list.cursor));
            stv.append(body);
        });
        stv.consume_list(list.cursor, list.next, body);
    }
}

/// Goes down to the bottom, and links each node to the one above it. At most one of the `children`
/// is defined at any node.
fn list_chain(stv: &mut Builder, children: &[Term], unlisted: Id, list: SubtermList) {
    let SubtermList { cursor, next } = list;
    stv.repeat(any(children.iter().map(defined)), &[unlisted], |stv| {
        stv.unmark(unlisted, cursor);
        let child = if let [only] = children {
            only.clone()
        } else {
            let child = stv.helper(Single::Below);
            stv.contract(child);
            children.iter().for_each(|candidate| stv.extend(child, candidate));
            stv.new_line();
            child.into()
        };
        stv.extend(next.of(&child), cursor);
        stv.assign(cursor, child);
    });
}

/// Each pass goes down to a child that it has not seen, or else lists its node and goes back up.
/// Either way it removes a mark.
fn list_depth_first(
    stv: &mut Builder,
    children: &[Term],
    unlisted: Id,
    unseen: Id,
    SubtermList { cursor, next }: SubtermList,
) {
    let [first, last] = [Single::Front, Single::Last].map(|it| stv.helper(it));
    let parent = stv.helper(Single::Parent);
    stv.contract(parent.of(cursor));
    stv.contract(first);
    stv.contract(last);
    stv.repeat(defined(cursor), &[unlisted, unseen], |stv| {
        let descend = |child: &Term| {
            let block = stv.block(|stv| {
                stv.assign(parent.of(child), cursor);
                stv.assign(cursor, child);
                stv.unmark(unseen, cursor);
            });
            (holds(unseen, child), block)
        };
        let descents = children.iter().map(descend).collect();
        let append = stv.block(|stv| {
            stv.unmark(unlisted, cursor);
            stv.extend(first, cursor);
            stv.extend(next.of(last), cursor);
            stv.assign(last, cursor);
            stv.assign(cursor, parent.of(cursor));
        });
        stv.cases(descents, append);
    });
    stv.assign(cursor, first);
}
