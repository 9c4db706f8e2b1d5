//! The conditions under which a recursive call is made, in words.

use crate::calls::{Call, Recursion};
use itertools::Itertools;
use prstv_algebra::{ConstructorId, Shape};
use prstv_expand::{
    Comparison, Condition, Definitions, Expr, ExprKind, Pattern, PatternKind, StandsFor,
};
use prstv_syntax::Span;

struct Guards<'a> {
    definitions: &'a Definitions,
    quoted: &'a dyn Fn(Span) -> String,
    /// The call that is being explained.
    site: Span,
    words: Vec<String>,
}

/// Each call of `route` is made in the function that the one before it calls.
pub fn guards_along(
    recursion: &Recursion<'_>,
    route: &[&Expr],
    quoted: &dyn Fn(Span) -> String,
) -> Vec<String> {
    let Some(first) = route.first() else { return Vec::new() };
    let definitions = recursion.definitions;
    let mut guards = Guards { definitions, quoted, site: first.span, words: Vec::new() };
    let mut previous: Option<&Call<'_>> = None;
    for site in route {
        let Some(call) = recursion.calls.iter().find(|call| call.span == site.span) else { break };
        guards.site = site.span;
        for (argument, pattern) in
            previous.iter().flat_map(|p| p.arguments).zip(&call.equation.patterns)
        {
            if is_constant(pattern) {
                guards.words.push(format!("{} is {}", quoted(argument.span), quoted(pattern.span)));
            }
        }
        guards.add_earlier_equations(recursion, call);
        call.equation.conditions.iter().for_each(|condition| guards.add(condition, true));
        guards.add_tests(&call.equation.body, site);
        previous = Some(call);
    }
    guards.words.into_iter().unique_by(|words| words.replace('`', "")).collect()
}

fn is_constant(pattern: &Pattern) -> bool {
    matches!(&pattern.kind, PatternKind::Constructor(_, parts) if parts.is_empty())
}

fn holds(term: &Expr, site: &Expr) -> bool {
    term.subterms().any(|inner| std::ptr::eq(inner, site))
}

impl Guards<'_> {
    /// Those that take one constant out of a variable's cases, as `f(x, 0)` does before `f(x, y)`.
    fn add_earlier_equations(&mut self, recursion: &Recursion<'_>, call: &Call<'_>) {
        let equations = recursion.function(call.caller).reachable_equations();
        for earlier in equations.take_while(|&equation| !std::ptr::eq(equation, call.equation)) {
            let pairs = earlier.patterns.iter().zip(&call.equation.patterns);
            let mut tested = pairs.filter(|(p, _)| matches!(p.kind, PatternKind::Constructor(..)));
            match (tested.next(), tested.next(), &earlier.conditions[..]) {
                (Some((pattern, own)), None, [])
                    if matches!(own.kind, PatternKind::Variable(_)) =>
                {
                    let is_zero =
                        matches!(pattern.kind, PatternKind::Constructor(c, _) if self.is_zero(c));
                    self.add_difference(own.span, pattern.span, is_zero);
                }
                (None, _, [condition]) => self.add(condition, false),
                _ => {}
            }
        }
    }

    /// The tests of the `if`s around `site`.
    fn add_tests(&mut self, mut term: &Expr, site: &Expr) {
        while let Some(part) = term.parts().into_iter().find(|part| holds(part, site)) {
            if let ExprKind::If(test, then, otherwise) = &term.kind {
                for (branch, is_true) in [(then, true), (otherwise, false)] {
                    if std::ptr::eq(part, &**branch) {
                        self.add(test, is_true);
                    }
                }
            }
            term = part;
        }
    }

    fn add(&mut self, Condition { left, comparison, right }: &Condition, is_true: bool) {
        if let ExprKind::Call(range, _) = left.kind
            && self.definitions[range].written.stands_for == StandsFor::OpenedLoop
        {
            return self.words.push(format!(
                "{} within the `{}`",
                (self.quoted)(left.span),
                self.definitions[range].label
            ));
        }
        // The test of a `case` has no text of its own.
        let is_pattern = |id| self.definitions[id].written.stands_for == StandsFor::Pattern;
        let surrounds_site = |span: Span| {
            span.file == self.site.file && span.range().contains(&self.site.range().start)
        };
        if left.callees().any(is_pattern) || surrounds_site(left.span) {
            return;
        }
        let is_zero = match &right.kind {
            ExprKind::Construct(constructor, _) => self.is_zero(*constructor),
            ExprKind::Numeral(_, number) => number.bits() == 0,
            _ => false,
        };
        let (quoted, algebra) = (self.quoted, &self.definitions.algebra);
        let are_equal = is_true != (*comparison == Comparison::Unequal);
        if let ExprKind::Construct(constant, _) = right.kind
            && let Some((truth, _)) = algebra.truth_values(algebra[constant].sort)
        {
            // A truth value that is not written has the place of the whole condition.
            let is_implied = right.span.range().contains(&left.span.range().start);
            let (span, holds) = if is_implied {
                (right.span, is_true)
            } else {
                (left.span, are_equal == (constant == truth))
            };
            self.words.push(format!("{}{}", quoted(span), if holds { "" } else { " is false" }));
        } else if are_equal {
            self.words.push(format!("{} is {}", quoted(left.span), quoted(right.span)));
        } else {
            self.add_difference(left.span, right.span, is_zero);
        }
    }

    fn add_difference(&mut self, term: Span, other: Span, other_is_zero: bool) {
        let (term, other) = ((self.quoted)(term), (self.quoted)(other));
        self.words.push(if other_is_zero {
            format!("{term} > 0")
        } else {
            format!("{term} is not {other}")
        });
    }

    fn is_zero(&self, constructor: ConstructorId) -> bool {
        let algebra = &self.definitions.algebra;
        matches!(algebra[algebra[constructor].sort].shape, Shape::Numeral { zero, .. } if zero == constructor)
    }
}
