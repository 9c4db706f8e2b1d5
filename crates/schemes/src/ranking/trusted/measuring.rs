//! Turns a path into linear conditions on the sizes of its unknown values.

use super::knowledge::Knowledge;
use super::operators;
use super::path::{Path, Returned, Value};
use crate::ranking::linear::Linear;
use crate::ranking::witness::{Fact, Facts, Rule, Sizes};
use prstv_algebra::{ConstructorId, Shape, SortId};
use prstv_expand::{Arithmetic, Definitions};
use prstv_syntax::{Attempt, GaveUp, Work};
use rustc_hash::FxHashMap;

/// What a stage of a witness assumes, in measuring any path.
#[derive(Clone, Copy)]
pub struct Yardstick<'a> {
    pub definitions: &'a Definitions,
    pub sizes: &'a Sizes,
    pub facts: &'a Facts,
}

pub struct Measuring<'a> {
    yardstick: Yardstick<'a>,
    path: &'a Path<'a>,
    work: &'a Work,
    measured: FxHashMap<Value, Vec<Linear>>,
    variable_count: usize,
}

impl<'a> Measuring<'a> {
    pub fn new(yardstick: Yardstick<'a>, path: &'a Path<'a>, work: &'a Work) -> Measuring<'a> {
        Measuring { yardstick, path, work, measured: FxHashMap::default(), variable_count: 0 }
    }

    /// The sizes of each value in turn.
    pub fn sizes(&mut self, values: &[Value]) -> Attempt<Vec<Linear>> {
        let mut all = Vec::new();
        for &value in values {
            self.work.spend(80 + self.variable_count)?;
            let (successors, core) = self.path.peel(value);
            let sizes = self.core_sizes(core)?;
            if successors == 0 || sizes.is_empty() {
                all.extend(sizes);
                continue;
            }
            let [_, successor] = self.numeral_rules(self.path.sort(core)).ok_or(GaveUp)?;
            let step = Linear::number(successor.constant.into());
            all.push(match successor.weights[..] {
                [] | [0] => step,
                [1] => sizes[0].clone().plus(successors, &step)?,
                _ => return Err(GaveUp),
            });
        }
        Ok(all)
    }

    fn core_sizes(&mut self, core: Value) -> Attempt<Vec<Linear>> {
        if let Some(sizes) = self.measured.get(&core) {
            return Ok(sizes.clone());
        }
        let norms = self.yardstick.sizes.of(self.path.sort(core));
        let sizes: Vec<Linear> = if let Some((head, fields)) = self.path.core(core) {
            let fields = self.sizes(&fields)?;
            let forms = norms.iter().map(|norm| norm.rules.get(&head).map(Rule::form));
            forms.map(|form| form.unwrap_or_default().at(&fields)).collect::<Attempt<_>>()?
        } else {
            self.variable_count += norms.len();
            (self.variable_count - norms.len()..self.variable_count).map(Linear::variable).collect()
        };
        self.measured.insert(core, sizes.clone());
        Ok(sizes)
    }

    /// The rules for zero and for the successor, if `sort` is a numeral sort with one norm.
    fn numeral_rules(&self, sort: SortId) -> Option<[Rule; 2]> {
        let Shape::Numeral { zero, successor } = self.path.algebra[sort].shape else { return None };
        let [norm] = self.yardstick.sizes.of(sort) else { return None };
        Some([zero, successor].map(|head| norm.rules.get(&head).cloned().unwrap_or_default()))
    }

    /// Whether the value is a number, whose one size is that number.
    fn is_own_size(&self, value: Value) -> bool {
        self.numeral_rules(self.path.sort(value)).is_some_and(|[zero, successor]| {
            zero.constant == 0 && successor.constant == 1 && successor.weights == [1]
        })
    }

    /// All that the path and the facts say about the sizes.
    pub fn knowledge(&mut self) -> Attempt<Knowledge> {
        let mut known = Knowledge::default();
        for &(left, right) in &self.path.unequal {
            if self.is_own_size(left) {
                let sides = self.sizes(&[left, right])?;
                let exceeds = |weights| Ok(vec![Linear::new(weights, -1).at(&sides)?]);
                known.assume_one_of(vec![exceeds(&[1, -1])?, exceeds(&[-1, 1])?]);
            }
        }
        for call in &self.path.calls {
            let sizes = self.sizes(&[&call.arguments[..], &[call.result]].concat())?;
            let built_in = match self.yardstick.definitions[call.function].arithmetic {
                Some(operator) => self.operator_facts(operator, call, &sizes),
                None => None,
            };
            let proved = self.yardstick.facts.get(&call.function);
            for fact in built_in.iter().chain(proved).flatten() {
                self.work
                    .spend((fact.given.len() + fact.then.len()) * (40 + self.variable_count))?;
                known.assume_fact(fact, &sizes)?;
            }
        }
        Ok(known)
    }

    fn operator_facts(
        &self,
        operator: Arithmetic,
        call: &Returned,
        sizes: &[Linear],
    ) -> Option<Vec<Fact>> {
        if sizes.len() != 3 || !call.arguments.iter().all(|&operand| self.is_own_size(operand)) {
            return None;
        }
        let sort = self.path.sort(call.result);
        let mut truth = [0, 0];
        if matches!(operator, Arithmetic::Less | Arithmetic::AtMost) {
            let rules = &self.yardstick.sizes.of(sort).first()?.rules;
            let size =
                |head: ConstructorId| rules.get(&head).map_or(0, |rule| rule.constant.into());
            truth = <[ConstructorId; 2]>::from(self.path.algebra.truth_values(sort)?).map(size);
        } else if !self.is_own_size(call.result) {
            return None;
        }
        Some(operators::facts(operator, [sizes[0].as_number(), sizes[1].as_number()], truth))
    }
}
