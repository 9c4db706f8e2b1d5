//! Tries inputs from the smallest up. An input starts as unknowns, and only what a run asks about
//! is ever chosen. Any choice is sound, since each input is run afresh.

use super::finding::{Call, Endless};
use super::ground::Ground;
use super::numbers::{Id, Number, Question};
use super::run::{Halt, Run};
use super::values::{Value, Values};
use prstv_algebra::Algebra;
use prstv_expand::{Definitions, FunctionId};
use prstv_syntax::{GaveUp, Work};
use std::collections::{BTreeMap, VecDeque};

/// So that one long computation leaves work for other inputs.
const MOST_WORK_PER_RUN: u64 = 2_000;
/// The most constructors in an input. It also bounds how deep `substitute` recurs.
const LARGEST_INPUT: usize = 200;

/// An input of `start` that leads to a loop of one of the `watched` functions.
pub fn from(
    definitions: &Definitions,
    start: FunctionId,
    watched: &[FunctionId],
    work: usize,
) -> Option<Endless> {
    let algebra = &definitions.algebra;
    let mut inputs = Inputs {
        algebra,
        values: Values::default(),
        work: Work::new(work as u64),
        waiting: BTreeMap::new(),
    };
    let sorts = &definitions[start].parameters;
    let mut arguments: Vec<Value> =
        sorts.iter().map(|&sort| inputs.values.unknown(algebra, sort)).collect();
    loop {
        let outcome = inputs.work.share(MOST_WORK_PER_RUN, |work| {
            Run::new(definitions, watched, &mut inputs.values, work).of(start, &arguments)
        });
        match outcome {
            Err(Halt::Loops { outer, inner, site }) => {
                let ground = Ground::of(algebra, &inputs.values);
                return Some(Endless {
                    input: ground.call(&Call { function: start, arguments })?,
                    outer: ground.call(&outer)?,
                    inner: ground.call(&inner)?,
                    site,
                    terms: ground.terms,
                });
            }
            Err(Halt::Asks(question)) => inputs.answer(question, &arguments).ok()?,
            Ok(_) | Err(Halt::Undefined | Halt::GaveUp) => {}
        }
        arguments = inputs.take_smallest()?;
    }
}

struct Inputs<'a> {
    algebra: &'a Algebra,
    values: Values,
    work: Work,
    /// By size, and then in the order that they were made.
    waiting: BTreeMap<usize, VecDeque<Vec<Value>>>,
}

/// A value for one of an input's unknowns.
#[derive(Clone, Copy)]
struct Choice {
    unknown: Id,
    value: Value,
}

impl Inputs<'_> {
    fn take_smallest(&mut self) -> Option<Vec<Value>> {
        self.work.spend(1).ok()?;
        let mut smallest = self.waiting.first_entry()?;
        let input = smallest.get_mut().pop_front();
        if smallest.get().is_empty() {
            smallest.remove();
        }
        input
    }

    /// Adds the special cases of `input` that say more about the question.
    fn answer(&mut self, question: Question, input: &[Value]) -> Result<(), GaveUp> {
        match question {
            Question::Head(unknown) => self.split(unknown, input),
            Question::Order(x, y) => {
                let (lower, higher) = if x.least <= y.least { (x, y) } else { (y, x) };
                let Some(unknown) = lower.unknown else { return Ok(()) };
                self.split(unknown, input)?;
                // Once both have been split, a tie would only repeat an earlier one.
                if lower.least == 0 { self.tie(unknown, higher, input) } else { Ok(()) }
            }
        }
    }

    fn split(&mut self, unknown: Id, input: &[Value]) -> Result<(), GaveUp> {
        let (algebra, (unknown, sort)) = (self.algebra, self.values.source(unknown));
        for &head in &algebra[sort].constructors {
            let sorts = &algebra[head].fields;
            self.work.spend(sorts.len())?;
            let fields: Vec<Value> =
                sorts.iter().map(|&sort| self.values.unknown(algebra, sort)).collect();
            if let Some(value) = self.values.build(algebra, head, &fields) {
                self.add(input, Choice { unknown, value })?;
            }
        }
        Ok(())
    }

    /// Sets `unknown` just below, at and just above `other`. A counter and a bound that move
    /// together then compare in the same way at every turn, however large they get.
    fn tie(&mut self, unknown: Id, other: Number, input: &[Value]) -> Result<(), GaveUp> {
        let is_of_input = |id: Id| self.values.source(id).0 == id;
        let Some(base) = other.unknown.filter(|&base| is_of_input(base) && is_of_input(unknown))
        else {
            return Ok(());
        };
        let choice = |unknown, number| Choice { unknown, value: Value::Number(number) };
        let below = match other.minus(1) {
            Some(before) => choice(unknown, before),
            None => choice(base, Number { unknown: Some(unknown), least: 1 }),
        };
        let above = other.plus(1).map(|after| choice(unknown, after));
        for choice in [choice(unknown, other), below].into_iter().chain(above) {
            self.add(input, choice)?;
        }
        Ok(())
    }

    fn add(&mut self, input: &[Value], choice: Choice) -> Result<(), GaveUp> {
        let special = self.substitute_all(input, choice)?;
        let size = self.size(&special);
        if size <= LARGEST_INPUT {
            self.waiting.entry(size).or_default().push_back(special);
        }
        Ok(())
    }

    fn substitute_all(&mut self, parts: &[Value], choice: Choice) -> Result<Vec<Value>, GaveUp> {
        self.work.spend(parts.len())?;
        parts.iter().map(|&part| self.substitute(part, choice)).collect()
    }

    fn substitute(&mut self, value: Value, choice: Choice) -> Result<Value, GaveUp> {
        Ok(match (value, choice.value) {
            (Value::Unknown(id), chosen) if id == choice.unknown => chosen,
            (Value::Number(number), Value::Number(chosen))
                if number.unknown == Some(choice.unknown) =>
            {
                Value::Number(Number { least: chosen.least.saturating_add(number.least), ..chosen })
            }
            (Value::Node(node), _) => {
                let (head, fields) = self.values.parts(node);
                let fields = fields.to_vec();
                let fields = self.substitute_all(&fields, choice)?;
                self.values.node(head, &fields)
            }
            _ => value,
        })
    }

    /// How many constructors the `parts` have, if each unknown is a constant.
    fn size(&self, parts: &[Value]) -> usize {
        let below_head = |part: &Value| match *part {
            Value::Number(number) => number.least as usize,
            Value::Unknown(_) => 0,
            Value::Node(node) => self.size(self.values.parts(node).1),
        };
        parts.len() + parts.iter().map(below_head).sum::<usize>()
    }
}
