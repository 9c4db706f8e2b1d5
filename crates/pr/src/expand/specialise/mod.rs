//! Copies one clause for one use of its definition. Its literals are spelled out in the sorts of that
//! use, and each function that it takes gives way to the values which that function has captured.

mod calls;
mod cases;

use super::arms::Failing;
use super::instances::Expander;
use super::rule::{Rule, RuleTerm, RuleTermKind};
use super::sorts::{Bindings, TooLarge};
use super::state::{Closure, Usage};
use crate::check::spell_word;
use crate::tree::{Clause, Node, NodeKind, Role};
use crate::{Comparison, FunctionId, Pattern, PatternKind, Variable};
use prstv_algebra::{ConstructorId, Shape, SortId};
use prstv_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

const CHECKED: &str = "inference has checked this term";

/// The place at which a sort or a function was too large to copy.
type Copied<T> = Result<T, Span>;

pub fn specialise(
    expander: &mut Expander<'_>,
    id: FunctionId,
    used: &Usage,
    bindings: &mut Bindings,
    clause: &Clause,
) -> Copied<Rule> {
    let (variables, meanings, mentioned) = Default::default();
    Specialiser {
        expander,
        id,
        used,
        bindings,
        clause,
        variables,
        meanings,
        mentioned,
        repeated_cases: 0,
    }
    .rule()
}

struct Specialiser<'a, 'b> {
    expander: &'a mut Expander<'b>,
    id: FunctionId,
    used: &'a Usage,
    bindings: &'a mut Bindings,
    clause: &'a Clause,
    /// The names of the copy's variables.
    variables: Vec<String>,
    /// What each variable of the clause is in the copy.
    meanings: FxHashMap<Variable, Meaning>,
    mentioned: FxHashSet<Variable>,
    repeated_cases: usize,
}

#[derive(Clone)]
enum Meaning {
    Term(Variable),
    /// With the variables that hold what it has captured.
    Function(Closure, Vec<Variable>),
}

impl Specialiser<'_, '_> {
    fn rule(mut self) -> Copied<Rule> {
        let (clause, mut closures) = (self.clause, self.used.functions.iter());
        let is_lambda =
            matches!(self.expander.definitions[self.used.definition].role, Role::Lambda { .. });
        let mut patterns = Vec::new();
        for node in &clause.patterns {
            if self.expander.is_function(node.slot)
                && let Some(&closure) = closures.next()
            {
                let first = self.variables.len();
                self.variables.extend_from_slice(self.expander.captured_names(closure));
                let captured = first..self.variables.len();
                patterns.extend(
                    captured
                        .clone()
                        .map(|each| Pattern { kind: PatternKind::Variable(each), span: node.span }),
                );
                if let NodeKind::Bind(variable) = node.kind {
                    self.meanings.insert(variable, Meaning::Function(closure, captured.collect()));
                }
                continue;
            }
            let first = self.variables.len();
            patterns.push(self.pattern(node)?);
            if is_lambda && !matches!(node.kind, NodeKind::Bind(_) | NodeKind::Wildcard) {
                let arms = vec![(
                    patterns[patterns.len() - 1].clone(),
                    first..self.variables.len(),
                    node.span,
                )];
                self.mentioned.extend(first..self.variables.len());
                self.check_arms(node, arms, Failing::Lambda)?;
            }
        }
        let mut conditions = Vec::new();
        for condition in &clause.conditions {
            self.conjuncts(condition, &mut conditions)?;
        }
        let body = self.term(&clause.body)?;
        Ok(Rule {
            patterns,
            conditions,
            body,
            variables: self.variables,
            span: clause.span,
            omitted: Vec::new(),
        })
    }

    fn sort(&mut self, node: &Node) -> Copied<SortId> {
        self.expander.sort(self.bindings, node.slot).map_err(|TooLarge| node.span)
    }

    fn fresh(&mut self, name: &str) -> Variable {
        self.variables.push(name.into());
        self.variables.len() - 1
    }

    fn bind(&mut self, written: Variable) -> Variable {
        let variable = self.fresh(&self.clause.variables[written]);
        self.meanings.insert(written, Meaning::Term(variable));
        variable
    }

    /// Builds a constructor or a literal around its `parts`.
    #[inline(never)]
    fn spell<T>(
        &mut self,
        node: &Node,
        mut parts: Vec<T>,
        construct: impl Fn(ConstructorId, Vec<T>) -> T,
    ) -> Copied<T> {
        let sort = self.sort(node)?;
        let (sorts, table) = (&self.expander.scope.sorts, &self.expander.expansion.sorts);
        let (algebra, wrap) = (&table.algebra, |inner: T, head| construct(head, vec![inner]));
        Ok(match (&node.kind, algebra[sort].shape) {
            (NodeKind::Construct(declared, _), _) => {
                construct(table.constructor(sorts, sort, *declared), parts)
            }
            (NodeKind::Digits(_, Some(declared)), _)
                if table.declaration(sort) == Some(sorts.outline[*declared].sort) =>
            {
                construct(table.constructor(sorts, sort, *declared), parts)
            }
            (NodeKind::Digits(digits, _), Shape::Numeral { zero, successor }) => {
                std::iter::repeat_n(successor, digits.parse().expect(CHECKED))
                    .fold(construct(zero, parts), wrap)
            }
            (NodeKind::Successors(times), Shape::Numeral { successor, .. }) => {
                std::iter::repeat_n(successor, *times).fold(parts.remove(0), wrap)
            }
            (NodeKind::Text(text), _) => {
                let (empty, letters) = spell_word(algebra, sort, text).expect(CHECKED);
                letters.into_iter().fold(construct(empty, parts), wrap)
            }
            (NodeKind::List, Shape::List { nil, cons }) => {
                parts.into_iter().rfold(construct(nil, Vec::new()), |rest, first| {
                    construct(cons, vec![first, rest])
                })
            }
            (NodeKind::Cons, Shape::List { cons, .. }) => construct(cons, parts),
            (NodeKind::Tuple, _) => construct(algebra[sort].constructors[0], parts),
            (NodeKind::Truth(value), _) => {
                let (yes, no) = algebra.truth_values(sort).expect(CHECKED);
                construct(if *value { yes } else { no }, parts)
            }
            _ => unreachable!("{CHECKED}"),
        })
    }

    fn pattern(&mut self, node: &Node) -> Copied<Pattern> {
        let span = node.span;
        match node.kind {
            NodeKind::Wildcard => return Ok(Pattern { kind: PatternKind::Wildcard, span }),
            NodeKind::Bind(written) => {
                return Ok(Pattern { kind: PatternKind::Variable(self.bind(written)), span });
            }
            _ => {}
        }
        let mut parts = Vec::with_capacity(node.parts.len());
        for part in &node.parts {
            parts.push(self.pattern(part)?);
        }
        self.spell(node, parts, |head, parts| Pattern {
            kind: PatternKind::Constructor(head, parts),
            span,
        })
    }

    fn term(&mut self, node: &Node) -> Copied<RuleTerm> {
        match &node.kind {
            NodeKind::Variable(written) => Ok(self.variable(*written, node.span)),
            NodeKind::Call(callee) => self.call(callee, node),
            NodeKind::Apply(written, _) => self.apply(*written, node),
            NodeKind::Let(written) => self.binding(*written, node),
            NodeKind::If | NodeKind::Compare { .. } | NodeKind::Not => self.choice(node),
            NodeKind::Case(kind) => self.case(*kind, node),
            NodeKind::Digits(digits, constant) => self.numeral(digits, *constant, node),
            _ => self.constructed(node),
        }
    }

    fn terms(&mut self, nodes: &[Node]) -> Copied<Vec<RuleTerm>> {
        let mut terms = Vec::with_capacity(nodes.len());
        for node in nodes {
            terms.push(self.term(node)?);
        }
        Ok(terms)
    }

    #[inline(never)]
    fn constructed(&mut self, node: &Node) -> Copied<RuleTerm> {
        let parts = self.terms(&node.parts)?;
        self.spell(node, parts, |head, parts| RuleTerm::construct(head, parts, node.span))
    }

    #[inline(never)]
    fn variable(&mut self, written: Variable, span: Span) -> RuleTerm {
        let Meaning::Term(variable) = self.meanings[&written] else { unreachable!("{CHECKED}") };
        self.mentioned.insert(variable);
        RuleTerm::variable(variable, span)
    }

    #[inline(never)]
    fn numeral(
        &mut self,
        digits: &str,
        constant: Option<ConstructorId>,
        node: &Node,
    ) -> Copied<RuleTerm> {
        let (sort, outline) = (self.sort(node)?, &self.expander.scope.sorts.outline);
        if constant.is_some_and(|constant| {
            self.expander.expansion.sorts.declaration(sort) == Some(outline[constant].sort)
        }) {
            return self.constructed(node);
        }
        Ok(RuleTerm::new(
            RuleTermKind::Numeral(sort, digits.parse().expect(CHECKED)),
            Vec::new(),
            node.span,
        ))
    }

    #[inline(never)]
    fn binding(&mut self, written: Variable, node: &Node) -> Copied<RuleTerm> {
        let (value, body) = (&node.parts[0], &node.parts[1]);
        if self.expander.is_function(value.slot) {
            let (closure, captured) = self.closure(value)?;
            self.meanings.insert(written, Meaning::Function(closure, captured));
            return self.term(body);
        }
        let value = self.term(value)?;
        let variable = self.bind(written);
        Ok(RuleTerm::new(RuleTermKind::Let(variable), vec![value, self.term(body)?], node.span))
    }

    fn truth(&mut self, value: bool, of: &Node) -> Copied<RuleTerm> {
        self.constructed(&Node { slot: of.slot, ..Node::leaf(NodeKind::Truth(value), of.span) })
    }

    /// An `if`; or a comparison or a negation as a value.
    #[inline(never)]
    fn choice(&mut self, node: &Node) -> Copied<RuleTerm> {
        let is_if = matches!(node.kind, NodeKind::If);
        let (comparison, sides) = self.condition(if is_if { &node.parts[0] } else { node })?;
        let mut parts = Vec::from(sides);
        parts.extend(if is_if {
            self.terms(&node.parts[1..])?
        } else {
            vec![self.truth(true, node)?, self.truth(false, node)?]
        });
        Ok(RuleTerm::new(RuleTermKind::If(comparison), parts, node.span))
    }

    fn condition(&mut self, mut node: &Node) -> Copied<(Comparison, [RuleTerm; 2])> {
        let mut must_hold = true;
        while let NodeKind::Not = node.kind {
            (node, must_hold) = (&node.parts[0], !must_hold);
        }
        if let NodeKind::Compare { is_equal } = node.kind {
            let comparison =
                if is_equal == must_hold { Comparison::Equal } else { Comparison::Unequal };
            return Ok((comparison, [self.term(&node.parts[0])?, self.term(&node.parts[1])?]));
        }
        let comparison = if must_hold { Comparison::IsTrue } else { Comparison::Equal };
        Ok((comparison, [self.term(node)?, self.truth(must_hold, node)?]))
    }

    /// `when a and b` is `when a, b`.
    fn conjuncts(
        &mut self,
        node: &Node,
        conditions: &mut Vec<(Comparison, [RuleTerm; 2])>,
    ) -> Copied<()> {
        if let (NodeKind::If, [first, second, Node { kind: NodeKind::Truth(false), .. }]) =
            (&node.kind, &node.parts[..])
        {
            self.conjuncts(first, conditions)?;
            return self.conjuncts(second, conditions);
        }
        conditions.push(self.condition(node)?);
        Ok(())
    }
}
