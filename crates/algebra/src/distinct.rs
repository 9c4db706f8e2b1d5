//! Names for a text that has no sort parameters and no tuples, such as an STV program.

use crate::{Algebra, Family, SortId};
use itertools::Itertools;
use prstv_syntax::FreshNames;
use std::borrow::Cow;

/// A name as it is written, and what it gets if that is not enough to tell it from the others.
struct Candidate {
    stem: String,
    qualifier: String,
    is_shown: bool,
}

impl Algebra {
    /// The same sorts and constructors, each with a one-word name of its own. The text will show
    /// the sorts within the `shown` ones. Those keep their names, unless two of them have the same:
    /// `List(Nat)` is `List` with `cons`, but beside `List(Bool)` it is `List_Nat` with `cons_Nat`.
    pub fn with_distinct_names(&self, shown: impl IntoIterator<Item = SortId>) -> Cow<'_, Algebra> {
        if self.has_distinct_names() {
            return Cow::Borrowed(self);
        }
        let shown = self.sorts_within(shown);
        let candidate = |stem: &str, sort: SortId| Candidate {
            stem: stem.into(),
            qualifier: self.qualifier(sort),
            is_shown: shown.binary_search(&sort).is_ok(),
        };
        let sorts = self.sorts().map(|sort| match &self[sort].family {
            Family::Single => candidate(&self[sort].name, sort),
            Family::Instance(general) => candidate(general, sort),
            Family::Tuple if self[self[sort].constructors[0]].fields.len() == 2 => candidate("Pair", sort),
            Family::Tuple => candidate("Tuple", sort),
        });
        let constructors = self.constructors().map(|id| candidate(&self[id].name, self[id].sort));
        Cow::Owned(self.renamed(choose(&sorts.collect_vec()), choose(&constructors.collect_vec())))
    }

    /// `Nat_Bool` for `Map(Nat, Bool)`.
    fn qualifier(&self, sort: SortId) -> String {
        if self[sort].family == Family::Single {
            return String::new();
        }
        let name = &self[sort].name;
        let arguments = name.split_once('(').map_or(&name[..], |(_, arguments)| arguments);
        arguments.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).join("_")
    }
}

fn choose(candidates: &[Candidate]) -> Vec<String> {
    let in_all = candidates.iter().map(|each| &each.stem).counts();
    let in_shown = candidates.iter().filter(|each| each.is_shown).map(|each| &each.stem).counts();
    let keeps_stem = |Candidate { stem, qualifier, is_shown }: &Candidate| {
        in_all[stem] == 1 || (*is_shown && (in_shown[stem] == 1 || qualifier.is_empty()))
    };
    let (mut names, mut taken) = (vec![String::new(); candidates.len()], FreshNames::default());
    // The names of what is shown must not depend on what is not.
    let by_priority = |(_, each): &(usize, &Candidate)| (!each.is_shown, !keeps_stem(each));
    for (at, each) in candidates.iter().enumerate().sorted_by_key(by_priority) {
        names[at] = if keeps_stem(each) || each.qualifier.is_empty() {
            taken.take(&each.stem)
        } else {
            taken.take(&format!("{}_{}", each.stem, each.qualifier))
        };
    }
    names
}

#[cfg(test)]
mod tests {
    use crate::{Algebra, Family, SortId, quote};
    use insta::assert_snapshot;
    use itertools::Itertools;

    fn declarations(shown: &[u32]) -> String {
        let mut algebra = Algebra::default();
        for name in ["A", "B"] {
            let item = algebra.declare(name);
            algebra.define(item, vec![(name.to_lowercase(), Vec::new())]);
            let list = algebra.declare_in(Family::Instance("List".into()), &format!("List({name})"));
            algebra.define(list, vec![("nil".into(), Vec::new()), ("cons".into(), vec![item, list])]);
        }
        let distinct = algebra.with_distinct_names(shown.iter().copied().map(SortId));
        [1, 3].map(|list| distinct.declaration(SortId(list), quote)).iter().join("\n")
    }

    #[test]
    fn an_instance_keeps_its_names_unless_another_is_shown_too() {
        assert_snapshot!(declarations(&[3]), @r"
        data List_A = nil_A | cons_A(A, List_A)
        data List = nil | cons(B, List)
        ");
        assert_snapshot!(declarations(&[1, 3]), @r"
        data List_A = nil_A | cons_A(A, List_A)
        data List_B = nil_B | cons_B(B, List_B)
        ");
    }
}
