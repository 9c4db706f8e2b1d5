//! One pass of the scan in Lemma 6: the constructor c of ν is identified, the program P_c is run on
//! disjoint copies of the parameters, the subterms and their results, and `r(ν)` is set to its
//! output.

use super::clauses::{Choice, Clause, Input, InputKind};
use super::composition::{Argument, Callee, Guarantee};
use super::explicit::{Calls, Coder, Definedness};
use super::recurrence::Results;
use crate::ir::{Instruction, RoutineId};
use crate::source_map::{Generated, Role};
use itertools::Itertools;
use prstv_stv::{Term, quote};

/// A clause g_c with its program, the paper's P_c.
pub struct ClauseProgram<'a> {
    pub clause: Clause<'a>,
    pub name: String,
    pub program: Generated,
    pub definedness: Definedness,
}

/// Writes one pass of the scan for one member of the recurrence.
pub struct Invocation<'w, C> {
    /// The scan makes a call of its own only to build a large numeral that a clause recurs on.
    pub calls: &'w mut C,
    pub results: &'w Results,
    pub member: RoutineId,
    /// `r(ν)`.
    pub value: &'w Term,
}

impl<'a, C: Calls<'a>> Invocation<'_, C> {
    /// Identifies the constructor of ν, and runs the program of its clause.
    pub fn choose(&mut self, coder: &mut Coder<'a>, choice: &Choice<'a, ClauseProgram<'a>>) {
        match choice {
            Choice::Branch { copies, test, then, otherwise } => {
                for copy in *copies {
                    coder.instruction(self.calls, copy);
                }
                let guard = coder.guard(test);
                let (then, ()) = coder.block(|coder| self.choose(coder, then));
                let (otherwise, ()) = coder.block(|coder| self.choose(coder, otherwise));
                coder.stv.branch(guard, then, otherwise);
            }
            Choice::Undefined(code) => _ = coder.compute(self.calls, code.whole(), self.value),
            Choice::Clause(clause) => self.run(coder, clause),
        }
    }

    fn run(&mut self, coder: &mut Coder<'a>, made: &ClauseProgram<'a>) {
        let ClauseProgram { clause, name, program, definedness } = made;
        if let Some(first @ Instruction::Begin(_)) = clause.code.instructions.first() {
            coder.instruction(self.calls, first);
        }
        let inputs =
            program.program.inputs.iter().map(|input| &program.program.vocabulary[input.root]);
        let inputs = inputs.map(|root| quote(&root.name)).join(", ");
        let function =
            if inputs.is_empty() { quote(name) } else { format!("{}({inputs})", quote(name)) };
        let instructions = clause.code.blocks().flat_map(|block| &block.instructions);
        let equations = instructions.filter(|i| matches!(i, Instruction::Begin(_))).count();
        let subject = match equations {
            0 | 1 => "This clause".into(),
            _ => {
                format!("This clause has {equations} equations, among which conditions decide. It")
            }
        };
        coder.stv.remark(&format!("{subject} is a program of its own, {function}."));
        if !clause.subterm_operations.is_empty() {
            coder.stv.remark("First find the subterms that it recurs on, as its text spells them.");
        }
        // Locals of different branches may share a name, so here each gets a token of its own.
        for (&(local, operation), number) in clause.subterm_operations.iter().zip(1..) {
            let token = coder.stv.token(&format!("subterm{number}"), Role::Variable).into();
            coder.perform(self.calls, local, operation, &token);
            coder.bindings.bind(local, token);
        }
        let arguments = clause.inputs.iter().map(|i| self.argument(coder, clause, i)).collect_vec();
        let callee = Callee::new(&mut coder.stv, name, program, Guarantee::Term(*definedness));
        callee.call(coder, &arguments, self.value);
    }

    fn argument(&self, coder: &mut Coder<'a>, clause: &Clause<'_>, input: &Input) -> Argument {
        let mut subterm = |head, position| {
            coder.store.inverse(&mut coder.stv, head, position).of(coder.term(clause.subterm))
        };
        let (noun, value) = match input.kind {
            InputKind::Subterm(head, position) => ("subterm", subterm(head, position)),
            InputKind::Result(head, position) => {
                ("result", self.results.at(self.member, subterm(head, position)))
            }
            InputKind::OtherResult(member, at) => {
                ("result", self.results.at(member, coder.term(at)))
            }
            InputKind::Parameter(local) if local == clause.subterm => {
                ("subterm", coder.term(local))
            }
            InputKind::Parameter(local) => ("parameter", coder.term(local)),
        };
        let description = format!("the {noun} {}", coder.stv.spell(&value));
        Argument { value, definedness: input.definedness, description }
    }
}
