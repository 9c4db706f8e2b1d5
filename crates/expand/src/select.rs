//! Turns each remaining `case` into `if` and `let`, with small functions that test a pattern or take
//! a part out of it. The arms stay where they are, so a recursive call in one is still direct.

use super::rule::{
    Arm, Rule, RuleTerm, RuleTermKind, replace_variables, subpatterns, variables_of,
};
use crate::expanded::Expanded;
use crate::text::pattern_text;
use crate::written::StandsFor;
use crate::{
    Body, Comparison, Condition, Equation, Expr, ExprKind, Function, FunctionId, Pattern,
    PatternKind, Variable,
};
use itertools::Itertools;
use prstv_algebra::{ConstructorId, SortId};
use prstv_syntax::Span;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The rule must be simplified. `truth` gives the sort of a test's result.
pub fn equation(
    expansion: &mut Expanded,
    rule: Rule,
    truth: impl FnMut(&mut Expanded) -> SortId,
) -> Equation {
    let Rule { patterns, conditions, body, variables, span, clause, omitted } = rule;
    let mut selector =
        Selector { expansion, truth, variables: &variables, used: FxHashSet::default() };
    let conditions = conditions.into_iter().map(|(comparison, [left, right])| Condition {
        left: selector.term(left),
        comparison,
        right: selector.term(right),
    });
    let conditions = conditions.collect();
    let body = selector.term(body);
    Equation { patterns, conditions, body, variables, span, is_reachable: true, clause, omitted }
}

struct Selector<'a, Truth> {
    expansion: &'a mut Expanded,
    truth: Truth,
    variables: &'a [String],
    used: FxHashSet<Variable>,
}

fn variable(variable: Variable, span: Span) -> Expr {
    Expr { kind: ExprKind::Variable(variable), span }
}

fn constant(head: ConstructorId, span: Span) -> Expr {
    Expr { kind: ExprKind::Construct(head, Vec::new()), span }
}

/// The one term that a pattern without variables matches.
fn only_match(pattern: &Pattern) -> Option<Expr> {
    let PatternKind::Constructor(head, parts) = &pattern.kind else { return None };
    let parts = parts.iter().map(only_match).collect::<Option<_>>()?;
    Some(Expr { kind: ExprKind::Construct(*head, parts), span: pattern.span })
}

fn head_of(pattern: &Pattern) -> Option<ConstructorId> {
    if let PatternKind::Constructor(head, _) = pattern.kind { Some(head) } else { None }
}

impl<Truth: FnMut(&mut Expanded) -> SortId> Selector<'_, Truth> {
    fn term(&mut self, term: RuleTerm) -> Expr {
        let mut parts = Vec::with_capacity(term.parts.len());
        for part in term.parts {
            parts.push(self.term(part));
        }
        self.assemble(term.kind, parts, term.span)
    }

    /// Kept out of `term`, so that each level of that recursion takes little stack.
    #[inline(never)]
    fn assemble(&mut self, kind: RuleTermKind, parts: Vec<Expr>, span: Span) -> Expr {
        let kind = match kind {
            RuleTermKind::Variable(variable) => {
                self.used.insert(variable);
                ExprKind::Variable(variable)
            }
            RuleTermKind::Construct(head) => ExprKind::Construct(head, parts),
            RuleTermKind::Numeral(sort, value) => ExprKind::Numeral(sort, value),
            RuleTermKind::Call(callee) => ExprKind::Call(callee, parts),
            RuleTermKind::Let(variable) => {
                let [value, body] = parts.try_into().expect("a `let` has two parts");
                ExprKind::Let(variable, Box::new(value), Box::new(body))
            }
            RuleTermKind::If(comparison) => {
                let [left, right, then, otherwise] =
                    parts.try_into().expect("an `if` has four parts");
                ExprKind::If(
                    Box::new(Condition { left, comparison, right }),
                    Box::new(then),
                    Box::new(otherwise),
                )
            }
            RuleTermKind::Case(arms) => return self.case(&arms, parts, span),
        };
        Expr { kind, span }
    }

    fn case(&mut self, arms: &[Arm], bodies: Vec<Expr>, span: Span) -> Expr {
        let mut later: Option<Expr> = None;
        for (arm, body) in arms.iter().zip(bodies).rev() {
            self.used.extend(arm.tests.iter().map(|(subject, _)| subject));
            let body = self.with_variables(arm, body);
            // Some arm always applies, so the last needs no test.
            later = Some(match later.and_then(|later| Some((self.condition(arm, span)?, later))) {
                Some((test, later)) => Expr {
                    kind: ExprKind::If(Box::new(test), Box::new(body), Box::new(later)),
                    span,
                },
                None => body,
            });
        }
        later.expect("a `case` has an arm")
    }

    fn with_variables(&mut self, arm: &Arm, mut body: Expr) -> Expr {
        for (subject, pattern) in arm.tests.iter().rev() {
            let span = pattern.span;
            for named in variables_of(pattern)
                .filter(|named| self.used.contains(named))
                .collect_vec()
                .into_iter()
                .rev()
            {
                let value = Expr {
                    kind: ExprKind::Call(
                        self.selector(pattern, named),
                        vec![variable(*subject, span)],
                    ),
                    span,
                };
                body = Expr { kind: ExprKind::Let(named, Box::new(value), Box::new(body)), span };
            }
        }
        body
    }

    fn can_fail(&self, pattern: &Pattern) -> bool {
        let algebra = &self.expansion.sorts.algebra;
        subpatterns(pattern)
            .filter_map(head_of)
            .any(|head| algebra[algebra[head].sort].constructors.len() > 1)
    }

    /// `None` if the arm always applies.
    fn condition(&mut self, arm: &Arm, span: Span) -> Option<Condition> {
        let tests = arm.tests.iter().filter(|(_, pattern)| self.can_fail(pattern)).collect_vec();
        match tests[..] {
            [] => return None,
            [(subject, pattern)] if let Some(right) = only_match(pattern) => {
                return Some(Condition {
                    left: variable(*subject, span),
                    comparison: Comparison::Equal,
                    right,
                });
            }
            _ => {}
        }
        let truth = (self.truth)(self.expansion);
        let (yes, no) = self
            .expansion
            .sorts
            .algebra
            .truth_values(truth)
            .expect("it is the sort of truth values");
        let erased = tests
            .iter()
            .map(|(_, pattern)| replace_variables(pattern, &|_| PatternKind::Wildcard))
            .collect_vec();
        let anything = vec![Pattern { kind: PatternKind::Wildcard, span }; erased.len()];
        let name = format!("is_{}", self.expansion.sorts.algebra[head_of(&erased[0])?].name);
        let equations = vec![(erased, constant(yes, span)), (anything, constant(no, span))];
        let test = self.helper(name, truth, equations, Vec::new());
        let subjects = tests.iter().map(|(subject, _)| variable(*subject, span)).collect();
        let left = Expr { kind: ExprKind::Call(test, subjects), span };
        Some(Condition { left, comparison: Comparison::IsTrue, right: constant(yes, span) })
    }

    /// The function from a term that matches the pattern to the value of one of its variables.
    fn selector(&mut self, pattern: &Pattern, named: Variable) -> FunctionId {
        let alone =
            |other| if other == named { PatternKind::Variable(0) } else { PatternKind::Wildcard };
        let (algebra, alone) = (&self.expansion.sorts.algebra, replace_variables(pattern, &alone));
        let place = subpatterns(&alone).find_map(|part| {
            let PatternKind::Constructor(head, fields) = &part.kind else { return None };
            Some((
                *head,
                fields.iter().position(|field| matches!(field.kind, PatternKind::Variable(_)))?,
            ))
        });
        let (head, at) = place.expect("a simplified test starts with a constructor");
        let (name, result) =
            (format!("{}_{}", algebra[head].name, at + 1), algebra[head].fields[at]);
        let (text, body) = (&self.variables[named], variable(0, pattern.span));
        self.helper(name, result, vec![(vec![alone], body)], vec![text.clone()])
    }

    /// The function with these patterns and bodies. Its label is the first equation, as an arm.
    fn helper(
        &mut self,
        name: String,
        result: SortId,
        equations: Vec<(Vec<Pattern>, Expr)>,
        variables: Vec<String>,
    ) -> FunctionId {
        let (algebra, first) = (&self.expansion.sorts.algebra, &equations[0].0);
        let patterns =
            first.iter().map(|pattern| pattern_text(algebra, pattern, &variables)).join(", ");
        let parameters: Vec<SortId> =
            first.iter().filter_map(head_of).map(|head| algebra[head].sort).collect();
        let (label, span) = (
            format!("{patterns} -> {}", variables.first().map_or("true", String::as_str)),
            first[0].span,
        );
        let key = (label.clone(), parameters.clone(), result);
        if let Some(&known) = self.expansion.helpers.get(&key) {
            return known;
        }
        let equations = equations
            .into_iter()
            .map(|(patterns, body)| Equation::new(patterns, body, variables.clone(), span));
        let mut function = Function::without_equations(&name, span, parameters, result);
        function.written.stands_for = StandsFor::Pattern;

        let function = Function {
            label,
            body: Body::Equations(equations.collect()),
            is_complete: true,
            ..function
        };
        self.expansion.functions.push(Arc::new(function));
        let id = FunctionId(self.expansion.functions.len() as u32 - 1);
        self.expansion.helpers.insert(key, id);
        id
    }
}
