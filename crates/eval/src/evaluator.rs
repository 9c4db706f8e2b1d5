//! The evaluator's state, and its main loop. Its stacks are explicit, so no recursion is too deep
//! for the machine's own stack.

use crate::outcome::{Budget, Counting, Externs, Stop};
use crate::trace::{Application, Trace};
use crate::uses::{Meaning, UseId, Uses};
use fixedbitset::FixedBitSet;
use num_bigint::BigUint;
use prstv_algebra::{Mark, SortId, Term, Terms};
use prstv_check::tree::{Clause, DefinitionId, Node};
use prstv_check::{SortTable, Tree};
use prstv_syntax::Watch;
use rustc_hash::FxHashMap;
use std::num::NonZeroU32;
use std::rc::Rc;

pub struct Evaluator<'a> {
    pub(crate) uses: Uses<'a>,
    pub(crate) externs: &'a dyn Externs,
    pub(crate) counting: Counting,
    /// The steps of the last evaluation.
    pub steps: u64,
    /// Is told how many steps have been taken.
    pub watch: Watch<'a>,
    /// How many applications of equations are recorded.
    pub trace_limit: usize,
    pub(crate) trace: Vec<Application<'a>>,
    pub(crate) untraced: u64,
    pub(crate) tasks: Vec<Task<'a>>,
    pub(crate) values: Vec<Value<'a>>,
    /// For each open call: its arguments, and then the locals of its clause.
    pub(crate) locals: Vec<Value<'a>>,
    pub(crate) frames: Vec<Frame>,
    pub(crate) loops: Vec<Loop>,
    /// The one clause that the outermost call may apply, until it does.
    pub(crate) only_clause: Option<usize>,
    /// The definitions that can be called from a definition, or from a lambda by its number.
    pub(crate) reach: FxHashMap<(DefinitionId, Option<usize>), Rc<FixedBitSet>>,
    /// The arguments of the term that is being built.
    pub(crate) fields: Vec<Term>,
}

#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    /// A local that has not been set.
    Empty,
    Term(Term),
    /// A lambda, and the frame that has its variables. No function is returned or stored in data,
    /// so that frame outlives it.
    Closure(&'a Node, u32),
}

/// A call that has not yet returned. Millions may be open, so it is kept small.
#[derive(Clone)]
pub(crate) struct Frame {
    pub used: UseId,
    /// The position of the use's first meaning.
    pub meanings: u32,
    /// After the clauses comes the measure.
    pub clause: u32,
    /// The frame whose locals it works on: itself, unless it is the call of a lambda.
    pub home: u32,
    /// Where its arguments start among the locals, and where its variables do.
    pub arguments: u32,
    pub variables: u32,
    /// Its place in the trace, counted from 1.
    pub traced: Option<NonZeroU32>,
    pub allowance: Option<Rc<Allowance>>,
}

/// How much deeper the calls of a recursion with a measure may nest.
pub(crate) struct Allowance {
    pub left: u64,
    /// The frame of the call whose measure was computed, and the value of that.
    pub outermost: u32,
    pub measure: u64,
}

/// A bounded operator under way.
pub(crate) struct Loop {
    pub index: u64,
    /// A larger bound is never reached.
    pub end: u64,
    pub total: BigUint,
    /// The store before the first turn, and its weight then.
    pub mark: Mark,
    pub weight: usize,
}

pub(crate) enum Task<'a> {
    Evaluate(&'a Node),
    /// The values that the node needs before it can go on are on the stack.
    Finish(&'a Node),
    /// Applies a combinator or a lambda to so many values.
    Apply(&'a Node, u32),
    /// Calls a use on the values that it takes.
    Enter(UseId),
    /// Repeats the `count` values that lie `below` others.
    Repeat {
        count: u32,
        below: u32,
    },
    Discard {
        count: u32,
        below: u32,
    },
    /// Moves the latest value below so many others.
    Bury(u32),
    /// The body of this bounded operator has given a value.
    Turn(&'a Node),
    /// Copies the latest value to this place among the locals.
    Keep(u32),
    /// The measure has given its value.
    Measured,
    /// This condition of the current clause has given its value.
    Test(u32),
    Return,
}

impl Value<'_> {
    pub fn term(self) -> Term {
        match self {
            Value::Term(term) => term,
            _ => unreachable!("inference has made it a term"),
        }
    }
}

impl<'a> Evaluator<'a> {
    /// The terms that it takes and gives are over the algebra of `sorts`.
    pub fn new(
        tree: &'a Tree,
        sorts: &SortTable,
        externs: &'a dyn Externs,
        counting: Counting,
    ) -> Evaluator<'a> {
        let (trace, tasks, values, locals, frames, loops, reach, fields) = Default::default();
        Evaluator {
            uses: Uses::new(tree, sorts.clone()),
            externs,
            counting,
            steps: 0,
            watch: Watch::default(),
            trace_limit: 0,
            trace,
            untraced: 0,
            tasks,
            values,
            locals,
            frames,
            loops,
            only_clause: None,
            reach,
            fields,
        }
    }

    /// Evaluates a function, with these `sorts` for its sort parameters; or a query. Neither it nor
    /// anything that it calls may have a defect.
    pub fn call(
        &mut self,
        terms: &mut Terms,
        (id, sorts): (DefinitionId, &[SortId]),
        arguments: &[Term],
        budget: Budget,
    ) -> Result<Term, Stop> {
        (self.steps, self.untraced) = (0, 0);
        (self.trace, self.locals, self.frames, self.loops) = Default::default();
        self.values = arguments.iter().copied().map(Value::Term).collect();
        self.tasks = vec![Task::Enter(self.uses.of(id, sorts))];
        let most_terms = budget.nodes.saturating_add(terms.weight() as u64);
        let mut checkpoint = budget.steps.min(Watch::INTERVAL);
        while let Some(task) = self.tasks.pop() {
            self.perform(terms, task)?;
            if self.steps > checkpoint {
                if self.steps > budget.steps {
                    return Err(Stop::Steps);
                }
                if self.watch.report(self.steps).is_break() {
                    return Err(Stop::Cancelled);
                }
                checkpoint = budget.steps.min(self.steps.saturating_add(Watch::INTERVAL));
            }
            if terms.weight() as u64 > most_terms {
                return Err(Stop::Nodes);
            }
        }
        Ok(self.pop())
    }

    /// Evaluates a call by one of its function's clauses. `None` if that does not apply.
    pub fn call_by_clause(
        &mut self,
        terms: &mut Terms,
        (id, clause): (DefinitionId, usize),
        arguments: &[Term],
        budget: Budget,
    ) -> Option<Result<Term, Stop>> {
        self.only_clause = Some(clause);
        let outcome = self.call(terms, (id, &[]), arguments, budget);
        self.only_clause.take().is_none().then_some(outcome)
    }

    /// The clauses that any evaluation has applied, each by its position.
    pub fn applied(&self) -> impl Iterator<Item = (DefinitionId, usize)> {
        self.uses.all.iter().flat_map(|used| {
            let is_applied = |&at: &usize| {
                used.start
                    .is_some_and(|start| self.uses.clauses[start.clauses as usize + at].is_applied)
            };
            (0..used.definition.clauses.len()).filter(is_applied).map(|at| (used.id, at))
        })
    }

    /// The first applications of the last evaluation.
    pub fn into_trace(self) -> Trace<'a> {
        Trace {
            tree: self.uses.tree,
            sorts: self.uses.table,
            applications: self.trace,
            left_out: self.untraced,
        }
    }

    #[inline(always)]
    fn perform(&mut self, terms: &mut Terms, task: Task<'a>) -> Result<(), Stop> {
        match task {
            Task::Evaluate(node) => return self.evaluate(terms, node),
            Task::Finish(node) => return self.finish(terms, node),
            Task::Apply(function, given) => return self.apply(terms, function, given as usize),
            Task::Enter(used) => return self.enter(terms, used),
            Task::Turn(node) => return self.turn(terms, node),
            Task::Measured => return self.start_allowance(terms),
            Task::Test(condition) => return self.tested(terms, condition as usize),
            Task::Repeat { count, below } => {
                let end = self.values.len() - below as usize;
                self.values.extend_from_within(end - count as usize..end);
            }
            Task::Discard { count, below } => {
                let end = self.values.len() - below as usize;
                self.values.drain(end - count as usize..end);
            }
            Task::Bury(others) => {
                let first = self.values.len() - 1 - others as usize;
                self.values[first..].rotate_right(1);
            }
            Task::Keep(place) => self.locals[place as usize] = self.values[self.values.len() - 1],
            Task::Return => {
                if let Some(at) = self.leave().traced {
                    self.trace[at.get() as usize - 1].result =
                        self.values.last().map(|value| value.term());
                }
            }
        }
        Ok(())
    }

    pub(crate) fn pop(&mut self) -> Term {
        self.values.pop().expect("each term leaves a value").term()
    }

    pub(crate) fn frame(&self) -> &Frame {
        self.frames.last().expect("terms are evaluated within a call")
    }

    pub(crate) fn frame_mut(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("terms are evaluated within a call")
    }

    pub(crate) fn clause_of(&self, frame: &Frame) -> &'a Clause {
        let definition = self.uses.all[frame.used as usize].definition;
        let clause = definition.clauses.get(frame.clause as usize);
        clause.or(definition.measure.as_ref()).expect("the frame is in a clause")
    }

    pub(crate) fn meaning(&self, node: &Node) -> Meaning {
        self.uses.meanings[self.frame().meanings as usize + node.number]
    }

    pub(crate) fn spend(&mut self, steps: u64) {
        self.steps = self.steps.saturating_add(steps);
    }
}
