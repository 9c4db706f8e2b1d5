//! Which locals a block still reads from a given instruction on. The machine saves only those
//! across a call.
//!
//! A routine has no loops and sets each local once, so a local is live just if the code that is
//! left reads it. Numbered in the order of the text, that code is one range. Keeping the numbers of
//! each local's readers takes linear space, where a set for each instruction would be quadratic.

use super::syntax::{CodeBlock, Label, OperandId, Operands, Routines, Tail};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Liveness {
    /// For each local, the numbers of the instructions and ends that read it, in rising order.
    readers: FxHashMap<OperandId, Vec<usize>>,
    numberings: FxHashMap<Label, Numbering>,
    next_number: usize,
}

struct Numbering {
    /// The number of each instruction of the block, and then of its end.
    own: Vec<usize>,
    /// The first number after the block and all that is within it.
    after: usize,
}

impl Liveness {
    pub fn of(routines: &Routines) -> Liveness {
        let mut liveness = Liveness::default();
        for code in routines.list.iter().filter_map(|routine| routine.code()) {
            liveness.number_block(&routines.operands, code);
        }
        liveness
    }

    /// Whether `tail`, or any block within it, reads a `local` that is set before it.
    pub fn is_live(&self, local: OperandId, tail: Tail<'_>) -> bool {
        let Some(readers) = self.readers.get(&local) else { return false };
        let Numbering { own, after } = &self.numberings[&tail.block.label];
        let first_ahead = readers.partition_point(|&reader| reader < own[tail.from]);
        readers.get(first_ahead).is_some_and(|reader| reader < after)
    }

    fn number_block(&mut self, operands: &Operands, block: &CodeBlock) {
        let mut own = Vec::new();
        for instruction in &block.instructions {
            own.push(self.number_reader(operands, instruction.reads()));
            if let Some(nested) = instruction.nested() {
                self.number_block(operands, nested);
            }
        }
        own.push(self.number_reader(operands, block.end.reads()));
        for inner in block.end.blocks() {
            self.number_block(operands, inner);
        }
        self.numberings.insert(block.label, Numbering { own, after: self.next_number });
    }

    fn number_reader(&mut self, operands: &Operands, reads: Vec<OperandId>) -> usize {
        let number = self.next_number;
        self.next_number += 1;
        for local in reads.into_iter().filter_map(|id| operands.local_under(id)) {
            self.readers.entry(local).or_default().push(number);
        }
        number
    }
}

#[cfg(test)]
mod tests {
    use super::Liveness;
    use crate::ir::print::Printer;
    use crate::ir::{ENTRY, Instruction, Tail};
    use crate::testing::Example;
    use itertools::Itertools;

    /// Each call of `f`, with the locals that are live once it has returned.
    fn live_after_calls(equations: &str) -> String {
        let example = Example::new(equations);
        let unit = example.unit();
        let (routine, liveness) = (&unit.routines[ENTRY], Liveness::of(&unit.routines));
        let printer = Printer { algebra: unit.algebra, routines: &unit.routines };
        let code = routine.code().unwrap();
        let parameters = routine.parameters.iter().map(|&(local, _)| local);
        let locals = parameters.chain(code.operations().map(|(local, _)| local)).collect_vec();
        let mut lines = Vec::new();
        for block in code.blocks() {
            for at in block.instructions.iter().positions(|instruction| instruction.has_calls()) {
                let tail = Tail { block, from: at + 1 };
                let Instruction::Set(latest, _) = block.instructions[at] else { unreachable!() };
                let live = locals.iter().filter(|&&x| x <= latest && liveness.is_live(x, tail));
                let live = live.map(|&local| printer.operand(local)).join(", ");
                lines.push(format!(
                    "{}; live: {live}",
                    printer.instruction(&block.instructions[at])
                ));
            }
        }
        lines.join("\n")
    }

    #[test]
    fn a_local_is_live_until_its_last_reader_and_a_field_reads_its_term() {
        let equations = "f(z, x, y) = x\nf(s(n), x, y) = f(n, f(n, x, y), y)";
        insta::assert_snapshot!(live_after_calls(equations), @"
        t1 = call f(w.s1, x, y); live: w, y, t1
        t2 = call f(w.s1, t1, y); live: t2
        ");
    }

    #[test]
    fn a_reader_in_another_branch_keeps_nothing_live() {
        let equations = "f(z, y) = y\nf(s(n), y) = if n == z then f(n, z) else f(n, y)";
        insta::assert_snapshot!(live_after_calls(equations), @"
        t1 = call f(w.s1, z); live: t1
        t1 = call f(w.s1, y); live: t1
        ");
    }
}
