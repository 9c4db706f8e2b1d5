//! Gives a sort to the literals and signatures that the equations have not fixed.

use super::state::Inference;
use crate::ast::Name;
use crate::check::declared::Declared;
use crate::check::literals::{Demand, Literal, Slots};
use crate::check::scope::Meaning;
use crate::{FunctionId, advice};
use prstv_algebra::SortId;
use prstv_syntax::Diagnostic;

/// Which literals a pass gives a sort to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evidence {
    /// Those whose place has a known sort.
    KnownSort,
    /// Also those that only one sort can hold.
    OnlyCandidate,
    /// All of them, each with the likeliest of its candidates.
    Likeliest,
}

impl Inference<'_> {
    /// Settling one literal may fix the sort of others, so weaker evidence is used only when the
    /// stronger gives no more.
    pub fn settle_literals(&mut self) {
        while self.settle_by(Evidence::KnownSort) || self.settle_by(Evidence::OnlyCandidate) {}
        let solution = &mut self.solution;
        for (id, signature) in (0..).map(FunctionId).zip(&solution.signatures) {
            if signature.iter().any(|&slot| solution.slots.sort(slot).is_none()) {
                solution.guessed.insert(id);
            }
        }
        self.settle_by(Evidence::Likeliest);
    }

    /// Whether any literal was settled.
    fn settle_by(&mut self, evidence: Evidence) -> bool {
        let before = self.literals.len();
        for (literal, function) in std::mem::take(&mut self.literals) {
            let Some(sort) = self.sort_by(evidence, &literal) else {
                self.literals.push((literal, function));
                continue;
            };
            self.function = function;
            let (scope, slots) = (self.scope, &mut self.solution.slots);
            match sort.and_then(|sort| literal.settle(scope, slots, sort)) {
                Ok(()) => self.index_constant(&literal),
                // The sort may be open only because of a fault that is already reported.
                Err(_) if evidence == Evidence::Likeliest && self.diagnostics.has_errors() => {
                    self.spoil()
                }
                Err(fault) => self.report(fault),
            }
        }
        self.literals.len() < before
    }

    /// Only its sort shows whether digits are the name of a constant.
    fn index_constant(&mut self, literal: &Literal<'_>) {
        if let Demand::Numeral(Some(constant)) = literal.demand
            && self.solution.slots.sort(literal.slot) == Some(self.scope.algebra[constant].sort)
        {
            self.names.add(literal.span, self.scope.referent(Meaning::Constructor(constant)));
        }
    }

    /// `None` if the evidence does not decide the literal's sort.
    fn sort_by(
        &self,
        evidence: Evidence,
        literal: &Literal<'_>,
    ) -> Option<Result<SortId, Diagnostic>> {
        if let Some(sort) = self.solution.slots.sort(literal.slot) {
            return Some(Ok(sort));
        }
        if evidence == Evidence::KnownSort {
            return None;
        }
        let candidates = literal.candidates(self.scope, &self.solution.slots);
        if evidence == Evidence::OnlyCandidate && candidates.len() != 1 {
            return None;
        }
        Some(literal.preferred(self.scope, &candidates))
    }

    /// A function such as `first(x, y) = x` fits any sort, but a program needs one.
    pub fn close_signature(&mut self, id: FunctionId, declared: &Declared<'_>) {
        let (scope, mut is_warned) = (self.scope, false);
        for slot in self.solution.signatures[id.index()].clone() {
            if self.solution.slots.sort(slot).is_some() || self.solution.defects.contains_key(&id) {
                continue;
            }
            let Name { text, span } = declared.name;
            let visible: Vec<SortId> =
                scope.algebra.sorts().filter(|&s| scope.sees(declared.module, s)).collect();
            let numeral = visible.iter().find(|&&sort| scope.algebra.is_numeral(sort));
            let Some(&sort) = numeral.or(visible.first()) else {
                self.function = Some(id);
                let fault = Diagnostic::fault(format!("`{text}` has no sort to work on")).at(*span);
                return self.report(
                    fault.hint(advice::declare_any_sort(scope.modules[declared.module].format)),
                );
            };
            let _ = self.solution.slots.unify(slot, Slots::of(sort));
            if visible.len() > 1
                && !self.diagnostics.has_errors()
                && !std::mem::replace(&mut is_warned, true)
            {
                let sort = &scope.algebra[sort].name;
                self.diagnostics.push(
                    Diagnostic::warning(format!(
                        "nothing fixes a sort of `{text}`, so it is taken to be `{sort}`"
                    ))
                    .at(*span)
                    .hint(format!("give it a signature: `{text} : … -> …`")),
                );
            }
        }
    }
}
