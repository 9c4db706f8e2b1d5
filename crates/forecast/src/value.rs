//! The values of a forecast: terms while they are short, and then only their sizes.

use crate::floor::Floor;
use crate::size::{Size, is_list, spine};
use prstv_algebra::{Algebra, ConstructorId, SortId, Term, Terms};
use prstv_expand::{Pattern, PatternKind};
use std::rc::Rc;

/// The length given to every number that needs more than 64 bits. A forecast stops at such a
/// number, since each step on it would copy all of its digits.
pub const BEYOND: u64 = u64::MAX;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Known(Term),
    Sized(Rc<Size>),
}

impl Value {
    pub fn known(&self) -> Option<Term> {
        if let Value::Known(term) = *self { Some(term) } else { None }
    }
}

pub struct Values<'a> {
    algebra: &'a Algebra,
    pub terms: &'a mut Terms,
    /// For each node so far: its length, and that of its shortest item.
    lengths: Vec<(u64, Option<u64>)>,
}

impl<'a> Values<'a> {
    pub fn new(algebra: &'a Algebra, terms: &'a mut Terms) -> Values<'a> {
        Values { algebra, terms, lengths: Vec::new() }
    }

    pub fn is_number(&self, sort: SortId) -> bool {
        self.algebra.is_numeral(sort)
    }

    fn lengths(&mut self, term: Term) -> (u64, Option<u64>) {
        let node = match term {
            Term::Node(node) => node as usize,
            Term::Small(value) => return (value.into(), None),
            Term::Big(at) => {
                let value = &self.terms.big_numerals()[at as usize];
                return (value.try_into().unwrap_or(BEYOND), None);
            }
        };
        // Nodes are measured in the order of their making. So the arguments of each are already
        // measured, and the recursive calls below return at once.
        for next in self.lengths.len()..=node {
            let (head, arguments) = self.terms.node(next as u32);
            let ends = spine(self.algebra, head).map(|place| (arguments[0], arguments[place]));
            let lengths = ends.map_or((0, None), |(first, rest)| {
                let ((first, _), (length, item)) = (self.lengths(first), self.lengths(rest));
                let is_list = is_list(self.algebra, self.algebra[head].sort);
                (length + 1, is_list.then(|| first.min(item.unwrap_or(first))))
            });
            self.lengths.push(lengths);
        }
        self.lengths[node]
    }

    /// A lower bound on the length of `value`.
    pub fn length(&mut self, value: &Value) -> u64 {
        match value {
            Value::Known(term) => self.lengths(*term).0,
            Value::Sized(size) => size.length.constant(),
        }
    }

    pub fn sizes(&mut self, values: &[Value]) -> Vec<Size> {
        let size = |value: &Value| match value {
            Value::Known(term) => {
                let (length, item) = self.lengths(*term);
                let item = item.map(|item| Floor::exactly(item).at_least());
                Size { length: Floor::exactly(length), item }
            }
            Value::Sized(size) => Size::clone(size),
        };
        values.iter().map(size).collect()
    }

    /// The value of which only `size` is known. For a number, an exact length gives the number
    /// itself.
    pub fn of_size(&mut self, sort: SortId, size: Size) -> Value {
        if self.is_number(sort) && size.length.is_exact && size.is_constant() {
            Value::Known(self.terms.numeral(size.length.constant().into()))
        } else {
            Value::Sized(size.into())
        }
    }

    pub fn construct(&mut self, head: ConstructorId, arguments: &[Value]) -> Value {
        match arguments.iter().map(Value::known).collect::<Option<Vec<Term>>>() {
            Some(terms) => Value::Known(self.terms.build(self.algebra, head, &terms)),
            None => {
                Value::Sized(Size::construct(self.algebra, head, &self.sizes(arguments)).into())
            }
        }
    }

    /// Whether `value` matches `pattern`; `None` if only its size is known, and that does not
    /// decide. Each constructor of the pattern costs one unit of `effort`.
    pub fn matches(
        &mut self,
        pattern: &Pattern,
        value: &Value,
        variables: &mut [Option<Value>],
        effort: &prstv_syntax::Work,
    ) -> Option<bool> {
        let (head, parts) = match &pattern.kind {
            PatternKind::Constructor(head, parts) => (*head, parts),
            PatternKind::Wildcard => return Some(true),
            PatternKind::Variable(variable) => {
                variables[*variable] = Some(value.clone());
                return Some(true);
            }
        };
        effort.spend(1).ok()?;
        let term = match value {
            Value::Known(term) if self.lengths(*term).0 == BEYOND => return None,
            Value::Known(term) => *term,
            // A number that is known to be positive can still be counted down.
            Value::Sized(size) if self.is_number(self.algebra[head].sort) => {
                let before =
                    Value::Sized(Size { length: size.length.less_one()?, item: None }.into());
                let Some(part) = parts.first() else { return Some(false) };
                return self.matches(part, &before, variables, effort);
            }
            Value::Sized(_) => return None,
        };
        let Term::Node(node) = term else {
            return match (parts.first(), self.terms.subtract(term, 1)) {
                (Some(part), Some(before)) => {
                    self.matches(part, &Value::Known(before), variables, effort)
                }
                (part, before) => Some(part.is_none() && before.is_none()),
            };
        };
        if self.terms.node(node).0 != head {
            return Some(false);
        }
        for (place, part) in parts.iter().enumerate() {
            let argument = Value::Known(self.terms.node(node).1[place]);
            if !self.matches(part, &argument, variables, effort)? {
                return Some(false);
            }
        }
        Some(true)
    }
}
