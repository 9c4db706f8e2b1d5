//! The first step of Lemma 6: a term structure gets an enumerator and inverses (Theorems 2 and 3).
//! With those it is duplicated into the store (§5.1), where all later steps find it.

use super::descent::walk_down;
use super::inspection::inspect;
use super::journal::Journal;
use super::store::{OnBirth, Store};
use crate::builder::{Builder, all, defined, equal, holds};
use crate::constructions::enumerator::{Assumption, Enumerator, Stratum, Symbol};
use crate::helper::Helper;
use crate::outline::Single;
use crate::source_map::{PhaseKind, Role};
use crate::task::TaskKind;
use itertools::Itertools;
use prstv_algebra::{ConstructorId, SortId};
use prstv_stv::{Block, Guard, Id, Port, Term, quote};
use rustc_hash::FxHashMap;

pub struct Intake<'w, 'a> {
    pub store: &'w mut Store<'a>,
    pub on_birth: OnBirth,
    /// The vocabulary of the structure that is taken in.
    pub port: &'w Port,
}

impl Intake<'_, '_> {
    /// Sets `target` to the store's copy of a term structure, and deletes that structure.
    pub fn take_term(&mut self, stv: &mut Builder, target: &Term) {
        stv.begin_task(TaskKind::TakeIn, &[self.port.root.into()], target);
        if self.store.algebra.is_chain(self.port.sort) {
            self.walk_up_chain(stv, target);
        } else if let Some(inverses) = &self.port.inverses {
            walk_down(stv, (self.store, self.on_birth), self.port, inverses, target);
        } else {
            self.probe(stv, target, Assumption::Free);
        }
        stv.end_task();
    }

    /// The same for whatever a user's program has left, which is not deleted. `target` becomes
    /// undefined unless just one term denotes the root, and that term has the port's sort.
    pub fn take_anything(&mut self, stv: &mut Builder, journal: Option<&Journal>, target: &Term) {
        let assumption = Assumption::MarkAmbiguous(stv.set("Ambiguous", Role::Enumerator));
        let Some(journal) = journal else { return self.probe(stv, target, assumption) };
        let name = quote(stv.name(self.port.root));
        let description = format!("Invert {name}: look up each tuple that was noted.");
        stv.phase(PhaseKind::EnumerateAndInvert, &description);
        let entries = journal.read(stv);
        let description =
            format!("Duplicate {name} into the store, from its root down, if it is a term.");
        stv.phase(PhaseKind::Duplicate, &description);
        let is_in_doubt = inspect(stv, (self.store, self.on_birth), self.port, entries, target);
        stv.remark("Of two entries with one value, only those count that probing finds.");
        stv.when(is_in_doubt, |stv| self.probe(stv, target, assumption));
    }

    /// A number or a word is a chain from its constant up to its root, and needs no search.
    fn walk_up_chain(&mut self, stv: &mut Builder, target: &Term) {
        let Intake { store, on_birth, port } = self;
        let [node, above, copy] =
            [Single::Here, Single::Above, Single::Copy].map(|it| stv.helper(it));
        let (constants, letters): (Vec<(ConstructorId, Id)>, Vec<_>) =
            port.constructors.iter().partition(|&&(c, _)| store.algebra[c].fields.is_empty());
        let name = quote(stv.name(port.root));
        stv.phase(
            PhaseKind::TakeIn,
            &format!("Enumerate, invert and duplicate {name} into the store, in one walk up."),
        );
        let start = |&(constant, id): &(ConstructorId, Id)| {
            let own = store.constant(stv, constant);
            let block = stv.block(|stv| {
                stv.assign(node, id);
                stv.assign(copy, own);
            });
            (defined(id), block)
        };
        let starts = constants.iter().map(start).collect();
        stv.exhaustive_cases(starts);
        if !letters.is_empty() {
            let climb = |&(letter, id): &(ConstructorId, Id)| {
                let block = stv.block(|stv| {
                    stv.assign(above, id.of(node));
                    stv.contract(id.of(node));
                    stv.delete(node);
                    stv.assign(node, above);
                    store.build(stv, &copy.into(), letter, &[copy.into()], *on_birth);
                });
                (defined(id.of(node)), block)
            };
            let climbs = letters.iter().map(climb).collect();
            let variant = letters.iter().map(|&(_, id)| id).collect_vec();
            stv.repeat(!equal(node, port.root), &variant, |stv| stv.exhaustive_cases(climbs));
        }
        stv.delete(node);
        stv.assign(target, copy);
    }

    fn probe(&mut self, stv: &mut Builder, target: &Term, assumption: Assumption) {
        let (algebra, root) = (self.store.algebra, self.port.root);
        let groups = algebra.strata(self.port.sort);
        let (strata, heads) = self.strata(stv, &groups);
        let next = stv.helper(Single::Next);
        let enumerator = Enumerator::new(stv, &strata, next, assumption);
        let name = quote(stv.name(root));
        stv.phase(
            PhaseKind::EnumerateAndInvert,
            &format!(
                "Enumerate and invert {name}. Each pass takes a node, consumes the entry that \
                 found it, and tries the constructors on the tuples of taken nodes that hold it."
            ),
        );
        for (stratum, sorts) in groups.iter().enumerate() {
            if groups.len() > 1 {
                let names = sorts.iter().map(|&sort| quote(&algebra[sort].name)).join(" and ");
                stv.remark(&format!("The nodes of sort {names}."));
            }
            enumerator.list(stv, stratum);
        }

        let description = format!("Duplicate {name} into the store, arguments first.");
        stv.phase(PhaseKind::Duplicate, &description);
        let Enumerator { cursor, last, .. } = enumerator;
        let [copy, before] = [Single::CopyOf, Single::Before].map(|it| stv.helper(it));
        // The scan uses the enumerator up. To delete the nodes later, it lists them again.
        let deletes = assumption == Assumption::Free;
        if deletes {
            stv.contract(last);
        }
        for (stratum, heads) in strata.iter().zip(&heads) {
            let body = stv.block(|stv| {
                self.copy_node(stv, cursor, copy, stratum.symbols.iter().zip(heads), assumption);
                if deletes {
                    stv.extend(before.of(cursor), last);
                    stv.assign(last, cursor);
                }
            });
            stv.assign(cursor, stratum.first);
            stv.consume_list(cursor, next, body);
        }
        if !deletes {
            stv.assign(target, copy.of(root));
            if algebra.sorts_within([self.port.sort]).len() > 1 {
                let has_sort = self.store.has_sort(stv, &copy.of(root), self.port.sort);
                stv.when(!has_sort, |stv| stv.contract(target));
            }
            return;
        }
        // The target may be the root token itself, which the deletion would make undefined.
        let whole = stv.helper(Single::Copy);
        stv.assign(whole, copy.of(root));
        stv.delete_list(last, before);
        stv.assign(target, whole);
    }

    /// A stratum for each group of sorts, and the constructor that each of its symbols stands for.
    fn strata(
        &self,
        stv: &mut Builder,
        groups: &[Vec<SortId>],
    ) -> (Vec<Stratum>, Vec<Vec<ConstructorId>>) {
        let algebra = self.store.algebra;
        let (mut strata, mut stratum_of) = (Vec::new(), FxHashMap::default());
        for sorts in groups {
            stratum_of.extend(sorts.iter().map(|&sort| (sort, strata.len())));
            let first = stv.helper(Helper::First(sorts[0]));
            strata.push(Stratum { first, symbols: Vec::new() });
        }
        let mut heads = vec![Vec::new(); strata.len()];
        for &(constructor, id) in &self.port.constructors {
            let own = stratum_of[&algebra[constructor].sort];
            let fields = algebra[constructor].fields.iter().map(|f| stratum_of[f]).collect_vec();
            let inverses = stv.inverses(id);
            strata[own].symbols.push(Symbol { id, fields, inverses, copy: None });
            heads[own].push(constructor);
        }
        (strata, heads)
    }

    /// Whether an argument in a user's structure has a `copy` of the `sort` that its place needs.
    /// The enumerator keeps sorts apart, except those that hold each other.
    fn is_copied(&mut self, stv: &mut Builder, copy: &Term, sort: SortId) -> Guard {
        let strata = self.store.algebra.strata(sort);
        if strata.last().is_some_and(|own| own.len() > 1) {
            self.store.has_sort(stv, copy, sort)
        } else {
            defined(copy)
        }
    }

    /// Sets the pointer `copy` at `node` to the node's copy in the store.
    fn copy_node<'s>(
        &mut self,
        stv: &mut Builder,
        node: Id,
        copy: Id,
        symbols: impl Iterator<Item = (&'s Symbol, &'s ConstructorId)>,
        assumption: Assumption,
    ) {
        let algebra = self.store.algebra;
        let case = |(symbol, &head): (&Symbol, &ConstructorId)| {
            let arguments = symbol.inverses.iter().map(|i| copy.of(i.of(node))).collect_vec();
            let guard = match (symbol.inverses.first(), assumption) {
                (None, _) => equal(node, symbol.id),
                (Some(inverse), Assumption::Free) => defined(inverse.of(node)),
                (Some(_), _) => {
                    let fields = arguments.iter().zip(&algebra[head].fields);
                    all(fields.map(|(argument, &sort)| self.is_copied(stv, argument, sort)))
                }
            };
            let build = |stv: &mut Builder| {
                self.store.build(stv, &copy.of(node), head, &arguments, self.on_birth);
            };
            (guard, stv.block(build))
        };
        let cases = symbols.map(case).collect();
        if let Assumption::MarkAmbiguous(ambiguous) = assumption {
            stv.when(!holds(ambiguous, node), |stv| stv.cases(cases, Block::new()));
        } else {
            stv.exhaustive_cases(cases);
        }
    }
}
