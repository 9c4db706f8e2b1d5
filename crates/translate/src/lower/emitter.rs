//! Writes the blocks of one routine. It remembers what the code so far has computed and compared,
//! so that nothing is computed or compared twice on one path.

use crate::ir::{
    Call, CodeBlock, ENTRY, End, Instruction, Label, Operand, OperandId, Operands, Operation,
    RoutineId, Test,
};
use prstv_algebra::{Algebra, ConstructorId};
use prstv_expand::FunctionId;
use rustc_hash::FxHashMap;

/// A longer chain of fields is copied into a local, so that the code for a deep pattern is linear
/// in its depth.
const LONGEST_PATH: usize = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Question {
    Built(ConstructorId, Vec<OperandId>),
    Called(FunctionId, Vec<OperandId>),
    Copied(OperandId),
    AreEqual(OperandId, OperandId),
    IsTaken(String),
}

#[derive(Clone, Copy)]
enum Answer {
    Value(OperandId),
    Truth(bool),
}

pub struct Emitter<'a> {
    algebra: &'a Algebra,
    pub operands: Operands,
    routine: RoutineId,
    /// Those of the block that is being written.
    pub instructions: Vec<Instruction>,
    answers: FxHashMap<Question, Answer>,
    /// In the order that they were answered, so that a block can forget its own when it ends.
    asked: Vec<Question>,
    temporaries: usize,
    labels: usize,
}

/// What is set aside while an inner block is written.
struct EnclosingBlock {
    instructions: Vec<Instruction>,
    asked: usize,
    temporaries: usize,
}

/// A lowering that writes through an [`Emitter`], and so can write blocks within blocks.
pub trait Emits<'a>: Sized {
    fn emitter(&mut self) -> &mut Emitter<'a>;

    /// The block whose instructions and end `lower` writes.
    fn block(&mut self, lower: impl FnOnce(&mut Self) -> End) -> CodeBlock {
        let outer = self.emitter().open_block();
        let end = lower(self);
        self.emitter().close_block(outer, end)
    }

    /// Branches on `test`, unless its outcome is known. `lower` is told which outcome it is for.
    fn branch(&mut self, test: Test, mut lower: impl FnMut(&mut Self, bool) -> End) -> End {
        if let Some(outcome) = self.emitter().outcome(&test) {
            return lower(self, outcome);
        }
        let [then, otherwise] = [true, false].map(|outcome| {
            Box::new(self.block(|this| {
                this.emitter().assume(&test, outcome);
                lower(this, outcome)
            }))
        });
        End::Branch(test, then, otherwise)
    }
}

impl<'a> Emitter<'a> {
    pub fn new(algebra: &'a Algebra) -> Emitter<'a> {
        Emitter {
            algebra,
            operands: Operands::default(),
            routine: ENTRY,
            instructions: Vec::new(),
            answers: FxHashMap::default(),
            asked: Vec::new(),
            temporaries: 0,
            labels: 0,
        }
    }

    pub fn start_routine(&mut self, routine: RoutineId) {
        (self.routine, self.temporaries) = (routine, 0);
        self.forget_since(0);
    }

    fn open_block(&mut self) -> EnclosingBlock {
        let instructions = std::mem::take(&mut self.instructions);
        EnclosingBlock { instructions, asked: self.asked.len(), temporaries: self.temporaries }
    }

    fn close_block(&mut self, outer: EnclosingBlock, end: End) -> CodeBlock {
        self.forget_since(outer.asked);
        self.temporaries = outer.temporaries;
        let instructions = std::mem::replace(&mut self.instructions, outer.instructions);
        self.labelled(instructions, end)
    }

    /// A block with no instructions.
    pub fn block_of(&mut self, end: End) -> CodeBlock {
        self.labelled(Vec::new(), end)
    }

    fn labelled(&mut self, instructions: Vec<Instruction>, end: End) -> CodeBlock {
        self.labels += 1;
        CodeBlock::new(Label(self.labels), instructions, end)
    }

    fn learn(&mut self, question: Question, answer: Answer) {
        if !self.answers.contains_key(&question) {
            self.asked.push(question.clone());
            self.answers.insert(question, answer);
        }
    }

    fn forget_since(&mut self, asked: usize) {
        for question in self.asked.drain(asked..) {
            self.answers.remove(&question);
        }
    }

    /// The value that the code so far has computed for `question`.
    pub fn recall(&self, question: &Question) -> Option<OperandId> {
        match self.answers.get(question)? {
            Answer::Value(value) => Some(*value),
            Answer::Truth(_) => None,
        }
    }

    pub fn remember(&mut self, question: Question, value: OperandId) {
        self.learn(question, Answer::Value(value));
    }

    /// A new local. It has the name `wanted` if that is free, and else `t1`, `t2`, ….
    pub fn local(&mut self, wanted: Option<&str>) -> OperandId {
        let mut name = wanted.unwrap_or("_").to_owned();
        while name == "_" || self.answers.contains_key(&Question::IsTaken(name.clone())) {
            self.temporaries += 1;
            name = format!("t{}", self.temporaries);
        }
        self.learn(Question::IsTaken(name.clone()), Answer::Truth(true));
        self.operands.new_local(name, self.routine)
    }

    /// A new local that holds the value of `operation`.
    fn set(&mut self, name: Option<&str>, operation: Operation) -> OperandId {
        let local = self.local(name);
        self.instructions.push(Instruction::Set(local, operation));
        local
    }

    fn set_once(
        &mut self,
        question: Question,
        name: Option<&str>,
        operation: Operation,
    ) -> OperandId {
        if let Some(known) = self.recall(&question) {
            return known;
        }
        let local = self.set(name, operation);
        self.remember(question, local);
        local
    }

    pub fn call(
        &mut self,
        callee: RoutineId,
        arguments: Vec<OperandId>,
        name: Option<&str>,
    ) -> OperandId {
        self.set(name, Operation::Call(Call { callee, arguments }))
    }

    pub fn build(
        &mut self,
        head: ConstructorId,
        arguments: Vec<OperandId>,
        name: Option<&str>,
    ) -> OperandId {
        if arguments.iter().all(|&argument| self.operands.is_closed(argument)) {
            return self.operands.id_of(Operand::Closed(head, arguments));
        }
        // A term that a pattern took apart need not be built again.
        if let Operand::Field(whole, ..) = self.operands[arguments[0]]
            && (arguments.iter().enumerate())
                .all(|(at, &part)| self.operands[part] == Operand::Field(whole, head, at))
        {
            return whole;
        }
        let question = Question::Built(head, arguments.clone());
        self.set_once(question, name, Operation::Build(head, arguments))
    }

    pub fn field(&mut self, whole: OperandId, head: ConstructorId, position: usize) -> OperandId {
        let field = self.operands.id_of(Operand::Field(whole, head, position));
        if self.operands.path(field).count() <= LONGEST_PATH { field } else { self.in_local(field) }
    }

    /// The same value, as an operand that is no field. Each field is copied once, so the equations
    /// of a table such as `f(0)` to `f(1000)` share one walk down their argument.
    pub fn in_local(&mut self, value: OperandId) -> OperandId {
        if !matches!(self.operands[value], Operand::Field(..)) {
            return value;
        }
        self.set_once(Question::Copied(value), None, Operation::Copy(value))
    }

    fn outcome(&self, test: &Test) -> Option<bool> {
        let (Test::Equal(a, b) | Test::Unequal(a, b)) = *test else { return None };
        let are_equal = if a == b || (self.operands.is_closed(a) && self.operands.is_closed(b)) {
            a == b
        } else if let Answer::Truth(known) = self.answers.get(&are_equal(a, b))? {
            *known
        } else {
            return None;
        };
        Some(are_equal == matches!(test, Test::Equal(..)))
    }

    fn assume(&mut self, test: &Test, outcome: bool) {
        let (Test::Equal(a, b) | Test::Unequal(a, b)) = *test else { return };
        let holds = outcome == matches!(test, Test::Equal(..));
        self.learn(are_equal(a, b), Answer::Truth(holds));
        // In a sort of just two constants, a value is one of them just if it is not the other.
        let algebra = self.algebra;
        if let Operand::Closed(head, _) = self.operands[b]
            && let [one, two] = algebra[algebra[head].sort].constructors[..]
            && algebra[one].fields.is_empty()
            && algebra[two].fields.is_empty()
        {
            let other = Operand::Closed(if head == one { two } else { one }, Vec::new());
            let other = self.operands.id_of(other);
            self.learn(are_equal(a, other), Answer::Truth(!holds));
        }
    }
}

fn are_equal(a: OperandId, b: OperandId) -> Question {
    Question::AreEqual(a.min(b), a.max(b))
}

#[cfg(test)]
mod tests {
    use crate::testing::Example;

    #[test]
    fn nothing_is_computed_or_compared_twice_on_one_path() {
        let example = Example::new(
            "g(x) = s(x)\n\
             f(x, y) = if g(x) == y then (if y == g(x) then s(y) else z) else g(x)",
        );
        insta::assert_debug_snapshot!(example.unit(), @"
        routine f(x, y)
          begin f(x, y) = if g(x) == y then if y == g(x) then s(y) else z else g(x)
          t1 = call g(x)
          if t1 == y
            t2 = build s(y)
            value t2
          else
            value t1
        routine g(x)
          begin g(x) = s(x)
          t1 = build s(x)
          value t1
        ");
    }

    #[test]
    fn a_term_that_a_pattern_took_apart_is_not_built_again() {
        let example = Example::new("f(nil) = nil\nf(cons(x, xs)) = cons(x, cons(x, xs))");
        insta::assert_debug_snapshot!(example.unit(), @"
        routine f(w)
          if w is nil
            begin f(nil) = nil
            value nil
          else
            begin f(cons(x, xs)) = cons(x, cons(x, xs))
            t1 = build cons(w.cons1, w)
            value t1
        ");
    }
}
