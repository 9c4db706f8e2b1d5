//! Random vocabularies, structures and programs.

use fastrand::Rng;
use itertools::Itertools;
use prstv_stv::{
    Action, Block, Declaration, Guard, HeaderLine, Id, Identifier, Kind, Node, Program, Revision,
    Statement, Structure, Term, Vocabulary,
};

/// With `is_wide`, one that is past the sizes at which the fast interpreter changes its method.
pub fn random_vocabulary(random: &mut Rng, is_wide: bool) -> Vocabulary {
    use Kind::{Function, Relation};
    let mut vocabulary = Vocabulary::default();
    let shapes = [
        (Function, 0, 1..5, 30),
        (Function, 1, 1..3, [40, 600][random.usize(..2)]),
        (Function, 2, 0..3, 0),
        (Function, 3, 0..2, 0),
        (Relation, 1, 1..4, 70),
        (Relation, 2, 0..2, 0),
    ];
    for (kind, arity, usual, more) in shapes {
        for _ in 0..random.usize(usual) + if is_wide { more } else { 0 } {
            let name = format!(
                "{}{}",
                random.choice(["f", "if ", "ν.", "0"]).unwrap(),
                vocabulary.ids().len()
            );
            vocabulary.add(Identifier { name, kind, arity, group: "" });
        }
    }
    vocabulary
}

/// Any structure at all: with cycles, tokens that coincide or are undefined, and nodes out of reach.
pub fn random_structure(random: &mut Rng, vocabulary: &Vocabulary) -> Structure {
    let mut structure = Structure::empty(vocabulary);
    let nodes = random.u32(1..8);
    (0..nodes).for_each(|_| _ = structure.add_node());
    for id in vocabulary.ids() {
        let (arity, width) = (vocabulary[id].arity, vocabulary[id].width());
        let rows = (0..random.u32(..=1 + nodes * arity as u32).max(random.u32(..2))).collect_vec();
        let rows = rows.iter().map(|_| (0..width).map(|_| random.u32(..nodes)).collect_vec());
        structure.entries[id.index()] =
            rows.unique_by(|row| row[..arity].to_vec()).flatten().collect();
    }
    structure
}

/// A structure in which each node is the value of one entry.
pub fn free_structure(random: &mut Rng, vocabulary: &Vocabulary) -> Structure {
    let mut structure = Structure::empty(vocabulary);
    let functions =
        vocabulary.ids().filter(|&id| vocabulary[id].kind == Kind::Function).collect_vec();
    for attempt in 0..random.usize(1..12) {
        let id =
            if attempt == 0 { functions[0] } else { functions[random.usize(..functions.len())] };
        let nodes = structure.node_count() as Node;
        let arguments = (0..vocabulary[id].arity).map(|_| random.u32(..nodes)).collect_vec();
        if !structure.rows(vocabulary, id).any(|row| row.starts_with(&arguments)) {
            let node = structure.add_node();
            structure.entries[id.index()].extend(arguments.into_iter().chain([node]));
        }
    }
    structure
}

/// With `is_stv`, every loop has a variant, and none is extended within its loop.
pub fn random_program(random: &mut Rng, vocabulary: &Vocabulary, is_stv: bool) -> Program {
    // A few identifiers of each shape are used, so that statements meet.
    let mut ids = vocabulary.ids().collect_vec();
    random.shuffle(&mut ids);
    let by_shape =
        ids.into_iter().into_group_map_by(|&id| (vocabulary[id].kind, vocabulary[id].arity));
    let used = by_shape.into_values().flat_map(|ids| ids.into_iter().take(4)).sorted().collect();
    let mut writer = Writer { random, vocabulary, used, consumed: Vec::new(), is_stv };
    let mut body = writer.block(3, 8);
    // The interpreter ranks identifiers by their use, so this leaves the others at the far end.
    let unused =
        vocabulary.ids().filter(|id| !writer.used.contains(id) && vocabulary[*id].arity < 2);
    let idle = unused.map(|id| {
        match (vocabulary[id].kind, id.of_all(vec![Id(0).into(); vocabulary[id].arity])) {
            (Kind::Function, target) => Action::Revise(Revision::Contract(target)).into(),
            (Kind::Relation, target) => Action::Revise(Revision::ContractRelation(target)).into(),
        }
    });
    let never = Guard::And(vec![Guard::Defined(Id(0).into()), !Guard::Defined(Id(0).into())]);
    let pointer = vocabulary.ids().find(|&id| vocabulary[id].arity == 1).unwrap();
    let around = |body, _| {
        vec![Action::Do { guard: never.clone(), variant: Some(vec![pointer]), body }.into()]
    };
    body.extend((0..4).fold(idle.collect(), around));
    let line =
        |id| HeaderLine { declaration: Some(Declaration::Identifiers(vec![id])), comment: None };
    Program {
        vocabulary: vocabulary.clone(),
        header: vocabulary.ids().map(line).collect(),
        body,
        ..Program::default()
    }
}

struct Writer<'a> {
    random: &'a mut Rng,
    vocabulary: &'a Vocabulary,
    used: Vec<Id>,
    /// The variants of the loops around this place.
    consumed: Vec<Id>,
    is_stv: bool,
}

impl Writer<'_> {
    fn pick(&mut self, fits: impl Fn(&Identifier) -> bool) -> Id {
        let fitting =
            self.used.iter().copied().filter(|&id| fits(&self.vocabulary[id])).collect_vec();
        self.random.choice(fitting).unwrap()
    }

    fn applied(&mut self, head: Id, depth: usize) -> Term {
        head.of_all((0..self.vocabulary[head].arity).map(|_| self.term(depth)).collect_vec())
    }

    fn term(&mut self, depth: usize) -> Term {
        let most = if depth == 0 { 0 } else { [0, 0, 1, 1, 3][self.random.usize(..5)] };
        let head =
            self.pick(|identifier| identifier.kind == Kind::Function && identifier.arity <= most);
        self.applied(head, depth.saturating_sub(1))
    }

    fn tuple(&mut self) -> Term {
        let head = self.pick(|identifier| identifier.kind == Kind::Relation);
        self.applied(head, 1)
    }

    fn guard(&mut self, depth: usize) -> Guard {
        match self.random.usize(..if depth == 0 { 4 } else { 7 }) {
            0 | 1 => Guard::Defined(self.term(1)),
            2 => Guard::Equal(self.term(1), self.term(1)),
            3 => Guard::Holds(self.tuple()),
            4 => Guard::Not(self.guard(depth - 1).into()),
            5 => Guard::And(vec![self.guard(depth - 1), self.guard(depth - 1)]),
            _ => Guard::Or(vec![self.guard(depth - 1), self.guard(depth - 1)]),
        }
    }

    fn revision(&mut self) -> Revision {
        let revision = match self.random.usize(..16) {
            0..=4 => Revision::Assign(self.term(2), self.term(2)),
            5..=7 => Revision::Extend(self.term(2), self.term(2)),
            8 => Revision::Contract(self.term(2)),
            9 | 10 => Revision::ExtendRelation(self.tuple()),
            11 => Revision::ContractRelation(self.tuple()),
            12 => Revision::Delete(self.term(1)),
            _ => Revision::Incept(self.term(1)),
        };
        match revision.extends() {
            Some(id) if self.is_stv && self.consumed.contains(&id) => self.contraction(id),
            _ => revision,
        }
    }

    fn contraction(&mut self, id: Id) -> Revision {
        let target = self.applied(id, 0);
        if self.vocabulary[id].kind == Kind::Function {
            Revision::Contract(target)
        } else {
            Revision::ContractRelation(target)
        }
    }

    /// Tests of one node's marks, as a machine's dispatch has them.
    fn dispatch(&mut self, token: &Term, depth: usize) -> Block {
        if depth == 0 || self.random.usize(..5) == 0 {
            return self.block(0, 2);
        }
        let guard = Guard::Holds(self.pick(|i| (i.kind, i.arity) == (Kind::Relation, 1)).of(token));
        vec![
            Action::If {
                guard,
                then: self.dispatch(token, depth - 1),
                otherwise: self.dispatch(token, depth - 1),
            }
            .into(),
        ]
    }

    fn cycle(&mut self, depth: usize) -> Action {
        let mut variant =
            (0..self.random.usize(1..=2)).map(|_| self.pick(|i| i.arity > 0)).collect_vec();
        variant.dedup();
        let (guard, outer) = (self.guard(1), self.consumed.len());
        self.consumed.extend(&variant);
        let mut body = self.block(depth - 1, 5);
        body.insert(
            self.random.usize(..=body.len()),
            Action::Revise(self.contraction(variant[0])).into(),
        );
        self.consumed.truncate(outer);
        Action::Do { guard, variant: (self.is_stv || self.random.bool()).then_some(variant), body }
    }

    fn block(&mut self, depth: usize, most: usize) -> Block {
        let mut block = Block::new();
        for _ in 0..self.random.usize(..=most) {
            let action = match self.random.usize(..if depth == 0 { 6 } else { 11 }) {
                0..=5 => Action::Revise(self.revision()),
                6 | 7 => Action::If {
                    guard: self.guard(2),
                    then: self.block(depth - 1, 3),
                    otherwise: self.block(depth - 1, 2),
                },
                8 | 9 => self.cycle(depth),
                _ => {
                    let token = self.term(0);
                    block.extend(self.dispatch(&token, 3));
                    continue;
                }
            };
            block.push(Statement { action, span: None, joined: self.random.bool() });
        }
        block
    }
}
