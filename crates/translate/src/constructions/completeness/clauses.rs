//! The heart of Lemma 6: at each subterm ν, the scan identifies the constructor c of ν, and the
//! clause f(c(z⃗), x⃗) = g_c(x⃗, z⃗, y⃗) is computed by a program of its own, on
//!
//! 1. the parameters x⃗,
//! 2. the subterms z⃗ of ν, and
//! 3. the results y⃗ that `r` has for those subterms.
//!
//! This file finds the clauses in a routine's code, and says what each takes. Beyond the paper's
//! schema, a constructor may have several clauses, and y⃗ may hold the results at deeper subterms
//! or of other functions.

use super::explicit::Definedness;
use super::recurrence::recurrence_of;
use crate::ir::{Address, Block, End, Operand, Operands, Operation, RoutineId, Test, Unit};
use itertools::Itertools;
use prstv_algebra::{ConstructorId, SortId};
use rustc_hash::{FxHashMap, FxHashSet};

/// How the scan chooses a clause at ν.
pub enum Choice<'a, C> {
    Branch(&'a Test, Box<Choice<'a, C>>, Box<Choice<'a, C>>),
    /// No equation applies.
    Undefined(&'a Block),
    Clause(C),
}

pub struct Clause<'a> {
    pub code: &'a Block,
    /// The parameter that stands for ν.
    pub subterm: Address,
    /// The constructor of ν, unless the clause is for several.
    pub head: Option<ConstructorId>,
    pub inputs: Vec<Input>,
    /// For the local of each recursive call, the position of the input that has its value.
    pub results: FxHashMap<Address, usize>,
    /// Whether the code needs ν itself, which it must then build from its subterms.
    pub rebuilds_subterm: bool,
    /// The operations of the code that compute the subterms of its recursive calls, in order. The
    /// caller repeats them, to find those calls' results.
    pub subterm_operations: Vec<(Address, &'a Operation)>,
}

pub struct Input {
    pub kind: InputKind,
    pub sort: SortId,
    pub definedness: Definedness,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum InputKind {
    /// An x, by its local. A clause for several constructors also takes ν in this way.
    Parameter(Address),
    /// A z, by its position under the head.
    Subterm(ConstructorId, usize),
    /// A y: the function's own value at one of those.
    Result(ConstructorId, usize),
    /// A y: the value of a member of the recurrence at any other subterm.
    OtherResult(RoutineId, Address),
}

/// The clauses of a routine that is defined by recurrence. `make` is given each, from first to
/// last.
pub fn clauses_of<'a, C, E>(
    unit: &'a Unit<'a>,
    id: RoutineId,
    make: &mut impl FnMut(Clause<'a>) -> Result<C, E>,
) -> Result<Choice<'a, C>, E> {
    let routine = &unit.routines[id];
    let (subterm, sort) = routine.parameters[recurrence_of(unit, id).position];
    let code = routine.code().expect("an extern does not recur");
    Splitter { unit, id, subterm }.split(code, unit.algebra[sort].constructors.clone(), make)
}

struct Splitter<'a> {
    unit: &'a Unit<'a>,
    id: RoutineId,
    subterm: Address,
}

impl<'a> Splitter<'a> {
    /// The tests that come before any instruction stay with the scan. Each block below them is a
    /// clause. The `heads` are the constructors that ν can have here.
    fn split<C, E>(
        &self,
        code: &'a Block,
        mut heads: Vec<ConstructorId>,
        make: &mut impl FnMut(Clause<'a>) -> Result<C, E>,
    ) -> Result<Choice<'a, C>, E> {
        match (&code.instructions[..], &code.end) {
            ([], End::Undefined) => Ok(Choice::Undefined(code)),
            ([], End::Branch(test, then, otherwise)) => {
                let implied = self.head_implied_by(test).map_or_else(|| heads.clone(), |c| vec![c]);
                let then = self.split(then, implied, make)?;
                if let Test::Is(term, head) = *test
                    && term == self.subterm
                {
                    heads.retain(|&other| other != head);
                }
                Ok(Choice::Branch(test, then.into(), self.split(otherwise, heads, make)?.into()))
            }
            _ => make(self.clause(code, heads.into_iter().exactly_one().ok())).map(Choice::Clause),
        }
    }

    /// The constructor that ν must have for `test` to hold.
    fn head_implied_by(&self, test: &Test) -> Option<ConstructorId> {
        match *test {
            Test::Is(term, head) if term == self.subterm => Some(head),
            Test::Is(term, _) => self.head_above(term),
            Test::All(ref tests) => tests.iter().find_map(|test| self.head_implied_by(test)),
            Test::Equal(..) | Test::Unequal(..) => None,
        }
    }

    /// The constructor of ν through which `address` is reached, if it is a part of ν.
    fn head_above(&self, address: Address) -> Option<ConstructorId> {
        self.operands().path(address).find_map(|part| match self.operands()[part] {
            Operand::Field(whole, head, _) if whole == self.subterm => Some(head),
            _ => None,
        })
    }

    fn operands(&self) -> &'a Operands {
        &self.unit.routines.operands
    }

    fn clause(&self, code: &'a Block, head: Option<ConstructorId>) -> Clause<'a> {
        let mut inputs = self.inputs_of_schema(head);
        let mut positions: FxHashMap<InputKind, usize> =
            inputs.iter().map(|input| input.kind).zip(0..).collect();
        let (mut results, mut subterms) = (FxHashMap::default(), FxHashSet::default());
        for (local, call) in code.calls().filter(|(_, call)| self.is_member(call.callee)) {
            let subterm = call.arguments[recurrence_of(self.unit, call.callee).position];
            let kind = match self.operands()[subterm] {
                Operand::Field(whole, own, at)
                    if (whole, Some(own), call.callee) == (self.subterm, head, self.id) =>
                {
                    InputKind::Result(own, at)
                }
                _ => InputKind::OtherResult(call.callee, subterm),
            };
            let position = *positions.entry(kind).or_insert_with(|| {
                // A clause that still tests patterns may name a subterm that ν does not have.
                let may_be_missing = !matches!(code.end, End::Value(_));
                inputs.push(self.result_input(kind, call.callee, may_be_missing));
                inputs.len() - 1
            });
            results.insert(local, position);
            subterms.insert(subterm);
        }
        Clause {
            code,
            subterm: self.subterm,
            head,
            inputs,
            results,
            rebuilds_subterm: head.is_some() && self.reads_whole_subterm(code, head),
            subterm_operations: self.operations_for(code, subterms),
        }
    }

    /// The x⃗, z⃗ and y⃗ of the paper's schema. A clause takes them whether it needs them or not.
    fn inputs_of_schema(&self, head: Option<ConstructorId>) -> Vec<Input> {
        let (routine, recurrence) =
            (&self.unit.routines[self.id], recurrence_of(self.unit, self.id));
        let given = |kind, sort| Input { kind, sort, definedness: Definedness::Always };
        let mut inputs = Vec::new();
        for &(local, sort) in &routine.parameters {
            if local != self.subterm || head.is_none() {
                inputs.push(given(InputKind::Parameter(local), sort));
            }
        }
        let Some(head) = head else { return inputs };
        let constructor = &self.unit.algebra[head];
        for (at, &sort) in constructor.fields.iter().enumerate() {
            inputs.push(given(InputKind::Subterm(head, at), sort));
        }
        for (at, &sort) in constructor.fields.iter().enumerate() {
            if sort == constructor.sort && recurrence.descent.contains(&(head, at)) {
                inputs.push(self.result_input(InputKind::Result(head, at), self.id, false));
            }
        }
        inputs
    }

    fn result_input(&self, kind: InputKind, member: RoutineId, may_be_missing: bool) -> Input {
        let definedness = Definedness::unless(may_be_missing || self.unit.graph[member].is_partial);
        Input { kind, sort: self.unit.routines[member].result, definedness }
    }

    fn is_member(&self, routine: RoutineId) -> bool {
        self.unit.routines.recur_together(routine, self.id)
    }

    /// Whether the code reads ν in any way but through the arguments of `head`, or a recursive
    /// call.
    fn reads_whole_subterm(&self, code: &Block, head: Option<ConstructorId>) -> bool {
        let mut reads = Vec::new();
        for block in code.blocks() {
            reads.extend(block.end.reads());
            for instruction in &block.instructions {
                if !instruction.call().is_some_and(|call| self.is_member(call.callee)) {
                    reads.extend(instruction.reads());
                }
            }
        }
        reads.into_iter().any(|address| {
            self.operands().local_under(address) == Some(self.subterm)
                && self.head_above(address) != head
        })
    }

    /// The operations of `code` that the `wanted` operands depend on. A recursive call's subterm is
    /// spelled as in the pattern, so they only copy, construct and build numerals.
    fn operations_for(
        &self,
        code: &'a Block,
        wanted: FxHashSet<Address>,
    ) -> Vec<(Address, &'a Operation)> {
        let local_under = |&address: &Address| self.operands().local_under(address);
        let mut wanted: FxHashSet<Address> = wanted.iter().filter_map(local_under).collect();
        let mut needed = Vec::new();
        for (local, operation) in code.operations().collect_vec().into_iter().rev() {
            if wanted.contains(&local) {
                wanted.extend(operation.reads().iter().filter_map(local_under));
                needed.push((local, operation));
            }
        }
        needed.reverse();
        needed
    }
}

#[cfg(test)]
mod tests {
    use super::{InputKind, clauses_of};
    use crate::ir::ENTRY;
    use crate::testing::Example;
    use itertools::Itertools;

    /// Each clause of `f`, with what it takes.
    fn clauses(equations: &str) -> String {
        let example = Example::new(equations);
        let (unit, mut lines) = (example.unit(), Vec::new());
        let input = |input: &super::Input| match input.kind {
            InputKind::Parameter(local) => unit.routines.operands.local_name(local).to_owned(),
            InputKind::Subterm(_, at) => format!("subterm {}", at + 1),
            InputKind::Result(_, at) => format!("result at subterm {}", at + 1),
            InputKind::OtherResult(..) => "another result".into(),
        };
        let choice = clauses_of(&unit, ENTRY, &mut |clause| {
            let head = clause.head.map_or("several", |head| &unit.algebra[head].name);
            let rebuilds = if clause.rebuilds_subterm { "; rebuilds ν" } else { "" };
            lines.push(format!("{head}: {}{rebuilds}", clause.inputs.iter().map(input).join(", ")));
            Ok::<(), ()>(())
        });
        assert!(choice.is_ok());
        lines.join("\n")
    }

    #[test]
    fn a_clause_takes_the_parameters_the_subterms_and_their_results() {
        let equations = "f(nil, y) = y\nf(cons(x, xs), y) = cons(x, f(xs, y))";
        insta::assert_snapshot!(clauses(equations), @"
        nil: y
        cons: y, subterm 1, subterm 2, result at subterm 2
        ");
    }

    #[test]
    fn a_deeper_recursion_takes_further_results() {
        let equations = "f(z) = z\nf(s(z)) = s(z)\nf(s(s(n))) = if f(n) == z then s(s(n)) else z";
        insta::assert_snapshot!(clauses(equations), @"
        z: 
        s: subterm 1, result at subterm 1
        s: subterm 1, result at subterm 1, another result; rebuilds ν
        ");
    }
}
