//! Writes STV statement by statement, so that a construction reads like its proof. It fills in the
//! source map as it goes.

use crate::helper::Helper;
use crate::interface::InputForm;
use crate::outline::Single;
use crate::source_map::{Generated, Phase, PhaseKind, Provenance, Role, Source, SourceMap};
use crate::task::{Task, TaskId, TaskKind};
use itertools::Itertools;
use prstv_algebra::{Algebra, SortId};
use prstv_stv::{
    Action, Block, Guard, Id, Identifier, Inverses, Kind, Port, Program, ProvenanceId, Revision,
    Statement, Term, quote,
};
use prstv_syntax::FreshNames;
use rustc_hash::FxHashMap;

const COMMENT_WIDTH: usize = 90;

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
    map: SourceMap,
    names: FreshNames,
    helpers: FxHashMap<Helper, Id>,
    privates: FxHashMap<(String, Kind, usize, Role), Id>,
    /// What the next statement belongs to. A change lasts to the end of the block.
    provenance: Provenance,
    provenance_ids: FxHashMap<Provenance, ProvenanceId>,
    starts_line: bool,
}

/// A block that is set aside while one inside it is written.
pub struct Suspended(Block, Provenance);

impl Builder {
    pub fn over(algebra: &Algebra) -> Builder {
        Builder::extending(Program { algebra: algebra.clone(), ..Program::default() })
    }

    /// Keeps the declarations of `program`, and gives new identifiers other names.
    pub fn extending(program: Program) -> Builder {
        let mut names = FreshNames::default();
        for name in program.vocabulary.names() {
            names.take(name);
        }
        Builder { map: SourceMap::of_written(&program), program, names, ..Builder::default() }
    }

    pub fn finish(self) -> Generated {
        Generated { program: self.program, map: self.map }
    }

    pub fn name(&self, id: Id) -> &str {
        &self.program.vocabulary[id].name
    }

    /// A term as the listing will show it, for a comment.
    pub fn spell(&self, term: &Term) -> String {
        let head = quote(self.name(term.head));
        if term.arguments.is_empty() {
            return head;
        }
        format!("{head}({})", term.arguments.iter().map(|inner| self.spell(inner)).join(", "))
    }

    /// A new identifier, with the name wanted or one near it.
    pub fn fresh(&mut self, wanted: &str, kind: Kind, arity: usize, role: Role) -> Id {
        let name = self.names.take(wanted);
        self.declare(Identifier { name, kind, arity }, role)
    }

    fn declare(&mut self, identifier: Identifier, role: Role) -> Id {
        self.map.roles.push(role);
        self.program.vocabulary.add(identifier)
    }

    /// The same identifier each time that it is asked for.
    pub fn helper(&mut self, helper: impl Into<Helper>) -> Id {
        let helper = helper.into();
        if let Some(&known) = self.helpers.get(&helper) {
            return known;
        }
        let (Identifier { name, kind, arity }, role) = helper.declaration(&self.program);
        let id = self.fresh(&name, kind, arity, role);
        self.helpers.insert(helper, id);
        id
    }

    /// Those that have been asked for.
    pub fn helpers(&self) -> &FxHashMap<Helper, Id> {
        &self.helpers
    }

    /// An identifier that only one construction uses. It is declared once, however often that
    /// construction is written.
    fn private(&mut self, name: &str, kind: Kind, arity: usize, role: Role) -> Id {
        let key = (name.to_owned(), kind, arity, role);
        if let Some(&known) = self.privates.get(&key) {
            return known;
        }
        let id = self.fresh(name, kind, arity, role);
        self.privates.insert(key, id);
        id
    }

    pub fn role(&self, id: Id) -> Role {
        self.map.role(id)
    }

    pub fn token(&mut self, name: &str, role: Role) -> Id {
        self.private(name, Kind::Function, 0, role)
    }

    pub fn pointer(&mut self, name: &str, role: Role) -> Id {
        self.private(name, Kind::Function, 1, role)
    }

    /// A unary relation.
    pub fn set(&mut self, name: &str, role: Role) -> Id {
        self.private(name, Kind::Relation, 1, role)
    }

    pub fn inverses(&mut self, function: Id) -> Vec<Id> {
        let arity = self.program.vocabulary[function].arity;
        (0..arity).map(|at| self.helper(Helper::Inverse(function, at))).collect()
    }

    /// The vocabulary of an input or an output. Its names all follow from its root's, so the root
    /// takes a name that leaves the others free.
    pub fn port(&mut self, wanted: &str, sort: SortId, form: InputForm) -> Port {
        let algebra = &self.program.algebra;
        let mut suffixes = Vec::new();
        for head in algebra.constructors_within(sort) {
            let (name, arity) = (&algebra[head].name, algebra[head].fields.len());
            suffixes.push((format!(".{name}"), head, arity, Role::PortConstructor(head)));
            if form == InputForm::WithInverses {
                let inverse = |at| (format!(".{name}.inv{at}"), head, 1, Role::PortInverse);
                suffixes.extend((1..=arity).map(inverse));
            }
        }
        let name = loop {
            let root = self.names.take(wanted);
            if suffixes.iter().all(|(suffix, ..)| !self.names.is_taken(&format!("{root}{suffix}")))
            {
                break root;
            }
        };
        let root = Identifier { name: name.clone(), kind: Kind::Function, arity: 0 };
        let root = self.declare(root, Role::Root);
        let (mut constructors, mut inverses) = (Vec::new(), Inverses::new());
        for (suffix, head, arity, role) in suffixes {
            let id = self.fresh(&format!("{name}{suffix}"), Kind::Function, arity, role);
            let own_inverses = inverses.entry(head).or_default();
            match role {
                Role::PortInverse => own_inverses.push(id),
                _ => constructors.push((head, id)),
            }
        }
        let inverses = (form == InputForm::WithInverses).then_some(inverses);
        Port { root, sort, constructors, inverses }
    }

    /// Adds a phase to the map, and gives its position there.
    pub fn declare_phase(&mut self, kind: PhaseKind, description: &str) -> usize {
        self.map.phases.push(Phase { kind, description: description.into() });
        self.map.phases.len() - 1
    }

    /// What follows belongs to `phase`, whose heading stands elsewhere.
    pub fn continue_phase(&mut self, phase: usize) {
        self.provenance.phase = Some(phase);
    }

    /// Writes the heading of a phase. What follows belongs to it.
    pub fn begin_phase(&mut self, phase: usize) {
        self.continue_phase(phase);
        self.push(Action::BlankLine);
        self.remark(&self.map.phases[phase].description.clone());
    }

    /// Declares a phase and begins it.
    pub fn phase(&mut self, kind: PhaseKind, description: &str) {
        let phase = self.declare_phase(kind, description);
        self.begin_phase(phase);
    }

    /// What follows is the code of `source`.
    pub fn set_source(&mut self, source: Source) {
        self.provenance.source = Some(source);
    }

    /// The same for a routine. One that is no function of the source counts as its caller's code.
    pub fn enter_function(&mut self, source: Option<Source>) {
        self.provenance.source = source.or(self.provenance.source);
    }

    /// What follows is part of a new task, within the current one.
    pub fn begin_task(&mut self, kind: TaskKind, arguments: &[Term], value: &Term) {
        let arguments = arguments.iter().cloned().map(Some).collect();
        let task = Task {
            kind,
            arguments,
            value: Some(value.clone()),
            within: self.provenance.task,
            caller: self.provenance.source,
        };
        self.provenance.task = Some(self.declare_task(task));
    }

    /// What follows is part of the task around the current one, if there is any.
    pub fn end_task(&mut self) {
        self.provenance.task = self.provenance.task.and_then(|id| self.map.task(id).within);
    }

    pub fn declare_task(&mut self, task: Task) -> TaskId {
        self.map.tasks.push(task);
        TaskId(self.map.tasks.len() - 1)
    }

    /// Counts the statements of a program that is called as part of the code that is being written.
    pub fn adopt(&mut self, mut block: Block) -> Block {
        self.adopt_into(&mut block, &mut FxHashMap::default());
        block
    }

    fn adopt_into(&mut self, block: &mut Block, copies: &mut FxHashMap<TaskId, TaskId>) {
        for statement in block {
            statement.span = None;
            let mut provenance = self.provenance;
            if statement.provenance.is_some() {
                provenance = self.map.provenance(statement);
                provenance.task = self.adopted_task(provenance.task, copies);
            }
            statement.provenance = Some(self.provenance_id(provenance));
            statement.blocks_mut().for_each(|inner| self.adopt_into(inner, copies));
        }
    }

    /// A copy of a callee's task that lies within the current one. Each call has its own `copies`.
    fn adopted_task(
        &mut self,
        task: Option<TaskId>,
        copies: &mut FxHashMap<TaskId, TaskId>,
    ) -> Option<TaskId> {
        let Some(id) = task else { return self.provenance.task };
        if !copies.contains_key(&id) {
            let mut copy = self.map.task(id).clone();
            copy.within = self.adopted_task(copy.within, copies);
            copies.insert(id, self.declare_task(copy));
        }
        Some(copies[&id])
    }

    pub fn provenance_id(&mut self, provenance: Provenance) -> ProvenanceId {
        *self.provenance_ids.entry(provenance).or_insert_with(|| {
            self.map.provenances.push(provenance);
            ProvenanceId(self.map.provenances.len() as u32 - 1)
        })
    }

    fn push(&mut self, action: Action) {
        let joined = matches!(action, Action::Revise(_)) && !std::mem::take(&mut self.starts_line);
        let provenance = Some(self.provenance_id(self.provenance));
        self.program.body.push(Statement { action, span: None, provenance, joined });
    }

    pub fn append(&mut self, block: Block) {
        self.program.body.extend(block);
    }

    /// Revisions share a line until this is called.
    pub fn new_line(&mut self) {
        self.starts_line = true;
    }

    pub fn remark(&mut self, text: &str) {
        for line in comment_lines(text) {
            self.push(Action::Comment(line));
        }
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

    /// Starts a new block. [`Builder::resume`] ends it.
    pub fn suspend(&mut self) -> Suspended {
        self.new_line();
        Suspended(std::mem::take(&mut self.program.body), self.provenance)
    }

    /// Goes back to the outer block, and gives the one that was written meanwhile.
    pub fn resume(&mut self, Suspended(outer, provenance): Suspended) -> Block {
        self.provenance = provenance;
        std::mem::replace(&mut self.program.body, outer)
    }

    /// The statements that `write` writes, as a block that is not yet placed.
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
        let provenance = Some(self.provenance_id(self.provenance));
        let chain = cases.into_iter().rfold(otherwise, |otherwise, (guard, then)| {
            vec![Statement { provenance, ..Action::If { guard, then, otherwise }.into() }]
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

    /// Runs `body` with `cursor` on each node of a list, from where it stands. The list's `link`
    /// is the variant, so the list is gone afterwards.
    pub fn consume_list(&mut self, cursor: Id, link: Id, body: Block) {
        let passed = self.helper(Single::Passed);
        self.repeat(defined(cursor), &[link], |stv| {
            stv.append(body);
            stv.new_line();
            stv.advance(cursor, link, passed);
        });
    }

    /// Deletes the nodes of a list, from `cursor` on.
    pub fn delete_list(&mut self, cursor: Id, link: Id) {
        let passed = self.helper(Single::Passed);
        self.repeat(defined(cursor), &[link], |stv| {
            stv.advance(cursor, link, passed);
            stv.delete(passed);
        });
    }

    /// Moves `cursor` to the next node, and contracts the link that led there.
    fn advance(&mut self, cursor: Id, link: Id, passed: Id) {
        self.assign(passed, cursor);
        self.assign(cursor, link.of(cursor));
        self.contract(link.of(passed));
    }
}
