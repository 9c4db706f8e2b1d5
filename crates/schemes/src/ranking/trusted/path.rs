//! What is known on one way through some equations, about values that are partly unknown.

use prstv_algebra::{Algebra, ConstructorId, SortId};
use prstv_expand::{FunctionId, Pattern, PatternKind};
use prstv_syntax::{Attempt, GaveUp, Work};
use rustc_hash::FxHashSet;
use std::rc::Rc;

/// This also bounds how deeply the functions over values recur.
const MOST_NODES: usize = 800;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Value(usize);

#[derive(Clone, Debug)]
pub enum Node {
    Unknown(SortId),
    /// By any constructor but a numeral's successor.
    Constructed(ConstructorId, Rc<[Value]>),
    /// So many successors of a value. With none it is that value, of whatever sort.
    Successors(i64, Value),
}

/// A call that has returned.
#[derive(Clone, Debug)]
pub struct Returned {
    pub function: FunctionId,
    pub arguments: Rc<[Value]>,
    pub result: Value,
}

#[derive(Clone)]
pub struct Path<'a> {
    pub algebra: &'a Algebra,
    nodes: Vec<Node>,
    /// The calls that were not followed into their equations.
    pub calls: Vec<Returned>,
    /// Pairs of numbers that differ.
    pub unequal: Vec<(Value, Value)>,
}

impl<'a> Path<'a> {
    pub fn new(algebra: &'a Algebra) -> Path<'a> {
        Path { algebra, nodes: Vec::new(), calls: Vec::new(), unequal: Vec::new() }
    }

    pub fn fork(&self, work: &Work) -> Attempt<Path<'a>> {
        work.spend(60 + 3 * self.nodes.len())?;
        Ok(self.clone())
    }

    pub fn add(&mut self, node: Node) -> Attempt<Value> {
        self.nodes.push(node);
        if self.nodes.len() > MOST_NODES { Err(GaveUp) } else { Ok(Value(self.nodes.len() - 1)) }
    }

    pub fn unknowns(&mut self, sorts: &[SortId]) -> Attempt<Rc<[Value]>> {
        sorts.iter().map(|&sort| self.add(Node::Unknown(sort))).collect()
    }

    pub fn construct(&mut self, head: ConstructorId, fields: Rc<[Value]>) -> Attempt<Value> {
        match *fields {
            [below] if self.is_successor(head) => self.add(Node::Successors(1, below)),
            _ => self.add(Node::Constructed(head, fields)),
        }
    }

    fn is_successor(&self, head: ConstructorId) -> bool {
        self.algebra.is_numeral(self.algebra[head].sort) && !self.algebra[head].fields.is_empty()
    }

    /// How many successors a value begins with, and the value below them.
    pub fn peel(&self, mut value: Value) -> (i64, Value) {
        let mut count = 0;
        while let Node::Successors(more, below) = self.nodes[value.0] {
            (count, value) = (count + more, below);
        }
        (count, value)
    }

    /// The constructor and the fields of what lies below a value's successors, if they are known.
    pub fn core(&self, value: Value) -> Option<(ConstructorId, Rc<[Value]>)> {
        match &self.nodes[self.peel(value).1.0] {
            Node::Constructed(head, fields) => Some((*head, fields.clone())),
            _ => None,
        }
    }

    pub fn sort(&self, value: Value) -> SortId {
        match self.nodes[value.0] {
            Node::Unknown(sort) => sort,
            Node::Constructed(head, _) => self.algebra[head].sort,
            Node::Successors(..) => self.sort(self.peel(value).1),
        }
    }

    pub fn is_unknown(&self, value: Value) -> bool {
        self.peel(value).0 == 0 && self.core(value).is_none()
    }

    /// Assumes that `value` begins with `head`, and gives its fields; or `None` if it cannot.
    pub fn split(&mut self, value: Value, head: ConstructorId) -> Attempt<Option<Rc<[Value]>>> {
        let (count, below) = self.peel(value);
        if count > 0 && self.is_successor(head) {
            return Ok(Some([self.add(Node::Successors(count - 1, below))?].into()));
        } else if count > 0 {
            return Ok(None);
        } else if let Some((known, fields)) = self.core(value) {
            return Ok((known == head).then_some(fields));
        }
        let fields = self.unknowns(&self.algebra[head].fields)?;
        self.nodes[below.0] = Node::Successors(0, self.construct(head, fields.clone())?);
        Ok(Some(fields))
    }

    /// Assumes that `values` match `patterns`, and binds their variables. False if they cannot.
    pub fn bind(
        &mut self,
        patterns: &[Pattern],
        values: &[Value],
        variables: &mut [Option<Value>],
    ) -> Attempt<bool> {
        let mut pending: Vec<(&Pattern, Value)> = patterns.iter().zip(values.to_vec()).collect();
        while let Some((pattern, value)) = pending.pop() {
            match &pattern.kind {
                PatternKind::Wildcard => {}
                PatternKind::Variable(variable) => variables[*variable] = Some(value),
                PatternKind::Constructor(head, parts) => {
                    let Some(fields) = self.split(value, *head)? else { return Ok(false) };
                    pending.extend(parts.iter().zip(fields.to_vec()));
                }
            }
        }
        Ok(true)
    }

    /// Assumes that two values are equal. False if they cannot be.
    pub fn unify(&mut self, left: Value, right: Value, work: &Work) -> Attempt<bool> {
        work.spend(10)?;
        let (left, right) = (self.peel(left), self.peel(right));
        if left.1 == right.1 {
            return Ok(left.0 == right.0);
        }
        for ((fewer, unknown), (more, other)) in [(left, right), (right, left)] {
            if fewer <= more && self.is_unknown(unknown) {
                work.spend(self.nodes.len())?;
                if self.unknowns_in([other]).contains(&unknown) {
                    return Ok(false);
                }
                self.nodes[unknown.0] = Node::Successors(more - fewer, other);
                return Ok(true);
            }
        }
        match (self.core(left.1), self.core(right.1)) {
            (Some((a, these)), Some((b, those))) if a == b && left.0 == right.0 => {
                for (&this, &that) in these.iter().zip(those.iter()) {
                    if !self.unify(this, that, work)? {
                        return Ok(false);
                    }
                }
                Ok(true)
            }
            _ => Ok(false),
        }
    }

    /// Whether the values are known to be equal, one by one.
    pub fn are_same(&self, these: &[Value], those: &[Value], work: &Work) -> Attempt<bool> {
        for (&this, &that) in these.iter().zip(those) {
            work.spend(10)?;
            let (left, right) = (self.peel(this), self.peel(that));
            let is_same = match (self.core(this), self.core(that)) {
                _ if left == right => true,
                (Some((a, these)), Some((b, those))) if a == b && left.0 == right.0 => {
                    self.are_same(&these, &those, work)?
                }
                _ => false,
            };
            if !is_same {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn unknowns_in(&self, values: impl IntoIterator<Item = Value>) -> FxHashSet<Value> {
        let (mut pending, mut seen) = (Vec::from_iter(values), FxHashSet::default());
        while let Some(value) = pending.pop() {
            if seen.insert(self.peel(value).1)
                && let Some((_, fields)) = self.core(value)
            {
                pending.extend(fields.iter());
            }
        }
        seen.retain(|&value| self.is_unknown(value));
        seen
    }

    /// Forgets the calls whose results were never tested and have no part in `values`.
    pub fn focus_on(&mut self, values: impl IntoIterator<Item = Value>) {
        let results = self.calls.iter().map(|call| call.result);
        let tested = results.filter(|result| !matches!(self.nodes[result.0], Node::Unknown(_)));
        let compared = self.unequal.iter().flat_map(|&(left, right)| [left, right]);
        let mut used = self.unknowns_in(values.into_iter().chain(compared).chain(tested));
        for at in (0..self.calls.len()).rev() {
            let call = &self.calls[at];
            if self.is_unknown(call.result) && !used.contains(&self.peel(call.result).1) {
                self.calls.remove(at);
            } else {
                used.extend(self.unknowns_in(call.arguments.to_vec()));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Node, Path, Work};
    use prstv_expand::testing::checked;

    #[test]
    fn no_value_equals_a_larger_one_made_from_it() {
        let (definitions, _) = checked("");
        let (algebra, work) = (&definitions.algebra, Work::new(10_000));
        let cons = algebra.constructor_named("cons").unwrap();
        let mut path = Path::new(algebra);
        let fields = path.unknowns(&algebra[cons].fields).unwrap();
        let longer = path.construct(cons, fields.clone()).unwrap();
        let greater = path.add(Node::Successors(2, fields[0])).unwrap();
        assert_eq!(path.clone().unify(fields[1], longer, &work), Ok(false));
        assert_eq!(path.clone().unify(greater, fields[0], &work), Ok(false));

        let other = path.unknowns(&algebra[cons].fields).unwrap()[0];
        let next = path.add(Node::Successors(1, other)).unwrap();
        assert_eq!(path.unify(greater, next, &work), Ok(true));
        assert_eq!(path.peel(other), (1, fields[0]));
    }
}
