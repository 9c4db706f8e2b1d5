//! From a program to instructions.

use crate::Branch;
use crate::code::{Code, Instruction, Label, Operation, Register};
use crate::layout::{Layout, Place};
use prstv_stv::{Action, Guard, Id, Program, Revision, Statement, Term};

pub fn compile(program: &Program, coverage: bool) -> Code {
    let layout = Layout::of(program);
    let (instructions, tuples, variants, branches) = Default::default();
    let mut compiler = Compiler {
        next_temporary: layout.registers,
        code: Code { layout, instructions, tuples, variants, branches },
        labels: Vec::new(),
        unplaced_steps: 0,
        statements: 0,
        coverage,
    };
    compiler.block(&program.body);
    compiler.emit(Operation::Halt);
    compiler.resolve_labels()
}

struct Compiler {
    code: Code,
    /// The instruction that each label stands before.
    labels: Vec<u32>,
    next_temporary: Register,
    /// Steps that the next instruction will count.
    unplaced_steps: u32,
    statements: usize,
    coverage: bool,
}

impl Compiler {
    fn emit(&mut self, operation: Operation) {
        let steps = std::mem::take(&mut self.unplaced_steps);
        self.code.instructions.push(Instruction { operation, steps });
    }

    fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as Label - 1
    }

    fn place(&mut self, label: Label) {
        if self.unplaced_steps > 0 {
            self.emit(Operation::Nothing);
        }
        self.labels[label as usize] = self.code.instructions.len() as u32;
    }

    /// Turns labels into positions. A jump to a jump goes straight on, so that leaving nested
    /// branches costs one instruction.
    fn resolve_labels(mut self) -> Code {
        let instructions = &mut self.code.instructions;
        for instruction in instructions.iter_mut() {
            if let Some(target) = instruction.operation.target() {
                *target = self.labels[*target as usize];
            }
        }
        for at in (0..instructions.len()).rev() {
            let mut instruction = instructions[at];
            if let Some(target) = instruction.operation.target()
                && *target as usize > at
                && let Instruction { operation: Operation::Jump { to }, steps: 0 } =
                    instructions[*target as usize]
            {
                *target = to;
            }
            instructions[at] = instruction;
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

    fn place_of(&self, id: Id) -> Place {
        self.code.layout.places[id.index()]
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

    fn covered_block(&mut self, statement: usize, guard_holds: bool, block: &[Statement]) {
        if self.coverage && block.iter().any(Statement::is_code) {
            self.emit(Operation::Cover { branch: self.code.branches.len() as u32 });
            self.code.branches.push(Branch { statement, guard_holds });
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
        self.jump_when(guard, false, second);
        self.covered_block(number, true, then);
        if otherwise.iter().any(Statement::is_code) {
            self.emit(Operation::Jump { to: end });
        }
        self.place(second);
        self.covered_block(number, false, otherwise);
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
        self.jump_when(guard, false, end);
        self.emit(Operation::Enter { cycle });
        self.place(top);
        self.covered_block(number, true, body);
        self.begin_step();
        if let (Guard::Defined(term), &[counter]) = (guard, &self.code.variants[cycle as usize][..])
        {
            let node = self.value(term);
            self.emit(Operation::RepeatIfDefined { node, cycle, counter, to: top });
        } else {
            self.jump_when(guard, false, end);
            self.emit(Operation::Repeat { cycle, to: top });
        }
        self.place(end);
    }

    /// Jumps to `to` if the guard's truth is `truth`, and otherwise falls through.
    fn jump_when(&mut self, guard: &Guard, truth: bool, to: Label) {
        match guard {
            Guard::Not(inner) => self.jump_when(inner, !truth, to),
            Guard::And(parts) | Guard::Or(parts) => {
                // The value of a part that settles the whole.
                let settling = matches!(guard, Guard::Or(_));
                let past = self.label();
                for (at, part) in parts.iter().enumerate() {
                    if truth == settling || at + 1 == parts.len() {
                        self.jump_when(part, truth, to);
                    } else {
                        self.jump_when(part, settling, past);
                    }
                }
                self.place(past);
            }
            Guard::Equal(left, right) => {
                let (left, right) = (self.value(left), self.value(right));
                self.emit(match truth {
                    true => Operation::JumpIfEqual { left, right, to },
                    false => Operation::JumpIfUnequal { left, right, to },
                });
            }
            Guard::Defined(term) | Guard::Holds(term) => {
                let place = self.place_of(term.head);
                let is_unary = matches!(place, Place::Pointer(_) | Place::Set(_));
                let at = self.value(if is_unary { &term.arguments[0] } else { term });
                let operation = match (place, truth) {
                    (Place::Pointer(pointer), true) => Operation::JumpIfEntry { pointer, at, to },
                    (Place::Pointer(pointer), false) => {
                        Operation::JumpIfNoEntry { pointer, at, to }
                    }
                    (Place::Set(set), true) => Operation::JumpIfMarked { set, at, to },
                    (Place::Set(set), false) => Operation::JumpIfUnmarked { set, at, to },
                    (_, true) => Operation::JumpIfDefined { node: at, to },
                    (_, false) => Operation::JumpIfUndefined { node: at, to },
                };
                self.emit(operation);
            }
        }
    }

    /// A register that holds the value of `term`.
    fn value(&mut self, term: &Term) -> Register {
        if let Place::Token(register) = self.place_of(term.head) {
            return register;
        }
        let to = self.temporary();
        self.value_into(to, term);
        self.next_temporary = to + 1;
        to
    }

    fn value_into(&mut self, to: Register, term: &Term) {
        let operation = match self.place_of(term.head) {
            Place::Token(from) => Operation::Move { to, from },
            Place::Pointer(pointer) => {
                Operation::Load { to, pointer, at: self.value(&term.arguments[0]) }
            }
            Place::Set(_) => unreachable!("a relation denotes no node"),
            Place::Table(table) => Operation::Find { to, table, tuple: self.tuple(term) },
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
        match (revision, self.place_of(target.head)) {
            (Revision::Delete(_), _) => {
                let node = self.value(target);
                return self.emit(Operation::Delete { node });
            }
            (Revision::Assign(_, value), Place::Token(to)) => self.value_into(to, value),
            (Revision::Assign(_, value), place) => {
                let value = self.value(value);
                // The contraction may change what the target's own arguments denote.
                let is_stable = !target.arguments.iter().any(|a| a.mentions(target.head));
                match place {
                    Place::Pointer(pointer) => {
                        let at = self.value(&target.arguments[0]);
                        let first = if is_stable { value } else { self.undefined() };
                        self.emit(Operation::Assign { pointer, at, value: first });
                        if is_stable {
                            return;
                        }
                    }
                    _ => self.contract(target, false),
                }
                self.extend(target, value);
            }
            (Revision::Incept(_), Place::Token(to)) => self.emit(Operation::Incept { to }),
            (Revision::Incept(_), _) => self.incept_at(target),
            (Revision::Extend(_, value), _) => {
                let value = self.value(value);
                self.extend(target, value);
            }
            (Revision::ExtendRelation(_), _) => self.extend(target, self.undefined()),
            (Revision::Contract(_) | Revision::ContractRelation(_), _) => {
                self.contract(target, true)
            }
        }
        if let Place::Token(token) = self.place_of(target.head)
            && token >= self.code.layout.scanned_tokens
        {
            self.emit(Operation::Track { token });
        }
    }

    fn extend(&mut self, target: &Term, value: Register) {
        let operation = match self.place_of(target.head) {
            Place::Token(to) => Operation::MoveIfUndefined { to, from: value },
            Place::Pointer(pointer) => {
                Operation::Extend { pointer, at: self.value(&target.arguments[0]), value }
            }
            Place::Set(set) => Operation::Mark { set, at: self.value(&target.arguments[0]) },
            Place::Table(table) => Operation::Insert { table, tuple: self.tuple(target), value },
        };
        self.emit(operation);
    }

    fn contract(&mut self, target: &Term, counted: bool) {
        let operation = match self.place_of(target.head) {
            Place::Token(to) => Operation::Move { to, from: self.undefined() },
            Place::Pointer(pointer) => {
                Operation::Contract { pointer, at: self.value(&target.arguments[0]) }
            }
            Place::Set(set) => Operation::Unmark { set, at: self.value(&target.arguments[0]) },
            Place::Table(table) => Operation::Remove { table, tuple: self.tuple(target), counted },
        };
        self.emit(operation);
    }

    /// `f(a) ⇓`, which needs its arguments defined and its target undefined.
    fn incept_at(&mut self, target: &Term) {
        let end = self.label();
        for argument in &target.arguments {
            let node = self.value(argument);
            self.emit(Operation::JumpIfUndefined { node, to: end });
        }
        let node = self.value(target);
        self.emit(Operation::JumpIfDefined { node, to: end });
        self.emit(Operation::Incept { to: node });
        self.extend(target, node);
        self.place(end);
    }
}
