//! Resolves every name and finds every sort, reporting each fault where it stands.

mod terms;

use super::already_reported;
use super::literals::{Demand, Literal, Slot, Slots};
use super::scope::{Declared, Scope};
use super::sorts::unknown_sort;
use crate::FunctionId;
use crate::ast::{Equation, Expr, ExprKind, Name};
use prstv_algebra::SortId;
use prstv_syntax::{Diagnostic, Diagnostics, Span};
use rustc_hash::FxHashMap;

/// The sorts that were found.
pub struct Solution {
    slots: Slots,
    /// Each function's parameters, then its result.
    signatures: Vec<Vec<Slot>>,
    /// The literals, measures and queries.
    places: FxHashMap<Span, Slot>,
    defects: FxHashMap<FunctionId, Diagnostic>,
}

impl Solution {
    /// A slot is left open only beside a reported fault, and then any sort will do.
    fn sort(&self, slot: Slot) -> SortId {
        self.slots.sort(slot).unwrap_or(SortId(0))
    }

    pub fn signature(&self, id: FunctionId) -> (Vec<SortId>, SortId) {
        let mut sorts: Vec<SortId> =
            self.signatures[id.index()].iter().map(|&s| self.sort(s)).collect();
        let result = sorts.pop().unwrap_or(SortId(0));
        (sorts, result)
    }

    pub fn sort_at(&self, span: Span) -> SortId {
        self.sort(self.places[&span])
    }

    /// Why a function's equations cannot be used.
    pub fn defect(&self, id: FunctionId) -> Option<&Diagnostic> {
        self.defects.get(&id)
    }
}

pub struct Inference<'a> {
    scope: &'a Scope<'a>,
    diagnostics: &'a mut Diagnostics,
    solution: Solution,
    literals: Vec<(Literal<'a>, Option<FunctionId>)>,
    /// Where the walk is.
    module: usize,
    function: Option<FunctionId>,
    in_pattern: bool,
    variables: FxHashMap<&'a str, Slot>,
    spelled_out: usize,
}

impl<'a> Inference<'a> {
    /// `None` if there is no sort at all to go on with.
    pub fn solve(
        scope: &'a Scope<'a>,
        query_sort: Option<SortId>,
        diagnostics: &'a mut Diagnostics,
    ) -> Option<Solution> {
        let (signatures, places, defects, literals, variables) = Default::default();
        let solution = Solution { slots: Slots::new(&scope.algebra), signatures, places, defects };
        let mut this = Inference {
            scope,
            diagnostics,
            solution,
            literals,
            variables,
            module: 0,
            function: None,
            in_pattern: false,
            spelled_out: 0,
        };
        let functions = || (0..).map(FunctionId).zip(&scope.functions);
        functions().for_each(|(id, declared)| this.signature(id, declared));
        // Patterns say most about a function's sorts, so all of them come before any call.
        let mut bodies = Vec::new();
        for (id, declared) in functions() {
            (this.module, this.function) = (declared.module, Some(id));
            for &equation in declared.equations.iter().chain(&declared.measure) {
                this.left_side(id, declared, equation);
                bodies.push((id, declared, equation, std::mem::take(&mut this.variables)));
            }
        }
        for (id, declared, equation, variables) in bodies {
            (this.module, this.function, this.variables) = (declared.module, Some(id), variables);
            this.right_side(id, declared, equation);
        }
        (this.module, this.function, this.variables) = (0, None, FxHashMap::default());
        for query in &scope.modules[0].queries {
            let slot = query_sort.map_or_else(|| this.solution.slots.fresh(), Slots::of);
            this.solution.places.insert(query.span, slot);
            this.term(query, slot, 0);
        }
        this.settle_literals();
        functions().for_each(|(id, declared)| this.close_signature(id, declared));
        scope.algebra.sorts().next().map(|_| this.solution)
    }

    fn report(&mut self, fault: Diagnostic) {
        self.spoil();
        self.diagnostics.push(fault);
    }

    /// Keeps the current function from the later checks, which would only repeat its fault.
    fn spoil(&mut self) {
        self.solution.defects.extend(self.function.map(|id| (id, already_reported())));
    }

    /// In another format such a rule is legal, so it refuses its own function and no more.
    fn refuse(&mut self, fault: Diagnostic) {
        match self.function.filter(|_| self.scope.modules[self.module].is_foreign) {
            Some(id) => _ = self.solution.defects.entry(id).or_insert(fault),
            None => self.report(fault),
        }
    }

    fn signature(&mut self, id: FunctionId, declared: &Declared<'_>) {
        self.function = Some(id);
        let Name { text: name, span } = declared.name;
        let slots = match declared.signature {
            Some(signature) => signature
                .parameters
                .iter()
                .chain([&signature.result])
                .map(|s| self.sort_named(s))
                .collect(),
            None => (0..=declared.equations[0].patterns.len())
                .map(|_| self.solution.slots.fresh())
                .collect(),
        };
        self.solution.signatures.push(slots);
        let is_extern = declared.signature.is_some_and(|signature| signature.program.is_some());
        let may_be_empty =
            is_extern || declared.is_partial || self.scope.modules[declared.module].is_foreign;
        match declared.equations.first() {
            _ if self.scope.is_damaged(name) => self.spoil(),
            Some(equation) if is_extern => self.report(
                Diagnostic::fault(format!("`{name}` is `extern`, so it cannot have equations"))
                    .at(equation.name.span)
                    .hint("remove the equations, or the `extern` line"),
            ),
            None if !may_be_empty => self.report(
                Diagnostic::fault(format!("`{name}` has a signature but no equations"))
                    .at(*span)
                    .hint("add them, and check that they spell its name the same way"),
            ),
            _ => {}
        }
    }

    fn sort_named(&mut self, name: &Name) -> Slot {
        let sort = self.scope.algebra.sort_named(&name.text);
        if sort.is_none() && self.scope.is_damaged(&name.text) {
            self.spoil();
        } else if sort.is_none() {
            self.report(unknown_sort(&self.scope.algebra, name, self.diagnostics.is_full()));
        }
        sort.map_or_else(|| self.solution.slots.fresh(), Slots::of)
    }

    fn left_side(&mut self, id: FunctionId, declared: &Declared<'_>, equation: &'a Equation) {
        self.in_pattern = true;
        let signature = self.solution.signatures[id.index()].clone();
        self.arguments(&equation.name, &equation.patterns, &signature, 0);
        self.in_pattern = false;
        let is_plain = |pattern: &&Expr| match &pattern.kind {
            ExprKind::Apply(name, _) => {
                self.variables.contains_key(name.text.as_str()) || self.scope.is_damaged(&name.text)
            }
            kind => matches!(kind, ExprKind::Wildcard),
        };
        if is_measure(declared, equation)
            && let Some(pattern) = equation.patterns.iter().find(|pattern| !is_plain(pattern))
        {
            let fault = Diagnostic::fault("a measure has variables on its left side, not patterns");
            self.report(
                fault
                    .at(pattern.span)
                    .hint("for a measure by cases, define a function and call it"),
            );
        }
    }

    fn right_side(&mut self, id: FunctionId, declared: &Declared<'_>, equation: &'a Equation) {
        let mut result =
            *self.solution.signatures[id.index()].last().expect("every function has a result");
        if is_measure(declared, equation) {
            result = self.solution.slots.fresh();
            self.literal(Demand::Numeral(None), result, equation.span);
        }
        equation.conditions.iter().for_each(|condition| self.condition(condition, 0));
        self.term(&equation.body, result, 0);
    }

    /// First the literals whose sort is known, then those with one candidate, then the rest.
    fn settle_literals(&mut self) {
        let (scope, mut boldness) = (self.scope, 0);
        while !self.literals.is_empty() {
            let before = self.literals.len();
            for (literal, function) in std::mem::take(&mut self.literals) {
                let slots = &mut self.solution.slots;
                let sort = match slots.sort(literal.slot) {
                    Some(sort) => Some(Ok(sort)),
                    None if boldness == 0 => None,
                    None => Some(literal.candidates(scope, slots))
                        .filter(|candidates| candidates.len() == 1 || boldness > 1)
                        .map(|candidates| literal.preferred(scope, &candidates)),
                };
                self.function = function;
                match sort.map(|sort| literal.settle(&scope.algebra, slots, sort?)) {
                    None => self.literals.push((literal, function)),
                    // An open sort may be the echo of a fault that is already reported.
                    Some(Err(_)) if boldness > 1 && self.diagnostics.has_errors() => self.spoil(),
                    Some(Err(fault)) => self.report(fault),
                    Some(Ok(())) => {}
                }
            }
            boldness = if self.literals.len() < before { 0 } else { boldness + 1 };
        }
    }

    /// A function such as `first(x, y) = x` fits any sort, but a program needs one.
    fn close_signature(&mut self, id: FunctionId, declared: &Declared<'_>) {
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
                    fault.hint("declare one, as in `data Nat = z | s(Nat)`, or add `use nat`"),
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

fn is_measure(declared: &Declared<'_>, equation: &Equation) -> bool {
    declared.measure.is_some_and(|measure| std::ptr::eq(measure, equation))
}
