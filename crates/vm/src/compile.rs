//! From a program to instructions.

use crate::code::{Branch, Code, Edge, Load, Operation};
use crate::layout::{Layout, Register, SETS, Storage};
use prstv_stv::{Action, Guard, Id, Program, Revision, Statement, Term};

/// Whether the code records which branches a run takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    Ignored,
    Recorded,
}

pub fn compile(program: &Program, coverage: Coverage) -> Code {
    let layout = Layout::of(program);
    let (operations, steps_through, tuples, variants, switches, branches) = Default::default();
    let mut compiler = Compiler {
        next_temporary: layout.registers,
        code: Code { layout, operations, steps_through, tuples, variants, switches, branches },
        labels: Vec::new(),
        unplaced_steps: 0,
        statements: 0,
        coverage,
    };
    compiler.block(&program.body);
    compiler.emit(Operation::Halt);
    compiler.link()
}

struct Compiler {
    code: Code,
    /// The instruction that each label stands before.
    labels: Vec<u32>,
    next_temporary: Register,
    /// Steps that the next instruction will count.
    unplaced_steps: u32,
    statements: usize,
    coverage: Coverage,
}

impl Compiler {
    fn emit(&mut self, operation: Operation) {
        let before = self.code.steps_through.last().copied().unwrap_or(0);
        self.code.steps_through.push(before + std::mem::take(&mut self.unplaced_steps));
        self.code.operations.push(operation);
    }

    fn label(&mut self) -> Edge {
        self.labels.push(0);
        Edge { to: self.labels.len() as u32 - 1, steps: 0 }
    }

    fn place(&mut self, label: Edge) {
        if self.unplaced_steps > 0 {
            self.emit(Operation::Nothing);
        }
        self.labels[label.to as usize] = self.code.operations.len() as u32;
    }

    /// Turns labels into positions, and gives each jump its difference in steps.
    fn link(mut self) -> Code {
        let Code { operations, steps_through, .. } = &mut self.code;
        for (operation, &taken) in operations.iter_mut().zip(&*steps_through) {
            for edge in operation.edges() {
                let to = self.labels[edge.to as usize];
                let skipped = to.checked_sub(1).map_or(0, |before| steps_through[before as usize]);
                *edge = Edge { to, steps: taken as i32 - skipped as i32 };
            }
        }
        self.code
    }

    fn temporary(&mut self) -> Register {
        self.next_temporary += 1;
        self.code.layout.registers = self.code.layout.registers.max(self.next_temporary);
        self.next_temporary - 1
    }

    fn undefined(&self) -> Register {
        self.code.layout.tokens
    }

    fn storage_of(&self, id: Id) -> Storage {
        self.code.layout.storage[id.index()]
    }

    fn begin_step(&mut self) {
        self.unplaced_steps += 1;
        self.next_temporary = self.undefined() + 1;
    }

    fn block(&mut self, block: &[Statement]) {
        for statement in block {
            let number = self.statements;
            self.statements += 1;
            match &statement.action {
                Action::Revise(revision) => self.revision(revision),
                Action::If { guard, then, otherwise } => {
                    self.branch(number, guard, then, otherwise)
                }
                Action::Do { guard, variant, body } => self.cycle(number, guard, variant, body),
                Action::Comment(_) | Action::BlankLine => {}
            }
        }
    }

    fn covered_block(&mut self, branch: Branch, block: &[Statement]) {
        if self.coverage == Coverage::Recorded && block.iter().any(Statement::is_code) {
            self.emit(Operation::Cover { branch: self.code.branches.len() as u32 });
            self.code.branches.push(branch);
        }
        self.block(block);
    }

    fn branch(
        &mut self,
        number: usize,
        guard: &Guard,
        then: &[Statement],
        otherwise: &[Statement],
    ) {
        let (second, end) = (self.label(), self.label());
        self.begin_step();
        self.jump_unless(guard, second);
        self.covered_block(Branch { statement: number, guard_holds: true }, then);
        if otherwise.iter().any(Statement::is_code) {
            self.emit(Operation::Jump(end));
        }
        self.place(second);
        self.covered_block(Branch { statement: number, guard_holds: false }, otherwise);
        self.place(end);
    }

    fn cycle(
        &mut self,
        number: usize,
        guard: &Guard,
        variant: &Option<Vec<Id>>,
        body: &[Statement],
    ) {
        let (top, end) = (self.label(), self.label());
        let cycle = self.code.variants.len() as u32;
        let counters = variant.iter().flatten().filter_map(|&id| self.code.layout.counter(id));
        self.code.variants.push(counters.collect());
        self.begin_step();
        self.jump_unless(guard, end);
        self.emit(Operation::Enter { cycle });
        self.place(top);
        self.covered_block(Branch { statement: number, guard_holds: true }, body);
        self.begin_step();
        if let (Guard::Defined(term), &[counter]) = (guard, &self.code.variants[cycle as usize][..])
        {
            let node = self.value(term);
            self.emit(Operation::RepeatIfDefined { node, cycle, counter, edge: top, exit: end });
        } else {
            self.jump_unless(guard, end);
            self.emit(Operation::Repeat { cycle, edge: top });
        }
        self.place(end);
    }

    fn jump_unless(&mut self, guard: &Guard, edge: Edge) {
        self.jump_when(guard, false, edge);
    }

    /// Takes `edge` if the guard's truth is `truth`, and otherwise falls through.
    fn jump_when(&mut self, guard: &Guard, truth: bool, edge: Edge) {
        match guard {
            Guard::Not(inner) => self.jump_when(inner, !truth, edge),
            Guard::And(parts) | Guard::Or(parts) => {
                // One true part settles an `or`, and one false part settles an `and`.
                let settling = matches!(guard, Guard::Or(_));
                let past = self.label();
                for (at, part) in parts.iter().enumerate() {
                    if truth == settling || at + 1 == parts.len() {
                        self.jump_when(part, truth, edge);
                    } else {
                        self.jump_when(part, settling, past);
                    }
                }
                self.place(past);
            }
            Guard::Equal(left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.emit(if truth {
                    Operation::JumpIfEqual { left, right, edge }
                } else {
                    Operation::JumpIfUnequal { left, right, edge }
                });
            }
            Guard::Defined(term) | Guard::Holds(term) => {
                let storage = self.storage_of(term.head);
                let is_unary = matches!(storage, Storage::Pointer(_) | Storage::Set(_));
                let at = self.value(if is_unary { &term.arguments[0] } else { term });
                let operation = match (storage, truth) {
                    (Storage::Pointer(pointer), true) => {
                        Operation::JumpIfEntry { pointer, at, edge }
                    }
                    (Storage::Pointer(pointer), false) => {
                        Operation::JumpIfNoEntry { pointer, at, edge }
                    }
                    (Storage::Set(set), true) => Operation::JumpIfMarked { set, at, edge },
                    (Storage::Set(set), false) => Operation::JumpIfUnmarked { set, at, edge },
                    (_, true) => Operation::JumpIfDefined { node: at, edge },
                    (_, false) => Operation::JumpIfUndefined { node: at, edge },
                };
                self.emit(operation);
            }
        }
    }

    /// A register that holds the value of `term`.
    fn value(&mut self, term: &Term) -> Register {
        if let Storage::Token(register) = self.storage_of(term.head) {
            return register;
        }
        let to = self.temporary();
        self.value_into(to, term);
        self.next_temporary = to + 1;
        to
    }

    fn value_into(&mut self, to: Register, term: &Term) {
        let operation = match self.storage_of(term.head) {
            Storage::Token(from) => Operation::Move { to, from },
            Storage::Pointer(pointer) => {
                Operation::Load(Load { to, pointer, at: self.value(&term.arguments[0]) })
            }
            Storage::Set(_) => unreachable!("a relation denotes no node"),
            Storage::Table(table) => Operation::Find { to, table, tuple: self.tuple(term) },
        };
        self.emit(operation);
    }

    fn tuple(&mut self, term: &Term) -> u32 {
        let registers: Vec<Register> = term.arguments.iter().map(|a| self.value(a)).collect();
        self.code.tuples.extend(&registers);
        (self.code.tuples.len() - registers.len()) as u32
    }

    fn revision(&mut self, revision: &Revision) {
        self.begin_step();
        let target = revision.terms().0;
        match (revision, self.storage_of(target.head)) {
            (Revision::Delete(_), _) => {
                let node = self.value(target);
                return self.emit(Operation::Delete { node });
            }
            (Revision::Assign(_, value), Storage::Token(to)) => self.value_into(to, value),
            (Revision::Assign(_, value), storage) => {
                let value = self.value(value);
                // The contraction may change what the target's own arguments denote.
                let is_stable = !target.arguments.iter().any(|a| a.mentions(target.head));
                match storage {
                    Storage::Pointer(pointer) => {
                        let at = self.value(&target.arguments[0]);
                        let first = if is_stable { value } else { self.undefined() };
                        self.emit(Operation::Assign { pointer, at, value: first });
                        if is_stable {
                            return;
                        }
                    }
                    _ => self.contract(target, None),
                }
                self.extend(target, value);
            }
            (Revision::Incept(_), Storage::Token(to)) => self.emit(Operation::Incept { to }),
            (Revision::Incept(_), _) => self.incept_at(target),
            (Revision::Extend(_, value), _) => {
                let value = self.value(value);
                self.extend(target, value);
            }
            (Revision::ExtendRelation(_), _) => self.extend(target, self.undefined()),
            (Revision::Contract(_) | Revision::ContractRelation(_), _) => {
                self.contract(target, self.code.layout.counter(target.head))
            }
        }
        if let Storage::Token(token) = self.storage_of(target.head)
            && token >= self.code.layout.scanned_tokens
        {
            self.emit(Operation::Track { token });
        }
    }

    fn extend(&mut self, target: &Term, value: Register) {
        let operation = match self.storage_of(target.head) {
            Storage::Token(to) => Operation::MoveIfUndefined { to, from: value },
            Storage::Pointer(pointer) => {
                Operation::Extend { pointer, at: self.value(&target.arguments[0]), value }
            }
            Storage::Set(set) => Operation::Mark { set, at: self.value(&target.arguments[0]) },
            Storage::Table(table) => Operation::Insert { table, tuple: self.tuple(target), value },
        };
        self.emit(operation);
    }

    /// `counter` is the one that counts the removal, if the target is in a table.
    fn contract(&mut self, target: &Term, counter: Option<u32>) {
        let operation = match self.storage_of(target.head) {
            Storage::Token(to) => Operation::Move { to, from: self.undefined() },
            Storage::Pointer(pointer) => Operation::Contract {
                pointer,
                at: self.value(&target.arguments[0]),
                counter: SETS + pointer,
            },
            Storage::Set(set) => Operation::Unmark { set, at: self.value(&target.arguments[0]) },
            Storage::Table(table) => {
                Operation::Remove { table, tuple: self.tuple(target), counter }
            }
        };
        self.emit(operation);
    }

    /// `f(a) ⇓`, which needs its arguments defined and its target undefined.
    fn incept_at(&mut self, target: &Term) {
        let end = self.label();
        for argument in &target.arguments {
            let node = self.value(argument);
            self.emit(Operation::JumpIfUndefined { node, edge: end });
        }
        let node = self.value(target);
        self.emit(Operation::JumpIfDefined { node, edge: end });
        self.emit(Operation::Incept { to: node });
        self.extend(target, node);
        self.place(end);
    }
}

#[cfg(test)]
pub mod tests {
    use super::{Branch, Code, Coverage, compile};
    use insta::assert_snapshot;
    use prstv_syntax::Sources;

    pub fn compiled(text: &str, coverage: Coverage) -> Code {
        let (program, _) = prstv_stv::parse(Sources::default().add("", text), text).unwrap();
        compile(&program, coverage)
    }

    #[test]
    fn a_loop_tests_its_guard_and_its_variant_in_one_instruction() {
        let text = "token a, b\npointer f\ndo [!a] [f] { b := f(a); f(a) ↑; a := b }";
        assert_snapshot!(compiled(text, Coverage::Ignored).listing(), @r"
        0 (1) JumpIfUndefined { node: 0, edge: Edge { to: 6, steps: -4 } }
        1 (1) Enter { cycle: 0 }
        2 (2) Load(Load { to: 1, pointer: 0, at: 0 })
        3 (3) Contract { pointer: 0, at: 0, counter: 64 }
        4 (4) Move { to: 0, from: 1 }
        5 (5) RepeatIfDefined { node: 0, cycle: 0, counter: 64, edge: Edge { to: 2, steps: 4 }, exit: Edge { to: 6, steps: 0 } }
        6 (5) Halt
        ");
    }

    #[test]
    fn an_assignment_reads_its_arguments_again_if_it_may_change_them() {
        let text = "token a, b\npointer f\nf(a) := b; f(f(a)) := b";
        assert_snapshot!(compiled(text, Coverage::Ignored).listing(), @r"
        0 (1) Assign { pointer: 0, at: 0, value: 1 }
        1 (2) Load(Load { to: 3, pointer: 0, at: 0 })
        2 (2) Assign { pointer: 0, at: 3, value: 2 }
        3 (2) Load(Load { to: 4, pointer: 0, at: 0 })
        4 (2) Extend { pointer: 0, at: 4, value: 1 }
        5 (2) Halt
        ");
    }

    #[test]
    fn coverage_leaves_out_empty_blocks() {
        let code = compiled("token a\nif [!a] { } { a ⇓ }", Coverage::Recorded);
        assert_eq!(code.branches, [Branch { statement: 0, guard_holds: false }]);
    }
}
