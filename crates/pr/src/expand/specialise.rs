//! Copies one clause for one use of its definition. Its literals are spelled out in the sorts of that
//! use, and each function that it takes gives way to the values which that function has captured.

use super::arms::{Arms, Failing};
use super::instances::Expander;
use super::rule::{Arm, Rule, Term, TermKind};
use super::sorts::{Bindings, TooLarge};
use super::state::{Closure, Use};
use crate::check::spell_word;
use crate::tree::{Callee, CaseKind, Clause, Node, NodeKind, Role};
use crate::{Comparison, FunctionId, Pattern, PatternKind, Variable};
use prstv_algebra::{ConstructorId, Shape, SortId};
use prstv_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

const CHECKED: &str = "inference has checked this term";
/// How far into the subject of a `case` its constructors are looked at.
const DEEPEST_SUBJECT: usize = 3;

/// The place at which a sort or a function was too large to copy.
type Copied<T> = Result<T, Span>;

pub fn specialise(expander: &mut Expander<'_>, id: FunctionId, used: &Use, bindings: &mut Bindings, clause: &Clause) -> Copied<Rule> {
    let (variables, meanings, mentioned) = Default::default();
    Specialiser { expander, id, used, bindings, clause, variables, meanings, mentioned }.rule()
}

struct Specialiser<'a, 'b> {
    expander: &'a mut Expander<'b>,
    id: FunctionId,
    used: &'a Use,
    bindings: &'a mut Bindings,
    clause: &'a Clause,
    /// The names of the copy's variables.
    variables: Vec<String>,
    /// What each variable of the clause is in the copy.
    meanings: FxHashMap<Variable, Meaning>,
    mentioned: FxHashSet<Variable>,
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
        let is_lambda = matches!(self.expander.definitions[self.used.definition].role, Role::Lambda { .. });
        let mut patterns = Vec::new();
        for node in &clause.patterns {
            if self.expander.is_function(node.slot) && let Some(&closure) = closures.next() {
                let first = self.variables.len();
                self.variables.extend_from_slice(self.expander.captured_names(closure));
                let captured = first..self.variables.len();
                patterns.extend(captured.clone().map(|each| Pattern { kind: PatternKind::Variable(each), span: node.span }));
                if let NodeKind::Bind(variable) = node.kind {
                    self.meanings.insert(variable, Meaning::Function(closure, captured.collect()));
                }
                continue;
            }
            let first = self.variables.len();
            patterns.push(self.pattern(node)?);
            if is_lambda && !matches!(node.kind, NodeKind::Bind(_) | NodeKind::Wildcard) {
                let arms = vec![(patterns[patterns.len() - 1].clone(), first..self.variables.len(), node.span)];
                self.mentioned.extend(first..self.variables.len());
                self.check_arms(node, arms, Failing::Lambda)?;
            }
        }
        let mut conditions = Vec::new();
        for condition in &clause.conditions {
            self.conjuncts(condition, &mut conditions)?;
        }
        let body = self.term(&clause.body)?;
        Ok(Rule { patterns, conditions, body, variables: self.variables, span: clause.span, omitted: Vec::new() })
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
    fn spell<T>(&mut self, node: &Node, mut parts: Vec<T>, construct: impl Fn(ConstructorId, Vec<T>) -> T) -> Copied<T> {
        let sort = self.sort(node)?;
        let (sorts, table) = (&self.expander.scope.sorts, &self.expander.expansion.sorts);
        let (algebra, wrap) = (&table.algebra, |inner: T, head| construct(head, vec![inner]));
        Ok(match (&node.kind, algebra[sort].shape) {
            (NodeKind::Construct(declared, _), _) => construct(table.constructor(sorts, sort, *declared), parts),
            (NodeKind::Digits(_, Some(declared)), _) if table.declaration(sort) == Some(sorts.outline[*declared].sort) => {
                construct(table.constructor(sorts, sort, *declared), parts)
            }
            (NodeKind::Digits(digits, _), Shape::Numeral { zero, successor }) => {
                std::iter::repeat_n(successor, digits.parse().expect(CHECKED)).fold(construct(zero, parts), wrap)
            }
            (NodeKind::Successors(times), Shape::Numeral { successor, .. }) => {
                std::iter::repeat_n(successor, *times).fold(parts.remove(0), wrap)
            }
            (NodeKind::Text(text), _) => {
                let (empty, letters) = spell_word(algebra, sort, text).expect(CHECKED);
                letters.into_iter().fold(construct(empty, parts), wrap)
            }
            (NodeKind::List, Shape::List { nil, cons }) => {
                parts.into_iter().rfold(construct(nil, Vec::new()), |rest, first| construct(cons, vec![first, rest]))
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
            NodeKind::Bind(written) => return Ok(Pattern { kind: PatternKind::Variable(self.bind(written)), span }),
            _ => {}
        }
        let mut parts = Vec::with_capacity(node.parts.len());
        for part in &node.parts {
            parts.push(self.pattern(part)?);
        }
        self.spell(node, parts, |head, parts| Pattern { kind: PatternKind::Constructor(head, parts), span })
    }

    fn term(&mut self, node: &Node) -> Copied<Term> {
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

    fn terms(&mut self, nodes: &[Node]) -> Copied<Vec<Term>> {
        let mut terms = Vec::with_capacity(nodes.len());
        for node in nodes {
            terms.push(self.term(node)?);
        }
        Ok(terms)
    }

    #[inline(never)]
    fn constructed(&mut self, node: &Node) -> Copied<Term> {
        let parts = self.terms(&node.parts)?;
        self.spell(node, parts, |head, parts| Term::construct(head, parts, node.span))
    }

    #[inline(never)]
    fn variable(&mut self, written: Variable, span: Span) -> Term {
        let Meaning::Term(variable) = self.meanings[&written] else { unreachable!("{CHECKED}") };
        self.mentioned.insert(variable);
        Term::variable(variable, span)
    }

    #[inline(never)]
    fn numeral(&mut self, digits: &str, constant: Option<ConstructorId>, node: &Node) -> Copied<Term> {
        let (sort, outline) = (self.sort(node)?, &self.expander.scope.sorts.outline);
        if constant.is_some_and(|constant| self.expander.expansion.sorts.declaration(sort) == Some(outline[constant].sort)) {
            return self.constructed(node);
        }
        Ok(Term::new(TermKind::Numeral(sort, digits.parse().expect(CHECKED)), Vec::new(), node.span))
    }

    #[inline(never)]
    fn binding(&mut self, written: Variable, node: &Node) -> Copied<Term> {
        let (value, body) = (&node.parts[0], &node.parts[1]);
        if self.expander.is_function(value.slot) {
            let (closure, captured) = self.closure(value)?;
            self.meanings.insert(written, Meaning::Function(closure, captured));
            return self.term(body);
        }
        let value = self.term(value)?;
        let variable = self.bind(written);
        Ok(Term::new(TermKind::Let(variable), vec![value, self.term(body)?], node.span))
    }

    fn truth(&mut self, value: bool, of: &Node) -> Copied<Term> {
        self.constructed(&Node { slot: of.slot, ..Node::leaf(NodeKind::Truth(value), of.span) })
    }

    /// An `if`; or a comparison or a negation as a value.
    #[inline(never)]
    fn choice(&mut self, node: &Node) -> Copied<Term> {
        let is_if = matches!(node.kind, NodeKind::If);
        let (comparison, sides) = self.condition(if is_if { &node.parts[0] } else { node })?;
        let mut parts = Vec::from(sides);
        parts.extend(if is_if { self.terms(&node.parts[1..])? } else { vec![self.truth(true, node)?, self.truth(false, node)?] });
        Ok(Term::new(TermKind::If(comparison), parts, node.span))
    }

    fn condition(&mut self, mut node: &Node) -> Copied<(Comparison, [Term; 2])> {
        let mut must_hold = true;
        while let NodeKind::Not = node.kind {
            (node, must_hold) = (&node.parts[0], !must_hold);
        }
        if let NodeKind::Compare { is_equal } = node.kind {
            let comparison = if is_equal == must_hold { Comparison::Equal } else { Comparison::Unequal };
            return Ok((comparison, [self.term(&node.parts[0])?, self.term(&node.parts[1])?]));
        }
        let comparison = if must_hold { Comparison::IsTrue } else { Comparison::Equal };
        Ok((comparison, [self.term(node)?, self.truth(must_hold, node)?]))
    }

    /// `when a and b` is `when a, b`.
    fn conjuncts(&mut self, node: &Node, conditions: &mut Vec<(Comparison, [Term; 2])>) -> Copied<()> {
        if let (NodeKind::If, [first, second, Node { kind: NodeKind::Truth(false), .. }]) = (&node.kind, &node.parts[..]) {
            self.conjuncts(first, conditions)?;
            return self.conjuncts(second, conditions);
        }
        conditions.push(self.condition(node)?);
        Ok(())
    }

    #[inline(never)]
    fn call(&mut self, callee: &Callee, node: &Node) -> Copied<Term> {
        let (mut arguments, mut functions) = (Vec::with_capacity(node.parts.len()), Vec::new());
        for argument in &node.parts {
            if self.expander.is_function(argument.slot) {
                self.pass_function(argument, &mut arguments, &mut functions)?;
            } else {
                arguments.push(self.term(argument)?);
            }
        }
        Ok(Term::new(TermKind::Call(self.instance(callee, functions, node.span)?), arguments, node.span))
    }

    #[inline(never)]
    fn pass_function(&mut self, node: &Node, arguments: &mut Vec<Term>, functions: &mut Vec<Closure>) -> Copied<()> {
        let (closure, captured) = self.closure(node)?;
        functions.push(closure);
        arguments.extend(captured.into_iter().map(|variable| Term::variable(variable, node.span)));
        Ok(())
    }

    #[inline(never)]
    fn instance(&mut self, callee: &Callee, functions: Vec<Closure>, span: Span) -> Copied<FunctionId> {
        let definition = callee.definition;
        let signature = &self.expander.solution.signatures[definition];
        if signature.has_fault || signature.general.is_none() && callee.definition < self.expander.scope.function_count() {
            return Ok(FunctionId(definition as u32));
        }
        let slots = callee.sorts.clone().unwrap_or_else(|| self.expander.sort_parameters(definition).to_vec());
        let sorts: Result<_, _> = slots.into_iter().map(|slot| self.expander.sort(self.bindings, slot)).collect();
        let copy = sorts.and_then(|sorts| self.expander.instance(Use { definition, sorts, functions }, Some((self.id, span))));
        copy.map_err(|TooLarge| span)
    }

    /// The function that a node stands for, and the variables that hold what it has captured.
    fn closure(&mut self, node: &Node) -> Copied<(Closure, Vec<Variable>)> {
        let meaning = |node: &Node| match node.kind {
            NodeKind::Variable(written) => self.meanings[&written].clone(),
            _ => unreachable!("{CHECKED}"),
        };
        let NodeKind::Closure(callee) = &node.kind else {
            let Meaning::Function(closure, captured) = meaning(node) else { unreachable!("{CHECKED}") };
            return Ok((closure, captured));
        };
        let (mut captured, mut functions) = (Vec::new(), Vec::new());
        for part in &node.parts {
            match meaning(part) {
                Meaning::Term(variable) => captured.push(variable),
                Meaning::Function(closure, own) => {
                    functions.push(closure);
                    captured.extend(own);
                }
            }
        }
        self.mentioned.extend(&captured);
        let function = self.instance(callee, functions, node.span)?;
        Ok((Closure { function, captured: captured.len() }, captured))
    }

    /// A function of several arguments and a function of their tuple can stand for each other.
    #[inline(never)]
    fn apply(&mut self, written: Variable, node: &Node) -> Copied<Term> {
        let own = self.terms(&node.parts)?;
        self.apply_to(written, own, node)
    }

    #[inline(never)]
    fn apply_to(&mut self, written: Variable, mut own: Vec<Term>, node: &Node) -> Copied<Term> {
        let Meaning::Function(closure, captured) = self.meanings[&written].clone() else { unreachable!("{CHECKED}") };
        let span = node.span;
        let call = |own: Vec<Term>| {
            let captured = captured.iter().map(|&variable| Term::variable(variable, span));
            Term::new(TermKind::Call(closure.function), captured.chain(own).collect(), span)
        };
        let given = self.sort(&node.parts[0])?;
        let expansion = &self.expander.expansion;
        let (algebra, target) = (&expansion.sorts.algebra, &expansion.functions[closure.function.index()]);
        match &target.parameters[closure.captured..] {
            [tuple] if own.len() > 1 && algebra[*tuple].shape == Shape::Tuple => {
                Ok(call(vec![Term::construct(algebra[*tuple].constructors[0], own, span)]))
            }
            parameters if own.len() == 1 && parameters.len() > 1 && algebra[given].shape == Shape::Tuple => {
                let head = algebra[given].constructors[0];
                let fields: Vec<Variable> = (0..algebra[head].fields.len()).map(|_| self.fresh("v")).collect();
                let parts = fields.iter().map(|&field| Pattern { kind: PatternKind::Variable(field), span }).collect();
                let pattern = Pattern { kind: PatternKind::Constructor(head, parts), span };
                let body = call(fields.iter().map(|&field| Term::variable(field, span)).collect());
                let mut lets = Vec::new();
                let subject = self.name(own.remove(0), &mut lets, 0);
                let arm = Arm { tests: vec![(subject, pattern)], span: None };
                Ok(wrap(lets, Term::new(TermKind::Case(vec![arm]), vec![body], span)))
            }
            _ => Ok(call(own)),
        }
    }

    /// A variable for the term. The arguments of its constructors get variables too, so that a
    /// `case` on a tuple becomes tests on the tuple's parts.
    fn name(&mut self, mut term: Term, lets: &mut Vec<(Variable, Term)>, depth: usize) -> Variable {
        match term.kind {
            TermKind::Variable(variable) => return variable,
            TermKind::Construct(_) if depth < DEEPEST_SUBJECT => {
                let (span, parts) = (term.span, std::mem::take(&mut term.parts));
                term.parts = parts.into_iter().map(|part| Term::variable(self.name(part, lets, depth + 1), span)).collect();
            }
            _ => {}
        }
        let variable = self.fresh("v");
        lets.push((variable, term));
        variable
    }

    #[inline(never)]
    fn case(&mut self, kind: CaseKind, node: &Node) -> Copied<Term> {
        let (mut lets, mut written, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
        let subject = self.term(&node.parts[0])?;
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
    fn complete_case(&mut self, kind: CaseKind, node: &Node, subject: Variable, written: Arms, bodies: Vec<Term>) -> Copied<Term> {
        let failing = if kind == CaseKind::Let { Failing::Let } else { Failing::Case(node.span) };
        let coverage = self.check_arms(&node.parts[0], written.clone(), failing)?;
        let (mut arms, mut parts) = (Vec::new(), Vec::new());
        for (((pattern, _, span), body), is_reached) in written.into_iter().zip(bodies).zip(coverage.reached) {
            if is_reached {
                arms.push(Arm { tests: vec![(subject, pattern)], span: Some(span).filter(|_| kind == CaseKind::Case) });
                parts.push(body);
            }
        }
        if !coverage.is_complete {
            let sorts = (self.sort(&node.parts[0])?, self.sort(node)?);
            let undefined = self.expander.missing_arm(sorts, node.span);
            arms.push(Arm { tests: Vec::new(), span: None });
            parts.push(Term::new(TermKind::Call(undefined), vec![Term::variable(subject, node.span)], node.span));
        }
        Ok(Term::new(TermKind::Case(arms), parts, node.span))
    }

    fn check_arms(&mut self, subject: &Node, arms: Arms, failing: Failing) -> Copied<super::arms::Coverage> {
        let sort = self.sort(subject)?;
        Ok(self.expander.check_arms(self.used.definition, sort, arms, failing, (&self.variables, &self.mentioned)))
    }
}

fn wrap(lets: Vec<(Variable, Term)>, body: Term) -> Term {
    let span = body.span;
    lets.into_iter().rfold(body, |body, (variable, value)| Term::new(TermKind::Let(variable), vec![value, body], span))
}
