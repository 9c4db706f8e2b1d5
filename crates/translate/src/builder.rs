//! Writes STV, so that a construction reads like its proof.

use prstv_algebra::{Algebra, SortId};
use prstv_stv::{
    Action, Block, Comment, Guard, Id, Identifier, Kind, Port, Program, Revision, Statement, Term,
    Topic,
};
use prstv_syntax::FreshNames;
use rustc_hash::FxHashMap;

const COMMENT_WIDTH: usize = 90;

/// What a helper is for. The header lists helpers by group, and a lesson hides them by group.
pub type Group = &'static str;
pub const SCRATCH: Group = "scratch";
pub const ENUMERATOR: Group = "enumerators";
pub const INVERSES: Group = "inverses";
pub const STORE: Group = "store";

pub fn defined(term: impl Into<Term>) -> Guard {
    Guard::Defined(term.into())
}

pub fn equal(left: impl Into<Term>, right: impl Into<Term>) -> Guard {
    Guard::Equal(left.into(), right.into())
}

pub fn holds(relation: Id, argument: impl Into<Term>) -> Guard {
    Guard::Holds(relation.of(argument))
}

/// The conjunction of one or more guards.
pub fn all(parts: impl IntoIterator<Item = Guard>) -> Guard {
    joined(parts, Guard::And)
}

/// The disjunction of one or more guards.
pub fn any(parts: impl IntoIterator<Item = Guard>) -> Guard {
    joined(parts, Guard::Or)
}

fn joined(parts: impl IntoIterator<Item = Guard>, connective: fn(Vec<Guard>) -> Guard) -> Guard {
    let mut parts: Vec<Guard> = parts.into_iter().collect();
    if parts.len() == 1 { parts.remove(0) } else { connective(parts) }
}

/// The lines of a comment, each as it follows its `%`.
pub fn comment_lines(text: &str) -> Vec<String> {
    let mut lines = vec![String::new()];
    let mut width = 0;
    for word in text.split(' ') {
        if width > 0 && width + word.chars().count() > COMMENT_WIDTH {
            lines.push(String::new());
            width = 0;
        }
        width += word.chars().count() + 1;
        let last = lines.len() - 1;
        lines[last].push(' ');
        lines[last].extend(word.chars().map(|c| if c.is_control() { ' ' } else { c }));
    }
    lines.into_iter().map(|line| line.trim_end().into()).collect()
}

#[derive(Default)]
pub struct Builder {
    /// Its body is the block that is being written.
    pub program: Program,
    names: FreshNames,
    helpers: FxHashMap<(String, Kind, usize, Group), Id>,
    starts_line: bool,
}

impl Builder {
    pub fn over(algebra: &Algebra) -> Builder {
        Builder::extending(Program { algebra: algebra.clone(), ..Program::default() })
    }

    /// Keeps the declarations of `program`, and gives new identifiers other names.
    pub fn extending(program: Program) -> Builder {
        let mut names = FreshNames::default();
        program.vocabulary.names().for_each(|name| _ = names.take(name));
        Builder { program, names, ..Builder::default() }
    }

    pub fn name(&self, id: Id) -> &str {
        &self.program.vocabulary[id].name
    }

    /// A new identifier, with the name wanted or one near it.
    pub fn fresh(&mut self, wanted: &str, kind: Kind, arity: usize, group: Group) -> Id {
        let name = self.names.take(wanted);
        self.program.vocabulary.add(Identifier { name, kind, arity, group })
    }

    /// The same identifier each time that it is asked for.
    fn helper(&mut self, name: &str, kind: Kind, arity: usize, group: Group) -> Id {
        let key = (name.to_owned(), kind, arity, group);
        if let Some(&known) = self.helpers.get(&key) {
            return known;
        }
        let id = self.fresh(name, kind, arity, group);
        self.helpers.insert(key, id);
        id
    }

    pub fn token(&mut self, name: &str, group: Group) -> Id {
        self.helper(name, Kind::Function, 0, group)
    }

    pub fn pointer(&mut self, name: &str, group: Group) -> Id {
        self.helper(name, Kind::Function, 1, group)
    }

    /// A unary relation.
    pub fn set(&mut self, name: &str, group: Group) -> Id {
        self.helper(name, Kind::Relation, 1, group)
    }

    /// `f.inv1`, `f.inv2`, …: the paper's f⁻¹, f⁻², ….
    pub fn inverses(&mut self, name: &str, arity: usize) -> Vec<Id> {
        (1..=arity).map(|at| self.pointer(&format!("{name}.inv{at}"), INVERSES)).collect()
    }

    /// The vocabulary of an input or an output, under a root name that leaves all of it free.
    pub fn port(&mut self, wanted: &str, sort: SortId) -> Port {
        let algebra = &self.program.algebra;
        let shapes: Vec<_> = (algebra.constructors_within(sort).into_iter())
            .map(|c| (c, algebra[c].name.clone(), algebra[c].fields.len()))
            .collect();
        let name = loop {
            let root = self.names.take(wanted);
            if shapes.iter().all(|(_, name, _)| !self.names.is_taken(&format!("{root}.{name}"))) {
                break root;
            }
        };
        let root = Identifier { name: name.clone(), kind: Kind::Function, arity: 0, group: "" };
        let root = self.program.vocabulary.add(root);
        let constructors = shapes.into_iter().map(|(constructor, own, arity)| {
            (constructor, self.fresh(&format!("{name}.{own}"), Kind::Function, arity, ""))
        });
        Port { root, sort, constructors: constructors.collect() }
    }

    fn push(&mut self, action: Action) {
        let joined = matches!(action, Action::Revise(_)) && !std::mem::take(&mut self.starts_line);
        self.program.body.push(Statement { action, span: None, joined });
    }

    pub fn append(&mut self, block: Block) {
        self.program.body.extend(block);
    }

    /// Revisions share a line until this is called.
    pub fn new_line(&mut self) {
        self.starts_line = true;
    }

    pub fn comment(&mut self, mut topic: Topic, text: &str) {
        for text in comment_lines(text) {
            let topic = std::mem::replace(&mut topic, Topic::Remark);
            self.push(Action::Comment(Comment { text, topic }));
        }
    }

    pub fn remark(&mut self, text: &str) {
        self.comment(Topic::Remark, text);
    }

    /// Heads a step of the proof.
    pub fn phase(&mut self, name: &'static str, text: &str) {
        self.push(Action::BlankLine);
        self.comment(Topic::Phase(name), text);
    }

    pub fn revise(&mut self, revision: Revision) {
        self.push(Action::Revise(revision));
    }

    pub fn assign(&mut self, target: impl Into<Term>, value: impl Into<Term>) {
        let (target, value) = (target.into(), value.into());
        if target != value {
            self.revise(Revision::Assign(target, value));
        }
    }

    pub fn extend(&mut self, target: impl Into<Term>, value: impl Into<Term>) {
        self.revise(Revision::Extend(target.into(), value.into()));
    }

    pub fn contract(&mut self, target: impl Into<Term>) {
        self.revise(Revision::Contract(target.into()));
    }

    pub fn mark(&mut self, set: Id, node: impl Into<Term>) {
        self.revise(Revision::ExtendRelation(set.of(node)));
    }

    pub fn unmark(&mut self, set: Id, node: impl Into<Term>) {
        self.revise(Revision::ContractRelation(set.of(node)));
    }

    pub fn incept(&mut self, token: Id) {
        self.revise(Revision::Incept(token.into()));
    }

    pub fn delete(&mut self, token: Id) {
        self.revise(Revision::Delete(token.into()));
    }

    /// Sets the block aside, to write another. [`Builder::resume`] gives that other one.
    pub fn suspend(&mut self) -> Block {
        self.new_line();
        std::mem::take(&mut self.program.body)
    }

    pub fn resume(&mut self, suspended: Block) -> Block {
        std::mem::replace(&mut self.program.body, suspended)
    }

    /// What `write` writes, as a block apart.
    pub fn block(&mut self, write: impl FnOnce(&mut Builder)) -> Block {
        let suspended = self.suspend();
        write(self);
        self.resume(suspended)
    }

    pub fn branch(&mut self, guard: Guard, then: Block, otherwise: Block) {
        self.push(Action::If { guard, then, otherwise });
    }

    pub fn when(&mut self, guard: Guard, then: impl FnOnce(&mut Builder)) {
        let then = self.block(then);
        self.branch(guard, then, Block::new());
    }

    /// The first case whose guard holds, or else `otherwise`.
    pub fn cases(&mut self, cases: Vec<(Guard, Block)>, otherwise: Block) {
        let chain = cases.into_iter().rfold(otherwise, |otherwise, (guard, then)| {
            vec![Action::If { guard, then, otherwise }.into()]
        });
        self.append(chain);
    }

    /// Cases of which one is sure to hold, so that the last needs no test.
    pub fn exhaustive_cases(&mut self, mut cases: Vec<(Guard, Block)>) {
        let last = cases.pop().map(|(_, block)| block).unwrap_or_default();
        self.cases(cases, last);
    }

    pub fn loop_around(&mut self, guard: Guard, variant: &[Id], body: Block) {
        self.push(Action::Do { guard, variant: Some(variant.to_vec()), body });
    }

    pub fn repeat(&mut self, guard: Guard, variant: &[Id], body: impl FnOnce(&mut Builder)) {
        let body = self.block(body);
        self.loop_around(guard, variant, body);
    }

    /// A loop of ST.
    pub fn repeat_freely(&mut self, guard: Guard, body: impl FnOnce(&mut Builder)) {
        let body = self.block(body);
        self.push(Action::Do { guard, variant: None, body });
    }

    /// Runs `body` with `cursor` on each node of a list from where it stands, and uses `link` up.
    pub fn consume_list(&mut self, cursor: Id, link: Id, body: Block) {
        let passed = self.token("passed", SCRATCH);
        self.repeat(defined(cursor), &[link], |stv| {
            stv.append(body);
            stv.new_line();
            stv.advance(cursor, link, passed);
        });
    }

    /// Deletes the nodes of a list, from `cursor` on.
    pub fn delete_list(&mut self, cursor: Id, link: Id) {
        let passed = self.token("passed", SCRATCH);
        self.repeat(defined(cursor), &[link], |stv| {
            stv.advance(cursor, link, passed);
            stv.delete(passed);
        });
    }

    /// Moves `cursor` along a link, and consumes that.
    fn advance(&mut self, cursor: Id, link: Id, passed: Id) {
        self.assign(passed, cursor);
        self.assign(cursor, link.of(cursor));
        self.contract(link.of(passed));
    }
}
