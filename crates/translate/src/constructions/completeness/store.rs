//! The store: one structure that holds all the terms of a run.
//!
//! To build `c(a, b)`, a program looks that entry up, and makes a node only if there is none. So
//! equal terms are the same node, as in the paper's T(w) (§2.2). Each node has its inverses, and is
//! in a list that runs from the newest node to the oldest, and so reaches a node before its
//! arguments. The store's constructors are those of the output, which therefore needs no copy.

use crate::builder::{Builder, any, defined, equal};
use crate::helper::Helper;
use crate::outline::{ClosedTerm, Single};
use crate::source_map::Role;
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId};
use prstv_stv::{Guard, Id, Kind, Port, Term};
use rustc_hash::FxHashMap;

/// For each constructor, the sets that each of its nodes joins when it is made.
pub type Birthmarks = FxHashMap<ConstructorId, Vec<Id>>;

/// What else a piece of code does for each node that it adds to the store.
#[derive(Clone, Copy)]
pub enum OnBirth {
    Nothing,
    /// Puts the node in this set.
    Mark(Id),
    /// Moves this token one node down the store's list, to count the new nodes.
    Count(Id),
}

pub struct Store<'a> {
    pub algebra: &'a Algebra,
    pub newest: Id,
    pub older: Id,
    constructors: FxHashMap<ConstructorId, Id>,
    pub birthmarks: Birthmarks,
    /// The closed terms that the code mentions, each after its arguments.
    pub closed_terms: Vec<ClosedTerm>,
    closed_tokens: FxHashMap<(ConstructorId, Vec<Id>), Id>,
    /// The value of each closed term that is a number.
    numbers: FxHashMap<Id, usize>,
}

impl<'a> Store<'a> {
    pub fn new(
        stv: &mut Builder,
        algebra: &'a Algebra,
        output: &Port,
        birthmarks: Birthmarks,
    ) -> Store<'a> {
        Store {
            algebra,
            newest: stv.helper(Single::Newest),
            older: stv.helper(Single::Older),
            constructors: output.constructors.iter().copied().collect(),
            birthmarks,
            closed_terms: Vec::new(),
            closed_tokens: FxHashMap::default(),
            numbers: FxHashMap::default(),
        }
    }

    fn identifier(&mut self, stv: &mut Builder, constructor: ConstructorId) -> Id {
        let (declared, role) = (&self.algebra[constructor], Role::StoreConstructor(constructor));
        let fresh = || stv.fresh(&declared.name, Kind::Function, declared.fields.len(), role);
        *self.constructors.entry(constructor).or_insert_with(fresh)
    }

    /// The pointer from a node of `constructor` to its argument at `position`.
    pub fn inverse(&self, stv: &mut Builder, constructor: ConstructorId, position: usize) -> Id {
        stv.helper(Helper::StoreInverse(constructor, position))
    }

    /// The token of a closed term, which [`Store::create_closed_terms`] builds once.
    pub fn closed(
        &mut self,
        stv: &mut Builder,
        head: ConstructorId,
        arguments: Vec<Id>,
        name: Option<&str>,
    ) -> Id {
        let key = (head, arguments.clone());
        if let Some(&known) = self.closed_tokens.get(&key) {
            return known;
        }
        let sort = &self.algebra[self.algebra[head].sort];
        let number = match (sort.shape, arguments.first()) {
            (Shape::Numeral { .. }, None) => Some(0),
            (Shape::Numeral { .. }, Some(predecessor)) => Some(self.numbers[predecessor] + 1),
            _ => None,
        };
        let name = match (name, number) {
            (Some(name), _) => name.into(),
            (None, Some(number)) => format!("{}.{number}", sort.name),
            (None, None) => format!("{}.term", self.algebra[head].name),
        };
        let token = if arguments.is_empty() {
            self.identifier(stv, head)
        } else {
            stv.fresh(&name, Kind::Function, 0, Role::ClosedTerm)
        };
        if let Some(number) = number {
            self.numbers.insert(token, number);
        }
        self.closed_terms.push(ClosedTerm { token, head, arguments });
        self.closed_tokens.insert(key, token);
        token
    }

    pub fn constant(&mut self, stv: &mut Builder, constant: ConstructorId) -> Id {
        self.closed(stv, constant, Vec::new(), None)
    }

    /// Whether `node` is made by `constructor`. As in the lemma, a constant is recognised by
    /// equality with its token, and any other constructor by its first inverse.
    pub fn is(&mut self, stv: &mut Builder, node: Term, constructor: ConstructorId) -> Guard {
        if self.algebra[constructor].fields.is_empty() {
            equal(node, self.constant(stv, constructor))
        } else {
            defined(self.inverse(stv, constructor, 0).of(node))
        }
    }

    pub fn has_sort(&mut self, stv: &mut Builder, node: &Term, sort: SortId) -> Guard {
        let constructors = &self.algebra[sort].constructors;
        any(constructors.iter().map(|&constructor| self.is(stv, node.clone(), constructor)))
    }

    /// Sets `target` to the node of `head(arguments)`, which is made if it is new.
    pub fn build(
        &mut self,
        stv: &mut Builder,
        target: &Term,
        head: ConstructorId,
        arguments: &[Term],
        on_birth: OnBirth,
    ) {
        if arguments.is_empty() {
            let constant = self.constant(stv, head);
            return stv.assign(target, constant);
        }
        // A token can take the new node at once, unless the arguments still need its old one.
        let is_free_token =
            target.arguments.is_empty() && !arguments.iter().any(|a| a.mentions(target.head));
        let node = if is_free_token { target.head } else { stv.helper(Single::Built) };
        let entry = self.identifier(stv, head).of_all(arguments.iter().cloned());
        stv.assign(node, entry);
        stv.when(!defined(node), |stv| self.create(stv, node, head, arguments, on_birth));
        stv.assign(target, node);
    }

    fn create(
        &mut self,
        stv: &mut Builder,
        node: Id,
        head: ConstructorId,
        arguments: &[Term],
        on_birth: OnBirth,
    ) {
        stv.incept(node);
        if !arguments.is_empty() {
            let entry = self.identifier(stv, head).of_all(arguments.iter().cloned());
            stv.extend(entry, node);
        }
        for (position, argument) in arguments.iter().enumerate() {
            let inverse = self.inverse(stv, head, position);
            stv.extend(inverse.of(node), argument);
        }
        for &set in self.birthmarks.get(&head).into_iter().flatten() {
            stv.mark(set, node);
        }
        self.enlist(stv, node, on_birth);
    }

    /// Puts a new node at the head of the list.
    pub fn enlist(&self, stv: &mut Builder, node: Id, on_birth: OnBirth) {
        if let OnBirth::Mark(set) = on_birth {
            stv.mark(set, node);
        }
        stv.extend(self.older.of(node), self.newest);
        stv.assign(self.newest, node);
        if let OnBirth::Count(counter) = on_birth {
            stv.assign(counter, self.older.of(counter));
        }
    }

    /// Makes a node for each closed term that has been asked for so far.
    pub fn create_closed_terms(&mut self, stv: &mut Builder, on_birth: OnBirth) {
        for ClosedTerm { token, head, arguments } in self.closed_terms.clone() {
            let arguments: Vec<Term> = arguments.into_iter().map(Term::from).collect();
            stv.new_line();
            self.create(stv, token, head, &arguments, on_birth);
        }
    }

    /// Puts the arguments of `node`, which is made by one of the `constructors`, in `set`.
    pub fn mark_arguments(
        &self,
        stv: &mut Builder,
        set: Id,
        node: Id,
        constructors: &[ConstructorId],
    ) {
        let arity = |constructor: ConstructorId| self.algebra[constructor].fields.len();
        // Marking at another constructor's inverse does nothing, but it takes a step. With many
        // inverses, it pays to test for a wide constructor first.
        let are_many = constructors.iter().map(|&c| arity(c)).sum::<usize>() > 8;
        for &constructor in constructors {
            let inverses: Vec<Id> =
                (0..arity(constructor)).map(|at| self.inverse(stv, constructor, at)).collect();
            let mark = |stv: &mut Builder| inverses.iter().for_each(|i| stv.mark(set, i.of(node)));
            if are_many && inverses.len() > 2 {
                stv.when(defined(inverses[0].of(node)), mark);
            } else {
                mark(stv);
            }
        }
    }

    /// The constructors that the store has so far, in order.
    pub fn constructors(&self) -> Vec<ConstructorId> {
        let mut constructors: Vec<ConstructorId> = self.constructors.keys().copied().collect();
        constructors.sort();
        constructors
    }
}
