//! Keeps tuples as tuples, so that a call of the original is also a call of the derived function.

use itertools::Itertools;
use prstv_algebra::{Algebra, Family, SortId, quote};

/// The `plain` algebra, in which each sort that is a tuple in the `source` is one again.
pub fn with_tuples(plain: &Algebra, source: &Algebra) -> Algebra {
    fn text(plain: &Algebra, source: &Algebra, sort: SortId) -> String {
        if source[sort].family != Family::Tuple {
            return quote(&plain[sort].name);
        }
        let fields = &plain[plain[sort].constructors[0]].fields;
        format!("({})", fields.iter().map(|&field| text(plain, source, field)).join(", "))
    }
    let mut algebra = Algebra::default();
    for sort in plain.sorts() {
        match source[sort].family {
            Family::Tuple => algebra.declare_in(Family::Tuple, &text(plain, source, sort)),
            _ => algebra.declare(&plain[sort].name),
        };
    }
    // In this order, each constructor keeps its number.
    for sort in plain.constructors().map(|head| plain[head].sort).dedup() {
        let heads = plain[sort].constructors.iter().map(|&head| &plain[head]);
        algebra.define(sort, heads.map(|it| (it.name.clone(), it.fields.clone())).collect());
    }
    algebra
}

/// A sort's declaration; a tuple has none.
pub fn declaration(algebra: &Algebra, sort: SortId) -> Option<String> {
    if algebra[sort].family == Family::Tuple {
        return None;
    }
    let alternatives = algebra[sort].constructors.iter().map(|&head| {
        let fields = algebra[head].fields.iter().map(|&field| algebra.sort_text(field)).join(", ");
        let name = quote(&algebra[head].name);
        if fields.is_empty() { name } else { format!("{name}({fields})") }
    });
    let alternatives = alternatives.collect_vec();
    let is_long = alternatives.iter().map(|it| it.chars().count() + 3).sum::<usize>() > 85;
    let alternatives = alternatives.join(if is_long { "\n    | " } else { " | " });
    Some(format!("data {} = {alternatives}", algebra.sort_text(sort)))
}

/// A sort as part of a name: `Nat_Bool` for `(Nat, Bool)`.
pub fn in_a_name(algebra: &Algebra, sort: SortId) -> String {
    algebra[sort].name.split(['(', ')', ',', ' ', '`']).filter(|word| !word.is_empty()).join("_")
}
