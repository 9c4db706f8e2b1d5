//! An ARI file has no sorts. This finds the finest ones under which its rules are well sorted.

use super::ari_classes::Classes;
use super::ari_literals::fit_literals;
use crate::ast::{Data, Expr, Module, Name, Signature, SortExpr};
use prstv_syntax::FreshNames;
use rustc_hash::FxHashMap;

/// Adds a signature for each symbol that heads a rule, and makes constructors of the others. The
/// sorts are such that the `query`, too, is well sorted.
pub fn with_inferred_sorts(unsorted: &Module, query: Option<&Expr>) -> Module {
    let (mut module, symbols) = (unsorted.clone(), &unsorted.symbols);
    let mut classes = Classes::of_rules(unsorted);
    if let Some(query) = query {
        classes.fit(query, None);
        fit_literals(&mut classes, query);
    }

    let sorts_of = |name: &Name| classes.of_symbol(&name.text);
    let mut members = FxHashMap::<usize, Vec<(&str, Vec<usize>)>>::default();
    for (name, _) in symbols.iter().filter(|(name, _)| !classes.is_function(&name.text)) {
        let sorts = sorts_of(name);
        members.entry(sorts[0]).or_default().push((&name.text, sorts[1..].to_vec()));
    }
    let (mut positions, mut fresh) = (FxHashMap::default(), FreshNames::default());
    for (name, _) in symbols {
        let mut place_of = |sort: usize| {
            let at = *positions.entry(sort).or_insert_with(|| {
                let text = fresh.take(describe(sort, members.get(&sort).map_or(&[], |m| &m[..])));
                module.sorts.push(Data::named(Name { text, span: name.span }));
                module.sorts.len() - 1
            });
            (at, Name { text: module.sorts[at].name.text.clone(), span: name.span }.into())
        };
        let (places, mut parameters): (Vec<usize>, Vec<SortExpr>) =
            sorts_of(name).into_iter().map(&mut place_of).unzip();
        let result = parameters.remove(0);
        if classes.is_function(&name.text) {
            module.signatures.push(Signature {
                name: name.clone(),
                parameters,
                result,
                program: None,
            });
        } else {
            module.sorts[places[0]].constructors.push((name.clone(), parameters));
        }
    }
    module
}

/// A name for a sort, from the look of its constructors.
fn describe(sort: usize, constructors: &[(&str, Vec<usize>)]) -> &'static str {
    let recursions = |fields: &[usize]| fields.iter().filter(|&&field| field == sort).count();
    let branching = constructors.iter().map(|(_, fields)| recursions(fields)).max();
    let widest = constructors.iter().map(|(_, fields)| fields.len()).max();
    let is_truth =
        |name: &str| ["true", "false"].iter().any(|truth| name.to_lowercase().ends_with(truth));
    match (branching, widest, constructors.len()) {
        (None, ..) => "Item",
        (_, Some(0), _) if constructors.iter().all(|(name, _)| is_truth(name)) => "Bool",
        (_, Some(0), _) => "Choice",
        (Some(1), Some(1), ..=2) => "Nat",
        (Some(1), Some(2), ..=2) => "List",
        (Some(2..), ..) => "Tree",
        (Some(0), _, 1) => "Tuple",
        _ => "Term",
    }
}
