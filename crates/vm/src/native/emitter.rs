//! Writes Cranelift's instructions for one region: where the run's state is, and how to leave.
//!
//! Registers and counters stay in memory, and every change is written there at once. So the code can
//! leave before any operation with only three numbers to save.

use super::calls::Call;
use crate::code::Code;
use crate::layout::Register;
use crate::store::NodeState;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{AbiParam, Block, InstBuilder, MemFlagsData, SigRef, Signature, Value};
use cranelift_frontend::{FunctionBuilder, Variable};
use rustc_hash::FxHashMap;

/// The words of the frame through which the code is given its numbers, and gives them back. The
/// address of each column that it uses comes after them.
#[derive(Clone, Copy)]
pub enum Slot {
    Jumped,
    Size,
    PeakSize,
    Checkpoint,
    Machine,
    FirstColumn,
}

/// What has been read on every way to the current operation, and need not be read again.
#[derive(Clone, Default)]
pub struct Known {
    pub registers: FxHashMap<Register, Value>,
    /// The value of a pointer at a node.
    pub entries: FxHashMap<(u32, Value), Value>,
    /// The nodes that are known to be defined.
    pub defined: Vec<Value>,
}

impl Known {
    pub fn keep_only(&mut self, other: &Known) {
        self.registers.retain(|register, node| other.registers.get(register) == Some(node));
        self.entries.retain(|place, node| other.entries.get(place) == Some(node));
        self.defined.retain(|node| other.defined.contains(node));
    }
}

pub struct Emitter<'a> {
    pub code: &'a Code,
    pub builder: FunctionBuilder<'a>,
    pub known: Known,
    /// The pointers that the code uses, in the order of their columns in the frame.
    pub pointers: Vec<u32>,
    /// For each counter, whether a variant reads it.
    is_counted: Vec<bool>,
    pub jumped: Variable,
    size: Variable,
    peak_size: Variable,
    frame: Value,
    registers: Value,
    counters: Value,
    states: Value,
    /// The number of the entry that the caller wants.
    pub entry: Value,
    call_signature: SigRef,
    /// Returns the operation that it is given.
    exit: Block,
    /// Each block that leaves, with the operation at which the interpreter goes on.
    exits: FxHashMap<usize, Block>,
}

const PLAIN: MemFlagsData = MemFlagsData::trusted();

impl<'a> Emitter<'a> {
    /// The function takes the frame, the registers, the counters, the states and an entry's number.
    pub fn new(code: &'a Code, mut builder: FunctionBuilder<'a>) -> Emitter<'a> {
        let mut signature = Signature::new(builder.func.signature.call_conv);
        signature.params = vec![AbiParam::new(I64); 5];
        signature.returns = vec![AbiParam::new(I64)];
        builder.func.signature = signature.clone();
        let (start, exit) = (builder.create_block(), builder.create_block());
        builder.append_block_params_for_function_params(start);
        builder.append_block_param(exit, I64);
        builder.set_cold_block(exit);
        builder.switch_to_block(start);
        let [frame, registers, counters, states, entry] =
            std::array::from_fn(|at| builder.block_params(start)[at]);
        let [jumped, size, peak_size] = [Slot::Jumped, Slot::Size, Slot::PeakSize].map(|slot| {
            let variable = builder.declare_var(I64);
            let value = builder.ins().load(I64, PLAIN, frame, 8 * slot as i32);
            builder.def_var(variable, value);
            variable
        });
        let mut is_counted = vec![false; code.layout.counters() as usize];
        code.variants.iter().flatten().for_each(|&counter| is_counted[counter as usize] = true);
        Emitter {
            code,
            call_signature: builder.import_signature(signature),
            builder,
            known: Known::default(),
            pointers: Vec::new(),
            is_counted,
            jumped,
            size,
            peak_size,
            frame,
            registers,
            counters,
            states,
            entry,
            exit,
            exits: FxHashMap::default(),
        }
    }

    /// The block that hands the run to the interpreter, at `operation`.
    pub fn exit_at(&mut self, operation: usize) -> Block {
        *self.exits.entry(operation).or_insert_with(|| self.builder.create_block())
    }

    pub fn write_exits(&mut self) {
        for (operation, block) in std::mem::take(&mut self.exits) {
            self.builder.set_cold_block(block);
            self.builder.switch_to_block(block);
            let operation = self.number(operation as u64);
            self.builder.ins().jump(self.exit, &[operation.into()]);
        }
        self.builder.switch_to_block(self.exit);
        let saved = [
            (Slot::Jumped, self.jumped),
            (Slot::Size, self.size),
            (Slot::PeakSize, self.peak_size),
        ];
        for (slot, variable) in saved {
            let value = self.builder.use_var(variable);
            self.builder.ins().store(PLAIN, value, self.frame, 8 * slot as i32);
        }
        let operation = self.builder.block_params(self.exit)[0];
        self.builder.ins().return_(&[operation]);
    }

    pub fn number(&mut self, number: u64) -> Value {
        self.builder.ins().iconst(I64, number as i64)
    }

    pub fn slot(&mut self, slot: Slot) -> Value {
        self.builder.ins().load(I64, PLAIN, self.frame, 8 * slot as i32)
    }

    /// Goes on only if `condition` is not 0, and else at `otherwise`.
    pub fn go_on_if(&mut self, condition: Value, otherwise: Block) {
        let onward = self.builder.create_block();
        self.builder.ins().brif(condition, onward, &[], otherwise, &[]);
        self.builder.switch_to_block(onward);
    }

    pub fn go_on_unless(&mut self, condition: Value, otherwise: Block) {
        let onward = self.builder.create_block();
        self.builder.ins().brif(condition, otherwise, &[], onward, &[]);
        self.builder.switch_to_block(onward);
    }

    pub fn go_on_if_defined(&mut self, node: Value, otherwise: Block) {
        if !self.known.defined.contains(&node) {
            self.go_on_if(node, otherwise);
        }
    }

    /// Writes code that may skip to its own end, which it is given. It must not read a register for
    /// the first time, since the code after it could not use that value.
    pub fn skippable(&mut self, write: impl FnOnce(&mut Self, Block)) {
        let end = self.builder.create_block();
        write(self, end);
        self.builder.ins().jump(end, &[]);
        self.builder.switch_to_block(end);
    }

    pub fn call(&mut self, function: Call, arguments: &[Value]) -> Value {
        let mut all = [self.slot(Slot::Machine); 5];
        all[1..=arguments.len()].copy_from_slice(arguments);
        let address = self.number(function as usize as u64);
        let call = self.builder.ins().call_indirect(self.call_signature, address, &all);
        self.builder.inst_results(call)[0]
    }

    /// A node's number is held in a whole word, so that it can index an array at once.
    pub fn read_node(&mut self, address: Value, offset: i32) -> Value {
        self.builder.ins().uload32(PLAIN, address, offset)
    }

    pub fn write_node(&mut self, address: Value, offset: i32, node: Value) {
        self.builder.ins().istore32(PLAIN, node, address, offset);
    }

    pub fn register(&mut self, register: Register) -> Value {
        if let Some(&node) = self.known.registers.get(&register) {
            return node;
        }
        let node = self.read_node(self.registers, 4 * register as i32);
        self.known.registers.insert(register, node);
        node
    }

    pub fn set_register(&mut self, register: Register, node: Value) {
        self.write_node(self.registers, 4 * register as i32, node);
        self.known.registers.insert(register, node);
    }

    pub fn counter(&mut self, counter: u32) -> Value {
        self.builder.ins().load(I64, PLAIN, self.counters, 8 * counter as i32)
    }

    pub fn set_counter(&mut self, counter: u32, value: Value) {
        self.builder.ins().store(PLAIN, value, self.counters, 8 * counter as i32);
    }

    /// Counts `removed` entries that were contracted, if a variant will ask.
    pub fn count(&mut self, counter: u32, removed: Value) {
        if self.is_counted[counter as usize] {
            let before = self.counter(counter);
            let after = self.builder.ins().iadd(before, removed);
            self.set_counter(counter, after);
        }
    }

    pub fn grow(&mut self, added: Value) {
        let (size, peak) = (self.builder.use_var(self.size), self.builder.use_var(self.peak_size));
        let size = self.builder.ins().iadd(size, added);
        let peak = self.builder.ins().umax(peak, size);
        self.builder.def_var(self.size, size);
        self.builder.def_var(self.peak_size, peak);
    }

    pub fn shrink(&mut self, removed: Value) {
        let size = self.builder.use_var(self.size);
        let size = self.builder.ins().isub(size, removed);
        self.builder.def_var(self.size, size);
    }

    fn element(&mut self, array: Value, index: Value, bytes: usize) -> Value {
        let shift = self.number(bytes.ilog2().into());
        let offset = self.builder.ins().ishl(index, shift);
        self.builder.ins().iadd(array, offset)
    }

    /// The address of a node's [`NodeState`].
    pub fn state_of(&mut self, node: Value) -> Value {
        const { assert!(size_of::<NodeState>().is_power_of_two()) };
        self.element(self.states, node, size_of::<NodeState>())
    }

    /// The address of a pointer's entry at a node.
    pub fn cell_of(&mut self, pointer: u32, node: Value) -> Value {
        let position = self.pointers.iter().position(|&it| it == pointer).unwrap_or_else(|| {
            self.pointers.push(pointer);
            self.pointers.len() - 1
        });
        let offset = 8 * (Slot::FirstColumn as usize + position) as i32;
        let column = self.builder.ins().load(I64, PLAIN, self.frame, offset);
        self.element(column, node, size_of::<u32>())
    }

    pub fn marks(&mut self, state: Value) -> Value {
        self.builder.ins().load(I64, PLAIN, state, std::mem::offset_of!(NodeState, marks) as i32)
    }

    pub fn set_marks(&mut self, state: Value, marks: Value) {
        self.builder.ins().store(
            PLAIN,
            marks,
            state,
            std::mem::offset_of!(NodeState, marks) as i32,
        );
    }

    /// A 32-bit field of a node's state, by its offset.
    pub fn field(&mut self, state: Value, offset: usize) -> Value {
        self.builder.ins().load(I32, PLAIN, state, offset as i32)
    }

    pub fn set_field(&mut self, state: Value, offset: usize, value: Value) {
        self.builder.ins().store(PLAIN, value, state, offset as i32);
    }
}
