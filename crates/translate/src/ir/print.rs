//! Routines as text, for people who work on the translator. Nothing reads it back.

use super::syntax::{
    Body, CodeBlock, End, Instruction, Operand, OperandId, Operation, Routine, Routines, Test,
};
use itertools::Itertools;
use prstv_algebra::Algebra;
use std::fmt::{self, Formatter};

pub struct Printer<'a> {
    pub algebra: &'a Algebra,
    pub routines: &'a Routines,
}

impl fmt::Display for Printer<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.routines.list.iter().try_for_each(|routine| self.routine(out, routine))
    }
}

impl Printer<'_> {
    fn routine(&self, out: &mut Formatter<'_>, routine: &Routine) -> fmt::Result {
        let parameters = routine.parameters.iter().map(|&(local, _)| local).collect_vec();
        write!(out, "routine {}", self.applied(&routine.name, &parameters))?;
        if let Some(recurrence) = &routine.recurrence {
            write!(out, " by recurrence on {}", self.operand(parameters[recurrence.position]))?;
        }
        writeln!(out)?;
        match &routine.body {
            Body::Code(block) => self.block(out, block, 1),
            Body::Extern(_) => writeln!(out, "  extern"),
        }
    }

    fn block(&self, out: &mut Formatter<'_>, block: &CodeBlock, depth: usize) -> fmt::Result {
        let indent = "  ".repeat(depth);
        for instruction in &block.instructions {
            writeln!(out, "{indent}{}", self.instruction(instruction))?;
            if let Some(nested) = instruction.nested() {
                self.block(out, nested, depth + 1)?;
            }
        }
        let headings = match &block.end {
            End::Value(value) => return writeln!(out, "{indent}value {}", self.operand(*value)),
            End::Reject => return writeln!(out, "{indent}reject"),
            End::Undefined => return writeln!(out, "{indent}undefined"),
            End::Branch(test, ..) => [format!("if {}", self.test(test)), "else".into()],
            End::Otherwise(..) => ["try".into(), "if rejected".into()],
        };
        for (heading, inner) in headings.iter().zip(block.end.blocks()) {
            writeln!(out, "{indent}{heading}")?;
            self.block(out, inner, depth + 1)?;
        }
        Ok(())
    }

    /// An instruction without its nested block.
    pub fn instruction(&self, instruction: &Instruction) -> String {
        let (local, operation) = match instruction {
            Instruction::Begin(citation) => return format!("begin {}", citation.text),
            Instruction::Remark(text) => return format!("# {text}"),
            Instruction::Require(test) => return format!("require {}", self.test(test)),
            Instruction::Set(local, operation) => (self.operand(*local), operation),
        };
        match operation {
            Operation::Copy(value) => format!("{local} = {}", self.operand(*value)),
            Operation::Build(head, arguments) => {
                format!("{local} = build {}", self.applied(&self.algebra[*head].name, arguments))
            }
            Operation::Call(call) => {
                let callee = &self.routines[call.callee].name;
                format!("{local} = call {}", self.applied(callee, &call.arguments))
            }
            Operation::Nested(_) => format!("{local} ="),
        }
    }

    fn test(&self, test: &Test) -> String {
        match test {
            Test::Is(term, head) => {
                format!("{} is {}", self.operand(*term), self.algebra[*head].name)
            }
            Test::Equal(a, b) => format!("{} == {}", self.operand(*a), self.operand(*b)),
            Test::Unequal(a, b) => format!("{} != {}", self.operand(*a), self.operand(*b)),
            Test::All(tests) => tests.iter().map(|test| self.test(test)).join(" and "),
        }
    }

    /// The second argument of a `cons` at `w` is `w.cons2`.
    pub fn operand(&self, id: OperandId) -> String {
        match &self.routines.operands[id] {
            Operand::Local { name, .. } => name.clone(),
            Operand::Closed(head, arguments) => self.applied(&self.algebra[*head].name, arguments),
            Operand::Field(whole, head, position) => {
                format!("{}.{}{}", self.operand(*whole), self.algebra[*head].name, position + 1)
            }
        }
    }

    fn applied(&self, name: &str, arguments: &[OperandId]) -> String {
        if arguments.is_empty() {
            return name.into();
        }
        format!("{name}({})", arguments.iter().map(|&argument| self.operand(argument)).join(", "))
    }
}
