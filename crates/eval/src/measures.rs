//! A measure says how deep the calls of a recursion may nest. It is computed at the outermost call
//! of a function that has one, and each such call within the same recursion uses up one level.

use crate::arithmetic::saturated;
use crate::evaluator::{Allowance, Evaluator, Value};
use crate::outcome::{Gap, Stop};
use fixedbitset::FixedBitSet;
use prstv_algebra::Terms;
use prstv_check::tree::{DefinitionId, Node};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// A lambda, by its definition and its number there.
type Lambda = (DefinitionId, usize);

impl<'a> Evaluator<'a> {
    /// For the call that has just begun, whose function has a measure.
    pub(crate) fn needs_measure(&mut self, terms: &mut Terms) -> Result<bool, Stop> {
        let call = self.frames.len() - 1;
        let inherited = self.frame().allowance.clone();
        let Some(allowance) =
            inherited.filter(|open| self.can_come_to(call, open.outermost as usize))
        else {
            // The measure of a function that is not recursive is not used.
            return Ok(self.can_come_to(call, call));
        };
        let Some(left) = allowance.left.checked_sub(1) else {
            return Err(self.undefined_call(
                terms,
                allowance.outermost as usize,
                Gap::Measure(allowance.measure),
            ));
        };
        self.frame_mut().allowance = Some(Rc::new(Allowance { left, ..*allowance }));
        Ok(false)
    }

    pub(crate) fn start_allowance(&mut self, terms: &mut Terms) -> Result<(), Stop> {
        let value = self.pop();
        let (measure, outermost) = (saturated(terms, value), self.frames.len() as u32 - 1);
        self.frame_mut().allowance = Some(Rc::new(Allowance { left: measure, outermost, measure }));
        self.try_clauses(terms, 0)
    }

    /// Whether the text lets one call lead to the function of another, with the same functions as
    /// its arguments. In `iterate(x => iterate(g, x), n)` the inner call cannot lead to the outer,
    /// so each has a measure of its own.
    fn can_come_to(&mut self, from: usize, to: usize) -> bool {
        let [caller, callee] = [from, to].map(|frame| self.definition_at(frame));
        let own = self.reach_of(caller, None);
        let (passed, wanted) = (self.lambdas_of(from), self.lambdas_of(to));
        let through: Vec<Rc<FixedBitSet>> =
            passed.iter().map(|&(id, number)| self.reach_of(id, Some(number))).collect();
        let reaches =
            |id: DefinitionId| own.contains(id) || through.iter().any(|reach| reach.contains(id));
        reaches(callee) && wanted.iter().all(|lambda| passed.contains(lambda) || reaches(lambda.0))
    }

    fn definition_at(&self, frame: usize) -> DefinitionId {
        self.uses.all[self.frames[frame].used as usize].id
    }

    /// The lambdas among a call's arguments, and those that they capture.
    fn lambdas_of(&self, frame: usize) -> FxHashSet<Lambda> {
        let is_closure = |value: &Value<'a>| matches!(value, Value::Closure(..));
        let mut pending: Vec<Value<'a>> =
            self.arguments_of(&self.frames[frame]).iter().copied().filter(is_closure).collect();
        let mut lambdas = FxHashSet::default();
        while let Some(value) = pending.pop() {
            if let Value::Closure(lambda, home) = value
                && lambdas.insert((self.definition_at(home as usize), lambda.number))
            {
                let variables = self.frames[home as usize].variables as usize;
                pending.extend(
                    lambda.free_variables().into_iter().map(|(at, _)| self.locals[variables + at]),
                );
            }
        }
        lambdas
    }

    /// The definitions that a definition calls, or one of its lambdas does, directly or not.
    fn reach_of(&mut self, id: DefinitionId, lambda: Option<usize>) -> Rc<FixedBitSet> {
        let definitions = &self.uses.tree.definitions;
        let callee = Node::callee;
        let find = || {
            let mut pending: Vec<DefinitionId> = match lambda {
                Some(number) => definitions[id].node(number).1.all().filter_map(callee).collect(),
                None => definitions[id]
                    .nodes()
                    .filter_map(callee)
                    .chain(definitions[id].recurrence().map(|_| id))
                    .collect(),
            };
            let mut reach = FixedBitSet::with_capacity(definitions.len());
            while let Some(next) = pending.pop() {
                if !reach.put(next) {
                    pending.extend(definitions[next].nodes().filter_map(callee));
                }
            }
            Rc::new(reach)
        };
        self.reach.entry((id, lambda)).or_insert_with(find).clone()
    }
}
