//! Equations that are first-order, but may still hold a `case`.

use crate::{Comparison, FunctionId, Pattern, PatternKind, Variable};
use num_bigint::BigUint;
use prstv_algebra::{ConstructorId, SortId};
use prstv_syntax::Span;

/// Each of its variables is bound in one place.
#[derive(Clone)]
pub struct Rule {
    pub patterns: Vec<Pattern>,
    pub conditions: Vec<(Comparison, [RuleTerm; 2])>,
    pub body: RuleTerm,
    pub variables: Vec<String>,
    pub span: Span,
    /// The position of the written equation.
    pub clause: usize,
    /// The arms of the written equation that cannot apply in this rule.
    pub omitted: Vec<Span>,
}

#[derive(Clone)]
pub struct RuleTerm {
    pub kind: RuleTermKind,
    pub parts: Vec<RuleTerm>,
    pub span: Span,
}

#[derive(Clone)]
pub enum RuleTermKind {
    Variable(Variable),
    Construct(ConstructorId),
    Numeral(SortId, BigUint),
    Call(FunctionId),
    /// Its parts are the value and the body.
    Let(Variable),
    /// Its parts are the two sides of the condition, and the two branches.
    If(Comparison),
    /// Its parts are the arms' bodies. Some arm always applies.
    Case(Vec<Arm>),
}

#[derive(Clone)]
pub struct Arm {
    /// The arm applies if each variable's value matches its pattern.
    pub tests: Vec<(Variable, Pattern)>,
    /// `None` for the arm that stands for the missing ones of a partial function.
    pub span: Option<Span>,
}

impl RuleTerm {
    pub fn new(kind: RuleTermKind, parts: Vec<RuleTerm>, span: Span) -> RuleTerm {
        RuleTerm { kind, parts, span }
    }

    pub fn variable(variable: Variable, span: Span) -> RuleTerm {
        RuleTerm::new(RuleTermKind::Variable(variable), Vec::new(), span)
    }

    pub fn construct(head: ConstructorId, parts: Vec<RuleTerm>, span: Span) -> RuleTerm {
        RuleTerm::new(RuleTermKind::Construct(head), parts, span)
    }
}

impl Rule {
    /// All terms in its conditions and its body, outermost first.
    pub fn terms(&self) -> impl Iterator<Item = &RuleTerm> {
        let mut pending = vec![&self.body];
        pending.extend(self.conditions.iter().flat_map(|(_, sides)| sides));
        within(pending)
    }

    pub fn has_case_in_condition(&self) -> bool {
        let sides = self.conditions.iter().flat_map(|(_, sides)| sides);
        within(sides.collect()).any(|term| matches!(term.kind, RuleTermKind::Case(_)))
    }

    pub fn has_case(&self) -> bool {
        self.terms().any(|term| matches!(term.kind, RuleTermKind::Case(_)))
    }
}

fn within(mut pending: Vec<&RuleTerm>) -> impl Iterator<Item = &RuleTerm> {
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        pending.extend(next.parts.iter().rev());
        Some(next)
    })
}

/// A pattern and all within it, outermost first.
pub fn subpatterns(pattern: &Pattern) -> impl Iterator<Item = &Pattern> {
    let mut pending = vec![pattern];
    std::iter::from_fn(move || {
        let next = pending.pop()?;
        if let PatternKind::Constructor(_, parts) = &next.kind {
            pending.extend(parts.iter().rev());
        }
        Some(next)
    })
}

pub fn variables_of(pattern: &Pattern) -> impl Iterator<Item = Variable> {
    subpatterns(pattern).filter_map(|part| match part.kind {
        PatternKind::Variable(variable) => Some(variable),
        _ => None,
    })
}

/// A copy of the pattern in which each variable is replaced.
pub fn replace_variables(
    pattern: &Pattern,
    replacement: &impl Fn(Variable) -> PatternKind,
) -> Pattern {
    let kind = match &pattern.kind {
        PatternKind::Variable(variable) => replacement(*variable),
        PatternKind::Wildcard => PatternKind::Wildcard,
        PatternKind::Constructor(head, parts) => PatternKind::Constructor(
            *head,
            parts.iter().map(|part| replace_variables(part, replacement)).collect(),
        ),
    };
    Pattern { kind, span: pattern.span }
}
