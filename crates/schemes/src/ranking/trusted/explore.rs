//! Runs equations on unknown arguments, along every path that a real call could take. Where the
//! paths grow too many, it forgets what told them apart, which only leaves less known.

use super::path::{Node, Path, Returned, Value};
use prstv_algebra::{ConstructorId, Shape};
use prstv_expand::{
    Comparison, Condition, Definitions, Equation, Expr, ExprKind, FunctionId, Pattern, PatternKind,
};
use prstv_syntax::{Attempt, GaveUp, Work};
use rustc_hash::FxHashSet;
use std::rc::Rc;

const MOST_PATHS: usize = 24;
const DEEPEST_TERM: usize = 150;

type Variables = [Option<Value>];
type Results<'a, T> = Attempt<Vec<(Path<'a>, T)>>;

/// A call to a head of the recursion, at the moment when it is made.
pub struct Reached<'a> {
    pub path: Path<'a>,
    pub head: FunctionId,
    pub arguments: Rc<[Value]>,
    /// The calls to unfolded functions of the recursion that led here, and then the call itself.
    pub route: Vec<&'a Expr>,
}

#[derive(Default)]
struct Branches<'a> {
    passed: Vec<Path<'a>>,
    failed: Vec<Path<'a>>,
}

pub struct Explorer<'a, 'w> {
    definitions: &'a Definitions,
    unfolded: &'w FxHashSet<FunctionId>,
    /// The functions of the recursion, sorted.
    recursion: &'w [FunctionId],
    work: &'w Work,
    route: Vec<&'a Expr>,
    reached: Vec<Reached<'a>>,
    depth: usize,
}

impl<'a, 'w> Explorer<'a, 'w> {
    pub fn new(
        definitions: &'a Definitions,
        unfolded: &'w FxHashSet<FunctionId>,
        recursion: &'w [FunctionId],
        work: &'w Work,
    ) -> Explorer<'a, 'w> {
        let (route, reached) = (Vec::new(), Vec::new());
        Explorer { definitions, unfolded, recursion, work, route, reached, depth: 0 }
    }

    /// Every way in which this call can make a call to a head.
    pub fn next_calls(
        &mut self,
        function: FunctionId,
        arguments: &[Value],
        path: &Path<'a>,
    ) -> Attempt<Vec<Reached<'a>>> {
        let equations = self.definitions[function].equations();
        for (at, equation) in equations.iter().enumerate().filter(|(_, e)| e.is_reachable) {
            self.work.spend(100)?;
            if equation.terms().flat_map(Expr::callees).any(|callee| self.is_recursive(callee)) {
                self.apply(equation, &equations[..at], arguments, path)?;
            }
        }
        Ok(std::mem::take(&mut self.reached))
    }

    /// Every way in which this call can return.
    pub fn returns(
        &mut self,
        function: FunctionId,
        arguments: &[Value],
        path: &Path<'a>,
    ) -> Results<'a, Value> {
        if !self.definitions[function].has_equations() {
            return Ok(vec![self.unknown_result(function, arguments, path.fork(self.work)?)?]);
        }
        let equations = self.definitions[function].equations();
        let mut results = Vec::new();
        for (at, equation) in equations.iter().enumerate().filter(|(_, e)| e.is_reachable) {
            results.extend(self.apply(equation, &equations[..at], arguments, path)?);
        }
        Ok(results)
    }

    fn is_recursive(&self, function: FunctionId) -> bool {
        self.recursion.binary_search(&function).is_ok()
    }

    fn apply(
        &mut self,
        equation: &'a Equation,
        earlier: &'a [Equation],
        arguments: &[Value],
        path: &Path<'a>,
    ) -> Results<'a, Value> {
        let (mut matched, mut variables) =
            (path.fork(self.work)?, vec![None; equation.variables.len()]);
        if !matched.bind(&equation.patterns, arguments, &mut variables)? {
            return Ok(Vec::new());
        }
        let mut paths = vec![matched];
        for passed_over in earlier {
            let mut refined = Vec::new();
            for path in &paths {
                refined.extend(self.pass_over(passed_over, arguments, path)?);
            }
            if refined.len() <= MOST_PATHS {
                paths = refined;
            }
        }
        let mut results = Vec::new();
        for path in self.test_all(&equation.conditions, &variables, paths)?.passed {
            results.extend(self.evaluate(&equation.body, &variables, path)?);
        }
        Ok(results)
    }

    /// The ways in which `equation` does not apply.
    pub fn pass_over(
        &mut self,
        equation: &'a Equation,
        arguments: &[Value],
        path: &Path<'a>,
    ) -> Attempt<Vec<Path<'a>>> {
        let (mut matched, mut variables) =
            (path.fork(self.work)?, vec![None; equation.variables.len()]);
        if !matched.bind(&equation.patterns, arguments, &mut variables)? {
            return Ok(vec![path.fork(self.work)?]);
        }
        let mut paths = self.mismatches(&equation.patterns, arguments, path)?;
        paths.extend(self.test_all(&equation.conditions, &variables, vec![matched])?.failed);
        Ok(paths)
    }

    /// The ways in which `values` fail to match `patterns`, given that they may match.
    fn mismatches(
        &self,
        patterns: &[Pattern],
        values: &[Value],
        path: &Path<'a>,
    ) -> Attempt<Vec<Path<'a>>> {
        let (mut paths, mut matching) = (Vec::new(), path.fork(self.work)?);
        let mut pending: Vec<(&Pattern, Value)> = patterns.iter().zip(values.to_vec()).collect();
        while let Some((pattern, value)) = pending.pop() {
            let PatternKind::Constructor(head, parts) = &pattern.kind else { continue };
            if matching.is_unknown(value) {
                paths.extend(self.other_constructors(value, *head, &matching)?);
            }
            match matching.split(value, *head)? {
                Some(fields) if paths.len() <= MOST_PATHS => {
                    pending.extend(parts.iter().zip(fields.to_vec()));
                }
                _ => return Ok(vec![path.fork(self.work)?]),
            }
        }
        Ok(paths)
    }

    /// The ways in which `value` does not begin with `head`.
    fn other_constructors(
        &self,
        value: Value,
        head: ConstructorId,
        path: &Path<'a>,
    ) -> Attempt<Vec<Path<'a>>> {
        let constructors = &path.algebra[path.algebra[head].sort].constructors;
        if constructors.len() > MOST_PATHS {
            return Ok(vec![path.fork(self.work)?]);
        }
        let mut paths = Vec::new();
        for &other in constructors.iter().filter(|&&other| other != head) {
            let mut path = path.fork(self.work)?;
            if path.split(value, other)?.is_some() {
                paths.push(path);
            }
        }
        Ok(paths)
    }

    fn test_all(
        &mut self,
        conditions: &'a [Condition],
        variables: &Variables,
        paths: Vec<Path<'a>>,
    ) -> Attempt<Branches<'a>> {
        let mut all = Branches { passed: paths, failed: Vec::new() };
        for condition in conditions {
            for path in std::mem::take(&mut all.passed) {
                let branches = self.test(condition, variables, path)?;
                all.passed.extend(branches.passed);
                all.failed.extend(branches.failed);
            }
        }
        Ok(all)
    }

    fn test(
        &mut self,
        condition: &'a Condition,
        variables: &Variables,
        path: Path<'a>,
    ) -> Attempt<Branches<'a>> {
        let (mut equal, mut unequal) = (Vec::new(), Vec::new());
        for (path, sides) in
            self.evaluate_all([&condition.left, &condition.right], variables, path)?
        {
            let mut unified = path.fork(self.work)?;
            if unified.unify(sides[0], sides[1], self.work)? {
                equal.push(unified);
                unequal.extend(self.differences(sides[0], sides[1], path)?);
            } else {
                unequal.push(path);
            }
        }
        Ok(match condition.comparison {
            Comparison::Equal | Comparison::IsTrue => Branches { passed: equal, failed: unequal },
            Comparison::Unequal => Branches { passed: unequal, failed: equal },
        })
    }

    /// The ways in which two values differ.
    fn differences(&self, left: Value, right: Value, mut path: Path<'a>) -> Attempt<Vec<Path<'a>>> {
        if path.are_same(&[left], &[right], self.work)? {
            return Ok(Vec::new());
        }
        for (value, constant) in [(left, right), (right, left)] {
            if let Some((head, fields)) = path.core(constant)
                && fields.is_empty()
                && path.peel(constant).0 == 0
            {
                return self.other_constructors(value, head, &path);
            }
        }
        if path.algebra.is_numeral(path.sort(left)) {
            path.unequal.push((left, right));
        }
        Ok(vec![path])
    }

    fn evaluate(
        &mut self,
        term: &'a Expr,
        variables: &Variables,
        path: Path<'a>,
    ) -> Results<'a, Value> {
        self.work.spend(60)?;
        if self.depth == DEEPEST_TERM {
            return Err(GaveUp);
        }
        self.depth += 1;
        let results = self.evaluate_by_kind(term, variables, path);
        self.depth -= 1;
        results
    }

    fn evaluate_by_kind(
        &mut self,
        term: &'a Expr,
        variables: &Variables,
        mut path: Path<'a>,
    ) -> Results<'a, Value> {
        let mut results = Vec::new();
        match &term.kind {
            ExprKind::Variable(variable) => {
                results.push((path, variables[*variable].ok_or(GaveUp)?))
            }
            ExprKind::Numeral(sort, number) => {
                let value = match (path.algebra[*sort].shape, u32::try_from(number)) {
                    (Shape::Numeral { zero, .. }, Ok(number)) => {
                        let zero = path.construct(zero, [].into())?;
                        path.add(Node::Successors(number.into(), zero))?
                    }
                    _ => path.add(Node::Unknown(*sort))?,
                };
                results.push((path, value));
            }
            ExprKind::Construct(head, fields) => {
                for (mut path, fields) in self.evaluate_all(fields, variables, path)? {
                    let value = path.construct(*head, fields.into())?;
                    results.push((path, value));
                }
            }
            ExprKind::Call(callee, arguments) => {
                for (path, arguments) in self.evaluate_all(arguments, variables, path)? {
                    results.extend(self.call(term, *callee, &arguments, path)?);
                }
            }
            ExprKind::Let(variable, value, body) => {
                let mut variables = variables.to_vec();
                for (path, values) in self.evaluate_all([&**value], &variables, path)? {
                    variables[*variable] = Some(values[0]);
                    results.extend(self.evaluate(body, &variables, path)?);
                }
            }
            ExprKind::If(condition, then, otherwise) => {
                let branches = self.test(condition, variables, path)?;
                for (paths, branch) in [(branches.passed, then), (branches.failed, otherwise)] {
                    for path in paths {
                        results.extend(self.evaluate(branch, variables, path)?);
                    }
                }
            }
        }
        Ok(results)
    }

    /// From left to right, so a call is made knowing only of the calls before it.
    fn evaluate_all(
        &mut self,
        terms: impl IntoIterator<Item = &'a Expr>,
        variables: &Variables,
        path: Path<'a>,
    ) -> Results<'a, Vec<Value>> {
        let mut all = vec![(path, Vec::new())];
        for term in terms {
            let count = all.len();
            for (mut path, values) in std::mem::take(&mut all) {
                let mut results = self.evaluate(term, variables, path.fork(self.work)?)?;
                if results.len() > 1 && results.len() * count > MOST_PATHS {
                    let unknown = path.add(Node::Unknown(results[0].0.sort(results[0].1)))?;
                    results = vec![(path, unknown)];
                }
                let extended = |(path, value)| (path, [&values[..], &[value]].concat());
                all.extend(results.into_iter().map(extended));
            }
        }
        Ok(all)
    }

    fn call(
        &mut self,
        site: &'a Expr,
        callee: FunctionId,
        arguments: &[Value],
        path: Path<'a>,
    ) -> Results<'a, Value> {
        let route_before = self.route.len();
        if self.is_recursive(callee) {
            self.route.push(site);
        }
        let mut followed = None;
        if self.unfolded.contains(&callee) {
            followed = Some(self.returns(callee, arguments, &path)?);
        } else if self.is_recursive(callee) {
            let (path, route) = (path.fork(self.work)?, self.route.clone());
            self.reached.push(Reached { path, head: callee, arguments: arguments.into(), route });
        }
        self.route.truncate(route_before);
        match followed {
            Some(results) if results.len() <= MOST_PATHS / 2 => Ok(results),
            _ => Ok(vec![self.unknown_result(callee, arguments, path)?]),
        }
    }

    fn unknown_result(
        &self,
        function: FunctionId,
        arguments: &[Value],
        mut path: Path<'a>,
    ) -> Attempt<(Path<'a>, Value)> {
        let is_function =
            self.definitions[function].written.stands_for != prstv_expand::StandsFor::OpenedLoop;
        for at in (0..path.calls.len()).filter(|_| is_function) {
            let Returned { function: earlier, arguments: its, result } = path.calls[at].clone();
            if earlier == function && path.are_same(&its, arguments, self.work)? {
                return Ok((path, result));
            }
        }
        let result = path.add(Node::Unknown(self.definitions[function].result))?;
        path.calls.push(Returned { function, arguments: arguments.into(), result });
        Ok((path, result))
    }
}
