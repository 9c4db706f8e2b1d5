//! Machine code for a region's jumps and loops, around the operations of `entries.rs`.

use super::emitter::{Emitter, Known, Slot};
use super::region::{Region, distinct, switch_edges, unfused};
use crate::code::{Code, Edge, Operation};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{Block, InstBuilder, JumpTableData, Value};
use cranelift_frontend::FunctionBuilder;
use rustc_hash::FxHashMap;

/// What is known is copied at each branch, so a long stretch of code forgets it now and then.
const MOST_KNOWN: usize = 64;

/// Writes the function for `region`. Gives its builder back, with the pointers that it uses.
pub fn write<'a>(
    code: &'a Code,
    region: &'a Region,
    builder: FunctionBuilder<'a>,
) -> (FunctionBuilder<'a>, Vec<u32>) {
    let emitter = Emitter::new(code, builder);
    let mut writer = Writer { emitter, region, starts: FxHashMap::default() };
    let entries: Vec<Block> = region.entries.iter().map(|&at| writer.start_of(at)).collect();
    let never = writer.emitter.exit_at(0);
    writer.jump_through(writer.emitter.entry, &entries, never);
    let mut falls_through = false;
    for at in region.operations() {
        if !falls_through {
            let block = writer.start_of(at);
            writer.emitter.builder.switch_to_block(block);
            let known = writer.starts.get_mut(&at).map(|(_, known)| std::mem::take(known));
            writer.emitter.known = known.unwrap_or_default();
        }
        falls_through = writer.operation(at);
        let Known { registers, entries, defined } = &writer.emitter.known;
        if registers.len() + entries.len() + defined.len() > MOST_KNOWN {
            writer.emitter.known = Known::default();
        }
        if falls_through && (!region.holds[at + 1] || writer.starts.contains_key(&(at + 1))) {
            writer.jump(Edge { to: at as u32 + 1, steps: 0 });
            falls_through = false;
        }
    }
    writer.emitter.write_exits();
    (writer.emitter.builder, writer.emitter.pointers)
}

struct Writer<'a> {
    emitter: Emitter<'a>,
    region: &'a Region,
    /// The block of each operation that is jumped to, and what is known there.
    starts: FxHashMap<usize, (Block, Known)>,
}

impl Writer<'_> {
    fn start_of(&mut self, at: usize) -> Block {
        if !self.region.holds[at] {
            return self.emitter.exit_at(at);
        }
        let Emitter { builder, known, .. } = &mut self.emitter;
        // Every jump but a loop's goes forward, so all ways to a place are written before it is.
        let is_entry = self.region.entry_numbers[at].is_some();
        let first =
            || (builder.create_block(), if is_entry { Known::default() } else { known.clone() });
        let (block, common) = self.starts.entry(at).or_insert_with(first);
        common.keep_only(known);
        *block
    }

    fn jump(&mut self, edge: Edge) {
        let target = self.start_of(edge.to as usize);
        let steps = self.emitter.number(i64::from(edge.steps) as u64);
        let Emitter { builder, jumped, .. } = &mut self.emitter;
        if edge.steps != 0 {
            let before = builder.use_var(*jumped);
            let after = builder.ins().iadd(before, steps);
            builder.def_var(*jumped, after);
        }
        builder.ins().jump(target, &[]);
    }

    /// Jumps if `value` is not 0, or with `truth` false if it is 0.
    fn jump_when(&mut self, value: Value, truth: bool, edge: Edge) {
        let onward = self.emitter.builder.create_block();
        if truth {
            self.emitter.go_on_if(value, onward);
        } else {
            self.emitter.go_on_unless(value, onward);
        }
        self.jump(edge);
        self.emitter.builder.switch_to_block(onward);
        if !truth {
            self.emitter.known.defined.push(value);
        }
    }

    fn jump_through(&mut self, index: Value, targets: &[Block], default: Block) {
        let builder = &mut self.emitter.builder;
        let mut call = |&block: &Block| builder.func.dfg.block_call(block, &[]);
        let targets: Vec<_> = targets.iter().map(&mut call).collect();
        let table = JumpTableData::new(call(&default), &targets);
        let (table, index) = (builder.create_jump_table(table), builder.ins().ireduce(I32, index));
        builder.ins().br_table(index, table);
    }

    /// Whether the next operation may run after it.
    fn operation(&mut self, position: usize) -> bool {
        use Operation::*;
        let (operation, emitter) = (unfused(self.emitter.code, position).0, &mut self.emitter);
        match operation {
            JumpIfDefined { node, edge } | JumpIfUndefined { node, edge } => {
                let node = emitter.register(node);
                self.jump_when(node, matches!(operation, JumpIfDefined { .. }), edge);
            }
            JumpIfEntry { pointer, at, edge } | JumpIfNoEntry { pointer, at, edge } => {
                let value = emitter.get(pointer, at, position);
                self.jump_when(value, matches!(operation, JumpIfEntry { .. }), edge);
            }
            JumpIfMarked { set, at, edge } | JumpIfUnmarked { set, at, edge } => {
                let node = emitter.register(at);
                let [_, _, is_marked] = emitter.marked(set, node);
                self.jump_when(is_marked, matches!(operation, JumpIfMarked { .. }), edge);
            }
            JumpIfEqual { left, right, edge } => {
                let nodes = [left, right].map(|register| emitter.register(register));
                let onward = emitter.builder.create_block();
                self.go_on_if_equal(nodes, onward);
                self.jump(edge);
                self.emitter.builder.switch_to_block(onward);
            }
            JumpIfUnequal { left, right, edge } => {
                let nodes = [left, right].map(|register| emitter.register(register));
                let [unequal, onward] = [(); 2].map(|()| emitter.builder.create_block());
                self.go_on_if_equal(nodes, unequal);
                self.emitter.builder.ins().jump(onward, &[]);
                self.emitter.builder.switch_to_block(unequal);
                self.jump(edge);
                self.emitter.builder.switch_to_block(onward);
            }
            Enter { cycle } => {
                let contractions = self.contractions(cycle);
                self.emitter.set_counter(self.counter_of(cycle), contractions);
            }
            Repeat { cycle, edge } => self.repeat(cycle, edge, position),
            RepeatIfDefined { node, cycle, edge, exit, .. } => {
                let node = emitter.register(node);
                let over = emitter.builder.create_block();
                emitter.go_on_if(node, over);
                self.repeat(cycle, edge, position);
                self.emitter.builder.ins().jump(over, &[]);
                self.emitter.builder.switch_to_block(over);
                self.jump(exit);
            }
            Jump(edge) => self.jump(edge),
            Switch { at, shift, mask, first } => {
                let node = emitter.register(at);
                self.switch(node, shift, mask, first);
            }
            Halt | Cover { .. } => {
                let exit = emitter.exit_at(position);
                emitter.builder.ins().jump(exit, &[]);
            }
            revision => emitter.revision(revision, position),
        }
        !matches!(operation, RepeatIfDefined { .. } | Jump(_) | Switch { .. } | Halt | Cover { .. })
    }

    fn go_on_if_equal(&mut self, [left, right]: [Value; 2], otherwise: Block) {
        let is_same = self.emitter.builder.ins().icmp(IntCC::Equal, left, right);
        self.emitter.go_on_if(is_same, otherwise);
        self.emitter.go_on_if_defined(left, otherwise);
    }

    fn counter_of(&self, cycle: u32) -> u32 {
        self.emitter.code.layout.counters() + cycle
    }

    fn contractions(&mut self, cycle: u32) -> Value {
        let mut sum = self.emitter.number(0);
        for &counter in &self.emitter.code.variants[cycle as usize] {
            let count = self.emitter.counter(counter);
            sum = self.emitter.builder.ins().iadd(sum, count);
        }
        sum
    }

    /// Takes `edge` if the loop may go on. The interpreter passes each checkpoint.
    fn repeat(&mut self, cycle: u32, edge: Edge, position: usize) {
        let (counter, contractions) = (self.counter_of(cycle), self.contractions(cycle));
        let emitter = &mut self.emitter;
        let over = emitter.builder.create_block();
        if !emitter.code.variants[cycle as usize].is_empty() {
            let before = emitter.counter(counter);
            let has_consumed = emitter.builder.ins().icmp(IntCC::NotEqual, before, contractions);
            emitter.go_on_if(has_consumed, over);
        }
        let (jumped, exit) = (emitter.builder.use_var(emitter.jumped), emitter.exit_at(position));
        let checkpoint = emitter.slot(Slot::Checkpoint);
        let is_due = emitter.builder.ins().icmp(IntCC::SignedGreaterThan, jumped, checkpoint);
        emitter.go_on_unless(is_due, exit);
        emitter.set_counter(counter, contractions);
        self.jump(edge);
        self.emitter.builder.switch_to_block(over);
    }

    fn switch(&mut self, node: Value, shift: u32, mask: u32, first: u32) {
        let emitter = &mut self.emitter;
        let (edges, state) = (switch_edges(emitter.code, first, mask), emitter.state_of(node));
        let marks = emitter.marks(state);
        let [shift, mask] = [shift, mask].map(|number| emitter.number(number.into()));
        let index = emitter.builder.ins().ushr(marks, shift);
        let index = emitter.builder.ins().band(index, mask);
        let ways = distinct(edges);
        let blocks: Vec<Block> = ways.iter().map(|_| emitter.builder.create_block()).collect();
        let block_of = |edge: &Edge| blocks[ways.partition_point(|way| way < edge)];
        self.jump_through(index, &edges.iter().map(block_of).collect::<Vec<Block>>(), blocks[0]);
        for (edge, block) in ways.into_iter().zip(blocks) {
            self.emitter.builder.switch_to_block(block);
            self.jump(edge);
        }
    }
}
