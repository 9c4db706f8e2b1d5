//! The sorts that the `data` declarations of all modules make together, and the default sorts.

use crate::notation::Notation;
use crate::sorts::terms::{Head, SortTerm};
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId, quote};
use rustc_hash::FxHashSet;

#[derive(Default)]
pub struct Sorts {
    /// A sort for each declaration, which shows its shape. If no sort has parameters or tuples in
    /// it, this is the whole truth; else [`Sorts::fields`] is.
    pub outline: Algebra,
    /// How many sorts are declared. The default ones come after them.
    pub declared: usize,
    /// `None` in the first-order notation.
    pub defaults: Option<Defaults>,
    /// The general list and `Nat`, if `List` alone stands for `List(Nat)`.
    pub plain_list: Option<(SortId, SortId)>,
    /// Whether a sort of a `.pr` file had no finite term, so that constants were made up for it.
    pub has_placeholders: bool,
    /// For each sort, the modules that declare it.
    pub(super) owners: Vec<Vec<usize>>,
    pub(super) parameters: Vec<Vec<String>>,
    pub(super) fields: Vec<Vec<SortTerm>>,
    /// The names in declarations that did not parse.
    pub(super) damaged: FxHashSet<String>,
}

/// The sorts of the literals and operators for which a file has none in scope.
#[derive(Clone, Copy)]
pub struct Defaults {
    pub nat: SortId,
    pub bool: SortId,
    pub list: SortId,
}

impl Sorts {
    /// The sorts of an algebra, as if the only module had declared them.
    pub fn of_algebra(algebra: &Algebra) -> Sorts {
        let bare = |&sort: &SortId| SortTerm::bare(Head::Declared(sort));
        Sorts {
            outline: algebra.clone(),
            declared: algebra.sorts().count(),
            owners: algebra.sorts().map(|_| vec![0]).collect(),
            parameters: algebra.sorts().map(|_| Vec::new()).collect(),
            fields: algebra
                .constructors()
                .map(|c| algebra[c].fields.iter().map(bare).collect())
                .collect(),
            ..Sorts::default()
        }
    }

    pub fn notation(&self) -> Notation {
        if self.defaults.is_some() { Notation::Extended } else { Notation::FirstOrder }
    }

    pub fn owners(&self, sort: SortId) -> &[usize] {
        &self.owners[sort.0 as usize]
    }

    pub fn parameters(&self, sort: SortId) -> &[String] {
        &self.parameters[sort.0 as usize]
    }

    pub fn fields(&self, constructor: ConstructorId) -> &[SortTerm] {
        &self.fields[constructor.0 as usize]
    }

    pub fn is_damaged(&self, name: &str) -> bool {
        self.damaged.contains(name)
    }

    /// The sort that this name means when it is `given` so many arguments.
    pub fn named(&self, name: &str, given: usize) -> Option<SortId> {
        let sort = self.outline.sort_named(name)?;
        match self.defaults {
            Some(defaults) if name == "List" && given > 0 && self.parameters(sort).is_empty() => {
                Some(defaults.list)
            }
            _ => Some(sort),
        }
    }

    /// Whether it is a list of items of any sort.
    pub fn is_general_list(&self, sort: SortId) -> bool {
        let Shape::List { cons, .. } = self.outline[sort].shape else { return false };
        self.parameters(sort).len() == 1 && self.fields(cons)[0].head == Head::Parameter(0)
    }
}

/// A sort with this head, which is not a parameter, and with arguments of these texts.
pub fn sort_text(sorts: &Sorts, head: Head, arguments: &[String]) -> String {
    match (head, arguments) {
        (Head::Declared(sort), []) => quote(&sorts.outline[sort].name),
        (Head::Declared(sort), [item])
            if sorts.plain_list.is_some_and(|(list, _)| list == sort) && item == "Nat" =>
        {
            "List".into()
        }
        (Head::Declared(sort), _) => {
            format!("{}({})", quote(&sorts.outline[sort].name), arguments.join(", "))
        }
        (Head::Function, [takes, gives]) => format!("({takes} -> {gives})"),
        _ => format!("({})", arguments.join(", ")),
    }
}
