//! Turns a `case` on an equation's own variables into several equations. The scheme analysis then
//! sees that `f(xs) = case xs of x :: rest -> f(rest)` recurs on a subterm.

use super::rule::{
    Arm, Rule, RuleTerm, RuleTermKind, replace_variables, subpatterns, variables_of,
};
use crate::{Pattern, PatternKind, Variable};
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId};
use prstv_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// Each split copies what stands around the `case`, so the copies could be exponentially many.
/// They may have this many terms in all, and so many more for each term of the rule.
const FREE_TERMS: usize = 5_000;
const TERMS_FOR_A_TERM: usize = 50;

/// Rules that together, in this order, mean what `rule` means.
pub fn split_cases(algebra: &Algebra, rule: Rule) -> Vec<Rule> {
    let mut budget = FREE_TERMS + TERMS_FOR_A_TERM * size(&rule);
    let (mut done, mut pending) = (Vec::new(), vec![rule]);
    while let Some(rule) = pending.pop() {
        match split_once(algebra, &rule, &mut budget) {
            Some(parts) => pending.extend(parts.into_iter().rev()),
            None => done.push(rule),
        }
    }
    done
}

/// Decides each test on a variable whose constructor a `let` shows, as in a `case` on a tuple.
pub fn simplify(rule: Rule) -> Rule {
    if rule.has_case() { Rewriter::default().rule(&rule).unwrap_or(rule) } else { rule }
}

fn arms_of(term: &RuleTerm) -> &[Arm] {
    if let RuleTermKind::Case(arms) = &term.kind { arms } else { &[] }
}

fn size(rule: &Rule) -> usize {
    let tested =
        rule.terms().flat_map(arms_of).flat_map(|arm| &arm.tests).map(|(_, pattern)| pattern);
    rule.variables.len() / 16
        + rule.terms().count()
        + rule.patterns.iter().chain(tested).flat_map(subpatterns).count()
}

/// A rule for each constructor that a `case` tests one variable for, and one for all the others.
fn split_once(algebra: &Algebra, rule: &Rule, budget: &mut usize) -> Option<Vec<Rule>> {
    let own: FxHashSet<Variable> = rule.patterns.iter().flat_map(variables_of).collect();
    let (arms, variable) = rule.terms().map(arms_of).find_map(|arms| {
        let mut tested = arms.iter().flat_map(|arm| &arm.tests).map(|&(variable, _)| variable);
        Some((arms, tested.find(|variable| own.contains(variable))?))
    })?;
    let tests = arms.iter().flat_map(|arm| &arm.tests).filter(|(tested, _)| *tested == variable);
    let constructed = tests.filter_map(|(_, pattern)| match &pattern.kind {
        PatternKind::Constructor(head, parts) => Some((*head, &parts[..], pattern.span)),
        _ => None,
    });
    let mut cases = constructed
        .unique_by(|&(head, ..)| head)
        .map(|(head, parts, span)| (head, parts.to_vec(), span))
        .collect_vec();
    let (all, span) = (&algebra[algebra[cases[0].0].sort].constructors, cases[0].2);
    // A value whose own rule fails a condition goes on to the rule for all the others. That is
    // harmless only if the condition there is the same.
    if rule.has_case_in_condition() {
        let named: FxHashSet<ConstructorId> = cases.iter().map(|case| case.0).collect();
        let anything = |head: ConstructorId| {
            vec![Pattern { kind: PatternKind::Wildcard, span }; algebra[head].fields.len()]
        };
        cases.extend(
            all.iter()
                .filter(|head| !named.contains(head))
                .map(|&head| (head, anything(head), span)),
        );
    }
    let is_covered = cases.len() == all.len();
    let (by_head, untested) = arms_by_head(arms, variable);
    let others = || {
        let excluded = Some((variable, cases.iter().map(|&(head, ..)| head).collect()));
        Rewriter { excluded, ..Rewriter::default() }.rule(rule)
    };
    let refined = cases.iter().map(|(head, parts, span)| {
        let own = by_head.get(head).into_iter().flatten().merge(&untested).copied().collect();
        refine(rule, (variable, *head), (arms, own), parts, *span)
    });
    let mut rules = Vec::new();
    // Each copy also passes over the arms of every other `case`, even those that it leaves out.
    let passed_over = rule.terms().map(|term| arms_of(term).len()).sum::<usize>() - arms.len();
    for part in refined.chain((!is_covered).then(others)).flatten() {
        let Some(left) = budget.checked_sub(size(&part) + passed_over / 16) else {
            *budget = 0;
            return None;
        };
        *budget = left;
        rules.push(part);
    }
    Some(rules)
}

/// The positions of the arms that test `variable` for each constructor, and of those that do not test it.
fn arms_by_head(
    arms: &[Arm],
    variable: Variable,
) -> (FxHashMap<ConstructorId, Vec<usize>>, Vec<usize>) {
    let (mut by_head, mut untested) =
        (FxHashMap::<ConstructorId, Vec<usize>>::default(), Vec::new());
    for (at, arm) in arms.iter().enumerate() {
        match arm.tests.iter().find(|(tested, _)| *tested == variable) {
            Some((_, Pattern { kind: PatternKind::Constructor(head, _), .. })) => {
                by_head.entry(*head).or_default().push(at)
            }
            _ => untested.push(at),
        }
    }
    (by_head, untested)
}

/// The rule for the values of `variable` that `head` makes. The `parts` give names to its arguments.
fn refine<'a>(
    rule: &'a Rule,
    (variable, head): (Variable, ConstructorId),
    candidates: (&'a [Arm], Vec<usize>),
    parts: &[Pattern],
    span: Span,
) -> Option<Rule> {
    let fields = (rule.variables.len()..).take(parts.len()).collect_vec();
    let mut rewriter = Rewriter { refined: Some(variable), candidates, ..Rewriter::default() };
    rewriter.built.insert(variable, (head, fields.clone()));
    let mut refined = rewriter.rule(rule)?;
    for part in parts {
        let name = match part.kind {
            PatternKind::Variable(named) => std::mem::take(&mut refined.variables[named]),
            _ => "v".into(),
        };
        refined.variables.push(name);
    }
    let replacement = |own: Variable| {
        if own != variable {
            return PatternKind::Variable(own);
        }
        let field = |&field| Pattern { kind: PatternKind::Variable(field), span };
        PatternKind::Constructor(head, fields.iter().map(field).collect())
    };
    refined.patterns =
        rule.patterns.iter().map(|pattern| replace_variables(pattern, &replacement)).collect();
    Some(refined)
}

/// Copies a rule under what is known of its variables, without the arms that cannot apply.
#[derive(Default)]
struct Rewriter<'a> {
    /// The arms of one `case`, and the positions of the only ones that can apply. They keep the
    /// work of splitting it linear.
    candidates: (&'a [Arm], Vec<usize>),
    /// The variables that are other names for a variable.
    aliases: FxHashMap<Variable, Variable>,
    /// The variables whose value is a constructor applied to variables.
    built: FxHashMap<Variable, (ConstructorId, Vec<Variable>)>,
    /// The one of those that is no longer bound, so that its value is written in its place.
    refined: Option<Variable>,
    /// A variable whose value has none of these constructors.
    excluded: Option<(Variable, FxHashSet<ConstructorId>)>,
    used: FxHashSet<Variable>,
    omitted: Vec<Span>,
}

impl Rewriter<'_> {
    /// `None` if some `case` has no arm left. Then earlier rules take all the values of this one.
    fn rule(mut self, rule: &Rule) -> Option<Rule> {
        let mut conditions = Vec::new();
        for (comparison, [left, right]) in &rule.conditions {
            conditions.push((*comparison, [self.term(left)?, self.term(right)?]));
        }
        let body = self.term(&rule.body)?;
        let (patterns, variables) = (rule.patterns.clone(), rule.variables.clone());
        self.omitted.extend(&rule.omitted);
        Some(Rule { patterns, conditions, body, variables, omitted: self.omitted, ..*rule })
    }

    fn resolve(&self, variable: Variable) -> Variable {
        self.aliases.get(&variable).copied().unwrap_or(variable)
    }

    fn term(&mut self, term: &RuleTerm) -> Option<RuleTerm> {
        match &term.kind {
            RuleTermKind::Variable(variable) => Some(self.value_of(*variable, term.span)),
            RuleTermKind::Let(variable) => self.binding(*variable, term),
            RuleTermKind::Case(arms) => self.case(arms, term),
            kind => {
                let mut parts = Vec::with_capacity(term.parts.len());
                for part in &term.parts {
                    parts.push(self.term(part)?);
                }
                Some(RuleTerm::new(kind.clone(), parts, term.span))
            }
        }
    }

    #[inline(never)]
    fn value_of(&mut self, variable: Variable, span: Span) -> RuleTerm {
        let variable = self.resolve(variable);
        if self.refined != Some(variable) {
            self.used.insert(variable);
            return RuleTerm::variable(variable, span);
        }
        let (head, fields) = &self.built[&variable];
        RuleTerm::construct(
            *head,
            fields.iter().map(|&field| RuleTerm::variable(field, span)).collect(),
            span,
        )
    }

    #[inline(never)]
    fn binding(&mut self, variable: Variable, term: &RuleTerm) -> Option<RuleTerm> {
        let (value, body) = (&term.parts[0], &term.parts[1]);
        let as_variable = |term: &RuleTerm| match term.kind {
            RuleTermKind::Variable(other) => Some(self.resolve(other)),
            _ => None,
        };
        if let Some(other) = as_variable(value) {
            self.aliases.insert(variable, other);
            return self.term(body);
        }
        if let RuleTermKind::Construct(head) = value.kind
            && let Some(fields) = value.parts.iter().map(as_variable).collect()
        {
            self.built.insert(variable, (head, fields));
        }
        let body = self.term(body)?;
        // Such a value is always defined, so nothing is lost if it is not built.
        if self.built.contains_key(&variable) && !self.used.contains(&variable) {
            return Some(body);
        }
        Some(RuleTerm::new(RuleTermKind::Let(variable), vec![self.term(value)?, body], term.span))
    }

    #[inline(never)]
    fn case(&mut self, arms: &[Arm], term: &RuleTerm) -> Option<RuleTerm> {
        let (mut kept, mut bodies) = (Vec::<Arm>::new(), Vec::new());
        let is_split = std::ptr::eq(arms, self.candidates.0);
        let (positions, mut next) =
            (if is_split { self.candidates.1.clone() } else { (0..arms.len()).collect() }, 0);
        for at in positions.into_iter().chain([arms.len()]) {
            let mut skipped = arms[next..at].iter().filter_map(|arm| arm.span);
            self.omitted
                .extend(skipped.next().map(|first| first.to(skipped.next_back().unwrap_or(first))));
            next = at + 1;
            let (Some(arm), Some(body)) = (arms.get(at), term.parts.get(at)) else { break };
            let is_decided = kept.last().is_some_and(|last| last.tests.is_empty());
            let tests = if is_decided { None } else { self.open_tests(arm) };
            let Some(tests) = tests else {
                self.omitted.extend(arm.span);
                continue;
            };
            self.used.extend(tests.iter().map(|(variable, _)| variable));
            kept.push(Arm { tests, span: arm.span });
            bodies.push(self.term(body)?);
        }
        if kept.first()?.tests.is_empty() {
            return bodies.pop();
        }
        Some(RuleTerm::new(RuleTermKind::Case(kept), bodies, term.span))
    }

    /// The tests that are not yet decided; `None` if one is sure to fail.
    #[inline(never)]
    fn open_tests(&mut self, arm: &Arm) -> Option<Vec<(Variable, Pattern)>> {
        let mut pending =
            arm.tests.iter().rev().map(|(variable, pattern)| (*variable, pattern)).collect_vec();
        let mut open = Vec::new();
        while let Some((variable, pattern)) = pending.pop() {
            let variable = self.resolve(variable);
            let (head, parts) = match &pattern.kind {
                PatternKind::Wildcard => continue,
                PatternKind::Variable(named) => {
                    self.aliases.insert(*named, variable);
                    continue;
                }
                PatternKind::Constructor(head, parts) => (head, parts),
            };
            match (self.built.get(&variable), &self.excluded) {
                (Some((own, fields)), _) if own == head => {
                    pending.extend(fields.iter().copied().zip(parts).rev())
                }
                (Some(_), _) => return None,
                (None, Some((other, heads))) if *other == variable && heads.contains(head) => {
                    return None;
                }
                (None, _) => open.push((variable, pattern.clone())),
            }
        }
        Some(open)
    }
}
