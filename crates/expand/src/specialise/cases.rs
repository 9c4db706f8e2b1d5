//! Brings a `case` into the form that the later passes take: tests on a variable, which miss no value.

use super::{Copied, Meaning, Specialiser};
use crate::Variable;
use crate::arms::{Arms, Coverage, Failing};
use crate::rule::{Arm, RuleTerm, RuleTermKind};
use prstv_check::tree::{CaseKind, Node, NodeKind};

/// Variables with their values, outermost first.
pub type Lets = Vec<(Variable, RuleTerm)>;

/// How far into the subject of a `case` its constructors are looked at.
const DEEPEST_SUBJECT: usize = 3;
/// In one clause, so many `case`s of so many terms may be repeated for the branches of their subject.
const MOST_REPEATED: usize = 4;
const LARGEST_REPEATED: usize = 300;

/// Whether it is an `if` whose branches only name or pair variables.
fn chooses_among_parts(subject: &Node) -> bool {
    let is_part = |node: &Node| matches!(node.kind, NodeKind::Variable(_) | NodeKind::Tuple);
    let is_choice = |branch: &Node| branch.all().take(LARGEST_REPEATED).all(is_part);
    matches!(subject.kind, NodeKind::If)
        && subject.all().nth(LARGEST_REPEATED).is_none()
        && subject.parts[1..].iter().all(|branch| is_choice(branch) || chooses_among_parts(branch))
}

impl Specialiser<'_, '_> {
    /// The same argument, as variables that may be used any number of times.
    pub(super) fn named(&mut self, argument: Meaning, lets: &mut Lets) -> Meaning {
        let mut variable = |term: RuleTerm| {
            let span = term.span;
            RuleTerm::variable(self.name(term, lets, DEEPEST_SUBJECT), span)
        };
        match argument {
            Meaning::Term(term) => Meaning::Term(variable(term)),
            Meaning::Function(closure, captured) => {
                Meaning::Function(closure, captured.into_iter().map(variable).collect())
            }
        }
    }

    /// A variable for the term. The arguments of its constructors get variables too, so that a
    /// `case` on a tuple becomes tests on the tuple's parts.
    pub(super) fn name(&mut self, mut term: RuleTerm, lets: &mut Lets, depth: usize) -> Variable {
        match term.kind {
            RuleTermKind::Variable(variable) => return variable,
            RuleTermKind::Construct(_) if depth < DEEPEST_SUBJECT => {
                let (span, parts) = (term.span, std::mem::take(&mut term.parts));
                term.parts = parts
                    .into_iter()
                    .map(|part| RuleTerm::variable(self.name(part, lets, depth + 1), span))
                    .collect();
            }
            _ => {}
        }
        let variable = self.fresh("v");
        lets.push((variable, term));
        variable
    }

    #[inline(never)]
    pub(super) fn case(&mut self, kind: CaseKind, node: &Node) -> Copied<RuleTerm> {
        let is_small = || node.all().nth(LARGEST_REPEATED).is_none();
        if self.repeated_cases < MOST_REPEATED && chooses_among_parts(&node.parts[0]) && is_small()
        {
            self.repeated_cases += 1;
            return self.case_in_branches(kind, node, &node.parts[0]);
        }
        self.case_on(kind, node, &node.parts[0])
    }

    /// Repeats the `case` in each branch of its subject, where it can be split into equations.
    fn case_in_branches(
        &mut self,
        kind: CaseKind,
        node: &Node,
        subject: &Node,
    ) -> Copied<RuleTerm> {
        let (NodeKind::If, [condition, branches @ ..]) = (&subject.kind, &subject.parts[..]) else {
            return self.case_on(kind, node, subject);
        };
        let (comparison, sides) = self.condition(condition)?;
        let mut parts = Vec::from(sides);
        for branch in branches {
            parts.push(self.case_in_branches(kind, node, branch)?);
        }
        Ok(RuleTerm::new(RuleTermKind::If(comparison), parts, node.span))
    }

    #[inline(never)]
    fn case_on(&mut self, kind: CaseKind, node: &Node, subject: &Node) -> Copied<RuleTerm> {
        let (mut lets, mut written, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
        let subject = self.term(subject)?;
        let subject = self.name(subject, &mut lets, 0);
        for arm in node.parts[1..].chunks(2) {
            let first = self.variables.len();
            let pattern = self.pattern(&arm[0])?;
            written.push((pattern, first..self.variables.len(), arm[0].span.to(arm[1].span)));
            bodies.push(self.term(&arm[1])?);
        }
        Ok(wrap(lets, self.complete_case(kind, node, subject, written, bodies)?))
    }

    /// Leaves out the arms that are never reached, and adds one for the values that none takes.
    #[inline(never)]
    fn complete_case(
        &mut self,
        kind: CaseKind,
        node: &Node,
        subject: Variable,
        written: Arms,
        bodies: Vec<RuleTerm>,
    ) -> Copied<RuleTerm> {
        let failing = if kind == CaseKind::Let { Failing::Let } else { Failing::Case(node.span) };
        let coverage = self.check_arms(&node.parts[0], written.clone(), failing)?;
        let (mut arms, mut parts) = (Vec::new(), Vec::new());
        for (((pattern, _, span), body), is_reached) in
            written.into_iter().zip(bodies).zip(coverage.reached)
        {
            if is_reached {
                arms.push(Arm {
                    tests: vec![(subject, pattern)],
                    span: Some(span).filter(|_| kind == CaseKind::Case),
                });
                parts.push(body);
            }
        }
        if !coverage.is_complete {
            let sorts = (self.sort(&node.parts[0])?, self.sort(node)?);
            let undefined = self.expander.missing_arm(sorts, node.span);
            arms.push(Arm { tests: Vec::new(), span: None });
            parts.push(RuleTerm::new(
                RuleTermKind::Call(undefined),
                vec![RuleTerm::variable(subject, node.span)],
                node.span,
            ));
        }
        Ok(RuleTerm::new(RuleTermKind::Case(arms), parts, node.span))
    }

    pub(super) fn check_arms(
        &mut self,
        subject: &Node,
        arms: Arms,
        failing: Failing,
    ) -> Copied<Coverage> {
        let sort = self.sort(subject)?;
        Ok(self.expander.check_arms(
            self.used.definition,
            sort,
            arms,
            failing,
            (&self.variables, &self.mentioned),
        ))
    }
}

pub fn wrap(lets: Lets, body: RuleTerm) -> RuleTerm {
    let span = body.span;
    lets.into_iter().rfold(body, |body, (variable, value)| {
        RuleTerm::new(RuleTermKind::Let(variable), vec![value, body], span)
    })
}
