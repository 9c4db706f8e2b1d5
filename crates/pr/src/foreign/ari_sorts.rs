//! An ARI file has no sorts. This finds the finest ones under which its rules are well sorted.

use crate::ast::{Data, Expr, ExprKind, Module, Name, Signature, SortExpr};
use petgraph::unionfind::UnionFind;
use prstv_syntax::FreshNames;
use rustc_hash::{FxHashMap, FxHashSet};

/// Adds a signature for each symbol that heads a rule, and makes constructors of the others. The
/// sorts are such that the `query`, too, is well sorted.
pub fn with_inferred_sorts(unsorted: &Module, query: Option<&Expr>) -> Module {
    let (mut module, symbols) = (unsorted.clone(), &unsorted.symbols);
    // A symbol has a slot for its result, and then one for each argument.
    let (mut first_slots, mut slots) = (FxHashMap::default(), 0);
    for (name, arity) in symbols {
        first_slots.insert(name.text.as_str(), (slots, *arity));
        slots += arity + 1;
    }
    let mut inference =
        Inference { first_slots, same: UnionFind::new(slots), variables: FxHashMap::default() };
    for equation in &unsorted.equations {
        inference.variables.clear();
        let (result, _) = inference.first_slots[equation.name.text.as_str()];
        (result + 1..)
            .zip(&equation.patterns)
            .for_each(|(slot, pattern)| inference.fit(pattern, Some(slot)));
        inference.fit(&equation.body, Some(result));
    }
    if let Some(query) = query {
        inference.fit(query, None);
    }

    let functions: FxHashSet<&str> =
        unsorted.equations.iter().map(|e| e.name.text.as_str()).collect();
    let sorts_of = |name: &Name| -> Vec<usize> {
        let (first, arity) = inference.first_slots[name.text.as_str()];
        (first..=first + arity).map(|slot| inference.same.find(slot)).collect()
    };
    let mut members = FxHashMap::<usize, Vec<(&str, Vec<usize>)>>::default();
    for (name, _) in symbols.iter().filter(|(name, _)| !functions.contains(name.text.as_str())) {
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
        if functions.contains(name.text.as_str()) {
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

struct Inference<'a> {
    first_slots: FxHashMap<&'a str, (usize, usize)>,
    same: UnionFind<usize>,
    variables: FxHashMap<&'a str, usize>,
}

impl<'a> Inference<'a> {
    fn fit(&mut self, term: &'a Expr, place: Option<usize>) {
        let (name, arguments) = match &term.kind {
            ExprKind::Apply(name, arguments) => (&name.text, &arguments[..]),
            ExprKind::Digits(name) => (name, &[][..]),
            ExprKind::Variable(name) => {
                if let Some(place) = place {
                    self.same.union(place, *self.variables.entry(name).or_insert(place));
                }
                return;
            }
            _ => return,
        };
        let Some(&(result, arity)) = self.first_slots.get(name.as_str()) else { return };
        self.same.union(result, place.unwrap_or(result));
        (result + 1..=result + arity)
            .zip(arguments)
            .for_each(|(slot, term)| self.fit(term, Some(slot)));
    }
}
