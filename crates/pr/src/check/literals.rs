//! Sort variables, and the literals whose sort is known only by its shape.

use super::scope::Scope;
use crate::{Format, advice};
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
    /// The `n+2` of a pattern or a term.
    Sum,
    /// The right side of a measure.
    Measure,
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
            (Demand::Numeral(_) | Demand::Sum | Demand::Measure, shape) => {
                matches!(shape, Shape::Numeral { .. })
            }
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
        let (what, shape) = self.wording(scope.modules[self.module].format);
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
    pub fn settle(&self, scope: &Scope, slots: &mut Slots, sort: SortId) -> Result<(), Diagnostic> {
        let (algebra, format) = (&scope.algebra, scope.modules[self.module].format);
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
        if let Demand::Measure = self.demand {
            return Err(measure_is_no_number(algebra, sort).at(self.span));
        }
        if let (Demand::Word(text), Shape::Word { .. }) = (self.demand, algebra[sort].shape)
            && let Some(letter) =
                text.chars().find(|letter| spell_word(algebra, sort, &letter.to_string()).is_none())
        {
            let letters = algebra[sort].constructors.iter().map(|&id| &algebra[id]);
            let letters = letters.filter(|c| !c.fields.is_empty()).map(|c| &c.name).join(" ");
            return Err(Diagnostic::fault(format!(
                "`{letter}` is not a letter of the sort `{}`",
                name(sort)
            ))
            .at(self.span)
            .hint(format!("its letters are: {letters}")));
        }
        let (what, mut shape) = self.wording(format);
        if let (Demand::Numeral(_), Shape::Word { .. }) = (self.demand, algebra[sort].shape) {
            shape = r#"a word goes in double quotes, and in a shell in single ones too: '"011"'"#;
        }
        Err(Diagnostic::fault(format!("this {what} cannot have the sort `{}`", name(sort)))
            .at(self.span)
            .hint(shape)
            .hint(format!("here the sort is {}", advice::describe_sort(format, algebra, sort))))
    }

    /// What a message calls the literal, and what it needs of a sort.
    fn wording(&self, format: Format) -> (&'static str, &'static str) {
        let what = match self.demand {
            Demand::Numeral(_) => "numeral",
            Demand::Sum => "sum",
            Demand::Measure => "measure",
            Demand::List(_) => "list",
            Demand::Word(_) => "string",
            Demand::Truth => "condition",
        };
        let needs = match (self.demand, format) {
            (Demand::Numeral(_), Format::Pr) => {
                "numerals need a sort like `data Nat = z | s(Nat)`, which `use nat` brings"
            }
            (Demand::Sum | Demand::Measure, Format::Pr) => {
                "it is a number, and needs a sort like `data Nat = z | s(Nat)`, which `use nat` brings"
            }
            (Demand::Numeral(_) | Demand::Sum | Demand::Measure, _) => {
                "a number needs a sort of one constant and one unary constructor; else write the constructors"
            }
            (Demand::List(_), Format::Pr) => {
                "lists need a sort like `data List = nil | cons(Nat, List)`"
            }
            (Demand::List(_), _) => {
                "a list needs a sort of one constant and one binary constructor; else write the constructors"
            }
            (Demand::Word(_), Format::Pr) => {
                "a string needs a constructor for each letter, as in `data Word = e | 0(Word) | 1(Word)`"
            }
            (Demand::Word(_), _) => {
                "a string needs a sort of one constant, and a unary constructor for each letter"
            }
            (Demand::Truth, Format::Pr) => {
                "a condition is `a == b`, `a != b`, or a term of `data Bool = true | false`"
            }
            (Demand::Truth, _) => "write the condition as `a == b` or `a != b`",
        };
        (what, needs)
    }
}

fn measure_is_no_number(algebra: &Algebra, sort: SortId) -> Diagnostic {
    let name = &algebra[sort].name;
    let (found, size) = match algebra[sort].shape {
        Shape::List { .. } => ("is a list".into(), "length"),
        Shape::Word { .. } => ("is a word".into(), "length"),
        _ => (format!("has the sort `{name}`"), "size"),
    };
    Diagnostic::fault(format!("a measure is a number, but this {found}")).hint(format!(
        "it says how deep the calls nest; call a function from `{name}` to a number, such as its {size}"
    ))
}
