//! Checks the arms of a `case` as if they were the equations of a function.

use super::instances::Expander;
use super::rule::replace_variables;
use crate::coverage::{Findings, check_cases};
use crate::fixes::mark_partial;
use crate::lookalikes::report_variables;
use crate::written::StandsFor;
use crate::{Body, Equation, Expr, ExprKind, Function, FunctionId, Pattern, PatternKind, Variable};
use prstv_algebra::{SortId, quote};
use prstv_check::tree::{DefinitionId, Role};
use prstv_syntax::{Diagnostic, Span};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// Each arm's pattern, the variables that it binds, and its place.
pub type Arms = Vec<(Pattern, Range<Variable>, Span)>;

/// What has the patterns, and so is at fault if a value matches none.
#[derive(Clone, Copy)]
pub enum Failing {
    Case(Span),
    Let,
    Lambda,
}

pub struct Coverage {
    pub is_complete: bool,
    /// For each arm, whether some value takes it.
    pub reached: Vec<bool>,
}

impl Expander<'_> {
    /// Reports the faults once, however many copies there are. The last argument has the names of
    /// all variables, and those that the arms' bodies mention.
    pub fn check_arms(
        &mut self,
        within: DefinitionId,
        sort: SortId,
        arms: Arms,
        failing: Failing,
        (names, mentioned): (&[String], &FxHashSet<Variable>),
    ) -> Coverage {
        let first = arms[0].0.span;
        let equation = |(pattern, bound, span): (Pattern, Range<Variable>, Span)| {
            let used = bound.clone().filter(|variable| mentioned.contains(variable));
            let used = used
                .map(|variable| Expr { kind: ExprKind::Variable(variable - bound.start), span });
            let pattern = replace_variables(&pattern, &|variable| {
                PatternKind::Variable(variable - bound.start)
            });
            // Of a body, these checks read only which variables it mentions.
            let body = Expr { kind: ExprKind::Call(FunctionId(0), used.collect()), span };
            Equation::new(vec![pattern], body, names[bound].to_vec(), span)
        };
        let body = Body::Equations(arms.into_iter().map(equation).collect());
        let mut function =
            Function { body, ..Function::without_equations("case", first, vec![sort], sort) };
        let algebra = &self.expansion.sorts.algebra;
        let findings = check_cases(algebra, &mut function);
        let reached = function.equations().iter().map(|arm| arm.is_reachable).collect();

        if self.expansion.checked_cases.insert(first) && !self.tree.scope.sorts.has_placeholders {
            report_variables(algebra, &function, self.diagnostics);
            for arm in function.equations().iter().filter(|arm| !arm.is_reachable) {
                let hint = "the arms above take all of its values; remove it, or move it up";
                let nested =
                    "if it belongs to another `case`, put the inner of the two in brackets";
                self.diagnostics.push(
                    Diagnostic::warning("this arm is unreachable")
                        .at(arm.span)
                        .hint(hint)
                        .hint(nested),
                );
            }
            self.report_missing(within, &findings, failing, first);
        }
        Coverage { is_complete: function.is_complete, reached }
    }

    fn report_missing(
        &mut self,
        within: DefinitionId,
        findings: &Findings,
        failing: Failing,
        pattern: Span,
    ) {
        let (definition, algebra) = (&self.tree.definitions[within], &self.expansion.sorts.algebra);
        let Some(missing) = findings.missing_patterns(algebra) else { return };
        let holder = match failing {
            Failing::Case(_) if definition.is_partial => return,
            Failing::Case(span) => {
                let hint = match definition.role {
                    Role::Function => format!(
                        "add what is missing, or write `partial {}` to leave it undefined",
                        quote(&definition.name.text)
                    ),
                    _ => "add what is missing".into(),
                };
                let mut fault = Diagnostic::fault(format!("this `case` has no arm for {missing}"));
                fault.fixes.push(findings.arms_to_add(algebra, &definition.source, span));
                if matches!(definition.role, Role::Function) {
                    fault.fixes.push(mark_partial(&definition.name.text, definition.name.span));
                }
                return self.diagnostics.push(fault.at(span).hint(hint));
            }
            Failing::Let => "`let`",
            Failing::Lambda => "lambda",
        };
        let fault = Diagnostic::fault(format!(
            "the pattern of a {holder} must not fail, but this one does not match {missing}"
        ));
        self.diagnostics.push(fault.at(pattern).hint("use `case`, with an arm for each"));
    }

    /// A function from the subject's sort to the result's that is nowhere defined.
    pub fn missing_arm(&mut self, (subject, result): (SortId, SortId), span: Span) -> FunctionId {
        let mut function = Function::without_equations("no_arm", span, vec![subject], result);
        (function.label, function.written.stands_for) = ("case".into(), StandsFor::Pattern);
        self.add(function)
    }
}
