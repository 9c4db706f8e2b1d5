//! Turns values into terms, by taking the smallest term for each unknown of the input.

use super::finding::Call;
use super::numbers::{self, Number};
use super::values::{Entry, Value, Values};
use prstv_algebra::{Algebra, Listing, SortId, Term, Terms};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct Ground {
    pub terms: Terms,
    /// The term of each entry; `None` where it is too large, or its sort has no terms.
    entries: Vec<Option<Term>>,
}

impl Ground {
    pub fn of(algebra: &Algebra, values: &Values) -> Ground {
        let mut ground = Ground::default();
        let mut smallest = FxHashMap::default();
        for (id, entry) in values.entries.iter().enumerate() {
            let term = match *entry {
                Entry::Unknown(sort) => {
                    *smallest.entry(sort).or_insert_with(|| ground.smallest(algebra, sort))
                }
                Entry::Computed { operator, operands: [x, y], .. } => {
                    let operands = ground.number(x).zip(ground.number(y));
                    let result = operands.and_then(|(x, y)| numbers::apply(operator, x, y));
                    result.map(|result| Term::Small(result.least))
                }
                Entry::Node(..) => {
                    let (head, fields) = values.parts(id);
                    ground.all(fields).map(|fields| ground.terms.build(algebra, head, &fields))
                }
            };
            ground.entries.push(term);
        }
        ground
    }

    pub fn call(&self, call: &Call<Value>) -> Option<Call<Term>> {
        Some(Call { function: call.function, arguments: self.all(&call.arguments)? })
    }

    fn smallest(&mut self, algebra: &Algebra, sort: SortId) -> Option<Term> {
        Listing::smallest(algebra, &mut self.terms, &[sort], 1).pop()?.pop()
    }

    fn all(&self, values: &[Value]) -> Option<Vec<Term>> {
        let term = |value: &Value| match *value {
            Value::Number(number) => Some(Term::Small(self.number(number)?.least)),
            Value::Unknown(id) | Value::Node(id) => self.entries[id],
        };
        values.iter().map(term).collect()
    }

    fn number(&self, number: Number) -> Option<Number> {
        let Some(unknown) = number.unknown else { return Some(number) };
        let Term::Small(chosen) = self.entries[unknown]? else { return None };
        Number::exactly(chosen).plus(number.least)
    }
}
