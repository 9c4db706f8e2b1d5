//! The completeness lemma: list the subterms of the recurrence argument, then scan that list as the
//! variant, filling the pointer `r`.

use crate::builder::{Builder, ENUMERATOR, Group, SCRATCH, any, defined, holds};
use crate::coder::Coder;
use crate::lower::{Body, Descent, Recurrence, RoutineId};
use crate::store::Store;
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, SortId};
use prstv_stv::{Block, Id, Term, quote};
use rustc_hash::FxHashSet;

pub const RECURRENCE: Group = "recurrence";

/// A walk over the subterms of a node of the store.
///
/// Listing them consumes marks that every node is born with, and the scan puts those back. A scan
/// can hold walks of lower rank, so each rank has marks of its own.
pub struct Walk<'a> {
    pub descent: &'a Descent,
    pub rank: usize,
}

impl Walk<'_> {
    /// Whether each node has at most one argument to descend to.
    fn is_linear(&self) -> bool {
        self.descent.iter().map(|&(constructor, _)| constructor).all_unique()
    }

    fn sorts(&self, algebra: &Algebra) -> Vec<SortId> {
        let ends =
            |&(c, place): &(ConstructorId, usize)| [algebra[c].sort, algebra[c].fields[place]];
        self.descent.iter().flat_map(ends).unique().collect()
    }

    fn marks(&self, stv: &mut Builder) -> Vec<Id> {
        let names = if self.is_linear() { &["Unlisted"][..] } else { &["Unlisted", "Unseen"] };
        names.iter().map(|name| stv.set(&format!("{name}{}", self.rank), ENUMERATOR)).collect()
    }

    /// Has the store give its nodes the marks that this walk consumes.
    pub fn prepare(&self, stv: &mut Builder, store: &mut Store<'_>) {
        let algebra = store.algebra;
        let constructors = match self.is_linear() {
            true => self.descent.iter().map(|&(constructor, _)| constructor).collect_vec(),
            false => (self.sorts(algebra).iter())
                .flat_map(|&sort| algebra[sort].constructors.iter().copied())
                .collect(),
        };
        for (mark, constructor) in self.marks(stv).into_iter().cartesian_product(constructors) {
            store.mark_all(constructor, mark);
        }
    }

    /// Lists the subterms of `root` along `next`, each after its own, and leaves `cursor` on the
    /// first.
    pub fn list(&self, stv: &mut Builder, store: &Store<'_>, root: &Term, cursor: Id, next: Id) {
        let below = |&(constructor, place): &_| store.inverse(stv, constructor, place).of(cursor);
        let below = self.descent.iter().map(below).collect_vec();
        let marks = self.marks(stv);
        stv.assign(cursor, root);
        let &[unlisted, unseen] = &marks[..] else {
            return list_chain(stv, &below, marks[0], cursor, next);
        };
        let [first, last] = ["first", "last"].map(|name| stv.token(name, ENUMERATOR));
        let parent = stv.pointer("parent", ENUMERATOR);
        stv.contract(parent.of(cursor));
        stv.contract(first);
        stv.contract(last);
        stv.repeat(defined(cursor), &marks, |stv| {
            let descend = |child: &Term| {
                let block = stv.block(|stv| {
                    stv.assign(parent.of(child), cursor);
                    stv.assign(cursor, child);
                    stv.unmark(unseen, cursor);
                });
                (holds(unseen, child), block)
            };
            let descents = below.iter().map(descend).collect();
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

    /// Runs `body` on each listed subterm. The list is the variant.
    pub fn scan(&self, stv: &mut Builder, cursor: Id, next: Id, body: Block) {
        let marks = self.marks(stv);
        let body = stv.block(|stv| {
            marks.iter().for_each(|&mark| stv.mark(mark, cursor));
            stv.append(body);
        });
        stv.consume_list(cursor, next, body);
    }
}

fn list_chain(stv: &mut Builder, below: &[Term], unlisted: Id, cursor: Id, next: Id) {
    stv.repeat(any(below.iter().map(defined)), &[unlisted], |stv| {
        stv.unmark(unlisted, cursor);
        let child = match below {
            [only] => only.clone(),
            _ => {
                let child = stv.token("below", SCRATCH);
                stv.contract(child);
                below.iter().for_each(|candidate| stv.extend(child, candidate));
                stv.new_line();
                child.into()
            }
        };
        stv.extend(next.of(&child), cursor);
        stv.assign(cursor, child);
    });
}

impl Coder<'_> {
    /// Prepares every walk that the code for `entry` will make. Without `scans`, its recursions
    /// are run in another way, and only its links walk.
    pub fn prepare_walks(&mut self, entry: RoutineId, scans: bool) {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![entry]);
        while let Some(id) = pending.pop() {
            let routine = &self.lowered[id];
            if !seen.insert(id) {
                continue;
            }
            let is_own = id == entry
                || self.lowered[entry].recurrence.iter().any(|r| r.members.contains(&id));
            if matches!(routine.body, Body::Extern(_))
                || (self.callees.contains_key(&id) && !is_own)
            {
                self.prepare_link(id);
                continue;
            }
            pending.extend(&routine.callees);
            if let Some(recurrence) = routine.recurrence.as_ref().filter(|_| scans) {
                if id == recurrence.members[0] {
                    let walk = Walk { descent: &recurrence.descent, rank: routine.rank };
                    walk.prepare(&mut self.stv, &mut self.store);
                    pending.extend(recurrence.members.iter());
                }
                pending.push(recurrence.members[0]);
            }
        }
    }

    /// Sets `target` to the value of a call of a routine that is defined by recurrence.
    pub fn scan(
        &mut self,
        id: RoutineId,
        recurrence: &Recurrence,
        mut arguments: Vec<Term>,
        target: &Term,
    ) {
        let lowered = self.lowered;
        let root = arguments.remove(recurrence.position);
        let name = &lowered[id].name;
        let cursor = self.stv.token(&format!("{name}.ν"), RECURRENCE);
        let next = self.stv.pointer(&format!("{name}.next"), "lists of subterms");
        let walk = Walk { descent: &recurrence.descent, rank: lowered[id].rank };
        let (shown, argument) = (quote(name), quote(self.stv.name(root.head)));
        let text =
            format!("Enumerate the subterms of {argument} that {shown} recurs on, smallest first.");
        self.stv.phase("enumerate", &text);
        walk.list(&mut self.stv, &self.store, &root, cursor, next);

        for &member in recurrence.members.iter() {
            let results = self.stv.pointer(&format!("{}.r", lowered[member].name), RECURRENCE);
            let position = lowered[member].recurrence.as_ref().map_or(0, |own| own.position);
            self.results.insert(member, (results, position));
        }
        let results = self.results[&id].0;
        let text = format!(
            "Scan them, as the variant: {} takes each to its value under {shown}.",
            quote(self.stv.name(results))
        );
        self.stv.phase("scan", &text);
        let has_one_sort = walk.sorts(self.store.algebra).len() == 1;
        let (body, ()) = self.block(|this| {
            for &member in recurrence.members.iter() {
                this.clauses(member, cursor, &arguments, has_one_sort);
            }
        });
        walk.scan(&mut self.stv, cursor, next, body);
        self.stv.assign(target, results.of(root));
        recurrence.members.iter().for_each(|member| _ = self.results.remove(member));
    }

    /// Fills a member's `r` at the cursor, from its equations and the unchanged `parameters`.
    fn clauses(&mut self, member: RoutineId, cursor: Id, parameters: &[Term], has_one_sort: bool) {
        let (routine, (results, position)) = (&self.lowered[member], self.results[&member]);
        let Body::Code(code) = &routine.body else { unreachable!("an extern is not recursive") };
        let mut arguments = parameters.to_vec();
        arguments.insert(position, cursor.into());
        self.terms.extend(routine.parameters.iter().map(|&(local, _)| local).zip(arguments));
        let (block, _) =
            self.block(|this| this.compute(&code.steps, &code.end, &results.of(cursor)));
        if has_one_sort {
            return self.stv.append(block);
        }
        let guard = self.store.has_sort(&mut self.stv, cursor, routine.parameters[position].1);
        self.stv.branch(guard, block, Block::new());
    }
}
