//! Random vocabularies, structures and programs.

use crate::choices::Choices;
use crate::support::listing;
use itertools::Itertools;
use prstv_stv::Kind::{Function, Relation};
use prstv_stv::{
    Action, Block, Declaration, Guard, HeaderLine, Id, Identifier, Kind, Limits, Node, Notation,
    Program, Revision, Statement, Structure, Term, Vocabulary, write_structure,
};
use std::fmt::{self, Display};

/// The kind and the arity of an identifier.
type Shape = (Kind, usize);

/// A program uses at most this many identifiers of a shape, so that its statements affect each
/// other.
const USED_OF_A_SHAPE: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Width {
    Narrow,
    /// More pointers or unary relations than the fast interpreter keeps in its arrays and bits.
    Wide,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    St,
    /// Every loop has a variant, and none is extended within its loop.
    Stv,
}

/// A program, and what it is run on.
pub struct RandomRun {
    pub program: Program,
    pub input: Structure,
    pub limits: Limits,
}

impl Display for RandomRun {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let RandomRun { program, input, limits: Limits { steps, nodes } } = self;
        write!(out, "--- case.stv\n{}", listing(program, Notation::Paper))?;
        write!(out, "--- case.json\n{}", write_structure(input, &program.vocabulary, &[]))?;
        let limits = format!("--max-steps {steps} --max-nodes {nodes}");
        writeln!(out, "$ run case.stv --structure case.json --stats {limits}")
    }
}

pub fn random_run(
    mut choices: Choices,
    width: Width,
    language: Language,
    limits: Limits,
) -> RandomRun {
    let vocabulary = random_vocabulary(choices.part(), width);
    let program = random_program(choices.part(), &vocabulary, language);
    RandomRun { program, input: random_structure(choices.part(), &vocabulary), limits }
}

pub fn random_vocabulary(mut choices: Choices, width: Width) -> Vocabulary {
    let mut vocabulary = Vocabulary::default();
    // Each shape, how many identifiers it has in a narrow vocabulary, and how many more in a wide
    // one.
    let shapes = [
        (Function, 0, 1..=4, 30),
        (Function, 1, 1..=2, choices.one_of([40, 600])),
        (Function, 2, 0..=2, 0),
        (Function, 3, 0..=1, 0),
        (Relation, 1, 1..=3, 70),
        (Relation, 2, 0..=1, 0),
    ];
    for (kind, arity, usual, more) in shapes {
        let mut choices = choices.part();
        for _ in 0..choices.within(usual) + if width == Width::Wide { more } else { 0 } {
            // Some names need backquotes, and some start with a digit or are not ASCII.
            let name =
                format!("{}{}", choices.one_of(["f", "if ", "ν.", "0"]), vocabulary.ids().len());
            vocabulary.add(Identifier { name, kind, arity });
        }
    }
    vocabulary
}

fn by_shape(vocabulary: &Vocabulary) -> Vec<(Shape, Vec<Id>)> {
    let runs = vocabulary.ids().chunk_by(|&id| (vocabulary[id].kind, vocabulary[id].arity));
    runs.into_iter().map(|(shape, ids)| (shape, ids.collect())).collect()
}

/// Any structure at all: with cycles, tokens that coincide or are undefined, and nodes out of
/// reach.
pub fn random_structure(mut choices: Choices, vocabulary: &Vocabulary) -> Structure {
    let mut structure = Structure::empty(vocabulary);
    let nodes = choices.within(1..=7);
    for _ in 0..nodes {
        structure.add_node();
    }
    for (shape @ (_, arity), ids) in by_shape(vocabulary) {
        let mut choices = choices.part_for(shape);
        for id in ids {
            let row = |mut part: Choices| {
                (0..vocabulary[id].width()).map(|_| part.below(nodes) as Node).collect_vec()
            };
            let rows = choices.parts(0..=(1 + nodes * arity).max(3)).into_iter().map(row);
            structure.entries[id.index()] =
                rows.unique_by(|row| row[..arity].to_vec()).flatten().collect();
        }
    }
    structure
}

/// A structure in which each node is the value of one entry.
pub fn free_structure(mut choices: Choices, vocabulary: &Vocabulary) -> Structure {
    let mut structure = Structure::empty(vocabulary);
    structure.entries[0] = vec![structure.add_node()];
    let functions = vocabulary.ids().filter(|&id| vocabulary[id].kind == Function).collect_vec();
    for mut part in choices.parts(0..=10) {
        let (id, nodes) = (*part.pick(&functions).unwrap(), structure.node_count());
        let arguments = (0..vocabulary[id].arity).map(|_| part.below(nodes) as Node).collect_vec();
        if !structure.rows(vocabulary, id).any(|row| row.starts_with(&arguments)) {
            let node = structure.add_node();
            structure.entries[id.index()].extend(arguments.into_iter().chain([node]));
        }
    }
    structure
}

pub fn random_program(
    mut choices: Choices,
    vocabulary: &Vocabulary,
    language: Language,
) -> Program {
    let (mut used, mut unused) = (by_shape(vocabulary), Vec::new());
    for (shape, ids) in &mut used {
        if ids.len() > USED_OF_A_SHAPE {
            let (mut choices, mut rest) = (choices.part_for(shape), std::mem::take(ids));
            ids.extend((0..USED_OF_A_SHAPE).map(|_| rest.remove(choices.below(rest.len()))));
            unused.extend(rest);
        }
    }
    let mut writer = Writer { vocabulary, used, consumed: Vec::new(), language };
    let mut body = writer.block(choices.part(), 3, 8);
    if !unused.is_empty() {
        body.extend(idle_loops(vocabulary, &unused));
    }
    let line =
        |id| HeaderLine { declaration: Some(Declaration::Identifiers(vec![id])), comment: None };
    let header = vocabulary.ids().map(line).collect();
    Program { vocabulary: vocabulary.clone(), header, body, ..Program::default() }
}

/// Nested loops that never run, and that mention the `unused` identifiers. The fast interpreter
/// gives its arrays and bits to what is mentioned in deep loops, so the others get its tables.
fn idle_loops(vocabulary: &Vocabulary, unused: &[Id]) -> Block {
    let token = Term::from(Id(0));
    let mention = |&id: &Id| {
        let target = id.of_all(vec![token.clone(); vocabulary[id].arity]);
        Action::Revise(contraction(vocabulary, target)).into()
    };
    let never = Guard::And(vec![Guard::Defined(token.clone()), !Guard::Defined(token.clone())]);
    let pointer = vocabulary.ids().find(|&id| vocabulary[id].arity == 1).unwrap();
    let mut body = unused.iter().map(mention).collect();
    for _ in 0..4 {
        body = vec![Action::Do { guard: never.clone(), variant: Some(vec![pointer]), body }.into()];
    }
    body
}

fn contraction(vocabulary: &Vocabulary, target: Term) -> Revision {
    match vocabulary[target.head].kind {
        Function => Revision::Contract(target),
        Relation => Revision::ContractRelation(target),
    }
}

struct Writer<'a> {
    vocabulary: &'a Vocabulary,
    used: Vec<(Shape, Vec<Id>)>,
    /// The variants of the loops around this place.
    consumed: Vec<Id>,
    language: Language,
}

impl Writer<'_> {
    /// An identifier of one of the `shapes`. The first shape is one that every vocabulary has, and
    /// stands in for any that this vocabulary lacks.
    fn identifier(&self, choices: &mut Choices, shapes: &[Shape]) -> Id {
        let of_shape = |wanted: &Shape| self.used.iter().find(|(shape, _)| shape == wanted);
        let (_, ids) = choices.pick(shapes).and_then(of_shape).or(of_shape(&shapes[0])).unwrap();
        *choices.pick(ids).unwrap()
    }

    fn applied(&self, mut choices: Choices, head: Id, depth: usize) -> Term {
        head.of_all((0..self.vocabulary[head].arity).map(|_| self.term(choices.part(), depth)))
    }

    fn term(&self, mut choices: Choices, depth: usize) -> Term {
        let shapes = [0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2, 3].map(|arity| (Function, arity));
        let head = self.identifier(&mut choices, if depth == 0 { &shapes[..1] } else { &shapes });
        self.applied(choices.part(), head, depth.saturating_sub(1))
    }

    fn tuple(&self, mut choices: Choices) -> Term {
        let head = self.identifier(&mut choices, &[(Relation, 1), (Relation, 1), (Relation, 2)]);
        self.applied(choices.part(), head, 1)
    }

    fn guard(&self, mut choices: Choices, depth: usize) -> Guard {
        let (left, right) = (choices.part(), choices.part());
        match choices.below(if depth == 0 { 4 } else { 7 }) {
            0 | 1 => Guard::Defined(self.term(left, 1)),
            2 => Guard::Equal(self.term(left, 1), self.term(right, 1)),
            3 => Guard::Holds(self.tuple(left)),
            _ if !choices.keeps() => self.guard(left, depth - 1),
            4 => Guard::Not(self.guard(left, depth - 1).into()),
            5 => Guard::And(vec![self.guard(left, depth - 1), self.guard(right, depth - 1)]),
            _ => Guard::Or(vec![self.guard(left, depth - 1), self.guard(right, depth - 1)]),
        }
    }

    fn revision(&self, mut choices: Choices) -> Revision {
        let (target, value) = (choices.part(), choices.part());
        let revision = match choices.below(16) {
            0 => Revision::Contract(self.term(target, 2)),
            1..=3 => Revision::Incept(self.term(target, 1)),
            4 => Revision::Delete(self.term(target, 1)),
            5 => Revision::ContractRelation(self.tuple(target)),
            6 | 7 => Revision::ExtendRelation(self.tuple(target)),
            8..=10 => Revision::Extend(self.term(target, 2), self.term(value, 2)),
            _ => Revision::Assign(self.term(target, 2), self.term(value, 2)),
        };
        match revision.extends() {
            Some(id) if self.language == Language::Stv && self.consumed.contains(&id) => {
                contraction(self.vocabulary, self.applied(choices.part(), id, 0))
            }
            _ => revision,
        }
    }

    /// A tree of tests on the marks of one node, such as a machine has to find its state's code.
    fn dispatch(&mut self, mut choices: Choices, token: &Term, depth: usize) -> Block {
        if depth == 0 || choices.below(5) == 0 {
            return self.block(choices.part(), 0, 2);
        }
        let guard = Guard::Holds(self.identifier(&mut choices, &[(Relation, 1)]).of(token));
        let [then, otherwise] = [(); 2].map(|()| self.dispatch(choices.part(), token, depth - 1));
        branch(choices.part(), guard, then, otherwise)
    }

    fn repetition(&mut self, mut choices: Choices, depth: usize) -> Block {
        let (pointer, mark) = ((Function, 1), (Relation, 1));
        let shapes = [pointer, mark, mark, (Function, 2), (Function, 3), (Relation, 2)];
        let components = choices.parts(1..=2).into_iter();
        let variant = components.map(|mut part| self.identifier(&mut part, &shapes));
        let variant = variant.dedup().collect_vec();
        let (guard, outer) = (self.guard(choices.part(), 1), self.consumed.len());
        self.consumed.extend(&variant);
        let mut body = self.block(choices.part(), depth - 1, 5);
        self.consumed.truncate(outer);
        if !choices.keeps() {
            return body;
        }
        let (target, at) =
            (self.applied(choices.part(), variant[0], 0), choices.within(0..=body.len()));
        if choices.keeps() {
            body.insert(at, Action::Revise(contraction(self.vocabulary, target)).into());
        }
        let is_free = self.language == Language::St && choices.one_in(2);
        vec![Action::Do { guard, variant: if is_free { None } else { Some(variant) }, body }.into()]
    }

    fn block(&mut self, mut choices: Choices, depth: usize, most: usize) -> Block {
        let mut block = Block::new();
        for mut part in choices.parts(0..=most) {
            let joined = part.one_in(2);
            let statements = self.statement(part, depth).into_iter();
            block.extend(statements.map(|statement| Statement { joined, ..statement }));
        }
        block
    }

    /// One statement. Shrinking may leave the statements inside it in its place.
    fn statement(&mut self, mut choices: Choices, depth: usize) -> Block {
        match choices.below(if depth == 0 { 6 } else { 11 }) {
            0..=5 => vec![Action::Revise(self.revision(choices.part())).into()],
            6 | 7 => {
                let guard = self.guard(choices.part(), 2);
                let [then, otherwise] =
                    [3, 2].map(|most| self.block(choices.part(), depth - 1, most));
                branch(choices.part(), guard, then, otherwise)
            }
            8 | 9 => self.repetition(choices.part(), depth),
            _ => {
                let token = self.term(choices.part(), 0);
                self.dispatch(choices.part(), &token, 3)
            }
        }
    }
}

/// An `if`, which shrinks to its two blocks in a row.
fn branch(mut choices: Choices, guard: Guard, then: Block, otherwise: Block) -> Block {
    if choices.keeps() {
        vec![Action::If { guard, then, otherwise }.into()]
    } else {
        [then, otherwise].concat()
    }
}
