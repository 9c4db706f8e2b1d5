//! What the search hands to the checker, as evidence that a recursion is primitive recursive.

use super::linear::Linear;
use prstv_algebra::{ConstructorId, SortId};
use prstv_expand::FunctionId;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::sync::Arc;

#[derive(Clone, Debug)]
pub struct Witness {
    /// A call to one of these is followed into its equations. The other functions of the
    /// recursion are its *heads*: every cycle of calls passes through one.
    pub unfolded: Arc<FxHashSet<FunctionId>>,
    /// In lexicographic order.
    pub stages: Vec<Stage>,
}

#[derive(Clone, Debug)]
pub struct Stage {
    pub sizes: Arc<Sizes>,
    pub facts: Facts,
    pub ranking: Ranking,
}

/// For each head, a linear form over the sizes of its arguments. It is 0 for a head that is left
/// out.
pub type Ranking = BTreeMap<FunctionId, Linear>;

/// What holds of each call that returns.
pub type Facts = BTreeMap<FunctionId, Vec<Fact>>;

/// If no form of `given` is negative, then none of `then` is. The forms are over the sizes of a
/// call's arguments, followed by those of its result.
#[derive(Clone, Debug)]
pub struct Fact {
    pub given: Vec<Linear>,
    pub then: Vec<Linear>,
}

/// The ways in which terms are measured. A term has one size for each norm of its sort.
#[derive(Clone, Debug, Default)]
pub struct Sizes {
    pub norms: FxHashMap<SortId, Vec<Norm>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Norm {
    /// A term whose constructor has no rule has size 0.
    pub rules: BTreeMap<ConstructorId, Rule>,
    /// Only for explanations.
    pub meaning: Meaning,
}

/// The size of a term, from the sizes of its fields in order. It cannot be negative.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Rule {
    pub constant: u32,
    pub weights: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    Number,
    /// Which constructor the term begins with, counted from 0 up to `last`.
    Tag {
        last: u32,
    },
    Length,
    /// The depth of a tree's last branch.
    Spine,
    Size,
    /// A norm of the field at this position, for a sort with one constructor.
    Field(usize, Box<Meaning>),
    Weight,
}

impl Sizes {
    pub fn of(&self, sort: SortId) -> &[Norm] {
        self.norms.get(&sort).map_or(&[], Vec::as_slice)
    }
}

impl Rule {
    pub fn form(&self) -> Linear {
        let weights = self.weights.iter().map(|&weight| weight.into()).collect();
        Linear { constant: self.constant.into(), weights }
    }
}
