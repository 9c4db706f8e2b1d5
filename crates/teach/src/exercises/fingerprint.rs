//! Tells whether two exercises are about the same function or term, whatever the names.

use super::definition::Definition;
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, Listing, SortId, Term, Terms};
use prstv_eval::{Budget, Counting, Evaluator, Stop};
use prstv_verify::{ExternRunners, Settings};
use rustc_hash::FxHashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

const INPUTS: usize = 200;
const BUDGET: Budget = Budget { steps: 5_000, nodes: 5_000 };
/// Larger arguments are left out, and larger results all count as the same. Otherwise two
/// definitions of one function would differ in where they run out of budget.
const GREATEST_ARGUMENT: u32 = 12;
const GREATEST_RESULT: u32 = 200;
/// How many orders of the arguments, or of the constructors, are tried.
const MOST_ORDERS: usize = 24;

/// It stays the same if names change, or if the arguments or the constructors are reordered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fingerprint(u64);

/// A number for each constructor, which stands in for its name.
type Numbering = FxHashMap<ConstructorId, usize>;

#[derive(Clone, Copy, PartialEq, Hash)]
enum Value<T> {
    Term(T),
    Undefined,
    TooLarge,
}

impl Fingerprint {
    pub fn of_term(algebra: &Algebra, terms: &Terms, sort: SortId, term: Term) -> Fingerprint {
        let hashes = numberings(algebra, [sort]).map(|numbers| hash_term(terms, term, &numbers));
        Fingerprint(hashes.min().unwrap_or_default())
    }

    /// From the function's values on its smallest inputs. `None` if an empty program gives those
    /// values: they are all one of the arguments, or all undefined.
    pub fn of_function(definition: &Definition) -> Option<Fingerprint> {
        let (function, mut terms) = (definition.function(), Terms::default());
        let (table, arity) = (table(definition, &mut terms), function.parameters.len());
        let is_argument = |at: usize| {
            function.parameters[at] == function.result
                && table.iter().all(|(arguments, value)| *value == Value::Term(arguments[at]))
        };
        // A value that was too large to find shows nothing, and neither does an empty table.
        let is_undefined = table.iter().all(|(_, value)| *value == Value::Undefined);
        if !table.is_empty() && ((0..arity).any(is_argument) || is_undefined) {
            return None;
        }
        let hash_table = |(numbers, order): (Numbering, Vec<usize>)| {
            let hash_row = |(arguments, value): &(Vec<Term>, Value<Term>)| {
                let arguments = order.iter().map(|&at| hash_term(&terms, arguments[at], &numbers));
                let value = match *value {
                    Value::Term(term) => Value::Term(hash_term(&terms, term, &numbers)),
                    Value::Undefined => Value::Undefined,
                    Value::TooLarge => Value::TooLarge,
                };
                hash((arguments.collect_vec(), value))
            };
            // A sum does not depend on the order of the rows.
            table.iter().map(hash_row).fold(0, u64::wrapping_add)
        };
        let orders = (0..arity).permutations(arity).take(MOST_ORDERS).collect_vec();
        let numberings = numberings(definition.algebra(), definition.sorts());
        numberings.cartesian_product(orders).map(hash_table).min().map(Fingerprint)
    }
}

fn table(definition: &Definition, terms: &mut Terms) -> Vec<(Vec<Term>, Value<Term>)> {
    let project = &definition.project;
    let externs = ExternRunners::new(&project.externs, Settings::default().limits);
    let mut evaluator = Evaluator::new(
        &project.definitions.tree,
        &project.definitions.sorts,
        &externs,
        Counting::Unary,
    );
    let inputs = inputs(definition, terms);
    let row = |arguments: Vec<Term>| {
        let value = match evaluator.call(terms, definition.function().source(), &arguments, BUDGET)
        {
            Ok(Term::Small(number)) if number > GREATEST_RESULT => Value::TooLarge,
            Ok(Term::Big(_)) => Value::TooLarge,
            Ok(term) if terms.nodes_within(&[term]).len() > GREATEST_RESULT as usize => {
                Value::TooLarge
            }
            Ok(term) => Value::Term(term),
            Err(Stop::Undefined(_)) => Value::Undefined,
            Err(_) => Value::TooLarge,
        };
        (arguments, value)
    };
    inputs.into_iter().map(row).collect()
}

/// All inputs up to some size, so that no reordering changes the set.
fn inputs(definition: &Definition, terms: &mut Terms) -> Vec<Vec<Term>> {
    let parameters = &definition.function().parameters;
    let mut inputs = Listing::smallest(definition.algebra(), terms, parameters, INPUTS);
    let last_size = inputs.get(INPUTS - 1).map(|last| size(terms, last));
    // Of the last size only some are listed, but they are better than none.
    if last_size != inputs.first().map(|first| size(terms, first)) {
        inputs.retain(|input| Some(size(terms, input)) != last_size);
    }
    let is_large = |term: &Term| matches!(*term, Term::Small(n) if n > GREATEST_ARGUMENT);
    inputs.retain(|input| !input.iter().any(is_large));
    inputs
}

fn size(terms: &Terms, all: &[Term]) -> usize {
    let below = |&term: &Term| match term {
        Term::Small(number) | Term::Big(number) => number as usize,
        Term::Node(node) => size(terms, terms.node(node).1),
    };
    all.len() + all.iter().map(below).sum::<usize>()
}

/// Each way to number the constructors that have the same sort and arity, and so differ only in name.
fn numberings(
    algebra: &Algebra,
    sorts: impl IntoIterator<Item = SortId>,
) -> impl Iterator<Item = Numbering> {
    let arity = |id: &ConstructorId| algebra[*id].fields.len();
    let mut groups = Vec::new();
    for sort in algebra.sorts_within(sorts) {
        let all = algebra[sort].constructors.iter().copied().sorted_by_key(arity).collect_vec();
        groups.extend(all.chunk_by(|a, b| arity(a) == arity(b)).map(<[_]>::to_vec));
    }
    let orders = |group: Vec<ConstructorId>| group.clone().into_iter().permutations(group.len());
    let number = |order: Vec<ConstructorId>| order.into_iter().zip(0..);
    let combined = groups.into_iter().map(orders).multi_cartesian_product().take(MOST_ORDERS);
    combined.map(move |orders| orders.into_iter().flat_map(number).collect())
}

fn hash_term(terms: &Terms, term: Term, numbers: &Numbering) -> u64 {
    let mut hashes = FxHashMap::default();
    let hash_of = |hashes: &FxHashMap<u32, u64>, term: Term| match term {
        Term::Node(node) => hashes[&node],
        numeral => hash(terms.value(numeral)),
    };
    for node in terms.nodes_within(&[term]) {
        let (head, arguments) = terms.node(node);
        let below = arguments.iter().map(|&argument| hash_of(&hashes, argument)).collect_vec();
        hashes.insert(node, hash((numbers[&head], below)));
    }
    hash_of(&hashes, term)
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
