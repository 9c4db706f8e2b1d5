//! Checks terms and patterns against the sorts that their places need.

use super::state::{Binding, Inference};
use crate::advice;
use crate::ast::{Expr, ExprKind, Name};
use crate::check::literals::{Demand, Slot, Slots};
use crate::check::lookalikes::{looks_like_variable, rename_variable};
use crate::check::scope::Meaning;
use crate::names::{NameKind, Referent};
use prstv_algebra::{SortId, quote};
use prstv_syntax::{
    Diagnostic, Span, admit_nesting, count, max_nesting, nearest, too_deep, with_hint_on_stack,
};

/// Reading a numeral takes time quadratic in its digits.
const MAX_DIGITS: usize = 100_000;
/// `n+2` and numerals in patterns are spelled out, so a short text could stand for a vast one.
const MAX_SPELLED_OUT: usize = 10_000_000;

impl<'a> Inference<'a> {
    /// Checks a closed term of the main module.
    pub fn query(&mut self, term: &'a Expr, sort: Option<SortId>) {
        (self.module, self.function) = (0, None);
        self.variables.clear();
        let slot = sort.map_or_else(|| self.solution.slots.fresh(), Slots::of);
        self.solution.places.insert(term.span, slot);
        self.term(term, slot, 0);
    }

    pub fn condition(&mut self, condition: &'a Expr, depth: usize) {
        let slot = self.solution.slots.fresh();
        if let ExprKind::Compare { sides, .. } = &condition.kind {
            return sides.iter().for_each(|side| self.term(side, slot, depth));
        }
        self.literal(Demand::Truth, slot, condition.span);
        self.term(condition, slot, depth);
    }

    /// Checks a term or a pattern that stands where the sort `slot` is needed.
    pub fn term(&mut self, term: &'a Expr, slot: Slot, depth: usize) {
        let span = term.span;
        let Some(depth) = self.depth_within(term, depth) else { return };
        match &term.kind {
            ExprKind::Apply(name, arguments) => {
                self.application(name, arguments, slot, span, depth)
            }
            ExprKind::Variable(name) => self.variable(name, slot, span),
            ExprKind::Digits(digits) => self.digits(digits, slot, span),
            ExprKind::Text(text) => self.literal(Demand::Word(text), slot, span),
            ExprKind::List(elements) => {
                let element = self.solution.slots.fresh();
                self.literal(Demand::List(element), slot, span);
                elements.iter().for_each(|term| self.term(term, element, depth));
            }
            ExprKind::Plus(inner, _) => {
                self.literal(Demand::Sum, slot, span);
                self.term(inner, slot, depth);
            }
            ExprKind::Wildcard if self.in_pattern => {}
            ExprKind::Let(name, value, body) if !self.in_pattern => {
                let bound = self.solution.slots.fresh();
                self.term(value, bound, depth);
                let hidden = self.bind(&name.text, Binding { slot: bound, span: name.span });
                self.term(body, slot, depth);
                self.variables.remove(name.text.as_str());
                if let Some(hidden) = hidden {
                    self.variables.insert(&name.text, hidden);
                }
            }
            ExprKind::If(parts) if !self.in_pattern => {
                self.condition(&parts[0], depth);
                parts[1..].iter().for_each(|branch| self.term(branch, slot, depth));
            }
            _ => self.misplaced(term),
        }
    }

    /// Digits are a numeral, unless a constant or a function without arguments has that name.
    #[inline(never)]
    fn digits(&mut self, digits: &str, slot: Slot, span: Span) {
        let meaning = self.scope.resolve(self.module, digits);
        match meaning {
            Meaning::Function(id)
                if !self.in_pattern && self.solution.signatures[id.index()].len() == 1 =>
            {
                self.names.add(span, self.scope.referent(meaning));
                self.expect(self.solution.signatures[id.index()][0], slot, span)
            }
            Meaning::Constructor(c) if self.scope.algebra[c].fields.is_empty() => {
                self.literal(Demand::Numeral(Some(c)), slot, span)
            }
            _ => self.literal(Demand::Numeral(None), slot, span),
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
                return if admit_nesting(depth) {
                    Some(depth + 1)
                } else {
                    self.report(too_deep(term.span));
                    None
                };
            }
        };
        if !admit_nesting(levels.saturating_add(depth)) {
            let limit = Diagnostic::limit("this literal is too large to spell out in constructors")
                .at(term.span);
            let most = max_nesting();
            self.report(with_hint_on_stack(limit.hint(format!(
                "one may take {most} levels; to match a large number, write `f(n) = … when n == 1000000`"
            ))));
            return None;
        }
        let before = self.solution.spelled_out;
        self.solution.spelled_out += levels;
        if before <= MAX_SPELLED_OUT && self.solution.spelled_out > MAX_SPELLED_OUT {
            let limit =
                format!("the literals up to here take more than {MAX_SPELLED_OUT} constructors");
            self.report(Diagnostic::limit(limit).at(term.span).hint(
                "a number n in a pattern takes n of them; in a condition, `f(n) = … when n == 5000`, it takes none",
            ));
        }
        (self.solution.spelled_out <= MAX_SPELLED_OUT).then_some(depth + levels)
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
        let is_foreign = scope.modules[self.module].is_foreign() && self.function.is_some();
        let meaning = match scope.constructor(self.module, text) {
            Some(constructor) if self.in_pattern => Meaning::Constructor(constructor),
            _ => scope.resolve(self.module, text),
        };
        let is_constant =
            matches!(meaning, Meaning::Constructor(c) if scope.algebra[c].fields.is_empty());
        let is_variable =
            if self.in_pattern { !is_constant } else { self.variables.contains_key(text) };
        let may_be_damaged_constant = self.in_pattern
            && scope.modules[self.module].damaged.iter().take(1000).any(|own| own == text);
        if given == 0 && is_variable && !is_foreign && !may_be_damaged_constant {
            self.variable(text, slot, span);
            return vec![slot];
        }
        self.names.add(name.span, scope.referent(meaning));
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
                    .hint(advice::keep_function_out_of_pattern(self.format())),
            );
        }
        if let Some(mut fault) = self.mismatch(signature[signature.len() - 1], slot, span) {
            if self.in_pattern && is_constant && !is_foreign && looks_like_variable(text) {
                fault = fault.hint(rename_variable(text));
            }
            self.report(fault);
        }
        signature
    }

    pub fn arguments(
        &mut self,
        name: &Name,
        arguments: &'a [Expr],
        signature: &[Slot],
        depth: usize,
    ) {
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

    /// Gives back the binding that this one hides.
    #[inline(never)]
    fn bind(&mut self, name: &'a str, binding: Binding) -> Option<Binding> {
        self.index_variable(binding.span, binding);
        self.variables.insert(name, binding)
    }

    fn index_variable(&mut self, span: Span, binding: Binding) {
        self.names
            .add(span, Some(Referent { kind: NameKind::Variable, declaration: binding.span }));
    }

    #[inline(never)]
    fn variable(&mut self, name: &'a str, slot: Slot, span: Span) {
        match (self.variables.get(name), self.in_pattern) {
            (None, true) => _ = self.bind(name, Binding { slot, span }),
            (Some(&binding), false) => {
                self.index_variable(span, binding);
                self.expect(binding.slot, slot, span)
            }
            (Some(_), true) => self.refuse(
                Diagnostic::fault(format!("the variable `{name}` stands twice on a left side"))
                    .at(span)
                    .hint(advice::compare_variables(self.format(), name)),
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
        if self.diagnostics.is_full() {
            return self.report(Diagnostic::fault(format!("unknown name `{text}`")).at(*span));
        }
        let known = self.variables.keys().copied().chain(scope.names(self.module));
        let near = nearest(text, known);
        let mut fault = Diagnostic::fault(format!("unknown name `{text}`")).at(*span);
        if let Some(near) = near {
            fault.hints.push(format!("did you mean `{near}`?"));
        }
        let can_import = self.function.is_some() && !scope.modules[self.module].is_foreign();
        if can_import && let Some(module) = prstv_library::module_declaring(text) {
            fault.hints.push(format!("the library has it: add `use {module}`"));
        }
        if self.variables.contains_key(text.as_str()) {
            fault.hints =
                vec![format!("`{text}` is a variable here, and a variable takes no arguments")];
        } else if fault.hints.is_empty() {
            let some: Vec<&str> = scope.names(self.module).take(8).collect();
            fault.hints.push(match self.function {
                Some(_) => advice::declare_name(self.format()).into(),
                None if some.is_empty() => "the file declares nothing".into(),
                None => format!("the known names begin with: {}", some.join(", ")),
            });
        }
        self.report(fault);
    }

    fn expect(&mut self, found: Slot, needed: Slot, span: Span) {
        if let Some(fault) = self.mismatch(found, needed, span) {
            self.report(fault);
        }
    }

    /// Makes the two sorts the same, or gives the fault that they cannot be.
    fn mismatch(&mut self, found: Slot, needed: Slot, span: Span) -> Option<Diagnostic> {
        let (found, needed) = self.solution.slots.unify(found, needed).err()?;
        let algebra = &self.scope.algebra;
        let message = format!(
            "this has the sort `{}`, but `{}` is needed here",
            algebra[found].name, algebra[needed].name
        );
        let sort = advice::describe_sort(self.format(), algebra, needed);
        Some(Diagnostic::fault(message).at(span).hint(format!("the needed sort is {sort}")))
    }
}
