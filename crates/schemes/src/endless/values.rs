//! Terms that may hold unknowns.

use super::numbers::{Id, Number};
use prstv_algebra::{Algebra, ConstructorId, SortId};
use prstv_expand::Arithmetic;
use std::ops::{Index, Range};

/// Two values that differ as handles may still be the same term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    /// Every value of a numeral sort has this form.
    Number(Number),
    Unknown(Id),
    Node(Id),
}

pub enum Entry {
    /// A part of the input that is not yet chosen.
    Unknown(SortId),
    /// An operator's result, which stays unknown until more of the input is chosen.
    Computed {
        operator: Arithmetic,
        operands: [Number; 2],
        /// One of the input's unknowns that it depends on.
        source: Id,
    },
    Node(ConstructorId, Range<usize>),
}

/// Each entry comes after those that it mentions.
#[derive(Default)]
pub struct Values {
    pub entries: Vec<Entry>,
    fields: Vec<Value>,
}

impl Values {
    fn add(&mut self, entry: Entry) -> Id {
        self.entries.push(entry);
        self.entries.len() - 1
    }

    pub fn unknown(&mut self, algebra: &Algebra, sort: SortId) -> Value {
        let id = self.add(Entry::Unknown(sort));
        if algebra.is_numeral(sort) {
            Value::Number(Number::unknown(id))
        } else {
            Value::Unknown(id)
        }
    }

    /// The result of an operator on numbers, of which one holds `unknown`.
    pub fn computed(&mut self, operator: Arithmetic, operands: [Number; 2], unknown: Id) -> Number {
        let (source, _) = self.source(unknown);
        Number::unknown(self.add(Entry::Computed { operator, operands, source }))
    }

    /// `None` if it would be too large a number.
    pub fn build(
        &mut self,
        algebra: &Algebra,
        head: ConstructorId,
        fields: &[Value],
    ) -> Option<Value> {
        if !algebra.is_numeral(algebra[head].sort) {
            return Some(self.node(head, fields));
        }
        match fields {
            [Value::Number(before)] => before.plus(1).map(Value::Number),
            _ => Some(Value::Number(Number::exactly(0))),
        }
    }

    pub fn node(&mut self, head: ConstructorId, fields: &[Value]) -> Value {
        let start = self.fields.len();
        self.fields.extend(fields);
        Value::Node(self.add(Entry::Node(head, start..self.fields.len())))
    }

    /// The constructor and the fields of a [`Value::Node`].
    pub fn parts(&self, node: Id) -> (ConstructorId, &[Value]) {
        match &self[node] {
            Entry::Node(head, fields) => (*head, &self.fields[fields.clone()]),
            _ => unreachable!("an unknown has no parts"),
        }
    }

    /// The part of the input to choose in order to learn about `unknown`, and its sort.
    pub fn source(&self, unknown: Id) -> (Id, SortId) {
        match self[unknown] {
            Entry::Unknown(sort) => (unknown, sort),
            Entry::Computed { source, .. } => self.source(source),
            Entry::Node(..) => unreachable!("a node is not unknown"),
        }
    }
}

impl Index<Id> for Values {
    type Output = Entry;
    fn index(&self, id: Id) -> &Entry {
        &self.entries[id]
    }
}
