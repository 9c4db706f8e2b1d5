//! The store: one structure for all the terms of a run. A constructor is its own table of what has
//! been built, so equal terms are the same node. The store's constructors are the output's, and
//! every node is in a list from the newest to the oldest, so before its arguments.

use crate::builder::{Builder, SCRATCH, STORE, any, defined, equal, holds};
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId};
use prstv_stv::{Guard, Id, Kind, Port, Term};
use rustc_hash::FxHashMap;

pub struct Store<'a> {
    pub algebra: &'a Algebra,
    pub newest: Id,
    pub older: Id,
    constructors: FxHashMap<ConstructorId, Id>,
    /// The sets that each new node of a constructor joins.
    marks: FxHashMap<ConstructorId, Vec<Id>>,
    /// While it is set, a set that every new node joins.
    pub common_mark: Option<Id>,
    /// While it is set, a token that moves one node down the list for each new node.
    pub credit: Option<Id>,
    /// The closed terms that the code mentions, each after its arguments.
    closed: Vec<(Id, ConstructorId, Vec<Id>)>,
    closed_tokens: FxHashMap<(ConstructorId, Vec<Id>), Id>,
    numerals: FxHashMap<Id, usize>,
}

impl<'a> Store<'a> {
    pub fn new(stv: &mut Builder, algebra: &'a Algebra, output: &Port) -> Store<'a> {
        let (marks, closed, closed_tokens, numerals) = Default::default();
        Store {
            algebra,
            newest: stv.token("newest", STORE),
            older: stv.pointer("older", STORE),
            constructors: output.constructors.iter().copied().collect(),
            marks,
            common_mark: None,
            credit: None,
            closed,
            closed_tokens,
            numerals,
        }
    }

    fn identifier(&mut self, stv: &mut Builder, constructor: ConstructorId) -> Id {
        let declared = &self.algebra[constructor];
        let fresh = || stv.fresh(&declared.name, Kind::Function, declared.fields.len(), "terms");
        *self.constructors.entry(constructor).or_insert_with(fresh)
    }

    pub fn inverse(&self, stv: &mut Builder, constructor: ConstructorId, place: usize) -> Id {
        let name = format!("{}.inv{}", self.algebra[constructor].name, place + 1);
        stv.pointer(&name, "inverses of the store")
    }

    /// Has every node of `constructor` join `set`. This must come before any code that builds one.
    pub fn mark_all(&mut self, constructor: ConstructorId, set: Id) {
        let marks = self.marks.entry(constructor).or_default();
        if !marks.contains(&set) {
            marks.push(set);
        }
    }

    /// A token for a closed term, which [`Store::create_closed_terms`] builds once.
    pub fn closed(
        &mut self,
        stv: &mut Builder,
        head: ConstructorId,
        arguments: Vec<Id>,
        name: Option<&str>,
    ) -> Id {
        let key = (head, arguments);
        if let Some(&known) = self.closed_tokens.get(&key) {
            return known;
        }
        let sort = &self.algebra[self.algebra[head].sort];
        let numeral = matches!(sort.shape, Shape::Numeral { .. })
            .then(|| key.1.first().map_or(0, |before| self.numerals[before] + 1));
        let name = match (name, numeral) {
            (Some(name), _) => name.into(),
            (None, Some(value)) => format!("{}.{value}", sort.name),
            (None, None) => format!("{}.term", self.algebra[head].name),
        };
        let token = match key.1[..] {
            [] => self.identifier(stv, head),
            _ => stv.fresh(&name, Kind::Function, 0, "terms"),
        };
        self.numerals.extend(numeral.map(|value| (token, value)));
        self.closed.push((token, head, key.1.clone()));
        self.closed_tokens.insert(key, token);
        token
    }

    pub fn constant(&mut self, stv: &mut Builder, constant: ConstructorId) -> Id {
        self.closed(stv, constant, Vec::new(), None)
    }

    /// Whether `node` is made by `constructor`: as in the lemma, by equality with a token or by the
    /// first inverse.
    pub fn is(&mut self, stv: &mut Builder, node: Term, constructor: ConstructorId) -> Guard {
        match self.algebra[constructor].fields.len() {
            0 => equal(node, self.constant(stv, constructor)),
            _ => defined(self.inverse(stv, constructor, 0).of(node)),
        }
    }

    pub fn has_sort(&mut self, stv: &mut Builder, node: Id, sort: SortId) -> Guard {
        let constructors = &self.algebra[sort].constructors;
        any(constructors.iter().map(|&constructor| self.is(stv, node.into(), constructor)))
    }

    /// Sets `target` to the node of `head(arguments)`, which is made if it is new.
    pub fn build(
        &mut self,
        stv: &mut Builder,
        target: &Term,
        head: ConstructorId,
        arguments: &[Term],
    ) {
        if arguments.is_empty() {
            let constant = self.constant(stv, head);
            return stv.assign(target, constant);
        }
        let is_apart =
            target.arguments.is_empty() && !arguments.iter().any(|a| a.mentions(target.head));
        let node = if is_apart { target.head } else { stv.token("built", SCRATCH) };
        let entry = self.identifier(stv, head).of_all(arguments.iter().cloned());
        stv.assign(node, entry);
        stv.when(!defined(node), |stv| self.create(stv, node, head, arguments));
        stv.assign(target, node);
    }

    fn create(&mut self, stv: &mut Builder, node: Id, head: ConstructorId, arguments: &[Term]) {
        stv.incept(node);
        if !arguments.is_empty() {
            let entry = self.identifier(stv, head).of_all(arguments.iter().cloned());
            stv.extend(entry, node);
        }
        for (place, argument) in arguments.iter().enumerate() {
            let inverse = self.inverse(stv, head, place);
            stv.extend(inverse.of(node), argument);
        }
        self.marks.get(&head).into_iter().flatten().for_each(|&set| stv.mark(set, node));
        self.enlist(stv, node);
    }

    /// Puts a new node at the head of the list.
    pub fn enlist(&self, stv: &mut Builder, node: Id) {
        self.common_mark.iter().for_each(|&set| stv.mark(set, node));
        stv.extend(self.older.of(node), self.newest);
        stv.assign(self.newest, node);
        self.credit.iter().for_each(|&credit| stv.assign(credit, self.older.of(credit)));
    }

    /// Starts the store. This is written last, when all closed terms are known, and runs first.
    pub fn create_closed_terms(&mut self, stv: &mut Builder) {
        stv.phase(
            "start",
            "Start the store, which has one node for each term, with the constants.",
        );
        for (token, head, arguments) in self.closed.clone() {
            let arguments: Vec<Term> = arguments.into_iter().map(Term::from).collect();
            stv.new_line();
            self.create(stv, token, head, &arguments);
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
        let are_many = constructors.iter().map(|&c| arity(c)).sum::<usize>() > 8;
        for &constructor in constructors {
            let inverses: Vec<Id> = (0..arity(constructor))
                .map(|place| self.inverse(stv, constructor, place))
                .collect();
            let mark = |stv: &mut Builder| inverses.iter().for_each(|i| stv.mark(set, i.of(node)));
            match inverses[..] {
                [first, _, _, ..] if are_many => stv.when(defined(first.of(node)), mark),
                _ => mark(stv),
            }
        }
    }

    /// The constructors that the store has, in order.
    pub fn constructors(&self) -> Vec<ConstructorId> {
        let mut constructors: Vec<ConstructorId> = self.constructors.keys().copied().collect();
        constructors.sort();
        constructors
    }

    /// The clean-up: leaves exactly the term structure of the `output`.
    pub fn keep_only(&self, stv: &mut Builder, output: &Port) {
        let (needed, node) = (stv.set("Needed", STORE), stv.token("ν", SCRATCH));
        let constructors: Vec<ConstructorId> =
            output.constructors.iter().map(|&(c, _)| c).collect();
        stv.phase(
            "collect",
            "Collect: keep the subterms of the result, and delete every other node.",
        );
        stv.mark(needed, output.root);
        stv.repeat(defined(self.newest), &[self.older], |stv| {
            stv.assign(node, self.newest);
            stv.assign(self.newest, self.older.of(node));
            stv.contract(self.older.of(node));
            let keep = stv.block(|stv| self.mark_arguments(stv, needed, node, &constructors));
            let delete = stv.block(|stv| stv.delete(node));
            match keep.is_empty() {
                true => stv.branch(!holds(needed, node), delete, keep),
                false => stv.branch(holds(needed, node), keep, delete),
            }
        });
    }
}
