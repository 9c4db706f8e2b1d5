//! Turns a function's patterns into a tree of tests.
//!
//! Where all the equations that remain look at the same term, one test of its constructor serves
//! them all. Elsewhere they are tried in order. No equation's code is ever written twice.

use super::emitter::{Emits, Emitter};
use super::inlining::CLOSED_NUMERAL_BITS;
use crate::ir::{Citation, End, Instruction, Operand, OperandId, Test};
use crate::source_map::{Part, Source};
use prstv_algebra::ConstructorId;
use prstv_expand::{
    Condition, Definitions, Equation, Expr, ExprKind, FunctionId, Pattern, PatternKind, Variable,
    equation_text,
};
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// The variables of one equation, with the values of those that are bound so far.
pub struct Variables<'a> {
    pub names: &'a [String],
    values: Vec<Option<OperandId>>,
}

impl<'a> Variables<'a> {
    pub fn new(names: &'a [String]) -> Variables<'a> {
        Variables { names, values: vec![None; names.len()] }
    }

    pub fn bind(&mut self, variable: Variable, value: OperandId) {
        self.values[variable] = Some(value);
    }

    pub fn value(&self, variable: Variable) -> OperandId {
        self.values[variable].expect("the checker refuses an unbound variable")
    }
}

/// Lowers what comes after an equation's patterns.
pub trait LowersTerms<'a>: Emits<'a> {
    fn test(&mut self, condition: &Condition, variables: &mut Variables<'_>) -> Test;
    /// Ends the block with the value of `term`.
    fn result(&mut self, term: &Expr, variables: &mut Variables<'_>) -> End;
}

/// Ends the block with the value that the function's equations give on `arguments`.
pub fn apply_equations<'a>(
    lowering: &mut impl LowersTerms<'a>,
    definitions: &'a Definitions,
    function: FunctionId,
    arguments: &[OperandId],
) -> End {
    let mut rows = Rows::new();
    for (number, equation) in definitions[function].equations().iter().enumerate() {
        let mut row = Row { number, equation, pending: Vec::new(), bindings: Vec::new() };
        let mut pairs = arguments.iter().zip(&equation.patterns);
        if equation.is_reachable && pairs.all(|(&a, p)| row.expect(lowering.emitter(), a, p)) {
            rows.push_back(row);
        }
    }
    Matcher { definitions, function }.choose(lowering, rows)
}

/// An equation, part of the way through matching.
struct Row<'a> {
    /// Its position among the function's equations.
    number: usize,
    equation: &'a Equation,
    pending: Vec<Expectation<'a>>,
    bindings: Vec<(Variable, OperandId)>,
}

/// A term must have this constructor, and its arguments must match these patterns.
struct Expectation<'a> {
    term: OperandId,
    head: ConstructorId,
    patterns: &'a [Pattern],
}

type Rows<'a> = VecDeque<Row<'a>>;

/// The rows that need the same constructor at one term, each with its patterns below that.
type Group<'a> = (ConstructorId, Vec<(Row<'a>, &'a [Pattern])>);

/// An equation whose patterns have been turned into tests, on its way through its conditions.
struct Attempt<'a> {
    /// Taken when it is written above the equation's first instruction.
    citation: Option<Citation>,
    variables: Variables<'a>,
    body: &'a Expr,
}

impl<'a> Row<'a> {
    /// Notes that `term` must match `pattern`. False if it is a closed term that does not.
    fn expect(&mut self, emitter: &Emitter<'_>, term: OperandId, pattern: &'a Pattern) -> bool {
        match (&pattern.kind, &emitter.operands[term]) {
            (PatternKind::Wildcard, _) => {}
            (PatternKind::Variable(variable), _) => self.bindings.push((*variable, term)),
            (PatternKind::Constructor(head, patterns), Operand::Closed(known, parts)) => {
                let mut pairs = parts.iter().zip(patterns);
                return head == known && pairs.all(|(&part, p)| self.expect(emitter, part, p));
            }
            (PatternKind::Constructor(head, patterns), _) => {
                self.pending.push(Expectation { term, head: *head, patterns });
            }
        }
        true
    }

    fn expectation_at(&self, term: OperandId) -> Option<usize> {
        self.pending.iter().position(|expectation| expectation.term == term)
    }
}

#[derive(Clone, Copy)]
struct Matcher<'a> {
    definitions: &'a Definitions,
    function: FunctionId,
}

impl<'a> Matcher<'a> {
    fn choose(self, lowering: &mut impl LowersTerms<'a>, mut rows: Rows<'a>) -> End {
        if rows.len() > 1 {
            // The last row is the likeliest to match anything, so looking there first fails soonest.
            let is_common = |&term: &_| rows.iter().rev().all(|r| r.expectation_at(term).is_some());
            if let Some(term) = rows[0].pending.iter().map(|first| first.term).find(is_common) {
                return self.split(lowering, rows, term);
            }
        }
        match rows.pop_front() {
            Some(first) => self.try_first(lowering, first, rows),
            None => End::Undefined,
        }
    }

    /// Tests the constructor of `term` once for all rows.
    fn split(self, lowering: &mut impl LowersTerms<'a>, rows: Rows<'a>, term: OperandId) -> End {
        let mut groups = group_by_constructor(rows, term);
        let algebra = &self.definitions.algebra;
        let constructors = algebra[algebra[groups[0].0].sort].constructors.len();
        let is_covered =
            self.definitions[self.function].is_complete || groups.len() == constructors;
        // If no other constructor can occur, the last one needs no test.
        let untested = if is_covered { groups.pop() } else { None };
        let lower_rest = |lowering: &mut _| match untested {
            Some(group) => self.descend(lowering, term, group),
            None => End::Undefined,
        };
        if groups.is_empty() {
            return lower_rest(lowering);
        }
        let mut tested = Vec::new();
        for group in groups {
            let test = Test::Is(term, group.0);
            tested.push((test, lowering.block(|lowering| self.descend(lowering, term, group))));
        }
        let mut chain = lowering.block(lower_rest);
        for (test, then) in tested.into_iter().rev() {
            chain = lowering.emitter().block_of(End::Branch(test, then.into(), chain.into()));
        }
        chain.end
    }

    /// Goes on with a group of rows, where `term` is known to have their constructor.
    fn descend(
        self,
        lowering: &mut impl LowersTerms<'a>,
        term: OperandId,
        (head, members): Group<'a>,
    ) -> End {
        let (emitter, arity) = (lowering.emitter(), self.definitions.algebra[head].fields.len());
        let fields: Vec<OperandId> = (0..arity).map(|at| emitter.field(term, head, at)).collect();
        let mut rows = Rows::new();
        for (mut row, patterns) in members {
            for (&field, pattern) in fields.iter().zip(patterns) {
                row.expect(emitter, field, pattern);
            }
            rows.push_back(row);
        }
        self.choose(lowering, rows)
    }

    /// Applies the equation of `row` if it fits, and else chooses among the `rest`.
    fn try_first<L: LowersTerms<'a>>(
        self,
        lowering: &mut L,
        mut row: Row<'a>,
        rest: Rows<'a>,
    ) -> End {
        let (function, equation) = (&self.definitions[self.function], row.equation);
        let mut tests = Vec::new();
        for expectation in std::mem::take(&mut row.pending) {
            self.add_tests(lowering.emitter(), &mut row, &mut tests, expectation);
        }
        if function.is_complete && rest.is_empty() && equation.conditions.is_empty() {
            tests.clear();
        }
        let mut variables = Variables::new(&equation.variables);
        for &(variable, value) in &row.bindings {
            variables.bind(variable, value);
        }
        // Conditions that take no instruction to compute are tested together with the patterns.
        let is_immediate = |c: &&Condition| is_operand(&c.left) && is_operand(&c.right);
        let immediate = equation.conditions.iter().take_while(is_immediate).count();
        let (immediate, computed) = equation.conditions.split_at(immediate);
        tests.extend(immediate.iter().map(|condition| lowering.test(condition, &mut variables)));
        let guard = if tests.len() > 1 { Some(Test::All(tests)) } else { tests.pop() };

        let citation = Some(Citation {
            source: Source { function: self.function, part: Part::Equation(row.number) },
            text: equation_text(self.definitions, function, equation),
        });
        let mut attempt = Attempt { citation, variables, body: &equation.body };
        let ways_to_fail = usize::from(guard.is_some()) + computed.len();
        if ways_to_fail > 1 && !rest.is_empty() {
            // The rest would be written once for each way, so each way rejects instead.
            let reject = &mut |_: &mut L| End::Reject;
            let first = lowering.block(|lowering| attempt.lower(lowering, guard, computed, reject));
            let second = lowering.block(|lowering| self.choose(lowering, rest));
            return End::Otherwise(first.into(), second.into());
        }
        let mut rest = rest;
        let go_on = &mut |lowering: &mut L| self.choose(lowering, std::mem::take(&mut rest));
        attempt.lower(lowering, guard, computed, go_on)
    }

    /// Adds the tests for a whole pattern. A test of a field is false if the term has another
    /// constructor, so only the innermost tests are needed.
    fn add_tests(
        self,
        emitter: &mut Emitter<'_>,
        row: &mut Row<'a>,
        tests: &mut Vec<Test>,
        Expectation { term, head, patterns }: Expectation<'a>,
    ) {
        let before = tests.len();
        for (at, pattern) in patterns.iter().enumerate() {
            match &pattern.kind {
                PatternKind::Wildcard => {}
                PatternKind::Variable(v) => row.bindings.push((*v, emitter.field(term, head, at))),
                PatternKind::Constructor(inner, patterns) => {
                    let term = emitter.field(term, head, at);
                    self.add_tests(
                        emitter,
                        row,
                        tests,
                        Expectation { term, head: *inner, patterns },
                    );
                }
            }
        }
        let algebra = &self.definitions.algebra;
        if tests.len() == before && algebra[algebra[head].sort].constructors.len() > 1 {
            tests.push(Test::Is(term, head));
        }
    }
}

/// In the order that the constructors first occur. Every row must expect one at `term`.
fn group_by_constructor(rows: Rows<'_>, term: OperandId) -> Vec<Group<'_>> {
    let (mut groups, mut positions) = (Vec::new(), FxHashMap::default());
    for mut row in rows {
        let at = row.expectation_at(term).expect("the rows have this term in common");
        let Expectation { head, patterns, .. } = row.pending.remove(at);
        let position = *positions.entry(head).or_insert_with(|| {
            groups.push((head, Vec::new()));
            groups.len() - 1
        });
        groups[position].1.push((row, patterns));
    }
    groups
}

impl Attempt<'_> {
    /// Tests the `guard`, then each of the `conditions`, and then computes the right side. `fail`
    /// writes the code for a test that fails.
    fn lower<'a, L: LowersTerms<'a>>(
        &mut self,
        lowering: &mut L,
        guard: Option<Test>,
        conditions: &[Condition],
        fail: &mut dyn FnMut(&mut L) -> End,
    ) -> End {
        if guard.is_none()
            && let Some(citation) = self.citation.take()
        {
            lowering.emitter().instructions.push(Instruction::Begin(citation));
        }
        let (test, later) = match (guard, conditions) {
            (Some(guard), _) => (guard, conditions),
            (None, [first, later @ ..]) => (lowering.test(first, &mut self.variables), later),
            (None, []) => return lowering.result(self.body, &mut self.variables),
        };
        lowering.branch(test, |lowering, holds| {
            if holds { self.lower(lowering, None, later, fail) } else { fail(lowering) }
        })
    }
}

/// Whether a term is a variable or closed, so that lowering it adds no instruction.
fn is_operand(term: &Expr) -> bool {
    matches!(term.kind, ExprKind::Variable(_))
        || term.subterms().all(|part| match &part.kind {
            ExprKind::Numeral(_, value) => value.bits() <= CLOSED_NUMERAL_BITS,
            other => matches!(other, ExprKind::Construct(..)),
        })
}

#[cfg(test)]
mod tests {
    use crate::testing::Example;

    #[test]
    fn equations_that_look_at_the_same_term_share_its_test() {
        let example = Example::new("f(z, y) = y\nf(s(z), _) = z\nf(s(s(n)), y) = f(n, y)");
        insta::assert_debug_snapshot!(example.unit(), @"
        routine f(w, y) by recurrence on w
          if w is z
            begin f(z, y) = y
            value y
          else
            if w.s1 is z
              begin f(s(z), _) = z
              value z
            else
              begin f(s(s(n)), y) = f(n, y)
              t1 = call f(w.s1.s1, y)
              value t1
        ");
    }

    #[test]
    fn an_equation_that_can_fail_in_two_ways_rejects() {
        let example = Example::new("f(s(n), y) = z when s(y) == n\nf(x, y) = y");
        insta::assert_debug_snapshot!(example.unit(), @"
        routine f(x, y)
          try
            if x is s
              begin f(s(n), y) = z  when s(y) == n
              t1 = build s(y)
              if t1 == x.s1
                value z
              else
                reject
            else
              reject
          if rejected
            begin f(x, y) = y
            value y
        ");
    }

    #[test]
    fn a_missing_case_is_undefined() {
        let example = Example::new("partial f\nf(cons(_, cons(x, _))) = x");
        insta::assert_debug_snapshot!(example.unit(), @"
        routine f(w)
          if w.cons2 is cons
            begin f(cons(_, cons(x, _))) = x
            value w.cons2.cons1
          else
            undefined
        ");
    }
}
