//! What a forecast knows of a term that it does not keep: floors for its length, and for the length
//! of its items.

use crate::floor::{Floor, ONE, Unknown};
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId};

/// The unknown that stands for a lower bound on the length of every item, in all of a function's
/// list arguments. With one for each list, the law of `append` would need a minimum, which is no
/// polynomial.
pub const SHORTEST_ITEM: Unknown = 1;

/// The unknown that stands for the length of the argument at `position`. Only the first eight
/// arguments have one, which keeps every polynomial short.
pub fn argument(position: usize) -> Option<Unknown> {
    (position < 8).then_some(position + 2)
}

pub fn length_of_argument(position: usize) -> Floor {
    argument(position).map_or_else(Floor::default, Floor::unknown)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    pub length: Floor,
    /// A floor for the length of every item. `None` if the term is not a list, or is an empty one.
    pub item: Option<Floor>,
}

/// The argument through which the spine continues: the last that has the constructor's own sort.
pub fn spine(algebra: &Algebra, head: ConstructorId) -> Option<usize> {
    algebra[head].fields.iter().rposition(|&field| field == algebra[head].sort)
}

pub fn is_list(algebra: &Algebra, sort: SortId) -> bool {
    matches!(algebra[sort].shape, Shape::List { .. })
}

impl Size {
    /// The size of a term of which only the sort and the length are known.
    pub fn of_length(algebra: &Algebra, sort: SortId, length: Floor) -> Size {
        Size { length, item: is_list(algebra, sort).then(Floor::default) }
    }

    pub fn of_number(value: u64) -> Size {
        Size { length: Floor::exactly(value), item: None }
    }

    pub fn construct(algebra: &Algebra, head: ConstructorId, arguments: &[Size]) -> Size {
        let Some(place) = spine(algebra, head) else { return Size::of_number(0) };
        let item = is_list(algebra, algebra[head].sort)
            .then(|| shortest([&arguments[0].length].into_iter().chain(&arguments[1].item)));
        Size { length: arguments[place].length.clone().plus([ONE, ONE], 1), item: item.flatten() }
    }

    /// The size of a term that has one of the two sizes, but it is unknown which.
    pub fn either(&self, other: &Size) -> Size {
        let item = shortest(self.item.iter().chain(&other.item));
        Size { length: self.length.either(&other.length), item }
    }

    /// About what [`Size::at`] costs, where looking at a term costs 1.
    pub fn cost_at(&self, arguments: &[Size]) -> u64 {
        let monomials =
            |size: &Size| size.length.monomials() + size.item.as_ref().map_or(0, Floor::monomials);
        ((1 + monomials(self)) * arguments.iter().map(monomials).sum::<usize>() + arguments.len())
            as u64
    }

    pub fn is_constant(&self) -> bool {
        self.length.is_constant() && self.item.iter().all(Floor::is_constant)
    }

    /// Applies a law to a call: replaces the law's unknowns by the sizes of the call's `arguments`.
    pub fn at(&self, arguments: &[Size]) -> Size {
        let item = shortest(arguments.iter().flat_map(|size| &size.item)).unwrap_or_default();
        self.at_lengths(item, arguments.iter().map(|size| size.length.clone()))
    }

    pub fn at_lengths(&self, item: Floor, lengths: impl Iterator<Item = Floor>) -> Size {
        let values: Vec<Floor> = [Floor::exactly(1), item].into_iter().chain(lengths).collect();
        let item = self.item.as_ref().map(|item| item.substitute(&values));
        Size { length: self.length.substitute(&values), item }
    }
}

fn shortest<'a>(lengths: impl Iterator<Item = &'a Floor>) -> Option<Floor> {
    lengths.cloned().reduce(|a, b| a.either(&b)).map(Floor::at_least)
}
