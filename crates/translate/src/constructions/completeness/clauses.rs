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
use crate::ir::{
    CodeBlock, End, Instruction, Operand, OperandId, Operands, Operation, RoutineId, Test, Unit,
};
use itertools::Itertools;
use prstv_algebra::{ConstructorId, SortId};
use rustc_hash::{FxHashMap, FxHashSet};

/// How the scan chooses a clause at ν.
pub enum Choice<'a, C> {
    /// The `copies` fetch the deep parts of ν that the test needs.
    Branch {
        copies: &'a [Instruction],
        test: &'a Test,
        then: Box<Choice<'a, C>>,
        otherwise: Box<Choice<'a, C>>,
    },
    /// No equation applies.
    Undefined(&'a CodeBlock),
    Clause(C),
}

pub struct Clause<'a> {
    pub code: &'a CodeBlock,
    /// The parameter that stands for ν.
    pub subterm: OperandId,
    /// The constructor of ν, unless the clause is for several.
    pub head: Option<ConstructorId>,
    pub inputs: Vec<Input>,
    /// For the local of each recursive call, the position of the input that has its value.
    pub results: FxHashMap<OperandId, usize>,
    /// Whether the code needs ν itself, which it must then build from its subterms.
    pub rebuilds_subterm: bool,
    /// The copies before the code that it depends on. Its program repeats them on its own inputs.
    pub inherited: Vec<Setting<'a>>,
    /// The operations of the code that compute the subterms of its recursive calls, as the 19 in
    /// `f(20) = f(19)`. The scan repeats them, to find those calls' results.
    pub subterm_operations: Vec<Setting<'a>>,
}

/// A local, and the operation that sets it.
pub type Setting<'a> = (OperandId, &'a Operation);

pub struct Input {
    pub kind: InputKind,
    pub sort: SortId,
    pub definedness: Definedness,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum InputKind {
    /// An x, by its local. A clause for several constructors also takes ν in this way.
    Parameter(OperandId),
    /// A z, by its position under the head.
    Subterm(ConstructorId, usize),
    /// A y: the function's own value at one of those.
    Result(ConstructorId, usize),
    /// A y: the value of a member of the recurrence at any other subterm.
    OtherResult(RoutineId, OperandId),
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
    Splitter { unit, id, subterm, copies: Vec::new() }.split(
        code,
        unit.algebra[sort].constructors.clone(),
        make,
    )
}

struct Splitter<'a> {
    unit: &'a Unit<'a>,
    id: RoutineId,
    subterm: OperandId,
    /// Those that the scan has made on its way to the code at hand.
    copies: Vec<Setting<'a>>,
}

impl<'a> Splitter<'a> {
    /// The tests of patterns stay with the scan, and each block below them is a clause. The `heads`
    /// are the constructors that ν can have here.
    fn split<C, E>(
        &mut self,
        code: &'a CodeBlock,
        mut heads: Vec<ConstructorId>,
        make: &mut impl FnMut(Clause<'a>) -> Result<C, E>,
    ) -> Result<Choice<'a, C>, E> {
        let copies: Option<Vec<Setting<'a>>> = code.instructions.iter().map(as_copy).collect();
        match (copies, &code.end) {
            (Some(_), End::Undefined) => Ok(Choice::Undefined(code)),
            (Some(copies), End::Branch(test, then, otherwise)) => {
                let outer = self.copies.len();
                self.copies.extend(copies);
                let implied = self.head_implied_by(test).map_or_else(|| heads.clone(), |c| vec![c]);
                let then = self.split(then, implied, make)?.into();
                if let Test::Is(term, head) = *test
                    && term == self.subterm
                {
                    heads.retain(|&other| other != head);
                }
                let otherwise = self.split(otherwise, heads, make)?.into();
                self.copies.truncate(outer);
                Ok(Choice::Branch { copies: &code.instructions, test, then, otherwise })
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

    /// The constructor of ν through which `id` is reached, if it is a part of ν.
    fn head_above(&self, id: OperandId) -> Option<ConstructorId> {
        self.operands().path(id).find_map(|part| match self.operands()[part] {
            Operand::Field(whole, head, _) if whole == self.subterm => Some(head),
            _ => None,
        })
    }

    fn operands(&self) -> &'a Operands {
        &self.unit.routines.operands
    }

    fn clause(&self, code: &'a CodeBlock, head: Option<ConstructorId>) -> Clause<'a> {
        let mut inputs = self.inputs_of_schema(head);
        let mut positions: FxHashMap<InputKind, usize> =
            inputs.iter().map(|input| input.kind).zip(0..).collect();
        let (mut results, mut subterms) = (FxHashMap::default(), Vec::new());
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
            subterms.push(subterm);
        }
        let mut reads = self.reads_of(code);
        let inherited = self.needed_for(&reads, &self.copies);
        reads.extend(inherited.iter().flat_map(|(_, copy)| copy.reads()));
        let is_whole_subterm = |&id: &OperandId| {
            self.operands().local_under(id) == Some(self.subterm) && self.head_above(id) != head
        };
        Clause {
            code,
            subterm: self.subterm,
            head,
            inputs,
            results,
            rebuilds_subterm: head.is_some() && reads.iter().any(is_whole_subterm),
            inherited,
            subterm_operations: self.needed_for(&subterms, &code.operations().collect_vec()),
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
        let definedness =
            Definedness::sometimes_if(may_be_missing || self.unit.graph[member].is_partial);
        Input { kind, sort: self.unit.routines[member].result, definedness }
    }

    fn is_member(&self, routine: RoutineId) -> bool {
        self.unit.routines.recur_together(routine, self.id)
    }

    /// The operands that the code reads, apart from the arguments of its recursive calls.
    fn reads_of(&self, code: &CodeBlock) -> Vec<OperandId> {
        let mut reads = Vec::new();
        for block in code.blocks() {
            reads.extend(block.end.reads());
            for instruction in &block.instructions {
                if !instruction.call().is_some_and(|call| self.is_member(call.callee)) {
                    reads.extend(instruction.reads());
                }
            }
        }
        reads
    }

    /// Those of the `settings` that the `wanted` operands depend on, in order.
    fn needed_for(&self, wanted: &[OperandId], settings: &[Setting<'a>]) -> Vec<Setting<'a>> {
        let local_under = |&id: &OperandId| self.operands().local_under(id);
        let mut wanted: FxHashSet<OperandId> = wanted.iter().filter_map(local_under).collect();
        let mut needed = Vec::new();
        for &(local, operation) in settings.iter().rev() {
            if wanted.contains(&local) {
                wanted.extend(operation.reads().iter().filter_map(local_under));
                needed.push((local, operation));
            }
        }
        needed.reverse();
        needed
    }
}

fn as_copy(instruction: &Instruction) -> Option<Setting<'_>> {
    match instruction {
        Instruction::Set(local, copy @ Operation::Copy(_)) => Some((*local, copy)),
        _ => None,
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
