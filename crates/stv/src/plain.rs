//! The plain interpreter: the semantics of ST and STV, written to be read beside the paper.
//! The tests hold the fast interpreter to its results.

use crate::{
    Action, Guard, Id, Kind, Limit, Limits, Node, Program, Revision, Run, Statement, Structure,
    Term,
};
use prstv_syntax::Watch;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

/// About how much memory an entry takes, apart from its arguments.
const ENTRY_BYTES: u64 = 80;

/// A node, named by how many nodes were made before it.
pub type Birth = u64;

/// The structure during a run. A relation is held like a function, which maps each of its tuples
/// to the tuple's first node.
#[derive(Clone, Debug, Default)]
pub struct Configuration {
    pub nodes: BTreeSet<Birth>,
    /// The graph of each identifier.
    pub graphs: Vec<BTreeMap<Vec<Birth>, Birth>>,
    born: u64,
}

/// One change to a configuration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Change {
    NodeAdded(Birth),
    NodeRemoved(Birth),
    EntryAdded(Id, Vec<Birth>, Birth),
    EntryRemoved(Id, Vec<Birth>, Birth),
}

/// What one step came to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    /// A revision, with its changes in order. An idle one has none.
    Revised(Vec<Change>),
    /// The guard of an `if`.
    Branched(bool),
    /// The guard of a loop, after `passes` passes. `consumed` is false if the last of them
    /// contracted nothing of the variant. The loop goes on if it and `holds` are both true.
    Looped { passes: u64, holds: bool, consumed: bool },
}

/// Is told of each step, with the configuration after it.
pub type Observer<'a, Answer = ()> = dyn FnMut(&Statement, &Effect, &Configuration) -> Answer + 'a;

impl Configuration {
    pub fn new(program: &Program, input: &Structure) -> Configuration {
        let vocabulary = &program.vocabulary;
        let entry = |id: Id, row: &[Node]| {
            let (arguments, value) = row.split_at(vocabulary[id].arity);
            (
                arguments.iter().map(|&n| n.into()).collect(),
                (*value.first().unwrap_or(&row[0])).into(),
            )
        };
        let graph = |id| input.rows(vocabulary, id).map(|row| entry(id, row)).collect();
        let born = input.node_count() as u64;
        Configuration {
            nodes: (0..born).collect(),
            graphs: vocabulary.ids().map(graph).collect(),
            born,
        }
    }

    pub fn structure(&self, program: &Program) -> Structure {
        let births: Vec<Birth> = self.nodes.iter().copied().collect();
        let position = |birth: &Birth| births.partition_point(|other| other < birth) as Node;
        let entries = program.vocabulary.ids().map(|id| {
            let has_value = program.vocabulary[id].kind == Kind::Function;
            let mut nodes = Vec::new();
            for (arguments, value) in &self.graphs[id.index()] {
                nodes.extend(arguments.iter().map(position));
                if has_value {
                    nodes.push(position(value));
                }
            }
            nodes
        });
        Structure { entries: entries.collect(), births }
    }

    pub fn arguments(&self, term: &Term) -> Option<Vec<Birth>> {
        term.arguments.iter().map(|argument| self.value(argument)).collect()
    }

    pub fn value(&self, term: &Term) -> Option<Birth> {
        self.graphs[term.head.index()].get(&self.arguments(term)?).copied()
    }

    pub fn satisfies(&self, guard: &Guard) -> bool {
        match guard {
            Guard::Defined(term) | Guard::Holds(term) => self.value(term).is_some(),
            Guard::Equal(a, b) => self.value(a).is_some_and(|node| self.value(b) == Some(node)),
            Guard::Not(guard) => !self.satisfies(guard),
            Guard::And(parts) => parts.iter().all(|part| self.satisfies(part)),
            Guard::Or(parts) => parts.iter().any(|part| self.satisfies(part)),
        }
    }

    /// Acts only if the arguments and the value are defined, and the target is not.
    fn extend(&mut self, target: &Term, value: Option<Birth>) -> Option<Change> {
        let (arguments, value) = (self.arguments(target)?, value?);
        if self.value(target).is_some() {
            return None;
        }
        self.graphs[target.head.index()].insert(arguments.clone(), value);
        Some(Change::EntryAdded(target.head, arguments, value))
    }

    fn contract(&mut self, target: &Term) -> Option<Change> {
        let arguments = self.arguments(target)?;
        let value = self.graphs[target.head.index()].remove(&arguments)?;
        Some(Change::EntryRemoved(target.head, arguments, value))
    }

    fn incept(&mut self, target: &Term) -> Option<Vec<Change>> {
        let node = self.born;
        let named = self.extend(target, Some(node))?;
        self.born += 1;
        self.nodes.insert(node);
        Some(vec![Change::NodeAdded(node), named])
    }

    fn delete(&mut self, target: &Term) -> Option<Vec<Change>> {
        let node = self.value(target)?;
        let mut changes = Vec::new();
        for (id, graph) in (0..).map(Id).zip(&mut self.graphs) {
            let touching = graph.extract_if(.., |key, value| *value == node || key.contains(&node));
            changes.extend(touching.map(|(key, value)| Change::EntryRemoved(id, key, value)));
        }
        self.nodes.remove(&node);
        changes.push(Change::NodeRemoved(node));
        Some(changes)
    }

    fn revise(&mut self, revision: &Revision) -> Vec<Change> {
        match revision {
            Revision::Extend(target, value) => {
                Vec::from_iter(self.extend(target, self.value(value)))
            }
            Revision::ExtendRelation(tuple) => {
                Vec::from_iter(self.extend(tuple, self.value(&tuple.arguments[0])))
            }
            Revision::Contract(target) | Revision::ContractRelation(target) => {
                Vec::from_iter(self.contract(target))
            }
            Revision::Incept(target) => self.incept(target).unwrap_or_default(),
            Revision::Delete(target) => self.delete(target).unwrap_or_default(),
            Revision::Assign(target, value) => {
                let value = self.value(value);
                [self.contract(target), self.extend(target, value)].into_iter().flatten().collect()
            }
        }
    }
}

pub fn run(
    program: &Program,
    input: &Structure,
    limits: Limits,
    watch: Watch<'_>,
) -> Result<Run, Limit> {
    interpret(program, input, limits, watch, &mut |_, _, _| ControlFlow::Continue(()))
}

pub fn observe(
    program: &Program,
    input: &Structure,
    limits: Limits,
    observer: &mut Observer<'_>,
) -> Result<Run, Limit> {
    observe_until(program, input, limits, &mut |statement, effect, now| {
        observer(statement, effect, now);
        ControlFlow::Continue(())
    })
}

/// An observer that has seen enough ends the run, as a limit on its steps would.
pub fn observe_until(
    program: &Program,
    input: &Structure,
    limits: Limits,
    observer: &mut Observer<'_, ControlFlow<()>>,
) -> Result<Run, Limit> {
    interpret(program, input, limits, Watch::default(), observer)
}

fn interpret(
    program: &Program,
    input: &Structure,
    limits: Limits,
    watch: Watch<'_>,
    observer: &mut Observer<'_, ControlFlow<()>>,
) -> Result<Run, Limit> {
    let (size, peak_nodes) = (input.size(&program.vocabulary), input.node_count() as u64);
    if peak_nodes > limits.nodes {
        return Err(Limit::Nodes);
    }
    let now = Configuration::new(program, input);
    let contractions = vec![0; now.graphs.len()];
    let so_far = Run { structure: Structure::default(), steps: 0, peak_size: size, peak_nodes };
    let mut interpreter =
        Interpreter { now, contractions, size, arguments: 0, so_far, limits, watch, observer };
    interpreter.block(&program.body)?;
    Ok(Run { structure: interpreter.now.structure(program), ..interpreter.so_far })
}

struct Interpreter<'a, 'b> {
    now: Configuration,
    /// For each identifier, how many contractions have removed one of its entries.
    contractions: Vec<u64>,
    size: u64,
    /// The number of arguments in all entries, less that in the input's. It serves to estimate memory.
    arguments: i64,
    so_far: Run,
    limits: Limits,
    watch: Watch<'a>,
    observer: &'a mut Observer<'b, ControlFlow<()>>,
}

impl Interpreter<'_, '_> {
    fn block(&mut self, block: &[Statement]) -> Result<(), Limit> {
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Result<(), Limit> {
        match &statement.action {
            Action::Revise(revision) => {
                let changes = self.now.revise(revision);
                if let Some(id) = revision.contracts() {
                    self.contractions[id.index()] += changes.len() as u64;
                }
                self.step(statement, Effect::Revised(changes))
            }
            Action::If { guard, then, otherwise } => {
                let holds = self.now.satisfies(guard);
                self.step(statement, Effect::Branched(holds))?;
                self.block(if holds { then } else { otherwise })
            }
            Action::Do { guard, variant, body } => {
                let (mut passes, mut consumed) = (0, true);
                loop {
                    let holds = self.now.satisfies(guard);
                    self.step(statement, Effect::Looped { passes, holds, consumed })?;
                    if !(holds && consumed) {
                        return Ok(());
                    }
                    let before = self.contractions_of(variant);
                    self.block(body)?;
                    consumed = variant.is_none() || self.contractions_of(variant) > before;
                    passes += 1;
                }
            }
            Action::Comment(_) | Action::BlankLine => Ok(()),
        }
    }

    fn contractions_of(&self, variant: &Option<Vec<Id>>) -> u64 {
        variant.iter().flatten().map(|component| self.contractions[component.index()]).sum()
    }

    /// Counts a step and its space against the limits.
    fn step(&mut self, statement: &Statement, effect: Effect) -> Result<(), Limit> {
        if let Effect::Revised(changes) = &effect {
            for change in changes {
                let (key, sign) = match change {
                    Change::EntryAdded(_, key, _) => (key, 1),
                    Change::EntryRemoved(_, key, _) => (key, -1),
                    Change::NodeAdded(_) | Change::NodeRemoved(_) => continue,
                };
                self.size = self.size.strict_add_signed(sign * i64::from(!key.is_empty()));
                self.arguments += sign * key.len() as i64;
            }
        }
        let run = &mut self.so_far;
        run.steps += 1;
        run.peak_size = run.peak_size.max(self.size);
        run.peak_nodes = run.peak_nodes.max(self.now.nodes.len() as u64);
        if run.steps > self.limits.steps {
            return Err(Limit::Steps);
        }
        if run.peak_nodes > self.limits.nodes {
            return Err(Limit::Nodes);
        }
        let bytes = (self.size * ENTRY_BYTES).saturating_add_signed(self.arguments * 8);
        if bytes > self.limits.entry_bytes() {
            return Err(Limit::Memory);
        }
        if run.steps.is_multiple_of(Watch::INTERVAL) && self.watch.report(run.steps).is_break() {
            return Err(Limit::Cancelled);
        }
        (self.observer)(statement, &effect, &self.now).continue_value().ok_or(Limit::Steps)
    }
}
