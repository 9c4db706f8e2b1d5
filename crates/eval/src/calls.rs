//! Calls a definition or a lambda: opens its frame, and finds the first clause that applies.

use crate::evaluator::{Evaluator, Frame, Task, Value};
use crate::outcome::{Gap, Stop};
use crate::uses::{Meaning, Use, UseId};
use prstv_algebra::{Term, Terms};
use prstv_check::tree::{Role, Variable};
use prstv_syntax::Watch;

/// How many calls may be open at once, and how many locals and tasks they may have in all.
const MOST_OPEN_CALLS: usize = 10_000_000;
const MOST_PENDING: usize = 100_000_000;

impl<'a> Evaluator<'a> {
    /// A call whose arguments are the latest values.
    #[inline(always)]
    pub(crate) fn call_site(
        &mut self,
        terms: &mut Terms,
        callee: UseId,
        given: usize,
        kept: Option<u32>,
    ) -> Result<(), Stop> {
        let first = self.values.len() - given;
        // A lambda of this very frame may mean something else next time.
        if let Some(place) = kept.filter(|_| !self.passes_own_closure(first)) {
            let place = (self.frame().variables + place) as usize;
            let (arguments, result) = self.locals[place..=place + given].split_at_mut(given);
            let is_same = |pair| match pair {
                (&Value::Term(old), &Value::Term(new)) => old == new,
                (&Value::Closure(old, old_home), &Value::Closure(new, home)) => {
                    std::ptr::eq(old, new) && old_home == home
                }
                _ => false,
            };
            if matches!(result[0], Value::Term(_))
                && arguments.iter().zip(&self.values[first..]).all(is_same)
            {
                self.values.truncate(first);
                self.values.push(result[0]);
                return Ok(());
            }
            arguments.copy_from_slice(&self.values[first..]);
            result[0] = Value::Empty;
            self.tasks.push(Task::Keep((place + given) as u32));
        }
        self.enter(terms, callee)
    }

    /// Whether a value from `first` on is a lambda whose variables are those of the current frame.
    fn passes_own_closure(&self, first: usize) -> bool {
        let own = self.frame().home;
        self.values[first..]
            .iter()
            .any(|value| matches!(*value, Value::Closure(_, home) if home == own))
    }

    pub(crate) fn enter(&mut self, terms: &mut Terms, used: UseId) -> Result<(), Stop> {
        let Use { id, definition, start, .. } = self.uses.all[used as usize];
        let start = match start {
            Some(start) => start,
            None => self.uses.prepare(used, self.counting)?,
        };
        let first = self.values.len() - self.uses.tree.signature(id).parameters.len();
        self.spend(u64::from(definition.role != Role::Query));
        let allowance = self.frames.last().and_then(|caller| caller.allowance.clone());
        self.make_room(first)?;
        let arguments = self.locals.len() as u32;
        for at in first..self.values.len() {
            self.locals.push(self.values[at]);
        }
        self.values.truncate(first);
        self.frames.push(Frame {
            used,
            meanings: start.meanings,
            clause: 0,
            home: self.frames.len() as u32,
            arguments,
            variables: self.locals.len() as u32,
            traced: None,
            allowance,
        });
        if definition.program.is_some() {
            return self.run_extern(terms);
        }
        if self.trace_limit > 0 && definition.role != Role::Query {
            self.record_call();
        }
        if let Some(measure) = &definition.measure
            && self.needs_measure(terms)?
        {
            self.try_clause(terms, definition.clauses.len());
            self.tasks.extend([Task::Measured, Task::Evaluate(&measure.body)]);
            return Ok(());
        }
        self.try_clauses(terms, 0)
    }

    /// Calls the function that a variable holds on so many of the latest values.
    pub(crate) fn call_closure(&mut self, variable: Variable, given: usize) -> Result<(), Stop> {
        let function = *self.variable(variable);
        let Value::Closure(lambda, home) = function else {
            unreachable!("inference has made it a function")
        };
        let allowance = self.frame().allowance.clone();
        self.values.push(function);
        self.make_room(self.values.len() - 1)?;
        self.values.pop();
        self.frames.push(Frame { traced: None, allowance, ..self.frames[home as usize].clone() });
        self.tasks.push(Task::Apply(lambda, given as u32));
        Ok(())
    }

    /// Prepares for a frame that gets the values from `first` on. A call in last place takes over
    /// its caller's frame, unless something still needs that.
    #[inline(always)]
    fn make_room(&mut self, first: usize) -> Result<(), Stop> {
        if let (Some(Task::Return), Some(caller)) = (self.tasks.last(), self.frames.last()) {
            let position = self.frames.len() as u32 - 1;
            let is_needed = caller.traced.is_some()
                || caller
                    .allowance
                    .as_ref()
                    .is_some_and(|allowance| allowance.outermost == position)
                || (caller.home == position && self.passes_own_closure(first));
            if !is_needed {
                self.leave();
                return Ok(());
            }
        }
        self.tasks.push(Task::Return);
        self.check_depth()
    }

    pub(crate) fn check_depth(&self) -> Result<(), Stop> {
        if self.frames.len() >= MOST_OPEN_CALLS
            || self.tasks.len() + self.locals.len() + self.values.len() > MOST_PENDING
        {
            return Err(Stop::Depth);
        }
        Ok(())
    }

    pub(crate) fn leave(&mut self) -> Frame {
        let frame = self.frames.pop().expect("each call returns once");
        if frame.home as usize == self.frames.len() {
            self.locals.truncate(frame.arguments as usize);
        }
        frame
    }

    pub(crate) fn arguments_of(&self, frame: &Frame) -> &[Value<'a>] {
        &self.locals[frame.arguments as usize..frame.variables as usize]
    }

    #[cold]
    fn run_extern(&mut self, terms: &mut Terms) -> Result<(), Stop> {
        let id = self.uses.all[self.frame().used as usize].id;
        let arguments: Vec<Term> =
            self.arguments_of(self.frame()).iter().map(|value| value.term()).collect();
        // An extern's program can be cancelled too, but its steps are not ours.
        let report_steps = |_| self.watch.report(self.steps);
        match self.externs.call(id, &arguments, terms, Watch::new(&report_steps))? {
            Some(result) => self.values.push(Value::Term(result)),
            None => return Err(self.undefined_call(terms, self.frames.len() - 1, Gap::Extern)),
        }
        Ok(())
    }

    /// Goes on with the first clause from `first` whose patterns match.
    pub(crate) fn try_clauses(&mut self, terms: &mut Terms, first: usize) -> Result<(), Stop> {
        let Frame { used, meanings, arguments, .. } = *self.frame();
        let clauses = &self.uses.all[used as usize].definition.clauses;
        let mut candidates = first..clauses.len();
        if let (Some(only), 1) = (self.only_clause, self.frames.len()) {
            candidates = first.max(only)..only + 1;
        }
        for at in candidates {
            // Most clauses fail at an outermost constructor, which is quicker to see than a match.
            let meanings = &self.uses.meanings[meanings as usize..];
            let mut pairs = clauses[at].patterns.iter().zip(&self.locals[arguments as usize..]);
            let differs = pairs.any(|(pattern, value)| match (meanings[pattern.number], *value) {
                (Meaning::Constructor(head), Value::Term(Term::Node(node))) => {
                    terms.node(node).0 != head
                }
                (Meaning::Number(number), Value::Term(term)) => term != Term::Small(number),
                _ => false,
            });
            if !differs && self.try_clause(terms, at) {
                self.proceed(0);
                return Ok(());
            }
        }
        Err(self.undefined_call(terms, self.frames.len() - 1, Gap::Equation))
    }

    /// Makes this the frame's clause, and says whether its patterns match.
    #[inline(always)]
    fn try_clause(&mut self, terms: &mut Terms, at: usize) -> bool {
        self.frame_mut().clause = at as u32;
        let Frame { arguments, variables, .. } = *self.frame();
        let (clause, variables) = (self.clause_of(self.frame()), variables as usize);
        if self.locals.len() < variables + clause.variables.len() {
            self.locals.resize(variables + clause.variables.len(), Value::Empty);
        }
        for (pattern, place) in clause.patterns.iter().zip(arguments as usize..) {
            if !self.matches(terms, pattern, self.locals[place]) {
                return false;
            }
        }
        // Nothing that the calls of an earlier clause have kept may stay.
        let state = self.state_of_clause();
        self.locals.truncate(variables + clause.variables.len());
        if self.uses.clauses[state].locals > clause.variables.len() {
            self.locals.resize(variables + self.uses.clauses[state].locals, Value::Empty);
        }
        true
    }

    fn state_of_clause(&self) -> usize {
        let Frame { used, clause, .. } = *self.frame();
        (self.uses.all[used as usize].start.map_or(0, |start| start.clauses) + clause) as usize
    }

    pub(crate) fn tested(&mut self, terms: &mut Terms, condition: usize) -> Result<(), Stop> {
        if !self.pop_truth(terms) {
            return self.try_clauses(terms, self.frame().clause as usize + 1);
        }
        self.proceed(condition + 1);
        Ok(())
    }

    /// Tests this condition of the current clause; past the last, applies the clause.
    #[inline(always)]
    fn proceed(&mut self, condition: usize) {
        let clause = self.clause_of(self.frame());
        if let Some(test) = clause.conditions.get(condition) {
            return self.tasks.extend([Task::Test(condition as u32), Task::Evaluate(test)]);
        }
        let state = self.state_of_clause();
        self.uses.clauses[state].is_applied = true;
        if let Some(at) = self.frame().traced {
            self.trace[at.get() as usize - 1].clause = Some(clause);
        }
        if self.frames.len() == 1 {
            self.only_clause = None;
        }
        self.tasks.push(Task::Evaluate(&clause.body));
    }
}
