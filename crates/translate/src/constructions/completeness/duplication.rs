//! Duplication (§5.1): a term of the store is copied onto new nodes in another vocabulary. This
//! makes the disjoint arguments that Lemma 6 and Theorem 7 give to each program that they call.

use super::ledger::Ledger;
use super::store::Store;
use super::subterms::{SubtermList, Walk};
use crate::builder::Builder;
use crate::outline::Single;
use crate::source_map::Role;
use prstv_algebra::ConstructorId;
use prstv_stv::{Id, Port, Term};

/// Builds the term structure of `value` at `port`, with inverses if that has them. The store must have been given
/// [`Walk::over_all`] for its sort.
pub fn duplicate(
    stv: &mut Builder,
    store: &mut Store<'_>,
    value: &Term,
    port: &Port,
    ledger: Option<Ledger>,
) {
    let (cursor, twin) = (stv.helper(Single::Here), stv.token("twin", Role::Scratch));
    let list = SubtermList { cursor, next: stv.helper(Single::Next) };
    let twin_of = stv.pointer("twin.of", Role::Link);
    let copy_node = stv.block(|stv| {
        stv.contract(twin);
        stv.incept(twin);
        stv.assign(twin_of.of(cursor), twin);
        if let Some(ledger) = ledger {
            ledger.record(stv, twin.into());
        }
        let case = |&(constructor, id): &(ConstructorId, Id)| {
            let arity = store.algebra[constructor].fields.len();
            let argument = |at| twin_of.of(store.inverse(stv, constructor, at).of(cursor));
            let entry = id.of_all((0..arity).map(argument));
            let extend = stv.block(|stv| {
                stv.extend(&entry, twin);
                let inverses = port.inverses.iter().flat_map(|all| &all[&constructor]);
                for (inverse, argument) in inverses.zip(&entry.arguments) {
                    stv.extend(inverse.of(twin), argument);
                }
            });
            (store.is(stv, cursor.into(), constructor), extend)
        };
        let cases = port.constructors.iter().map(case).collect();
        stv.exhaustive_cases(cases);
    });
    let walk = Walk::over_all(store.algebra, port.sort);
    if walk.descent.is_empty() {
        stv.assign(cursor, value);
        stv.append(copy_node);
    } else {
        walk.list(stv, store, value, list);
        walk.scan(stv, list, copy_node);
    }
    // The list ends with the whole term.
    stv.extend(port.root, twin);
}
