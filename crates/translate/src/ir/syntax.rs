//! The syntax of routines, and what each construct means.
//!
//! Every value is a term of the algebra. A routine's code is a tree of blocks without loops, and
//! each local is given its value once.

use crate::source_map::{Part, Source};
use prstv_algebra::{ConstructorId, SortId};
use prstv_expand::FunctionId;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::ops::Index;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RoutineId(pub usize);

/// The routine of the function that is being translated.
pub const ENTRY: RoutineId = RoutineId(0);

#[derive(Debug)]
pub struct Routines {
    pub list: Vec<Routine>,
    pub operands: Operands,
}

#[derive(Debug)]
pub struct Routine {
    /// No two routines have the same name.
    pub name: String,
    /// `None` for a routine that lowering adds, to build large numerals.
    pub function: Option<FunctionId>,
    pub parameters: Vec<(OperandId, SortId)>,
    pub result: SortId,
    pub body: Body,
    /// How many levels of the clock its recursion takes, if it is in one; see `docs/clock.md`.
    pub levels: usize,
    /// `None` unless the routine is defined by a recurrence that the lemma covers.
    pub recurrence: Option<Recurrence>,
}

#[derive(Debug)]
pub enum Body {
    Code(CodeBlock),
    /// The STV program that the user gave for this function.
    Extern(FunctionId),
}

/// The arguments of constructors that a recursion descends through, each by its position.
pub type Descent = BTreeSet<(ConstructorId, usize)>;

#[derive(Debug)]
pub struct Recurrence {
    /// Which parameter is the recurrence argument.
    pub position: usize,
    /// The routines that recur together, each after those that it calls on the same subterm.
    pub members: Rc<[RoutineId]>,
    pub descent: Rc<Descent>,
}

/// An [`Operand`], by its number. Equal operands have equal numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct OperandId(usize);

/// A value that takes no instruction to compute.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// A parameter, or the value of an instruction. Two locals of a routine have the same name
    /// only if they are never in use together; `serial` tells them apart.
    Local { name: String, routine: RoutineId, serial: usize },
    /// A constructor applied to closed terms.
    Closed(ConstructorId, Vec<OperandId>),
    /// An argument of a term, by its position. It is undefined if the term has another constructor.
    Field(OperandId, ConstructorId, usize),
}

#[derive(Debug, Default)]
pub struct Operands {
    list: Vec<Operand>,
    ids: FxHashMap<Operand, OperandId>,
    /// The closed terms that the source names, by functions without arguments.
    pub names: FxHashMap<OperandId, String>,
}

/// Tells a block from every other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub usize);

/// Runs its instructions in order, and then has the value that its end gives.
#[derive(Debug)]
pub struct CodeBlock {
    pub label: Label,
    pub instructions: Vec<Instruction>,
    pub end: End,
    /// The position of the last instruction that makes a call.
    last_call: Option<usize>,
    end_has_calls: bool,
    can_reject: bool,
}

#[derive(Debug)]
pub enum Instruction {
    /// The code from here on is that of an equation or a measure.
    Begin(Citation),
    /// A comment for the listing.
    Remark(String),
    /// Gives a local its value. If that is undefined, so is the routine's result.
    Set(OperandId, Operation),
    /// The routine's result is undefined unless the test holds.
    Require(Test),
}

#[derive(Debug)]
pub struct Citation {
    pub source: Source,
    /// As the listing shows it.
    pub text: String,
}

#[derive(Debug)]
pub enum Operation {
    Copy(OperandId),
    Build(ConstructorId, Vec<OperandId>),
    Call(Call),
    /// The value of a block that branches.
    Nested(CodeBlock),
}

#[derive(Debug)]
pub struct Call {
    pub callee: RoutineId,
    pub arguments: Vec<OperandId>,
}

#[derive(Debug)]
pub enum End {
    Value(OperandId),
    /// The first block if the test holds, and else the second.
    Branch(Test, Box<CodeBlock>, Box<CodeBlock>),
    /// The first block; or, if that ends in `Reject`, the second.
    Otherwise(Box<CodeBlock>, Box<CodeBlock>),
    /// The equation at hand does not apply.
    Reject,
    Undefined,
}

/// A test of an undefined operand is false.
#[derive(Debug)]
pub enum Test {
    /// The term has this constructor.
    Is(OperandId, ConstructorId),
    Equal(OperandId, OperandId),
    Unequal(OperandId, OperandId),
    All(Vec<Test>),
}

/// A block from one of its instructions on.
#[derive(Clone, Copy)]
pub struct Tail<'a> {
    pub block: &'a CodeBlock,
    pub from: usize,
}

impl Operands {
    pub fn id_of(&mut self, operand: Operand) -> OperandId {
        *self.ids.entry(operand).or_insert_with_key(|operand| {
            self.list.push(operand.clone());
            OperandId(self.list.len() - 1)
        })
    }

    pub fn new_local(&mut self, name: String, routine: RoutineId) -> OperandId {
        self.id_of(Operand::Local { name, routine, serial: self.list.len() })
    }

    /// The number of an operand, if the routines have it.
    pub fn find(&self, operand: &Operand) -> Option<OperandId> {
        self.ids.get(operand).copied()
    }

    pub fn is_closed(&self, id: OperandId) -> bool {
        matches!(self[id], Operand::Closed(..))
    }

    /// The operand itself, then the term that it is a field of, and so on up to a local.
    pub fn path(&self, id: OperandId) -> impl Iterator<Item = OperandId> {
        std::iter::successors(Some(id), |&part| match self[part] {
            Operand::Field(whole, ..) => Some(whole),
            _ => None,
        })
    }

    /// The local that must be at hand to read an operand. A closed term needs none.
    pub fn local_under(&self, id: OperandId) -> Option<OperandId> {
        self.path(id).find(|&part| matches!(self[part], Operand::Local { .. }))
    }

    pub fn local_name(&self, local: OperandId) -> &str {
        match &self[local] {
            Operand::Local { name, .. } => name,
            _ => unreachable!("only a local has a name"),
        }
    }
}

impl Routines {
    /// Whether two routines are members of one recurrence.
    pub fn recur_together(&self, a: RoutineId, b: RoutineId) -> bool {
        let first_member = |id: RoutineId| Some(self[id].recurrence.as_ref()?.members[0]);
        first_member(a).is_some() && first_member(a) == first_member(b)
    }
}

impl Routine {
    pub fn source(&self) -> Option<Source> {
        self.function.map(|function| Source { function, part: Part::Whole })
    }

    /// `None` for an extern.
    pub fn code(&self) -> Option<&CodeBlock> {
        match &self.body {
            Body::Code(block) => Some(block),
            Body::Extern(_) => None,
        }
    }
}

impl CodeBlock {
    pub fn new(label: Label, instructions: Vec<Instruction>, end: End) -> CodeBlock {
        let last_call = instructions.iter().rposition(Instruction::has_calls);
        let end_has_calls = end.blocks().any(CodeBlock::has_calls);
        let can_reject = match &end {
            End::Branch(_, then, otherwise) => then.can_reject || otherwise.can_reject,
            other => matches!(other, End::Reject),
        };
        CodeBlock { label, instructions, end, last_call, end_has_calls, can_reject }
    }

    pub fn whole(&self) -> Tail<'_> {
        Tail { block: self, from: 0 }
    }

    pub fn has_calls(&self) -> bool {
        self.whole().has_calls()
    }

    /// This block and every block within it, outermost first.
    pub fn blocks(&self) -> impl Iterator<Item = &CodeBlock> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let block = pending.pop()?;
            pending.extend(block.end.blocks().rev());
            pending.extend(block.instructions.iter().rev().filter_map(Instruction::nested));
            Some(block)
        })
    }

    /// Every local that is set within this block, with its operation.
    pub fn operations(&self) -> impl Iterator<Item = (OperandId, &Operation)> {
        let instructions = self.blocks().flat_map(|block| &block.instructions);
        instructions.filter_map(|instruction| match instruction {
            Instruction::Set(local, operation) => Some((*local, operation)),
            _ => None,
        })
    }

    /// Every call within this block, with the local that gets its value.
    pub fn calls(&self) -> impl Iterator<Item = (OperandId, &Call)> {
        self.operations().filter_map(|(local, operation)| match operation {
            Operation::Call(call) => Some((local, call)),
            _ => None,
        })
    }
}

impl<'a> Tail<'a> {
    /// The next instruction and what follows it; `None` if only the end is left.
    pub fn split_first(self) -> Option<(&'a Instruction, Tail<'a>)> {
        let first = self.block.instructions.get(self.from)?;
        Some((first, Tail { from: self.from + 1, ..self }))
    }

    pub fn has_calls(self) -> bool {
        self.block.end_has_calls || self.block.last_call.is_some_and(|last| last >= self.from)
    }

    /// Whether it can end in a `Reject` that an `Otherwise` around it must catch.
    pub fn can_reject(self) -> bool {
        self.block.can_reject
    }

    /// Whether all that is left is to end with the value of `local`.
    pub fn only_returns(self, local: OperandId) -> bool {
        self.split_first().is_none() && matches!(self.block.end, End::Value(last) if last == local)
    }
}

impl Instruction {
    pub fn has_calls(&self) -> bool {
        self.call().is_some() || self.nested().is_some_and(CodeBlock::has_calls)
    }

    pub fn call(&self) -> Option<&Call> {
        match self {
            Instruction::Set(_, Operation::Call(call)) => Some(call),
            _ => None,
        }
    }

    pub fn nested(&self) -> Option<&CodeBlock> {
        match self {
            Instruction::Set(_, Operation::Nested(block)) => Some(block),
            _ => None,
        }
    }

    /// The operands that it reads, apart from those within a nested block.
    pub fn reads(&self) -> Vec<OperandId> {
        match self {
            Instruction::Set(_, operation) => operation.reads().to_vec(),
            Instruction::Require(test) => test.reads(),
            Instruction::Begin(_) | Instruction::Remark(_) => Vec::new(),
        }
    }
}

impl Operation {
    /// The operands that it reads, apart from those within a nested block.
    pub fn reads(&self) -> &[OperandId] {
        match self {
            Operation::Copy(value) => std::slice::from_ref(value),
            Operation::Build(_, arguments) | Operation::Call(Call { arguments, .. }) => arguments,
            Operation::Nested(_) => &[],
        }
    }
}

impl End {
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = &CodeBlock> {
        let pair = match self {
            End::Branch(_, first, second) | End::Otherwise(first, second) => Some([first, second]),
            End::Value(_) | End::Reject | End::Undefined => None,
        };
        pair.into_iter().flatten().map(|block| &**block)
    }

    /// The operands that it reads, apart from those within its blocks.
    pub fn reads(&self) -> Vec<OperandId> {
        match self {
            End::Value(value) => vec![*value],
            End::Branch(test, ..) => test.reads(),
            End::Otherwise(..) | End::Reject | End::Undefined => Vec::new(),
        }
    }
}

impl Test {
    pub fn reads(&self) -> Vec<OperandId> {
        match self {
            Test::Is(term, _) => vec![*term],
            Test::Equal(left, right) | Test::Unequal(left, right) => vec![*left, *right],
            Test::All(tests) => tests.iter().flat_map(Test::reads).collect(),
        }
    }
}

impl Index<RoutineId> for Routines {
    type Output = Routine;
    fn index(&self, id: RoutineId) -> &Routine {
        &self.list[id.0]
    }
}

impl Index<OperandId> for Operands {
    type Output = Operand;
    fn index(&self, id: OperandId) -> &Operand {
        &self.list[id.0]
    }
}
