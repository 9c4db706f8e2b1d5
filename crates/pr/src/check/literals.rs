//! Sort variables, and the literals whose sort is known only by its shape.

use super::scope::Scope;
use itertools::Itertools;
use petgraph::unionfind::UnionFind;
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId};
use prstv_syntax::{Diagnostic, Span};

/// A sort variable. Each sort has one of its own, with the sort's number; fresh ones follow those.
pub type Slot = usize;

pub struct Slots {
    same: UnionFind<usize>,
    /// The sort of each class, at its representative.
    sorts: Vec<Option<SortId>>,
}

impl Slots {
    pub fn new(algebra: &Algebra) -> Slots {
        let sorts: Vec<Option<SortId>> = algebra.sorts().map(Some).collect();
        Slots { same: UnionFind::new(sorts.len()), sorts }
    }

    pub fn fresh(&mut self) -> Slot {
        self.sorts.push(None);
        self.same.new_set()
    }

    pub fn of(sort: SortId) -> Slot {
        sort.0 as Slot
    }

    pub fn sort(&self, slot: Slot) -> Option<SortId> {
        self.sorts[self.same.find(slot)]
    }

    /// Makes two slots the same, or gives the two sorts that prevent it.
    pub fn unify(&mut self, a: Slot, b: Slot) -> Result<(), (SortId, SortId)> {
        match (self.sort(a), self.sort(b)) {
            (Some(a), Some(b)) if a != b => Err((a, b)),
            (first, second) => {
                self.same.union(a, b);
                self.sorts[self.same.find(a)] = first.or(second);
                Ok(())
            }
        }
    }
}

/// What a literal, or a condition, asks of its sort.
#[derive(Clone, Copy)]
pub enum Demand<'a> {
    /// A numeral. If its digits are also the name of a constant, it may be that constant instead.
    Numeral(Option<ConstructorId>),
    /// A list whose elements have this sort.
    List(Slot),
    Word(&'a str),
    Truth,
}

pub struct Literal<'a> {
    pub demand: Demand<'a>,
    pub slot: Slot,
    pub span: Span,
    pub module: usize,
}

/// The constant of a sort that has strings, and the constructor for each letter of `text`.
pub fn spell_word(
    algebra: &Algebra,
    sort: SortId,
    text: &str,
) -> Option<(ConstructorId, Vec<ConstructorId>)> {
    let (Shape::Word { empty } | Shape::Numeral { zero: empty, .. }) = algebra[sort].shape else {
        return None;
    };
    let letter = |letter: char| {
        let constructor = algebra.constructor_named(letter.encode_utf8(&mut [0; 4]))?;
        (algebra[constructor].sort == sort && constructor != empty).then_some(constructor)
    };
    Some((empty, text.chars().map(letter).collect::<Option<_>>()?))
}

impl Literal<'_> {
    fn admits(&self, algebra: &Algebra, slots: &Slots, sort: SortId) -> bool {
        match (self.demand, algebra[sort].shape) {
            (Demand::Numeral(Some(constant)), _) if algebra[constant].sort == sort => true,
            (Demand::Numeral(_), shape) => matches!(shape, Shape::Numeral { .. }),
            (Demand::List(element), Shape::List { cons, .. }) => {
                slots.sort(element).is_none_or(|element| element == algebra[cons].fields[0])
            }
            (Demand::List(_), _) => false,
            (Demand::Word(text), _) => spell_word(algebra, sort, text).is_some(),
            (Demand::Truth, _) => algebra.truth_values(sort).is_some(),
        }
    }

    /// The sorts that it could have, if nothing else decides.
    pub fn candidates(&self, scope: &Scope, slots: &Slots) -> Vec<SortId> {
        let algebra = &scope.algebra;
        let fits =
            |&sort: &SortId| scope.sees(self.module, sort) && self.admits(algebra, slots, sort);
        algebra.sorts().filter(fits).collect()
    }

    /// The likeliest of several candidates.
    pub fn preferred(&self, scope: &Scope, candidates: &[SortId]) -> Result<SortId, Diagnostic> {
        let algebra = &scope.algebra;
        let mut candidates = candidates.to_vec();
        let mut narrow = |keep: &dyn Fn(SortId) -> bool| {
            if candidates.iter().any(|&sort| keep(sort)) {
                candidates.retain(|&sort| keep(sort));
            }
        };
        match self.demand {
            Demand::Numeral(Some(constant)) => narrow(&|sort| sort == algebra[constant].sort),
            Demand::Word(_) => narrow(&|sort| matches!(algebra[sort].shape, Shape::Word { .. })),
            _ => {}
        }
        narrow(&|sort| scope.declares(self.module, sort));
        let (what, shape) = self.wording();
        match candidates[..] {
            [only] => Ok(only),
            [] => Err(Diagnostic::fault(format!("no sort can hold this {what}"))
                .at(self.span)
                .hint(shape)),
            _ => {
                let names = candidates
                    .iter()
                    .take(5)
                    .map(|&sort| format!("`{}`", algebra[sort].name))
                    .join(" or ");
                Err(Diagnostic::fault(format!("this {what} could have the sort {names}"))
                    .at(self.span)
                    .hint("give the function a signature, or write the constructors"))
            }
        }
    }

    /// Gives the literal its sort, and its elements theirs.
    pub fn settle(
        &self,
        algebra: &Algebra,
        slots: &mut Slots,
        sort: SortId,
    ) -> Result<(), Diagnostic> {
        let name = |sort: SortId| &algebra[sort].name;
        let _ = slots.unify(self.slot, Slots::of(sort));
        if let (Demand::List(element), Shape::List { cons, .. }) =
            (self.demand, algebra[sort].shape)
        {
            return slots.unify(element, Slots::of(algebra[cons].fields[0])).map_err(
                |(found, wanted)| {
                    let (list, found, wanted) = (name(sort), name(found), name(wanted));
                    Diagnostic::fault(format!("the elements of this list have the sort `{found}`"))
                        .at(self.span)
                        .hint(format!(
                            "a `{list}` is needed here, whose elements have the sort `{wanted}`"
                        ))
                },
            );
        }
        if self.admits(algebra, slots, sort) {
            return Ok(());
        }
        let (what, mut shape) = self.wording();
        if let (Demand::Numeral(_), Shape::Word { .. }) = (self.demand, algebra[sort].shape) {
            shape = r#"a word goes in double quotes, and in a shell in single ones too: '"011"'"#;
        }
        Err(Diagnostic::fault(format!("this {what} cannot have the sort `{}`", name(sort)))
            .at(self.span)
            .hint(shape)
            .hint(format!(
                "here the sort is `{}`",
                algebra.declaration(sort, prstv_algebra::quote)
            )))
    }

    fn wording(&self) -> (&'static str, &'static str) {
        match self.demand {
            Demand::Numeral(_) => (
                "numeral",
                "numerals need a sort like `data Nat = z | s(Nat)`, which `use nat` brings",
            ),
            Demand::List(_) => {
                ("list", "lists need a sort like `data List = nil | cons(Nat, List)`")
            }
            Demand::Word(_) => (
                "string",
                "a string needs a constructor for each letter, as in `data Word = e | 0(Word) | 1(Word)`",
            ),
            Demand::Truth => (
                "condition",
                "a condition is `a == b`, `a != b`, or a term of `data Bool = true | false`",
            ),
        }
    }
}
