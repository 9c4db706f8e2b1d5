//! Calls a whole program, as the lemma does: it is renamed apart, is given disjoint copies of its
//! arguments, and its output is taken into the store. No node of the call is left, so it can run
//! again.

use crate::builder::{Builder, ENUMERATOR, SCRATCH, defined};
use crate::coder::Coder;
use crate::lower::{Descent, RoutineId};
use crate::recurrence::{RECURRENCE, Walk};
use crate::rename::{rename_block, renamed_port};
use prstv_algebra::{Algebra, ConstructorId, SortId};
use prstv_stv::{Action, Block, Id, Port, Program, Revision, Term, quote};

const LINKS: &str = "links";

/// A program over the caller's algebra, with one output.
pub struct Callee {
    pub program: Program,
    /// Whether it is sure to leave exactly a term structure, or nothing. A user's is not.
    pub is_exact: bool,
}

/// Declares the identifiers of `program` anew, with `prefix` before their names.
pub fn rename_apart(stv: &mut Builder, prefix: &str, program: &Program) -> Vec<Id> {
    let declare = |id: Id| {
        let old = &program.vocabulary[id];
        let group = if old.group.is_empty() { "callees" } else { old.group };
        let own = old.name.strip_prefix(prefix).and_then(|rest| rest.strip_prefix('.'));
        // The names that are the callee's own already need no second prefix.
        let own = own.filter(|_| old.group == RECURRENCE).unwrap_or(&old.name);
        stv.fresh(&format!("{prefix}.{own}"), old.kind, old.arity, group)
    };
    program.vocabulary.ids().map(declare).collect()
}

fn all_places(algebra: &Algebra, sort: SortId) -> Descent {
    let places = |c: ConstructorId| (0..algebra[c].fields.len()).map(move |place| (c, place));
    algebra.constructors_within(sort).into_iter().flat_map(places).collect()
}

impl Coder<'_> {
    pub fn prepare_link(&mut self, callee: RoutineId) {
        for &(_, sort) in &self.lowered[callee].parameters {
            let descent = &all_places(self.store.algebra, sort);
            Walk { descent, rank: 0 }.prepare(&mut self.stv, &mut self.store);
        }
    }

    /// Sets `target` to the value of a call.
    pub fn link(&mut self, id: RoutineId, arguments: &[Term], target: &Term) {
        let (routine, Callee { program, is_exact }) = (&self.lowered[id], &self.callees[&id]);
        let rename = || rename_apart(&mut self.stv, &routine.name, program);
        let renaming = self.renamings.entry(id).or_insert_with(rename).clone();
        let new = |id: Id| renaming[id.index()];
        let name = quote(&routine.name);
        let ledger = (!is_exact).then(|| Ledger::new(&mut self.stv));

        for (input, argument) in program.inputs.iter().zip(arguments) {
            self.give(argument, &renamed_port(input, &new), ledger);
        }
        let mut body = program.body.clone();
        rename_block(&mut body, &new);
        if let Some(ledger) = ledger {
            body = ledger.record_inceptions(&mut self.stv, body);
        }
        self.stv.phase(
            "call",
            &format!("Run the program for {name}, whose identifiers have that prefix here."),
        );
        self.stv.append(body);

        let output = renamed_port(&program.outputs[0], &new);
        match ledger {
            Some(ledger) => {
                self.store.take_in_suspect(&mut self.stv, &output, target);
                self.stv.remark(&format!(
                    "Delete every node that {name} had, so that it can run again."
                ));
                ledger.delete_all(&mut self.stv);
            }
            None if routine.is_partial => {
                let then = self.stv.block(|stv| self.store.take_in(stv, &output, target));
                let otherwise = self.stv.block(|stv| stv.contract(target));
                self.stv.branch(defined(output.root), then, otherwise);
            }
            None => self.store.take_in(&mut self.stv, &output, target),
        }
    }

    /// Builds the bare term structure of `value` at `input`, on new nodes.
    fn give(&mut self, value: &Term, input: &Port, ledger: Option<Ledger>) {
        let Coder { stv, store, .. } = self;
        let [cursor, node] = ["ν", "twin"].map(|name| stv.token(name, SCRATCH));
        let (next, twin_of) = (stv.pointer("next", ENUMERATOR), stv.pointer("twin.of", LINKS));
        let name = quote(stv.name(input.root));
        stv.phase("duplicate", &format!("Duplicate an argument as {name}, on nodes of its own."));
        let body = stv.block(|stv| {
            stv.contract(node);
            stv.incept(node);
            stv.assign(twin_of.of(cursor), node);
            ledger.iter().for_each(|ledger| ledger.record(stv, node.into()));
            let case = |&(constructor, id): &(_, Id)| {
                let arity = stv.program.vocabulary[id].arity;
                let twin = |at| twin_of.of(store.inverse(stv, constructor, at).of(cursor));
                let entry = id.of_all((0..arity).map(twin));
                (
                    store.is(stv, cursor.into(), constructor),
                    stv.block(|stv| stv.extend(entry, node)),
                )
            };
            let cases = input.constructors.iter().map(case).collect();
            stv.exhaustive_cases(cases);
        });
        let walk = Walk { descent: &all_places(store.algebra, input.sort), rank: 0 };
        if walk.descent.is_empty() {
            stv.assign(cursor, value);
            stv.append(body);
        } else {
            walk.list(stv, store, value, cursor, next);
            walk.scan(stv, cursor, next, body);
        }
        stv.extend(input.root, node);
    }
}

/// A list of all nodes that a user's program has had. Its cells are nodes of their own, since the
/// program may delete any of those that they stand for.
#[derive(Clone, Copy)]
struct Ledger {
    latest: Id,
    earlier: Id,
    node: Id,
    cell: Id,
}

impl Ledger {
    fn new(stv: &mut Builder) -> Ledger {
        let [latest, cell] = ["ledger", "cell"].map(|name| stv.token(name, LINKS));
        let [earlier, node] = ["earlier", "recorded"].map(|name| stv.pointer(name, LINKS));
        Ledger { latest, earlier, node, cell }
    }

    fn record(self, stv: &mut Builder, node: Term) {
        stv.new_line();
        stv.incept(self.cell);
        stv.extend(self.node.of(self.cell), node);
        stv.extend(self.earlier.of(self.cell), self.latest);
        stv.assign(self.latest, self.cell);
        stv.contract(self.cell);
    }

    fn record_inceptions(self, stv: &mut Builder, block: Block) -> Block {
        stv.block(|stv| {
            for mut statement in block {
                statement.span = None;
                for inner in statement.blocks_mut() {
                    *inner = self.record_inceptions(stv, std::mem::take(inner));
                }
                match statement.action {
                    Action::Revise(Revision::Incept(term)) => stv.when(!defined(&term), |stv| {
                        stv.revise(Revision::Incept(term.clone()));
                        self.record(stv, term);
                    }),
                    _ => stv.append(vec![statement]),
                }
            }
        })
    }

    fn delete_all(self, stv: &mut Builder) {
        stv.repeat(defined(self.latest), &[self.earlier], |stv| {
            stv.assign(self.cell, self.node.of(self.latest));
            stv.delete(self.cell);
            stv.new_line();
            stv.assign(self.cell, self.latest);
            stv.assign(self.latest, self.earlier.of(self.cell));
            stv.contract(self.earlier.of(self.cell));
            stv.delete(self.cell);
        });
    }
}
