//! Writes a routine's code as STV over the store, with its calls in line.

use crate::builder::{Builder, SCRATCH, all, defined, equal};
use crate::link::Callee;
use crate::lower::{Address, Body, End, Lowered, Place, RoutineId, Step, Test};
use crate::store::Store;
use prstv_algebra::Algebra;
use prstv_stv::{Block, Guard, Id, Kind, Port, Program, Term, Topic};
use prstv_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// An equation is repeated after each of its calls, so a long one is cut short there.
const REPEATED_BYTES: usize = 76;

pub struct Coder<'a> {
    pub stv: Builder,
    pub store: Store<'a>,
    pub lowered: &'a Lowered,
    pub output: Port,
    /// The routines that are whole programs, to be linked in.
    pub callees: &'a FxHashMap<RoutineId, Callee>,
    /// Each linked program's identifiers, as they are called here.
    pub renamings: FxHashMap<RoutineId, Vec<Id>>,
    /// The routines that are being scanned: the pointer `r`, and the recurrence argument.
    pub results: FxHashMap<RoutineId, (Id, usize)>,
    /// The term for each local and each closed term.
    pub terms: FxHashMap<Address, Term>,
    /// The locals that have been read.
    pub read: FxHashSet<Address>,
    /// Whether routines share the tokens of their locals. Inlined ones cannot.
    shares_tokens: bool,
    tokens: FxHashMap<(Option<RoutineId>, String), Id>,
    /// The equation whose code is being written.
    pub equation: Option<(&'a str, Span)>,
}

impl<'a> Coder<'a> {
    /// Starts the program for `entry`, with its inputs and its output.
    pub fn new(
        algebra: &'a Algebra,
        lowered: &'a Lowered,
        callees: &'a FxHashMap<RoutineId, Callee>,
        entry: RoutineId,
        shares_tokens: bool,
    ) -> Coder<'a> {
        let mut stv = Builder::over(algebra);
        let mut tokens = FxHashMap::default();
        for &(parameter, sort) in &lowered[entry].parameters {
            let name = local_name(lowered, parameter);
            let input = stv.port(name, sort);
            tokens.extend(shares_tokens.then(|| ((None, name.to_owned()), input.root)));
            stv.program.inputs.push(input);
        }
        let output = stv.port("out", lowered[entry].result);
        stv.program.outputs.push(output.clone());
        let store = Store::new(&mut stv, algebra, &output);
        let (renamings, results, terms, read, equation) = Default::default();
        Coder {
            stv,
            store,
            lowered,
            output,
            callees,
            renamings,
            results,
            terms,
            read,
            shares_tokens,
            tokens,
            equation,
        }
    }

    /// What `write` writes, as a block apart, and what it returns.
    pub fn block<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> (Block, T) {
        let (suspended, equation) = (self.stv.suspend(), self.equation);
        let value = write(self);
        self.equation = equation;
        (self.stv.resume(suspended), value)
    }

    /// Writes the prologue and the clean-up around the `main` part.
    pub fn enclose(mut self, main: Block) -> Program {
        let (intake, ()) = self.block(|this| {
            for input in this.stv.program.inputs.clone() {
                this.store.take_in(&mut this.stv, &input, &input.root.into());
            }
        });
        self.store.create_closed_terms(&mut self.stv);
        self.stv.append(intake);
        self.stv.append(main);
        self.store.keep_only(&mut self.stv, &self.output);
        self.stv.program
    }

    /// The token that a local is put in.
    pub fn token(&mut self, local: Address) -> Id {
        let Place::Local { name, routine, .. } = &self.lowered[local] else {
            unreachable!("only a local is given a value");
        };
        let owner = (!self.shares_tokens).then_some(*routine);
        *self.tokens.entry((owner, name.clone())).or_insert_with(|| {
            let prefix = owner.map_or(String::new(), |id| format!("{}.", self.lowered[id].name));
            self.stv.fresh(&(prefix + name), Kind::Function, 0, "variables")
        })
    }

    /// From here on, `local` is read from its token.
    pub fn define(&mut self, local: Address) -> Term {
        let token = Term::from(self.token(local));
        self.terms.insert(local, token.clone());
        token
    }

    pub fn term(&mut self, address: Address) -> Term {
        let lowered = self.lowered;
        match &lowered[address] {
            Place::Field(node, head, place) => {
                self.store.inverse(&mut self.stv, *head, *place).of(self.term(*node))
            }
            Place::Closed(head, parts) if !self.terms.contains_key(&address) => {
                let parts = parts.iter().map(|&part| self.term(part).head).collect();
                let name = lowered.closed_names.get(&address).map(String::as_str);
                let token = self.store.closed(&mut self.stv, *head, parts, name);
                self.terms.insert(address, token.into());
                token.into()
            }
            _ => {
                self.read.insert(address);
                self.terms[&address].clone()
            }
        }
    }

    pub fn all_terms(&mut self, addresses: &[Address]) -> Vec<Term> {
        addresses.iter().map(|&address| self.term(address)).collect()
    }

    pub fn guard(&mut self, test: &Test) -> Guard {
        match *test {
            Test::Is(node, constructor) => {
                let node = self.term(node);
                self.store.is(&mut self.stv, node, constructor)
            }
            Test::Equal(a, b) => equal(self.term(a), self.term(b)),
            Test::Unequal(a, b) => !equal(self.term(a), self.term(b)),
            Test::All(ref tests) => all(tests.iter().map(|test| self.guard(test))),
        }
    }

    /// Sets `target` to the value of a block. True if that can leave it undefined.
    pub fn compute(&mut self, steps: &'a [Step], end: &'a End, target: &Term) -> bool {
        for (at, step) in steps.iter().enumerate() {
            let rest = &steps[at + 1..];
            if step.is_last(rest, end) {
                return self.perform(step, target);
            }
            if let Some(guard) = self.step(step) {
                let (then, _) = self.block(|this| this.compute(rest, end, target));
                let otherwise = self.stv.block(|stv| stv.contract(target));
                self.stv.branch(guard, then, otherwise);
                return true;
            }
        }
        let compute = |this: &mut Self, block: &'a crate::lower::Block| {
            this.compute(&block.steps, &block.end, target)
        };
        match end {
            End::Value(value) => {
                let value = self.term(*value);
                self.stv.assign(target, value);
            }
            End::Branch(test, then, otherwise) => {
                let guard = self.guard(test);
                let (then, first_fails) = self.block(|this| compute(this, then));
                let (otherwise, second_fails) = self.block(|this| compute(this, otherwise));
                self.stv.branch(guard, then, otherwise);
                return first_fails || second_fails;
            }
            End::Otherwise(first, second) => {
                return compute(self, first) | self.if_rejected(|this| compute(this, second));
            }
            End::Reject => self.reject(),
            End::Undefined => {
                self.stv.remark("No equation applies.");
                self.stv.contract(target);
                return true;
            }
        }
        false
    }

    /// Notes that the equation at hand does not apply, for the `if_rejected` that comes next.
    pub fn reject(&mut self) {
        let rejected = self.stv.token("rejected", SCRATCH);
        self.stv.assign(rejected, self.store.newest);
    }

    pub fn if_rejected<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let rejected = self.stv.token("rejected", SCRATCH);
        let (then, value) = self.block(|this| {
            this.stv.contract(rejected);
            write(this)
        });
        self.stv.branch(defined(rejected), then, Block::new());
        value
    }

    /// Writes a step that is not its block's last. Gives the guard under which the block can go
    /// on, if it cannot always.
    pub fn step(&mut self, step: &'a Step) -> Option<Guard> {
        match step {
            Step::Note(text, place) => {
                self.stv.comment(place.map_or(Topic::Remark, Topic::Source), text);
                self.equation = place.map(|place| (text.as_str(), place)).or(self.equation);
                None
            }
            Step::Require(test) => Some(self.guard(test)),
            Step::Call(local, callee, arguments) if self.results.contains_key(callee) => {
                let value = self.recall(*callee, arguments);
                self.terms.insert(*local, value.clone());
                self.lowered[*callee].is_partial.then(|| defined(value))
            }
            _ => {
                let (token, equation) = (self.define(step.local()?), self.equation);
                let can_fail = self.perform(step, &token);
                if let Step::Call(..) = step {
                    self.equation = equation;
                    self.resume_equation();
                }
                can_fail.then(|| defined(token))
            }
        }
    }

    /// Says that the code from here on is again that of the equation at hand.
    pub fn resume_equation(&mut self) {
        if let Some((text, place)) = self.equation {
            let start = &text[..text.floor_char_boundary(REPEATED_BYTES)];
            let rest = if start.len() < text.len() { " ..." } else { "" };
            self.stv.comment(Topic::Source(place), &format!("Back in {start}{rest}"));
        }
    }

    /// A recursive call within a scan: its value is already in `r`.
    fn recall(&mut self, callee: RoutineId, arguments: &[Address]) -> Term {
        let (results, position) = self.results[&callee];
        results.of(self.term(arguments[position]))
    }

    /// Sets `target` to the step's value. True if that can leave it undefined.
    fn perform(&mut self, step: &'a Step, target: &Term) -> bool {
        match step {
            Step::Copy(_, value) => {
                let value = self.term(*value);
                self.stv.assign(target, value);
            }
            Step::Build(_, head, arguments) => {
                let arguments = self.all_terms(arguments);
                self.store.build(&mut self.stv, target, *head, &arguments);
            }
            Step::Call(_, callee, arguments) => {
                if self.results.contains_key(callee) {
                    let value = self.recall(*callee, arguments);
                    self.stv.assign(target, value);
                } else if self.callees.contains_key(callee) {
                    let arguments = self.all_terms(arguments);
                    self.link(*callee, &arguments, target);
                } else {
                    let arguments = self.all_terms(arguments);
                    self.inline(*callee, arguments, target);
                }
                return self.lowered[*callee].is_partial;
            }
            Step::Nested(_, block) => return self.compute(&block.steps, &block.end, target),
            Step::Note(..) | Step::Require(_) => {}
        }
        false
    }

    /// Sets `target` to the value of a call, with the routine's own code.
    pub fn inline(&mut self, id: RoutineId, mut arguments: Vec<Term>, target: &Term) {
        let routine = &self.lowered[id];
        for (argument, &(parameter, _)) in arguments.iter_mut().zip(&routine.parameters) {
            // An address would otherwise grow with each call that passes it on.
            if argument.arguments.iter().any(|a| routine.is_recursive || !a.arguments.is_empty()) {
                let token = self.define(parameter);
                self.stv.assign(&token, std::mem::replace(argument, token.clone()));
            }
        }
        match (&routine.body, &routine.recurrence) {
            (Body::Extern(_), _) => self.link(id, &arguments, target),
            (_, Some(recurrence)) => self.scan(id, recurrence, arguments, target),
            (Body::Code(block), None) => {
                self.terms
                    .extend(routine.parameters.iter().map(|&(local, _)| local).zip(arguments));
                self.compute(&block.steps, &block.end, target);
            }
        }
    }
}

pub fn local_name(lowered: &Lowered, local: Address) -> &str {
    match &lowered[local] {
        Place::Local { name, .. } => name,
        _ => unreachable!("only a local has a name"),
    }
}
