//! The programs of §5, which expand any structure and leave its own entries as they were: the
//! enumerator (Theorem 2), the quasi-inverses (Theorem 3), and duplication (the end of §5.1).

use super::enumerator::{Assumption, Enumerator, Stratum, Symbol};
use crate::builder::{Builder, defined};
use crate::outline::Single;
use crate::passes::finish;
use crate::source_map::{Generated, PhaseKind, Role};
use itertools::Itertools;
use prstv_stv::{Id, Kind, Program, Vocabulary, quote};
use prstv_syntax::Diagnostic;

/// The code that probes one symbol grows with the square of its arity.
const MAX_ARITY: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expansion {
    /// Adds `first` and `next`.
    Enumerator,
    /// Adds `f.inv1`, `f.inv2`, … for each function `f`.
    Inverses,
    /// Adds `f'` for each identifier `f`.
    Duplicate,
}

pub fn expansion(kind: Expansion, vocabulary: Vocabulary) -> Result<Generated, Diagnostic> {
    let mut stv =
        Builder::extending(Program { vocabulary: vocabulary.clone(), ..Default::default() });
    let mut renamed = Vec::new();
    let mut add = |stv: &mut Builder, wanted: String, kind: Kind, arity: usize| {
        let id = stv.fresh(&wanted, kind, arity, Role::Declared);
        if stv.name(id) != wanted {
            let (wanted, given) = (quote(&wanted), quote(stv.name(id)));
            renamed.push(format!("The name {wanted} is taken, so it is called {given} here."));
        }
        id
    };
    let mut symbols = Vec::new();
    for id in vocabulary.ids() {
        let (name, sort, arity) = (&vocabulary[id].name, vocabulary[id].kind, vocabulary[id].arity);
        let mut symbol = Symbol { id, fields: vec![0; arity], inverses: Vec::new(), copy: None };
        match (kind, sort) {
            (Expansion::Duplicate, _) => {
                symbol.copy = Some(add(&mut stv, format!("{name}'"), sort, arity));
            }
            (_, Kind::Relation) => continue,
            (Expansion::Inverses, _) => {
                let inverse = |at| add(&mut stv, format!("{name}.inv{at}"), Kind::Function, 1);
                symbol.inverses = (1..=arity).map(inverse).collect();
            }
            (Expansion::Enumerator, _) => {}
        }
        symbols.push(symbol);
    }
    let list = (kind == Expansion::Enumerator).then(|| {
        let first = add(&mut stv, "first".into(), Kind::Function, 0);
        (first, add(&mut stv, "next".into(), Kind::Function, 1))
    });
    expand(&mut stv, symbols, list)?;

    let purpose = match kind {
        Expansion::Enumerator => {
            "The enumerator theorem. Adds the token first and the pointer next, which list the \
             accessible nodes in order of height."
        }
        Expansion::Inverses => {
            "The quasi-inverse theorem. Adds f.inv1, f.inv2, ... for each function f. Together \
             they take each value of f on accessible nodes to one tuple that has it."
        }
        Expansion::Duplicate => {
            "Duplication. Adds f' for each identifier f, with the entries of f on accessible nodes."
        }
    };
    let purpose = format!("{purpose} The input is left as it was, and every helper ends empty.");
    finish(stv.finish(), &[purpose].into_iter().chain(renamed).collect_vec())
}

/// Enumerates the `symbols`, puts their entries back, and empties every helper. What stays is the
/// `list`, if its token and pointer are given, and the inverses and copies that the symbols have.
pub fn expand(
    stv: &mut Builder,
    mut symbols: Vec<Symbol>,
    list: Option<(Id, Id)>,
) -> Result<(), Diagnostic> {
    let mut temporary = Vec::new();
    for symbol in &mut symbols {
        let identifier = stv.program.vocabulary[symbol.id].clone();
        if identifier.arity > MAX_ARITY {
            let limit = format!("`{}` has more than {MAX_ARITY} arguments", identifier.name);
            return Err(Diagnostic::limit(limit).hint("probing n nodes takes n to that power"));
        }
        if identifier.kind == Kind::Function && symbol.inverses.is_empty() {
            symbol.inverses = stv.inverses(symbol.id);
            temporary.extend(symbol.inverses.iter().copied());
        }
    }
    if !symbols.iter().any(|symbol| symbol.fields.is_empty()) {
        stv.remark("Without a token, no node is accessible.");
        return Ok(());
    }
    let (first, next) =
        list.unwrap_or_else(|| (stv.helper(Single::Front), stv.helper(Single::Next)));
    let strata = [Stratum { first, symbols }];
    let enumerator = Enumerator::new(stv, &strata, next, Assumption::Arbitrary);
    stv.phase(
        PhaseKind::EnumerateAndInvert,
        "Enumerate and invert. The list starts with the tokens' nodes. Each pass takes the next \
         node, consumes the entry that found it, and tries every function on the tuples of taken \
         nodes that hold it.",
    );
    enumerator.list(stv, 0);

    stv.phase(
        PhaseKind::Restore,
        "Restore the consumed entries from the inverses, and empty the helpers.",
    );
    let Enumerator { cursor, listed, last, .. } = enumerator;
    let passed = stv.helper(Single::Passed);
    stv.assign(cursor, first);
    stv.repeat(defined(cursor), &[listed], |stv| {
        let functions = strata[0].symbols.iter().filter(|symbol| !symbol.inverses.is_empty());
        functions.for_each(|function| stv.extend(enumerator.finding_entry(function), cursor));
        stv.new_line();
        stv.unmark(listed, cursor);
        enumerator.walkers.iter().for_each(|walker| stv.unmark(walker.ahead, cursor));
        temporary.iter().for_each(|inverse| stv.contract(inverse.of(cursor)));
        stv.new_line();
        stv.assign(passed, cursor);
        stv.assign(cursor, next.of(cursor));
        if list.is_none() {
            stv.contract(next.of(passed));
        }
    });
    let walkers = enumerator.walkers.iter().map(|walker| walker.token);
    for token in [last, passed, stv.helper(Single::Found)].into_iter().chain(walkers) {
        stv.contract(token);
    }
    if list.is_none() {
        stv.contract(first);
    }
    Ok(())
}
