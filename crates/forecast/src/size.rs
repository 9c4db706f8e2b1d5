//! What is known of a term that is not held: its length, and that of its items.

use crate::floor::{Floor, ONE, Unknown};
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId};

/// In a bound over a function's arguments: any number that no item of a list among them is shorter
/// than. One number for all lists lets `append` have a polynomial bound.
pub const SHORTEST_ITEM: Unknown = 1;

/// In such a bound: the length of this argument. Only the first few have one, which keeps every
/// polynomial short.
pub fn argument(position: usize) -> Option<Unknown> {
    (position < 8).then_some(position + 2)
}

pub fn length_of_argument(position: usize) -> Floor {
    argument(position).map_or_else(Floor::default, Floor::unknown)
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Size {
    pub length: Floor,
    /// No item is shorter. `None` if it is no list, or an empty one.
    pub item: Option<Floor>,
}

/// The place through which a constructor continues the spine: its last one of its own sort.
pub fn spine(algebra: &Algebra, head: ConstructorId) -> Option<usize> {
    algebra[head].fields.iter().rposition(|&field| field == algebra[head].sort)
}

pub fn is_list(algebra: &Algebra, sort: SortId) -> bool {
    matches!(algebra[sort].shape, Shape::List { .. })
}

impl Size {
    /// That of any term of this sort and length.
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

    /// That of a term which is one of the two.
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

    /// Takes a size over a function's arguments to one over whatever those are over.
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
