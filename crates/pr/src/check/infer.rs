//! Resolves every name and finds every sort, reporting each fault where it stands.

use super::already_reported;
use super::literals::{Demand, Literal, Slot, Slots};
use super::scope::{Declared, Meaning, Scope};
use super::sorts::unknown_sort;
use crate::FunctionId;
use crate::ast::{Equation, Expr, ExprKind, Name};
use prstv_algebra::{Shape, SortId, quote};
use prstv_syntax::{Diagnostic, Diagnostics, MAX_NESTING, Span, count, nearest, too_deep};
use rustc_hash::FxHashMap;

/// Reading a numeral takes time quadratic in its digits.
const MAX_DIGITS: usize = 100_000;
/// `n+2` and numerals in patterns are spelled out, so a short text could stand for a vast one.
const MAX_SPELLED_OUT: usize = 10_000_000;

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
            ExprKind::Apply(name, _) => self.variables.contains_key(name.text.as_str()),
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

    fn condition(&mut self, condition: &'a Expr, depth: usize) {
        let slot = self.solution.slots.fresh();
        if let ExprKind::Compare { sides, .. } = &condition.kind {
            return sides.iter().for_each(|side| self.term(side, slot, depth));
        }
        self.literal(Demand::Truth, slot, condition.span);
        self.term(condition, slot, depth);
    }

    fn literal(&mut self, demand: Demand<'a>, slot: Slot, span: Span) {
        self.solution.places.insert(span, slot);
        self.literals.push((Literal { demand, slot, span, module: self.module }, self.function));
    }

    /// Checks a term or a pattern that stands where the sort `slot` is needed.
    fn term(&mut self, term: &'a Expr, slot: Slot, depth: usize) {
        let span = term.span;
        let Some(depth) = self.depth_within(term, depth) else { return };
        match &term.kind {
            ExprKind::Apply(name, arguments) => {
                self.application(name, arguments, slot, span, depth)
            }
            ExprKind::Variable(name) => self.variable(name, slot, span),
            ExprKind::Digits(digits) => match self.scope.resolve(self.module, digits) {
                Meaning::Function(id)
                    if !self.in_pattern && self.solution.signatures[id.index()].len() == 1 =>
                {
                    self.expect(self.solution.signatures[id.index()][0], slot, span)
                }
                Meaning::Constructor(c) if self.scope.algebra[c].fields.is_empty() => {
                    self.literal(Demand::Numeral(Some(c)), slot, span)
                }
                _ => self.literal(Demand::Numeral(None), slot, span),
            },
            ExprKind::Text(text) => self.literal(Demand::Word(text), slot, span),
            ExprKind::List(elements) => {
                let element = self.solution.slots.fresh();
                self.literal(Demand::List(element), slot, span);
                elements.iter().for_each(|term| self.term(term, element, depth));
            }
            ExprKind::Plus(inner, _) => {
                self.literal(Demand::Numeral(None), slot, span);
                self.term(inner, slot, depth);
            }
            ExprKind::Wildcard if self.in_pattern => {}
            ExprKind::Let(name, value, body) if !self.in_pattern => {
                let bound = self.solution.slots.fresh();
                self.term(value, bound, depth);
                let hidden = self.variables.insert(&name.text, bound);
                self.term(body, slot, depth);
                self.variables.remove(name.text.as_str());
                self.variables.extend(hidden.map(|hidden| (name.text.as_str(), hidden)));
            }
            ExprKind::If(parts) if !self.in_pattern => {
                self.condition(&parts[0], depth);
                parts[1..].iter().for_each(|branch| self.term(branch, slot, depth));
            }
            _ => self.misplaced(term),
        }
    }

    #[inline(never)]
    fn misplaced(&mut self, term: &Expr) {
        let (message, hint) = match term.kind {
            _ if self.in_pattern => (
                "a pattern holds only constructors, literals and variables",
                "put a test after the equation, with `when`",
            ),
            ExprKind::Wildcard => {
                ("`_` has no value", "give the argument a name in the pattern, and use that")
            }
            _ => (
                "a comparison is a condition, not a value",
                "write `if a == b then true else false`",
            ),
        };
        self.report(Diagnostic::fault(message).at(term.span).hint(hint));
    }

    /// How deep the parts of `term` lie once its literal is spelled out; `None` past a limit.
    #[inline(never)]
    fn depth_within(&mut self, term: &Expr, depth: usize) -> Option<usize> {
        let amount = |digits: &str| digits.parse().unwrap_or(usize::MAX);
        let levels = match &term.kind {
            ExprKind::Digits(digits) if digits.len() > MAX_DIGITS => {
                let limit =
                    Diagnostic::limit(format!("this numeral has more than {MAX_DIGITS} digits"));
                self.report(limit.at(term.span).hint("use a smaller one"));
                return None;
            }
            ExprKind::Digits(digits)
                if self.in_pattern && self.scope.constructor(self.module, digits).is_none() =>
            {
                amount(digits)
            }
            ExprKind::Plus(_, digits) => amount(digits),
            ExprKind::Text(text) => text.chars().count(),
            ExprKind::List(elements) => elements.len(),
            _ => {
                return if depth > MAX_NESTING {
                    self.report(too_deep(term.span));
                    None
                } else {
                    Some(depth + 1)
                };
            }
        };
        self.spelled_out += levels.min(MAX_NESTING);
        if levels.saturating_add(depth) > MAX_NESTING || self.spelled_out > MAX_SPELLED_OUT {
            let limit = Diagnostic::limit("this literal is too large to spell out in constructors")
                .at(term.span);
            self.report(limit.hint(format!(
                "one may take {MAX_NESTING} levels; to match a large number, write `f(n) = … when n == 1000000`"
            )));
            return None;
        }
        Some(depth + levels)
    }

    fn application(
        &mut self,
        name: &'a Name,
        arguments: &'a [Expr],
        slot: Slot,
        span: Span,
        depth: usize,
    ) {
        let signature = self.signature_of(name, arguments.len(), slot, span);
        self.arguments(name, arguments, &signature, depth);
    }

    /// The sorts of the arguments, then of the result, that an applied name has here.
    #[inline(never)]
    fn signature_of(&mut self, name: &'a Name, given: usize, slot: Slot, span: Span) -> Vec<Slot> {
        let (scope, text) = (self.scope, name.text.as_str());
        let is_foreign = scope.modules[self.module].is_foreign && self.function.is_some();
        let meaning = match scope.constructor(self.module, text) {
            Some(constructor) if self.in_pattern => Meaning::Constructor(constructor),
            _ => scope.resolve(self.module, text),
        };
        let is_constant =
            matches!(meaning, Meaning::Constructor(c) if scope.algebra[c].fields.is_empty());
        let is_variable =
            if self.in_pattern { !is_constant } else { self.variables.contains_key(text) };
        if given == 0 && is_variable && !is_foreign && !(self.in_pattern && scope.is_damaged(text))
        {
            self.variable(text, slot, span);
            return vec![slot];
        }
        let signature: Vec<Slot> = match meaning {
            Meaning::Constructor(c) => {
                let constructor = &scope.algebra[c];
                constructor
                    .fields
                    .iter()
                    .chain([&constructor.sort])
                    .map(|&sort| Slots::of(sort))
                    .collect()
            }
            Meaning::Function(id) => self.solution.signatures[id.index()].clone(),
            _ => {
                self.unresolved(name, meaning);
                return (0..=given).map(|_| self.solution.slots.fresh()).collect();
            }
        };
        if self.in_pattern && matches!(meaning, Meaning::Function(_)) {
            self.refuse(
                Diagnostic::fault(format!("the function `{text}` stands inside a pattern"))
                    .at(name.span)
                    .hint("a pattern holds only constructors; bind a variable here, and test it with `when`"),
            );
        }
        self.expect(signature[signature.len() - 1], slot, span);
        signature
    }

    fn arguments(&mut self, name: &Name, arguments: &'a [Expr], signature: &[Slot], depth: usize) {
        let parameters = &signature[..signature.len() - 1];
        let fits = parameters.len() == arguments.len();
        if !fits {
            self.wrong_arity(name, arguments.len(), parameters);
        }
        for (at, argument) in arguments.iter().enumerate() {
            let slot = if fits { parameters[at] } else { self.solution.slots.fresh() };
            self.term(argument, slot, depth);
        }
    }

    #[inline(never)]
    fn wrong_arity(&mut self, Name { text, span }: &Name, given: usize, parameters: &[Slot]) {
        let sort = |&slot: &Slot| {
            self.solution.slots.sort(slot).map_or("…", |sort| &self.scope.algebra[sort].name[..])
        };
        let hint = match parameters.iter().map(sort).collect::<Vec<&str>>().join(", ") {
            sorts if sorts.is_empty() => format!("write `{}` alone", quote(text)),
            sorts => format!("its form is `{}({sorts})`", quote(text)),
        };
        let message =
            format!("`{text}` takes {}, but is given {given}", count(parameters.len(), "argument"));
        self.report(Diagnostic::fault(message).at(*span).hint(hint));
    }

    #[inline(never)]
    fn variable(&mut self, name: &'a str, slot: Slot, span: Span) {
        match (self.variables.get(name), self.in_pattern) {
            (None, true) => _ = self.variables.insert(name, slot),
            (Some(&bound), false) => self.expect(bound, slot, span),
            (Some(_), true) => self.refuse(
                Diagnostic::fault(format!("the variable `{name}` stands twice on a left side"))
                    .at(span)
                    .hint(format!("use two names, and compare them: `when {name} == {name}'`")),
            ),
            (None, false) => self.refuse(
                Diagnostic::fault(format!("the variable `{name}` is not on the rule's left side"))
                    .at(span)
                    .hint("a function's result can depend only on its arguments"),
            ),
        }
    }

    fn unresolved(&mut self, Name { text, span }: &Name, meaning: Meaning) {
        let scope = self.scope;
        if let Meaning::Ambiguous(first, second) = meaning {
            let hint =
                format!("write `{}` or `{}`", scope.qualified(first), scope.qualified(second));
            return self.report(
                Diagnostic::fault(format!("two modules define `{text}`")).at(*span).hint(hint),
            );
        }
        if scope.is_damaged(text) {
            return self.spoil();
        }
        let known = self.variables.keys().copied().chain(scope.names(self.module));
        let near = nearest(text, known.take_while(|_| !self.diagnostics.is_full()));
        let in_library = prstv_library::module_declaring(text)
            .filter(|_| self.function.is_some() && !scope.modules[self.module].is_foreign);
        let mut fault = Diagnostic::fault(format!("unknown name `{text}`")).at(*span);
        fault.hints.extend(near.map(|near| format!("did you mean `{near}`?")));
        fault
            .hints
            .extend(in_library.map(|module| format!("the library has it: add `use {module}`")));
        if self.variables.contains_key(text.as_str()) {
            fault.hints =
                vec![format!("`{text}` is a variable here, and a variable takes no arguments")];
        } else if fault.hints.is_empty() {
            let some: Vec<&str> = scope.names(self.module).take(8).collect();
            fault.hints.push(match self.function {
                Some(_) => "declare it as a constructor, define it, or bind it in a pattern".into(),
                None => format!("the known names begin with: {}", some.join(", ")),
            });
        }
        self.report(fault);
    }

    fn expect(&mut self, found: Slot, needed: Slot, span: Span) {
        if let Err((found, needed)) = self.solution.slots.unify(found, needed) {
            let algebra = &self.scope.algebra;
            let message = format!(
                "this has the sort `{}`, but `{}` is needed here",
                algebra[found].name, algebra[needed].name
            );
            let hint = format!("the needed sort is `{}`", algebra.declaration(needed, quote));
            self.report(Diagnostic::fault(message).at(span).hint(hint));
        }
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
        let scope = self.scope;
        for slot in self.solution.signatures[id.index()].clone() {
            if self.solution.slots.sort(slot).is_some() || self.solution.defects.contains_key(&id) {
                continue;
            }
            let Name { text, span } = declared.name;
            let visible: Vec<SortId> =
                scope.algebra.sorts().filter(|&s| scope.sees(declared.module, s)).collect();
            let numeral = visible
                .iter()
                .find(|&&sort| matches!(scope.algebra[sort].shape, Shape::Numeral { .. }));
            let Some(&sort) = numeral.or(visible.first()) else {
                self.function = Some(id);
                let fault = Diagnostic::fault(format!("`{text}` has no sort to work on")).at(*span);
                return self.report(
                    fault.hint("declare one, as in `data Nat = z | s(Nat)`, or add `use nat`"),
                );
            };
            let _ = self.solution.slots.unify(slot, Slots::of(sort));
            if visible.len() > 1 && !self.diagnostics.has_errors() {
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
