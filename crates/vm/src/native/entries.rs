//! Machine code for the operations that read and change the structure. Each does what the method of
//! the same name does in `store.rs`.

use super::calls;
use super::emitter::{Emitter, Known};
use crate::code::Operation;
use crate::layout::Register;
use crate::store::{DEAD, NodeState, class_of};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use std::mem::offset_of;

const FLAGS: usize = offset_of!(NodeState, flags);
const REFERENCES: usize = offset_of!(NodeState, references);

impl Emitter<'_> {
    /// Writes an operation that does not jump. It stands at `position`.
    pub fn revision(&mut self, operation: Operation, position: usize) {
        match operation {
            Operation::Move { to, from } => {
                let node = self.register(from);
                self.set_register(to, node);
            }
            Operation::MoveIfUndefined { to, from } => {
                let [old, new] = [to, from].map(|register| self.register(register));
                let node = self.builder.ins().select(old, old, new);
                self.set_register(to, node);
            }
            Operation::Track { token } => {
                let arguments = [self.number(token.into()), self.register(token)];
                self.call(calls::track, &arguments);
            }
            Operation::Incept { to } => self.incept(to, position),
            Operation::Delete { node } => self.delete(node),
            Operation::Load(load) => {
                let node = self.get(load.pointer, load.at, position);
                self.set_register(load.to, node);
            }
            Operation::Extend { pointer, at, value } => self.extend(pointer, [at, value], position),
            Operation::Assign { pointer, at, value } => self.assign(pointer, [at, value]),
            Operation::Contract { pointer, at, counter } => self.contract(pointer, at, counter),
            Operation::Mark { set, at } => self.mark(set, at),
            Operation::Unmark { set, at } => self.unmark(set, at),
            Operation::Find { to, table, tuple } => {
                let (is_pair, row) = self.row(table, tuple);
                let node = self.call(if is_pair { calls::find_pair } else { calls::find }, &row);
                self.set_register(to, node);
            }
            Operation::Insert { table, tuple, value } => self.insert(table, tuple, value, position),
            Operation::Remove { table, tuple, counter } => {
                let arguments = [table, tuple].map(|number| self.number(number.into()));
                let removed = self.call(calls::remove, &arguments);
                self.shrink(removed);
                counter.into_iter().for_each(|counter| self.count(counter, removed));
            }
            Operation::Nothing => {}
            other => unreachable!("{other:?} is no revision"),
        }
    }

    fn go_on_if_alive(&mut self, node: Value, otherwise: Block) {
        let state = self.state_of(node);
        let (flags, dead) =
            (self.field(state, FLAGS), self.builder.ins().iconst(I32, i64::from(DEAD)));
        let is_dead = self.builder.ins().band(flags, dead);
        self.go_on_unless(is_dead, otherwise);
    }

    /// An entry that leads to a dead node is left to the interpreter.
    pub fn get(&mut self, pointer: u32, at: Register, position: usize) -> Value {
        let node = self.register(at);
        if let Some(&value) = self.known.entries.get(&(pointer, node)) {
            return value;
        }
        let cell = self.cell_of(pointer, node);
        let (value, exit) = (self.read_node(cell, 0), self.exit_at(position));
        self.go_on_if_alive(value, exit);
        self.known.entries.insert((pointer, node), value);
        value
    }

    fn forget(&mut self, pointer: u32) {
        self.known.entries.retain(|&(own, _), _| own != pointer);
    }

    fn add_references(&mut self, node: Value, change: i32) {
        let state = self.state_of(node);
        let before = self.field(state, REFERENCES);
        let change = self.builder.ins().iconst(I32, i64::from(change as u32));
        let after = self.builder.ins().iadd(before, change);
        self.set_field(state, REFERENCES, after);
    }

    /// Accounts for a new entry from `node` to `value`.
    fn add_entry(&mut self, pointer: u32, node: Value, value: Value) {
        let state = self.state_of(node);
        let flags = self.field(state, FLAGS);
        let class = self.builder.ins().iconst(I32, i64::from(class_of(pointer)));
        let flags = self.builder.ins().bor(flags, class);
        self.set_field(state, FLAGS, flags);
        self.add_references(value, 1);
        let one = self.number(1);
        self.grow(one);
    }

    fn release(&mut self, old: Value, counter: Option<u32>) {
        self.skippable(|this, end| {
            let dead = this.builder.create_block();
            this.builder.set_cold_block(dead);
            this.go_on_if_alive(old, dead);
            this.add_references(old, -1);
            let one = this.number(1);
            this.shrink(one);
            counter.into_iter().for_each(|counter| this.count(counter, one));
            this.builder.ins().jump(end, &[]);
            this.builder.switch_to_block(dead);
            this.call(calls::release, &[old]);
        });
    }

    fn extend(&mut self, pointer: u32, registers: [Register; 2], position: usize) {
        let [node, value] = registers.map(|register| self.register(register));
        self.forget(pointer);
        self.skippable(|this, end| {
            this.go_on_if_defined(node, end);
            this.go_on_if_defined(value, end);
            let (cell, taken) = (this.cell_of(pointer, node), this.builder.create_block());
            let old = this.read_node(cell, 0);
            this.go_on_unless(old, taken);
            this.write_node(cell, 0, value);
            this.add_entry(pointer, node, value);
            this.builder.ins().jump(end, &[]);
            this.builder.set_cold_block(taken);
            this.builder.switch_to_block(taken);
            let exit = this.exit_at(position);
            this.go_on_if_alive(old, exit);
        });
    }

    fn assign(&mut self, pointer: u32, registers: [Register; 2]) {
        let [node, value] = registers.map(|register| self.register(register));
        self.forget(pointer);
        self.skippable(|this, end| {
            this.go_on_if_defined(node, end);
            let cell = this.cell_of(pointer, node);
            let old = this.read_node(cell, 0);
            let differs = this.builder.ins().icmp(IntCC::NotEqual, old, value);
            this.go_on_if(differs, end);
            this.write_node(cell, 0, value);
            this.skippable(|this, released| {
                this.go_on_if(old, released);
                this.release(old, None);
            });
            this.go_on_if_defined(value, end);
            this.add_entry(pointer, node, value);
        });
    }

    fn contract(&mut self, pointer: u32, at: Register, counter: u32) {
        let node = self.register(at);
        self.forget(pointer);
        self.skippable(|this, end| {
            let (cell, nothing) = (this.cell_of(pointer, node), this.number(0));
            let old = this.read_node(cell, 0);
            this.go_on_if(old, end);
            this.write_node(cell, 0, nothing);
            this.release(old, Some(counter));
        });
    }

    /// The address of the node's state, its marks, and its mark of `set` alone.
    pub fn marked(&mut self, set: u32, node: Value) -> [Value; 3] {
        let state = self.state_of(node);
        let (marks, bit) = (self.marks(state), self.number(1 << set));
        [state, marks, self.builder.ins().band(marks, bit)]
    }

    fn flip_mark(&mut self, set: u32, state: Value, marks: Value) -> Value {
        let bit = self.number(1 << set);
        let marks = self.builder.ins().bxor(marks, bit);
        self.set_marks(state, marks);
        self.number(1)
    }

    fn mark(&mut self, set: u32, at: Register) {
        let node = self.register(at);
        self.skippable(|this, end| {
            this.go_on_if_defined(node, end);
            let [state, marks, is_marked] = this.marked(set, node);
            this.go_on_unless(is_marked, end);
            let one = this.flip_mark(set, state, marks);
            this.grow(one);
        });
    }

    fn unmark(&mut self, set: u32, at: Register) {
        let node = self.register(at);
        self.skippable(|this, end| {
            let [state, marks, is_marked] = this.marked(set, node);
            this.go_on_if(is_marked, end);
            let one = this.flip_mark(set, state, marks);
            this.shrink(one);
            this.count(set, one);
        });
    }

    fn incept(&mut self, to: Register, position: usize) {
        let (old, end) = (self.register(to), self.builder.create_block());
        let (node, born) = (self.builder.append_block_param(end, I64), self.builder.create_block());
        self.builder.ins().brif(old, end, &[old.into()], born, &[]);
        self.builder.switch_to_block(born);
        let (new, exit) = (self.call(calls::incept, &[]), self.exit_at(position));
        self.builder.ins().brif(new, end, &[new.into()], exit, &[]);
        self.builder.switch_to_block(end);
        self.set_register(to, node);
        self.known.defined.push(node);
    }

    fn delete(&mut self, at: Register) {
        let node = self.register(at);
        self.skippable(|this, end| {
            this.go_on_if_defined(node, end);
            let removed = this.call(calls::delete, &[node]);
            this.shrink(removed);
        });
        self.known = Known::default();
    }

    /// Whether the table takes pairs, which have calls of their own; and the first arguments of a call.
    fn row(&mut self, table: u32, tuple: u32) -> (bool, Vec<Value>) {
        let number = self.number(table.into());
        if self.code.layout.tables[table as usize].0 != 2 {
            return (false, vec![number, self.number(tuple.into())]);
        }
        let [a, b] = [0, 1].map(|at| self.register(self.code.tuples[tuple as usize + at]));
        (true, vec![number, a, b])
    }

    fn insert(&mut self, table: u32, tuple: u32, value: Register, position: usize) {
        let (is_pair, mut row) = self.row(table, tuple);
        row.push(self.register(value));
        let added = self.call(if is_pair { calls::insert_pair } else { calls::insert }, &row);
        let (no_room, exit) = (self.number(calls::NO_ROOM), self.exit_at(position));
        let has_room = self.builder.ins().icmp(IntCC::NotEqual, added, no_room);
        self.go_on_if(has_room, exit);
        self.grow(added);
    }
}
