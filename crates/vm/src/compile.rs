//! From a program to instructions.

use crate::Branch;
use crate::code::{Code, Edge, Load, Operation, Register};
use crate::fuse::fuse;
use crate::layout::{Layout, Place, SETS};
use prstv_stv::{Action, Guard, Id, Program, Revision, Statement, Term};

pub fn compile(program: &Program, coverage: bool) -> Code {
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
    let mut code = compiler.link();
    fuse(&mut code);
    code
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
            self.emit(Operation::Jump(end));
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
            self.emit(Operation::RepeatIfDefined { node, cycle, counter, edge: top, exit: end });
        } else {
            self.jump_when(guard, false, end);
            self.emit(Operation::Repeat { cycle, edge: top });
        }
        self.place(end);
    }

    /// Takes `edge` if the guard's truth is `truth`, and otherwise falls through.
    fn jump_when(&mut self, guard: &Guard, truth: bool, edge: Edge) {
        match guard {
            Guard::Not(inner) => self.jump_when(inner, !truth, edge),
            Guard::And(parts) | Guard::Or(parts) => {
                // The value of a part that settles the whole.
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
                self.emit(match truth {
                    true => Operation::JumpIfEqual { left, right, edge },
                    false => Operation::JumpIfUnequal { left, right, edge },
                });
            }
            Guard::Defined(term) | Guard::Holds(term) => {
                let place = self.place_of(term.head);
                let is_unary = matches!(place, Place::Pointer(_) | Place::Set(_));
                let at = self.value(if is_unary { &term.arguments[0] } else { term });
                let operation = match (place, truth) {
                    (Place::Pointer(pointer), true) => Operation::JumpIfEntry { pointer, at, edge },
                    (Place::Pointer(pointer), false) => {
                        Operation::JumpIfNoEntry { pointer, at, edge }
                    }
                    (Place::Set(set), true) => Operation::JumpIfMarked { set, at, edge },
                    (Place::Set(set), false) => Operation::JumpIfUnmarked { set, at, edge },
                    (_, true) => Operation::JumpIfDefined { node: at, edge },
                    (_, false) => Operation::JumpIfUndefined { node: at, edge },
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
                Operation::Load(Load { to, pointer, at: self.value(&term.arguments[0]) })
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
        let counter = self.code.layout.counter(target.head).filter(|_| counted);
        let operation = match self.place_of(target.head) {
            Place::Token(to) => Operation::Move { to, from: self.undefined() },
            Place::Pointer(pointer) => Operation::Contract {
                pointer,
                at: self.value(&target.arguments[0]),
                counter: SETS + pointer,
            },
            Place::Set(set) => Operation::Unmark { set, at: self.value(&target.arguments[0]) },
            Place::Table(table) => Operation::Remove { table, tuple: self.tuple(target), counter },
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
