//! Takes a bare term structure into the store: enumerator, inverses, duplication.

use crate::builder::{Builder, ENUMERATOR, SCRATCH, all, defined, equal, holds};
use crate::enumerator::{Enumerator, Stratum, Structure, Symbol};
use crate::store::Store;
use itertools::Itertools;
use prstv_algebra::{ConstructorId, SortId};
use prstv_stv::{Block, Id, Port, Term, quote};
use rustc_hash::FxHashMap;

impl Store<'_> {
    /// Sets `target` to the store's copy of the term structure at `port`, and deletes that
    /// structure.
    pub fn take_in(&mut self, stv: &mut Builder, port: &Port, target: &Term) {
        if port.constructors.iter().all(|&(c, _)| self.algebra[c].fields.len() <= 1) {
            self.take_in_chain(stv, port, target);
        } else {
            self.take_in_by_probing(stv, port, target, Structure::Free);
        }
    }

    /// The same for what a user's program left, which is not deleted. If the root has no term, or
    /// more than one, `target` becomes undefined.
    pub fn take_in_suspect(&mut self, stv: &mut Builder, port: &Port, target: &Term) {
        let ambiguous = stv.set("Ambiguous", ENUMERATOR);
        self.take_in_by_probing(stv, port, target, Structure::Suspect(ambiguous));
    }

    fn take_in_chain(&mut self, stv: &mut Builder, port: &Port, target: &Term) {
        let [node, above, copy] = ["ν", "above", "copy"].map(|name| stv.token(name, SCRATCH));
        let (constants, letters): (Vec<(ConstructorId, Id)>, Vec<_>) =
            port.constructors.iter().partition(|&&(c, _)| self.algebra[c].fields.is_empty());
        let name = quote(stv.name(port.root));
        stv.phase(
            "enumerate, invert, duplicate",
            &format!("Enumerate, invert and duplicate {name} into the store, in one walk up."),
        );
        let start = |&(constant, id): &(ConstructorId, Id)| {
            let own = self.constant(stv, constant);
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
                    self.build(stv, &copy.into(), letter, &[copy.into()]);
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

    fn take_in_by_probing(
        &mut self,
        stv: &mut Builder,
        port: &Port,
        target: &Term,
        kind: Structure,
    ) {
        let algebra = self.algebra;
        let groups = algebra.strata(port.sort);
        let stratum_of: FxHashMap<SortId, usize> = (groups.iter().enumerate())
            .flat_map(|(at, sorts)| sorts.iter().map(move |&sort| (sort, at)))
            .collect();
        let mut strata = Vec::new();
        for sorts in &groups {
            let first = stv.token(&format!("first.{}", algebra[sorts[0]].name), ENUMERATOR);
            strata.push(Stratum { first, symbols: Vec::new() });
        }
        let mut heads = vec![Vec::new(); strata.len()];
        for &(constructor, id) in &port.constructors {
            let own = stratum_of[&algebra[constructor].sort];
            let fields = algebra[constructor].fields.iter().map(|f| stratum_of[f]).collect_vec();
            let name = stv.name(id).to_owned();
            let inverses = stv.inverses(&name, fields.len());
            strata[own].symbols.push(Symbol { id, fields, inverses, copy: None });
            heads[own].push(constructor);
        }
        let next = stv.pointer("next", ENUMERATOR);
        let enumerator = Enumerator::new(stv, &strata, next, kind);
        let name = quote(stv.name(port.root));
        stv.phase(
            "enumerate and invert",
            &format!(
                "Enumerate and invert {name}. Each pass takes a node, consumes the entry that \
                 found it, and tries the constructors on the tuples of taken nodes that hold it."
            ),
        );
        for (own, sorts) in groups.iter().enumerate() {
            if groups.len() > 1 {
                let names = sorts.iter().map(|&sort| quote(&algebra[sort].name)).join(" and ");
                stv.remark(&format!("The nodes of sort {names}."));
            }
            enumerator.list(stv, own);
        }

        stv.phase("duplicate", &format!("Duplicate {name} into the store, arguments first."));
        let Enumerator { cursor, last, .. } = enumerator;
        let (copy, before) =
            (stv.pointer("copy.of", ENUMERATOR), stv.pointer("before", ENUMERATOR));
        if kind == Structure::Free {
            stv.contract(last);
        }
        for (stratum, heads) in strata.iter().zip(&heads) {
            let body = stv.block(|stv| {
                self.copy_node(stv, cursor, copy, stratum.symbols.iter().zip(heads), kind);
                if kind == Structure::Free {
                    stv.extend(before.of(cursor), last);
                    stv.assign(last, cursor);
                }
            });
            stv.assign(cursor, stratum.first);
            stv.consume_list(cursor, next, body);
        }
        if kind != Structure::Free {
            return stv.assign(target, copy.of(port.root));
        }
        // The target may be the root itself, which the deletion makes undefined.
        let whole = stv.token("copy", SCRATCH);
        stv.assign(whole, copy.of(port.root));
        stv.delete_list(last, before);
        stv.assign(target, whole);
    }

    fn copy_node<'s>(
        &mut self,
        stv: &mut Builder,
        node: Id,
        copy: Id,
        symbols: impl Iterator<Item = (&'s Symbol, &'s ConstructorId)>,
        kind: Structure,
    ) {
        let case = |(symbol, &head): (&Symbol, &ConstructorId)| {
            let arguments = symbol.inverses.iter().map(|i| copy.of(i.of(node))).collect_vec();
            let guard = match (symbol.inverses.first(), kind) {
                (None, _) => equal(node, symbol.id),
                (Some(inverse), Structure::Free) => defined(inverse.of(node)),
                (Some(_), _) => all(arguments.iter().map(defined)),
            };
            (guard, stv.block(|stv| self.build(stv, &copy.of(node), head, &arguments)))
        };
        let cases = symbols.map(case).collect();
        match kind {
            Structure::Suspect(ambiguous) => {
                stv.when(!holds(ambiguous, node), |stv| stv.cases(cases, Block::new()));
            }
            _ => stv.exhaustive_cases(cases),
        }
    }
}
