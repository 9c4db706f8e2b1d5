//! The hints for a machine, in the terms of `proofs/Machine/Script.v`.

use super::Writer;
use crate::trusted::{Gallina, lines, list, string};
use itertools::Itertools;
use prstv_stv::{Guard, Id, Term};
use prstv_translate::outline::{
    Clock, Command, Dispatch, Machine, Part, Plan, Register, Routine, Step,
};

/// The machine's own nodes are terms of the store, over constructors that the algebra lacks.
const BOTTOM: &str = r#"(Constructor "bottom" frame_sort [])"#;

pub fn define_state(file: &mut Gallina<'_>, name: &str) -> String {
    file.name("state", name, format!(r#"Constructor {} "machine state" []"#, string(name)))
}

pub fn register_name(register: Register) -> String {
    match register {
        Register::Bottom => format!("Cons {BOTTOM}"),
        Register::Caller => "Inv next_frame 0".into(),
        Register::Callee => "Cons next_frame".into(),
        Register::Beat(at) => format!("literal (tick {at})"),
        Register::TickBefore => "Inv next_tick 0".into(),
        Register::TickAfter => "Cons next_tick".into(),
        Register::OutermostFuel(_) => "Mark 0".into(),
        Register::Bit(depth) => format!("Bit {depth}"),
        Register::Fuel(level) => format!("Fuel {level}"),
        Register::Spent(level) => format!("Spent {level}"),
        Register::Hand(level) => format!("Hand {level}"),
        Register::State | Register::Frame | Register::Resume | Register::Ticks => {
            format!("{register:?}")
        }
        Register::Result => unreachable!("the result is a variable"),
    }
}

impl Writer<'_> {
    /// The fields of the hints that follow the roles.
    pub(super) fn machine(&self, machine: &Machine, closed: &str, groups: String) -> Vec<String> {
        let result = self.variable(machine.result);
        let Some(Clock { levels, beats, states, bits, routines }) = &machine.clock else {
            let Dispatch::State(plan) = &machine.code else { unreachable!("there is one state") };
            // Nothing reads the frame or the state here, so any will do.
            let unused = format!("(Build_Machine (hd (tick 0) {closed}) {result} [] (Plain Halt))");
            let main = format!("[] [] {unused} first_tick (Straight ({}))", self.script(plan, 1));
            return vec![closed.into(), groups, main];
        };
        let states = states.iter().map(|state| self.states[state].as_str());
        let constants = [BOTTOM].into_iter().chain(states).collect_vec();
        let own_terms = constants.iter().map(|constant| format!("Node {constant} []"));
        let own_terms = list(own_terms.chain((0..*beats).map(|at| format!("tick {at}"))));
        let doublings = routines.iter().filter(|routine| routine.callee.function.is_none());
        let bits = list(bits.iter().map(|(bit, state)| format!("({bit}, {})", self.states[state])));
        let called = lines(routines[1..].iter().map(|routine| self.routine(routine)), 2);
        let (code, longest) = (self.dispatch(&machine.code, 2), constants.len());
        vec![
            format!("({own_terms} ++ {closed})%list"),
            groups,
            list(["first_tick", "next_tick", "next_frame"].iter().chain(&constants)),
            list(doublings.map(|routine| self.file.zero_and_successor(routine.callee.result).1)),
            format!("(Build_Machine (Node {BOTTOM} []) {result} {bits} {code})"),
            self.states[&routines[0].entry].clone(),
            format!("(Clocked {} {} {longest} {called})", levels.saturating_sub(2), beats - 1),
        ]
    }

    fn routine(&self, Routine { callee, entry, parameters }: &Routine) -> String {
        let name = match callee.function {
            None => format!("(doubling {})", self.file.zero_and_successor(callee.result).1),
            Some(id) => match parameters.get(self.definitions[id].parameters.len()) {
                Some(&(_, units)) => self.file.measured_name(self.names, id, units),
                None => self.names[&id].clone(),
            },
        };
        let tokens = list(parameters.iter().map(|&(token, _)| self.variable(token)));
        let sorts = list(parameters.iter().map(|&(_, sort)| self.file.sort(sort)));
        let (entry, result) = (&self.states[entry], self.file.sort(callee.result));
        format!("Routine {name} {entry} {tokens} {sorts} {result}")
    }

    fn dispatch(&self, tree: &Dispatch, depth: usize) -> String {
        let inner = |tree| self.dispatch(tree, depth);
        match tree {
            Dispatch::State(plan) => match &plan[..] {
                [Step::Unwind { state, body }] => {
                    format!("(Unwind {} ({}))", self.states[state], self.script(body, depth))
                }
                _ => format!("(Plain ({}))", self.script(plan, depth)),
            },
            Dispatch::ByToken(state, yes, no) => {
                format!("(ByToken {} {} {})", self.states[state], inner(yes), inner(no))
            }
            Dispatch::ByBit(bit, yes, no) => format!("(ByBit {bit} {} {})", inner(yes), inner(no)),
        }
    }

    fn script(&self, plan: &Plan, depth: usize) -> String {
        let inner = |plan| format!("({})", self.script(plan, depth + 1));
        let steps = plan.iter().map(|step| match step {
            Step::Move { target, source } if target.arguments.is_empty() => {
                format!("Load {} {}", self.variable(target.head), self.place(source))
            }
            Step::Move { target, source } => {
                format!("Save {} {}", target.head.index(), self.place(source))
            }
            Step::Clear(target) => format!("Unload {}", self.variable(target.head)),
            Step::Make { target, head, parts } => {
                let (target, head) = (self.variable(target.head), self.file.constructor(*head));
                format!("Compose {target} {head} {}", list(parts.iter().map(|it| self.place(it))))
            }
            Step::Test { guard, yes, no } => {
                format!("Choose {} {} {}", self.question(guard), inner(yes), inner(no))
            }
            Step::Reject => "Raise".into(),
            Step::IfRejected(rest) => format!("IfRaised {}", inner(rest)),
            Step::Command(Command::Await(state)) => format!("Await {}", self.states[state]),
            Step::Command(Command::Goto(state)) => format!("Goto {}", self.states[state]),
            Step::Command(command) => format!("{command:?}"),
            Step::Call { .. } | Step::Scan(_) | Step::Unwind { .. } => {
                unreachable!("a state's code has no call and no loop within it")
            }
        });
        format!("in_sequence {}", lines(steps, depth + 1))
    }

    fn place(&self, Term { head, arguments }: &Term) -> String {
        match self.outline.identifiers[head.index()].1 {
            Some(Part::Variable(number)) => format!("(Token {number})"),
            Some(Part::Results) => format!("(Slot {})", head.index()),
            Some(Part::Inverse(made_by, at)) => {
                let made_by = self.file.constructor(made_by);
                format!("(Inside {made_by} {at} {})", self.place(&arguments[0]))
            }
            _ => format!("(Constant {})", self.position_of_literal(*head)),
        }
    }

    /// The closed terms of the source follow the bottom frame, the states and the beats.
    fn position_of_literal(&self, token: Id) -> usize {
        let own = self.outline.clock().map_or(0, |clock| 1 + clock.states.len() + clock.beats);
        let position = self.outline.closed_terms.iter().position(|term| term.token == token);
        own + position.expect("any other term is a closed one")
    }

    fn question(&self, guard: &Guard) -> String {
        match guard {
            Guard::Defined(term) => format!("(Present {})", self.place(term)),
            Guard::Equal(a, b) => format!("(Alike {} {})", self.place(a), self.place(b)),
            Guard::Not(inner) => format!("(Opposite {})", self.question(inner)),
            Guard::And(parts) => {
                let parts = parts.iter().rev().map(|part| self.question(part));
                parts
                    .reduce(|rest, first| format!("(Conjunction {first} {rest})"))
                    .unwrap_or_default()
            }
            Guard::Holds(_) | Guard::Or(_) => unreachable!("the equations ask for no such test"),
        }
    }
}
