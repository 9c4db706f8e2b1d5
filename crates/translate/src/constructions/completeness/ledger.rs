//! A user's program may leave any nodes behind, and no program can find a node that no term
//! denotes. So its caller lists each node as it is made, and deletes them all afterwards.

use crate::builder::{Builder, defined};
use crate::source_map::Role;
use prstv_stv::{Action, Block, Id, Revision, Term};

/// The list. Its cells are nodes of their own, since the program may delete any of the nodes that
/// they record.
#[derive(Clone, Copy)]
pub struct Ledger {
    latest: Id,
    earlier: Id,
    recorded: Id,
    cell: Id,
}

impl Ledger {
    pub fn new(stv: &mut Builder) -> Ledger {
        let [latest, cell] = ["ledger", "cell"].map(|name| stv.token(name, Role::Link));
        let [earlier, recorded] = ["earlier", "recorded"].map(|name| stv.pointer(name, Role::Link));
        Ledger { latest, earlier, recorded, cell }
    }

    pub fn record(self, stv: &mut Builder, node: Term) {
        stv.new_line();
        stv.incept(self.cell);
        stv.extend(self.recorded.of(self.cell), node);
        stv.extend(self.earlier.of(self.cell), self.latest);
        stv.assign(self.latest, self.cell);
        stv.contract(self.cell);
    }

    /// The same code, with each new node recorded.
    pub fn record_inceptions(self, stv: &mut Builder, block: Block) -> Block {
        stv.block(|stv| {
            for mut statement in block {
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

    pub fn delete_all(self, stv: &mut Builder) {
        stv.repeat(defined(self.latest), &[self.earlier], |stv| {
            stv.assign(self.cell, self.recorded.of(self.latest));
            stv.delete(self.cell);
            stv.new_line();
            stv.assign(self.cell, self.latest);
            stv.assign(self.latest, self.earlier.of(self.cell));
            stv.contract(self.earlier.of(self.cell));
            stv.delete(self.cell);
        });
    }
}
