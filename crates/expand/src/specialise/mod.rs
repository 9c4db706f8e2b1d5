//! Copies one clause for one use of its definition. Its literals are spelled out in the sorts of that
//! use, and each function that it takes gives way to the values which that function has captured.

mod calls;
mod cases;
mod combinators;
mod conditions;
mod operators;

use crate::arms::Failing;
use crate::definitions::{Pattern, PatternKind, Variable};
use crate::instances::{Expander, name_of};
use crate::rule::{Rule, RuleTerm, RuleTermKind};
use crate::written::{Capture, Closure, FunctionId, Usage};
use cases::{Lets, wrap};
use prstv_algebra::{ConstructorId, Shape, SortId};
use prstv_check::tree::{Clause, Node, NodeKind};
use prstv_check::{Bindings, TooLarge, spell_word};
use prstv_read::ast::Operator;
use prstv_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

const CHECKED: &str = "inference has checked this term";

/// The place at which a sort or a function was too large to copy.
type Copied<T> = Result<T, Span>;

/// The rules of one copy: those of a definition, or of a function that is written within one.
pub fn rules(
    expander: &mut Expander<'_>,
    id: FunctionId,
    used: &Usage,
    bindings: &mut Bindings,
) -> Copied<Vec<Rule>> {
    let (definition, mut rules) = (&expander.tree.definitions[used.definition], Vec::new());
    let within = used.node.map(|at| definition.node(at));
    let recurrence = match within {
        Some((_, node)) => within.filter(|_| matches!(node.kind, NodeKind::Combinator(_))),
        None => definition.clauses.first().zip(definition.recurrence()),
    };
    if let Some((clause, node)) = recurrence {
        for part in [Part::Base, Part::Step] {
            rules.push(
                Specialiser::new(expander, id, used, bindings, clause).recurrence(node, part)?,
            );
        }
    } else if let Some((clause, node)) = within {
        let (patterns, body) = node.abstraction();
        return Ok(vec![Specialiser::new(expander, id, used, bindings, clause).rule(
            patterns,
            &[],
            body,
        )?]);
    }
    for (at, clause) in definition
        .clauses
        .iter()
        .enumerate()
        .skip(usize::from(recurrence.is_some()))
        .filter(|_| within.is_none())
    {
        let rule = Specialiser::new(expander, id, used, bindings, clause).rule(
            &clause.patterns,
            &clause.conditions,
            &clause.body,
        )?;
        rules.push(Rule { clause: at, ..rule });
    }
    Ok(rules)
}

pub fn measure(
    expander: &mut Expander<'_>,
    id: FunctionId,
    used: &Usage,
    bindings: &mut Bindings,
    clause: &Clause,
) -> Copied<Rule> {
    Specialiser::new(expander, id, used, bindings, clause).rule(&clause.patterns, &[], &clause.body)
}

/// One of the two equations of a `Pr`.
#[derive(Clone, Copy)]
enum Part {
    Base,
    Step,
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
    meanings: FxHashMap<Capture, Meaning>,
    /// The functions of the use that no parameter has taken yet.
    closures: std::slice::Iter<'a, Closure>,
    patterns: Vec<Pattern>,
    mentioned: FxHashSet<Variable>,
    repeated_cases: usize,
}

#[derive(Clone)]
enum Meaning {
    Term(RuleTerm),
    /// With what it has captured.
    Function(Closure, Vec<RuleTerm>),
}

impl Meaning {
    fn into_term(self) -> RuleTerm {
        let Meaning::Term(term) = self else { unreachable!("{CHECKED}") };
        term
    }
}

impl<'a, 'b> Specialiser<'a, 'b> {
    /// The first patterns are those for what the copy captures.
    fn new(
        expander: &'a mut Expander<'b>,
        id: FunctionId,
        used: &'a Usage,
        bindings: &'a mut Bindings,
        clause: &'a Clause,
    ) -> Self {
        let (captures, closures) =
            (expander.function(id).written.captures.clone(), used.functions.iter());
        let (variables, meanings, patterns, mentioned, repeated_cases) = Default::default();
        let mut this = Specialiser {
            expander,
            id,
            used,
            bindings,
            clause,
            variables,
            meanings,
            closures,
            patterns,
            mentioned,
            repeated_cases,
        };
        for (capture, slot) in captures {
            let meaning = this.parameter(name_of(capture, clause), slot, clause.span);
            this.meanings.insert(capture, meaning);
        }
        this
    }

    /// Adds a variable to the patterns; or, for a function, one for each value that it has captured.
    fn parameter(&mut self, name: &str, slot: prstv_check::tree::Slot, span: Span) -> Meaning {
        let closure =
            if self.expander.tree.is_function(slot) { self.closures.next() } else { None };
        let names = closure.map_or_else(
            || vec![name.into()],
            |&closure| self.expander.captured_names(closure).to_vec(),
        );
        let mut terms = Vec::new();
        for name in names {
            let variable = self.fresh(&name);
            self.patterns.push(Pattern { kind: PatternKind::Variable(variable), span });
            terms.push(RuleTerm::variable(variable, span));
        }
        match closure {
            Some(&closure) => Meaning::Function(closure, terms),
            None => Meaning::Term(terms.remove(0)),
        }
    }

    fn rule(mut self, patterns: &[Node], conditions: &[Node], body: &Node) -> Copied<Rule> {
        for node in patterns {
            if self.expander.tree.is_function(node.slot) && self.closures.len() > 0 {
                let meaning = self.parameter("_", node.slot, node.span);
                if let NodeKind::Bind(variable) = node.kind {
                    self.meanings.insert(Capture::Variable(variable), meaning);
                }
                continue;
            }
            let pattern = if self.used.node.is_some() {
                self.lambda_pattern(node)?
            } else {
                self.pattern(node)?
            };
            self.patterns.push(pattern);
        }
        let mut tests = Vec::new();
        for condition in conditions {
            self.conjuncts(condition, &mut tests)?;
        }
        let body = self.term(body)?;
        Ok(Rule { conditions: tests, ..self.finish(body) })
    }

    fn finish(self, body: RuleTerm) -> Rule {
        let span = if self.used.node.is_some() {
            self.expander.function(self.id).span
        } else {
            self.clause.span
        };
        let (conditions, clause, omitted) = Default::default();
        Rule {
            patterns: self.patterns,
            conditions,
            body,
            variables: self.variables,
            span,
            clause,
            omitted,
        }
    }

    /// A pattern that must not fail.
    fn lambda_pattern(&mut self, node: &Node) -> Copied<Pattern> {
        let first = self.variables.len();
        let pattern = self.pattern(node)?;
        if !matches!(node.kind, NodeKind::Bind(_) | NodeKind::Wildcard) {
            self.mentioned.extend(first..self.variables.len());
            self.check_arms(
                node,
                vec![(pattern.clone(), first..self.variables.len(), node.span)],
                Failing::Lambda,
            )?;
        }
        Ok(pattern)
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
        self.meanings.insert(
            Capture::Variable(written),
            Meaning::Term(RuleTerm::variable(variable, self.clause.span)),
        );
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
        if let NodeKind::Digits(_, None) = node.kind {
            self.expander.check_start(sort, node.span);
        }
        let (sorts, table) = (&self.expander.tree.scope.sorts, &self.expander.expansion.sorts);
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
            (NodeKind::Successors(times, _), Shape::Numeral { successor, .. }) => {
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
            NodeKind::Variable(written) => {
                Ok(self.meaning(Capture::Variable(*written), node.span).into_term())
            }
            NodeKind::Call(callee) => self.call(callee, node),
            NodeKind::Applied => self.applied(node),
            NodeKind::Bounded(operator, range) => self.bounded(*operator, *range, node),
            NodeKind::Operator(
                Operator::And | Operator::Or | Operator::Greater | Operator::AtLeast,
            ) => self.choice(node),
            NodeKind::Operator(operator) => self.operation(*operator, node),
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
    fn meaning(&mut self, capture: Capture, span: Span) -> Meaning {
        let mut meaning = self.meanings[&capture].clone();
        let terms = match &mut meaning {
            Meaning::Term(term) => std::slice::from_mut(term),
            Meaning::Function(_, captured) => captured,
        };
        for term in terms {
            if let RuleTermKind::Variable(variable) = term.kind {
                self.mentioned.insert(variable);
                term.span = span;
            }
        }
        meaning
    }

    #[inline(never)]
    fn numeral(
        &mut self,
        digits: &str,
        constant: Option<ConstructorId>,
        node: &Node,
    ) -> Copied<RuleTerm> {
        let (sort, outline) = (self.sort(node)?, &self.expander.tree.scope.sorts.outline);
        if constant.is_some_and(|constant| {
            self.expander.expansion.sorts.declaration(sort) == Some(outline[constant].sort)
        }) {
            return self.constructed(node);
        }
        self.expander.check_start(sort, node.span);
        Ok(RuleTerm::new(
            RuleTermKind::Numeral(sort, digits.parse().expect(CHECKED)),
            Vec::new(),
            node.span,
        ))
    }

    #[inline(never)]
    fn binding(&mut self, written: Variable, node: &Node) -> Copied<RuleTerm> {
        let (value, body) = (&node.parts[0], &node.parts[1]);
        if self.expander.tree.is_function(value.slot) {
            let (function, mut lets) = (self.closure(value)?, Lets::new());
            let function = self.named(function, &mut lets);
            self.meanings.insert(Capture::Variable(written), function);
            return Ok(wrap(lets, self.term(body)?));
        }
        let value = self.term(value)?;
        let variable = self.bind(written);
        Ok(RuleTerm::new(RuleTermKind::Let(variable), vec![value, self.term(body)?], node.span))
    }
}
