//! The literals and operators, whose sort is known only by its shape.

use super::Inference;
use super::messages::any_sort;
use crate::scope::Meaning;
use crate::sorts::slots::Slots;
use crate::sorts::terms::Head;
use crate::tree::{DefinitionId, Slot};
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId, Term, Terms};
use prstv_read::Format;
use prstv_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// What a literal, or a condition, asks of its sort.
#[derive(Clone)]
pub enum Demand {
    /// A numeral. If its digits are also the name of a constant, it may be that constant instead.
    Numeral(Option<ConstructorId>),
    /// The `n+2` of a pattern or a term.
    Sum,
    /// The right side of a measure.
    Measure,
    /// A list whose items have this sort.
    List(Slot),
    Word(Arc<str>),
    /// What an `if` or a `when` tests.
    Condition,
    Truth,
}

#[derive(Clone)]
pub struct Literal {
    pub demand: Demand,
    pub slot: Slot,
    pub span: Span,
    pub module: usize,
    /// The definition that it stands in.
    pub definition: DefinitionId,
    pub asker: Asker,
}

/// What makes a demand, for the message if it is not met.
#[derive(Clone, Copy)]
pub enum Asker {
    Literal,
    /// The general function that is called at the place, for a literal of its own.
    Function(DefinitionId),
    Operator(&'static str),
}

/// For an unknown sort, a shape that some literal needs it to have.
type Shapes = FxHashMap<Slot, Demand>;

/// Which literals a pass gives a sort to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// Those whose place has a known sort.
    KnownSort,
    /// Also those that only one sort can hold.
    OnlyCandidate,
    /// All of them, each with the likeliest of its candidates. A tie is a fault.
    Likeliest,
    /// The same, but a tie goes to the first.
    First,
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
        algebra.constructor_of(sort, letter.encode_utf8(&mut [0; 4])).filter(|&c| c != empty)
    };
    Some((empty, text.chars().map(letter).collect::<Option<_>>()?))
}

/// The value of a string in a sort that has its letters.
pub fn word(algebra: &Algebra, terms: &mut Terms, sort: SortId, text: &str) -> Option<Term> {
    let (empty, letters) = spell_word(algebra, sort, text)?;
    let empty = terms.build(algebra, empty, &[]);
    Some(letters.into_iter().fold(empty, |word, letter| terms.build(algebra, letter, &[word])))
}

impl Literal {
    pub fn copy(&self, slots: &mut Slots, replaced: &FxHashMap<Slot, Slot>) -> Literal {
        let demand = match self.demand {
            Demand::List(item) => Demand::List(slots.copy(item, replaced)),
            ref other => other.clone(),
        };
        Literal { demand, slot: slots.copy(self.slot, replaced), ..*self }
    }
}

impl Inference<'_> {
    /// Settling one literal may fix the sort of others, so weaker evidence is used only when the
    /// stronger gives no more.
    pub(super) fn settle_certain_literals(&mut self) {
        while self.settle_by(Evidence::KnownSort) || self.settle_by(Evidence::OnlyCandidate) {}
    }

    /// Whether any literal was settled.
    pub(super) fn settle_by(&mut self, evidence: Evidence) -> bool {
        let before = self.literals.len();
        let mut shapes = Shapes::default();
        if matches!(evidence, Evidence::Likeliest | Evidence::First)
            && self.scope.sorts.defaults.is_some()
        {
            let slots = &self.solution.slots;
            shapes.extend(
                self.literals
                    .iter()
                    .map(|each| (slots.representative(each.slot), each.demand.clone())),
            );
        }
        for literal in std::mem::take(&mut self.literals) {
            (self.definition, self.module) = (literal.definition, literal.module);
            let Some(chosen) = self.choose_sort(evidence, &literal, &shapes) else {
                self.literals.push(literal);
                continue;
            };
            match chosen.and_then(|()| self.fit(&literal)) {
                Ok(()) => self.index_constant(&literal),
                // The sort may be open only because of a fault that is already reported.
                Err(_)
                    if matches!(evidence, Evidence::Likeliest | Evidence::First)
                        && self.diagnostics.has_errors() =>
                {
                    self.spoil()
                }
                Err(fault) => self.report(fault),
            }
        }
        self.literals.len() < before
    }

    /// Makes the literal's sort known. `None` if the evidence does not decide it.
    fn choose_sort(
        &mut self,
        evidence: Evidence,
        literal: &Literal,
        shapes: &Shapes,
    ) -> Option<Result<(), Diagnostic>> {
        if self.solution.slots.known(literal.slot).is_some() {
            return Some(Ok(()));
        }
        let chosen = match evidence {
            Evidence::KnownSort => return None,
            Evidence::OnlyCandidate => Ok(self.only_candidate(literal)?),
            Evidence::Likeliest | Evidence::First => self.likeliest(literal, evidence, shapes),
        };
        Some(chosen.map(|sort| {
            let slots = &mut self.solution.slots;
            let arguments =
                self.scope.sorts.parameters(sort).iter().map(|_| slots.data()).collect();
            let known = slots.sort(Head::Declared(sort), arguments, literal.span);
            // An unknown takes any sort whose arguments are new unknowns.
            let _ = slots.unify(literal.slot, known);
        }))
    }

    fn admits(&self, demand: &Demand, sort: SortId) -> bool {
        let (sorts, algebra) = (&self.scope.sorts, &self.scope.sorts.outline);
        match (demand, algebra[sort].shape) {
            (Demand::Numeral(Some(constant)), _) if algebra[*constant].sort == sort => true,
            (Demand::Numeral(_) | Demand::Sum | Demand::Measure, shape) => {
                matches!(shape, Shape::Numeral { .. })
            }
            (Demand::List(item), Shape::List { cons, .. }) => match sorts.fields(cons)[0].head {
                Head::Parameter(_) => true,
                head => self.solution.slots.head(*item).is_none_or(|own| own == head),
            },
            (Demand::List(_), _) => false,
            (Demand::Word(text), _) => spell_word(algebra, sort, text).is_some(),
            (Demand::Condition | Demand::Truth, _) => algebra
                .truth_values(sort)
                .is_some_and(|(yes, _)| algebra[yes].name == "true" || sorts.defaults.is_some()),
        }
    }

    /// The declared sorts that it could have, in scope or not.
    fn declared_candidates(&self, literal: &Literal) -> Vec<SortId> {
        let declared = self.scope.sorts.outline.sorts().take(self.scope.sorts.declared);
        declared.filter(|&sort| self.admits(&literal.demand, sort)).collect()
    }

    /// Its default sort, unless one that can stand for that is among the `visible` candidates.
    fn default_sort(&self, literal: &Literal, visible: &[SortId]) -> Option<SortId> {
        let (sorts, defaults) = (&self.scope.sorts, self.scope.sorts.defaults?);
        let (default, is_needed) = match literal.demand {
            Demand::Word(_) => return None,
            Demand::Condition | Demand::Truth => (defaults.bool, visible.is_empty()),
            Demand::List(_) => {
                (defaults.list, !visible.iter().any(|&sort| sorts.is_general_list(sort)))
            }
            _ => (defaults.nat, !visible.iter().any(|&sort| sorts.outline.is_numeral(sort))),
        };
        is_needed.then_some(default)
    }

    fn only_candidate(&self, literal: &Literal) -> Option<SortId> {
        let mut possible = self.declared_candidates(literal);
        // A general function may be used on the default sort, or on one that its module does not see.
        if self.scope.sorts.defaults.is_none() {
            possible.retain(|&sort| self.scope.sees(literal.module, sort));
        }
        possible.into_iter().chain(self.default_sort(literal, &[])).all_equal_value().ok()
    }

    fn likeliest(
        &self,
        literal: &Literal,
        evidence: Evidence,
        shapes: &Shapes,
    ) -> Result<SortId, Diagnostic> {
        let (scope, algebra) = (self.scope, &self.scope.sorts.outline);
        let mut candidates = self.declared_candidates(literal);
        candidates.retain(|&sort| scope.sees(literal.module, sort));
        // `[true]` is not of a sort of lists of numbers, although `true` has no sort yet.
        if let Demand::List(item) = literal.demand
            && let Some(shape) = shapes.get(&self.solution.slots.representative(item))
        {
            candidates.retain(|&sort| match algebra[sort].shape {
                Shape::List { cons, .. } => match scope.sorts.fields(cons)[0].head {
                    Head::Declared(own) => self.admits(shape, own),
                    head => matches!(head, Head::Parameter(_)),
                },
                _ => false,
            });
        }
        let default = self.default_sort(literal, &candidates);
        let mut narrow = |keep: &dyn Fn(SortId) -> bool| {
            if candidates.iter().any(|&sort| keep(sort)) {
                candidates.retain(|&sort| keep(sort));
            }
        };
        match literal.demand {
            Demand::Numeral(Some(constant)) => narrow(&|sort| sort == algebra[constant].sort),
            Demand::Word(_) => narrow(&|sort| matches!(algebra[sort].shape, Shape::Word { .. })),
            _ => {}
        }
        narrow(&|sort| scope.declares(literal.module, sort));
        if let Some(defaults) = scope.sorts.defaults {
            narrow(&|sort| scope.sorts.is_general_list(sort));
            narrow(&|sort| [defaults.nat, defaults.bool, defaults.list].contains(&sort));
        }
        let (what, shape) = wording(&literal.demand, scope.modules[literal.module].format);
        match (&candidates[..], default) {
            (&[only], _) | ([], Some(only)) => Ok(only),
            ([], None) => Err(Diagnostic::fault(format!("no sort can hold this {what}"))
                .at(literal.span)
                .hint(shape)),
            ([first, ..], _) if evidence == Evidence::First => Ok(*first),
            _ if let Some(sort) = self.sort_of_kin(literal, &candidates) => Ok(sort),
            _ => {
                let names = candidates
                    .iter()
                    .take(5)
                    .map(|&sort| format!("`{}`", algebra[sort].name))
                    .join(" or ");
                Err(Diagnostic::fault(format!("this {what} could have the sort {names}"))
                    .at(literal.span)
                    .hint("give the function a signature, or write the constructors"))
            }
        }
    }

    /// An operator gives the same number in any sort. So among several, one of its numbers takes
    /// the sort of another, or else the first.
    fn sort_of_kin(&self, literal: &Literal, candidates: &[SortId]) -> Option<SortId> {
        let slots = &self.solution.slots;
        let is_own =
            |&slot: &Slot| slots.representative(slot) == slots.representative(literal.slot);
        let kin = self.kin.iter().find(|numbers| numbers.iter().any(is_own))?;
        let is_of_kin = |sort: &&SortId| {
            kin.iter().any(|&slot| slots.head(slot) == Some(Head::Declared(**sort)))
        };
        candidates.iter().find(is_of_kin).or(candidates.first()).copied()
    }

    /// Checks a literal whose sort is known, and gives a list's items their sort.
    fn fit(&mut self, literal: &Literal) -> Result<(), Diagnostic> {
        let known =
            self.solution.slots.known(literal.slot).expect("its sort was just chosen").clone();
        let Head::Declared(sort) = known.head else { return Err(self.misfit(literal)) };
        if let (Demand::List(item), Shape::List { cons, .. }) =
            (&literal.demand, self.scope.sorts.outline[sort].shape)
        {
            let wanted =
                self.solution.slots.written(&self.scope.sorts.fields(cons)[0], &known.arguments);
            let Some(mismatch) = self.mismatch(*item, wanted, literal.span) else { return Ok(()) };
            if self.solution.slots.known(*item).is_none()
                || self.solution.slots.known(wanted).is_none()
            {
                return Err(mismatch);
            }
            let mut writer = self.writer(&[literal.slot, *item]);
            let [list, found, wanted] = [literal.slot, *item, wanted].map(|slot| writer.text(slot));
            return Err(Diagnostic {
                message: format!("the elements of this list have the sort `{found}`"),
                hints: vec![
                    format!("a `{list}` is needed here, whose elements have the sort `{wanted}`")
                        .into(),
                ],
                ..mismatch
            });
        }
        if self.admits(&literal.demand, sort) { Ok(()) } else { Err(self.misfit(literal)) }
    }

    fn misfit(&self, literal: &Literal) -> Diagnostic {
        let sort = self.writer(&[literal.slot]).text(literal.slot);
        let head = self.solution.slots.head(literal.slot);
        let shape = match head {
            Some(Head::Declared(sort)) => self.scope.sorts.outline[sort].shape,
            _ => Shape::Other,
        };
        if let (Demand::Word(text), Shape::Word { .. }, Some(Head::Declared(words))) =
            (&literal.demand, shape, head)
            && let algebra = &self.scope.sorts.outline
            && let Some(letter) = text
                .chars()
                .find(|letter| spell_word(algebra, words, &letter.to_string()).is_none())
        {
            let letters = algebra[words].constructors.iter().map(|&id| &algebra[id]);
            let letters = letters.filter(|c| !c.fields.is_empty()).map(|c| &c.name).join(" ");
            let fault =
                Diagnostic::fault(format!("`{letter}` is not a letter of the sort `{sort}`"));
            return fault.at(literal.span).hint(format!("its letters are: {letters}"));
        }
        let (what, mut needs) = wording(&literal.demand, self.scope.modules[literal.module].format);
        if let (Demand::Numeral(_), Shape::Word { .. }) = (&literal.demand, shape) {
            needs = r#"a word goes in double quotes, and in a shell in single ones too: '"011"'"#;
        }
        let asker = match literal.asker {
            Asker::Literal => None,
            Asker::Function(callee) => Some(self.scope.function_name(callee)),
            Asker::Operator(sign) => Some(sign),
        };
        let fault = match (asker, &literal.demand) {
            (None, Demand::Measure) => measure_is_no_number(shape, &sort),
            (None, _) => {
                Diagnostic::fault(format!("this {what} cannot have the sort `{sort}`")).hint(needs)
            }
            (Some(name), demand) => {
                let kind = match demand {
                    Demand::List(_) => "a list",
                    Demand::Condition | Demand::Truth => "a truth value",
                    _ => "a number",
                };
                Diagnostic::fault(format!(
                    "here `{name}` has the sort `{sort}` where it needs {kind}"
                ))
                .hint(needs)
            }
        };
        let origin = self.origin_apart_from(literal.slot, literal.span);
        let fault = fault.at(literal.span).also(origin, format!("`{sort}` comes from here"));
        match head {
            _ if matches!(literal.demand, Demand::Measure) => fault,
            Some(Head::Declared(sort)) => {
                fault.hint(format!("here the sort is {}", self.describe(sort, literal.slot)))
            }
            Some(Head::Parameter(_)) => fault.hint(any_sort(&sort)),
            _ => fault,
        }
    }

    /// Only its sort shows whether digits are the name of a constant.
    fn index_constant(&mut self, literal: &Literal) {
        if let Demand::Numeral(Some(constant)) = literal.demand
            && self.solution.slots.head(literal.slot)
                == Some(Head::Declared(self.scope.sorts.outline[constant].sort))
        {
            self.names.add(literal.span, self.scope.referent(Meaning::Constructor(constant)));
        }
    }
}

/// What a message calls the literal, and what it needs of a sort.
fn wording(demand: &Demand, format: Format) -> (&'static str, &'static str) {
    let what = match demand {
        Demand::Numeral(_) => "numeral",
        Demand::Sum => "sum",
        Demand::Measure => "measure",
        Demand::List(_) => "list",
        Demand::Word(_) => "string",
        Demand::Condition => "condition",
        Demand::Truth => "truth value",
    };
    let needs = match (demand, format) {
        (Demand::Numeral(_) | Demand::Sum | Demand::Measure, Format::Pr) => {
            "a number has a sort like `data Nat = 0 | S(Nat)`"
        }
        (Demand::Numeral(_) | Demand::Sum | Demand::Measure, _) => {
            "a number needs a sort of one constant and one unary constructor; else write the constructors"
        }
        (Demand::List(_), Format::Pr) => {
            "a list has a sort like `data List(a) = nil | cons(a, List(a))`"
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
        (Demand::Truth, Format::Pr) => "a truth value has a sort like `data Bool = false | true`",
        (Demand::Condition, Format::Pr) => {
            "a condition is a comparison such as `n != 0`, or a term of `data Bool = false | true`"
        }
        (Demand::Condition | Demand::Truth, _) => "write the condition as `a == b` or `a != b`",
    };
    (what, needs)
}

fn measure_is_no_number(shape: Shape, sort: &str) -> Diagnostic {
    let (found, size) = match shape {
        Shape::List { .. } => ("is a list".into(), "length"),
        Shape::Word { .. } => ("is a word".into(), "length"),
        _ => (format!("has the sort `{sort}`"), "size"),
    };
    Diagnostic::fault(format!("a measure is a number, but this {found}")).hint(format!(
        "it says how deep the calls nest; call a function from `{sort}` to a number, such as its {size}"
    ))
}
