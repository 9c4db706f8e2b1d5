//! Chooses among a function's equations. Where all that remain look at the same node, one test of
//! its constructor serves them all; elsewhere they are tried in order. No equation's code is ever
//! written twice.

use super::routines::Lowering;
use super::terms::{CLOSED_NUMERAL_BITS, Variables};
use super::{Address, End, Place, Step, Test};
use prstv_algebra::ConstructorId;
use prstv_pr::{
    Condition, Equation, Expr, ExprKind, Function, Pattern, PatternKind, Variable, equation_text,
};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// An equation, part of the way through matching.
struct Row<'a> {
    equation: &'a Equation,
    /// The nodes whose constructors are still to be tested, with the patterns below them.
    pending: Vec<(Address, ConstructorId, &'a [Pattern])>,
    bindings: Vec<(Variable, Address)>,
}

type Rows<'a> = VecDeque<Row<'a>>;

/// The rows that need one constructor at a node, each with its patterns below that.
type Group<'a> = (ConstructorId, Vec<(Row<'a>, &'a [Pattern])>);

/// An equation whose patterns are tested, on its way through its conditions.
struct Attempt<'a> {
    /// Its text, until that is written over its code.
    note: Option<Step>,
    variables: Variables<'a>,
    body: &'a Expr,
}

impl<'a> Lowering<'a> {
    pub fn equations(&mut self, function: &'a Function, arguments: &[Address]) -> End {
        let row = |equation: &'a Equation| {
            let mut row = Row { equation, pending: Vec::new(), bindings: Vec::new() };
            let mut pairs = arguments.iter().zip(&equation.patterns);
            pairs
                .all(|(&argument, pattern)| self.expect(&mut row, argument, pattern))
                .then_some(row)
        };
        let rows = function.reachable_equations().filter_map(row).collect();
        self.choose(function, rows)
    }

    /// Has `row` match `pattern` at `node`. False if it cannot.
    fn expect(&self, row: &mut Row<'a>, node: Address, pattern: &'a Pattern) -> bool {
        match (&pattern.kind, &self.lowered[node]) {
            (PatternKind::Wildcard, _) => {}
            (PatternKind::Variable(variable), _) => row.bindings.push((*variable, node)),
            (PatternKind::Constructor(head, patterns), Place::Closed(known, parts)) => {
                let mut pairs = parts.iter().zip(patterns);
                return head == known && pairs.all(|(&part, below)| self.expect(row, part, below));
            }
            (PatternKind::Constructor(head, patterns), _) => {
                row.pending.push((node, *head, patterns))
            }
        }
        true
    }

    fn choose(&mut self, function: &'a Function, mut rows: Rows<'a>) -> End {
        let is_common = |node: Address| {
            rows.iter().rev().all(|row| row.pending.iter().any(|test| test.0 == node))
        };
        let nodes =
            rows.front().filter(|_| rows.len() > 1).into_iter().flat_map(|row| &row.pending);
        if let Some(node) = nodes.map(|test| test.0).find(|&node| is_common(node)) {
            return self.split(function, rows, node);
        }
        match rows.pop_front() {
            Some(first) => self.try_first(function, first, rows),
            None => End::Undefined,
        }
    }

    /// Sorts the rows by the constructor that they need at `node`.
    fn split(&mut self, function: &'a Function, rows: Rows<'a>, node: Address) -> End {
        let mut groups: Vec<Group<'a>> = Vec::new();
        let mut positions = FxHashMap::default();
        for mut row in rows {
            let at = row.pending.iter().position(|test| test.0 == node).unwrap_or(0);
            let (_, head, patterns) = row.pending.remove(at);
            let position = *positions.entry(head).or_insert(groups.len());
            groups.extend((position == groups.len()).then_some((head, Vec::new())));
            groups[position].1.push((row, patterns));
        }
        let algebra = &self.definitions.algebra;
        let constructors = algebra[algebra[groups[0].0].sort].constructors.len();
        let is_covered = function.is_complete || groups.len() == constructors;
        let last = groups.pop_if(|_| is_covered);
        let lower_group = |this: &mut Self, (head, members): Group<'a>| {
            let arity = algebra[head].fields.len();
            let fields: Vec<Address> = (0..arity).map(|at| this.field(node, head, at)).collect();
            let descend = |(mut row, patterns): (Row<'a>, &'a [Pattern])| {
                fields.iter().zip(patterns).for_each(|(&f, p)| _ = this.expect(&mut row, f, p));
                row
            };
            let rows = members.into_iter().map(descend).collect();
            this.choose(function, rows)
        };
        if groups.is_empty() {
            return last.map_or(End::Undefined, |only| lower_group(self, only));
        }
        let tested: Vec<_> = (groups.into_iter())
            .map(|group| (Test::Is(node, group.0), self.block(|this| lower_group(this, group))))
            .collect();
        let rest = self.block(|this| last.map_or(End::Undefined, |last| lower_group(this, last)));
        let chain = tested.into_iter().rfold(rest, |otherwise, (test, then)| {
            super::Block::new(Vec::new(), End::Branch(test, then.into(), otherwise.into()))
        });
        chain.end
    }

    fn try_first(&mut self, function: &'a Function, mut row: Row<'a>, rest: Rows<'a>) -> End {
        let equation = row.equation;
        let mut tests = Vec::new();
        for (node, head, patterns) in std::mem::take(&mut row.pending) {
            self.add_tests(&mut row, &mut tests, node, head, patterns);
        }
        if function.is_complete && rest.is_empty() && equation.conditions.is_empty() {
            tests.clear();
        }
        let mut variables = Variables::new(&equation.variables);
        row.bindings.iter().for_each(|&(variable, node)| variables.bind(variable, node));
        // Conditions that take no step to compute join the patterns' guard.
        let is_immediate = |c: &&Condition| [&c.left, &c.right].into_iter().all(is_at_hand);
        let immediate = equation.conditions.iter().take_while(is_immediate).count();
        let (immediate, computed) = equation.conditions.split_at(immediate);
        tests.extend(immediate.iter().map(|condition| self.test(condition, &mut variables)));
        let guard = if tests.len() > 1 { Some(Test::All(tests)) } else { tests.pop() };

        let note =
            Step::Note(equation_text(self.definitions, function, equation), Some(equation.span));
        let mut attempt = Attempt { note: Some(note), variables, body: &equation.body };
        let ways_to_fail = usize::from(guard.is_some()) + computed.len();
        if ways_to_fail > 1 && !rest.is_empty() {
            let reject = &mut |_: &mut Self| End::Reject;
            let first = self.block(|this| this.attempt(&mut attempt, guard, computed, reject));
            let second = self.block(|this| this.choose(function, rest));
            return End::Otherwise(first.into(), second.into());
        }
        let mut rest = rest;
        let go_on = &mut |this: &mut Self| this.choose(function, std::mem::take(&mut rest));
        self.attempt(&mut attempt, guard, computed, go_on)
    }

    /// Adds the tests for a whole pattern. A test of a field is false on any other constructor, so
    /// only the innermost ones are needed.
    fn add_tests(
        &mut self,
        row: &mut Row<'a>,
        tests: &mut Vec<Test>,
        node: Address,
        head: ConstructorId,
        patterns: &'a [Pattern],
    ) {
        let before = tests.len();
        for (place, pattern) in patterns.iter().enumerate() {
            match &pattern.kind {
                PatternKind::Wildcard => {}
                PatternKind::Variable(v) => row.bindings.push((*v, self.field(node, head, place))),
                PatternKind::Constructor(inner, below) => {
                    let field = self.field(node, head, place);
                    self.add_tests(row, tests, field, *inner, below);
                }
            }
        }
        let algebra = &self.definitions.algebra;
        if tests.len() == before && algebra[algebra[head].sort].constructors.len() > 1 {
            tests.push(Test::Is(node, head));
        }
    }

    fn attempt(
        &mut self,
        attempt: &mut Attempt<'a>,
        guard: Option<Test>,
        conditions: &[Condition],
        fail: &mut dyn FnMut(&mut Self) -> End,
    ) -> End {
        let (test, conditions) = match (guard, conditions) {
            (Some(guard), _) => (guard, conditions),
            (None, [first, others @ ..]) => {
                self.scope.steps.extend(attempt.note.take());
                (self.test(first, &mut attempt.variables), others)
            }
            (None, []) => {
                self.scope.steps.extend(attempt.note.take());
                return self.result(attempt.body, &mut attempt.variables);
            }
        };
        self.branch(test, |this, holds| match holds {
            true => this.attempt(attempt, None, conditions, fail),
            false => fail(this),
        })
    }
}

/// Whether a term is a variable or closed, so that lowering it adds no step.
fn is_at_hand(term: &Expr) -> bool {
    matches!(term.kind, ExprKind::Variable(_))
        || term.subterms().all(|part| match &part.kind {
            ExprKind::Numeral(_, value) => value.bits() <= CLOSED_NUMERAL_BITS,
            other => matches!(other, ExprKind::Construct(..)),
        })
}
