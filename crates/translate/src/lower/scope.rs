//! What is known at a place in a routine: the names in use, and the values and comparisons that
//! need not be computed again.

use super::routines::Lowering;
use super::{Address, Block, End, Place, Step, Test};
use prstv_algebra::ConstructorId;
use prstv_pr::FunctionId;
use rustc_hash::FxHashMap;

/// A longer chain of inverses goes into a local, which keeps deep patterns linear.
const LONGEST_PATH: usize = 4;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Question {
    Built(ConstructorId, Vec<Address>),
    Called(FunctionId, Vec<Address>),
    Copied(Address),
    AreEqual(Address, Address),
    IsTaken(String),
}

#[derive(Clone, Copy)]
pub enum Answer {
    Value(Address),
    Truth(bool),
}

#[derive(Default)]
pub struct Scope {
    pub steps: Vec<Step>,
    answers: FxHashMap<Question, Answer>,
    /// In the order that they were answered, so that a block can forget its own.
    asked: Vec<Question>,
    temporaries: usize,
}

impl Scope {
    pub fn learn(&mut self, question: Question, answer: Answer) {
        if !self.answers.contains_key(&question) {
            self.asked.push(question.clone());
            self.answers.insert(question, answer);
        }
    }

    pub fn value(&self, question: &Question) -> Option<Address> {
        match self.answers.get(question)? {
            Answer::Value(value) => Some(*value),
            Answer::Truth(_) => None,
        }
    }
}

impl Lowering<'_> {
    pub fn address(&mut self, place: Place) -> Address {
        *self.addresses.entry(place).or_insert_with_key(|place| {
            self.lowered.places.push(place.clone());
            Address(self.lowered.places.len() - 1)
        })
    }

    /// A new local: under the name `wanted` if that is free, and else as `t1`, `t2`, ….
    pub fn local(&mut self, wanted: Option<&str>) -> Address {
        let is_free = |scope: &Scope, name: &str| {
            !scope.answers.contains_key(&Question::IsTaken(name.into()))
        };
        let mut name = wanted.filter(|&name| name != "_").map(str::to_owned);
        while !name.as_ref().is_some_and(|name| is_free(&self.scope, name)) {
            self.scope.temporaries += 1;
            name = Some(format!("t{}", self.scope.temporaries));
        }
        let name = name.unwrap_or_default();
        self.scope.learn(Question::IsTaken(name.clone()), Answer::Truth(true));
        let serial = self.lowered.places.len();
        self.address(Place::Local { name, routine: self.routine, serial })
    }

    pub fn field(&mut self, node: Address, head: ConstructorId, place: usize) -> Address {
        let field = self.address(Place::Field(node, head, place));
        let parent = |&address: &Address| match self.lowered[address] {
            Place::Field(parent, ..) => Some(parent),
            _ => None,
        };
        let length = std::iter::successors(Some(field), parent).count();
        if length <= LONGEST_PATH { field } else { self.in_local(field) }
    }

    pub fn once(
        &mut self,
        question: Question,
        compute: impl FnOnce(&mut Self) -> Address,
    ) -> Address {
        self.scope.value(&question).unwrap_or_else(|| {
            let value = compute(self);
            self.scope.learn(question, Answer::Value(value));
            value
        })
    }

    /// The same value, where it takes no inverse to reach.
    pub fn in_local(&mut self, field: Address) -> Address {
        if !matches!(self.lowered[field], Place::Field(..)) {
            return field;
        }
        // The equations of a table, `f(0)` to `f(1000)`, then share one walk down the argument.
        self.once(Question::Copied(field), |this| {
            let local = this.local(None);
            this.scope.steps.push(Step::Copy(local, field));
            local
        })
    }

    /// A block of its own. What it learns holds only inside it.
    pub fn block(&mut self, lower: impl FnOnce(&mut Self) -> End) -> Block {
        let outer = std::mem::take(&mut self.scope.steps);
        let (known, temporaries) = (self.scope.asked.len(), self.scope.temporaries);
        let end = lower(self);
        for question in self.scope.asked.drain(known..) {
            self.scope.answers.remove(&question);
        }
        self.scope.temporaries = temporaries;
        self.weight += 1 + self.scope.steps.len() as u64;
        Block::new(std::mem::replace(&mut self.scope.steps, outer), end)
    }

    /// Branches on `test`, unless its outcome is known. `lower` is told which way it is lowering.
    pub fn branch(&mut self, test: Test, mut lower: impl FnMut(&mut Self, bool) -> End) -> End {
        if let Some(outcome) = self.outcome(&test) {
            return lower(self, outcome);
        }
        let [then, otherwise] = [true, false].map(|outcome| {
            Box::new(self.block(|this| {
                this.assume(&test, outcome);
                lower(this, outcome)
            }))
        });
        End::Branch(test, then, otherwise)
    }

    fn outcome(&self, test: &Test) -> Option<bool> {
        let (Test::Equal(a, b) | Test::Unequal(a, b)) = *test else { return None };
        let is_closed = |address: Address| matches!(self.lowered[address], Place::Closed(..));
        let are_equal = match self.scope.answers.get(&Question::AreEqual(a.min(b), a.max(b))) {
            _ if a == b || (is_closed(a) && is_closed(b)) => a == b,
            Some(&Answer::Truth(are_equal)) => are_equal,
            _ => return None,
        };
        Some(are_equal == matches!(test, Test::Equal(..)))
    }

    fn assume(&mut self, test: &Test, outcome: bool) {
        let (Test::Equal(a, b) | Test::Unequal(a, b)) = *test else { return };
        let are_equal = outcome == matches!(test, Test::Equal(..));
        self.scope.learn(Question::AreEqual(a.min(b), a.max(b)), Answer::Truth(are_equal));
        // In a sort of two constants, being one is not being the other.
        let algebra = &self.definitions.algebra;
        if let Place::Closed(head, _) = self.lowered[b]
            && let [one, two] = algebra[algebra[head].sort].constructors[..]
            && algebra[one].fields.is_empty()
            && algebra[two].fields.is_empty()
        {
            let other =
                self.address(Place::Closed(if head == one { two } else { one }, Vec::new()));
            let question = Question::AreEqual(a.min(other), a.max(other));
            self.scope.learn(question, Answer::Truth(!are_equal));
        }
    }
}
