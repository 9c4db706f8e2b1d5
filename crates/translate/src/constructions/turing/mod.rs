//! §3.5: the simulation of a Turing transducer in ST. The tape is the input's own structure: a
//! symbol is a pointer from one node to the next, `r` leads back, `c` is the cursor, and each state
//! is a token that is defined while the machine is in it.

mod doubts;
mod machine;
mod notes;
mod table;

pub use machine::TuringOptions;

use crate::builder::{Builder, all, any, defined};
use crate::interface::InputForm;
use crate::passes::finish;
use crate::source_map::{Generated, PhaseKind, Role};
use itertools::Itertools;
use machine::Machine;
use prstv_algebra::Algebra;
use prstv_stv::{Block, Id, Kind};
use prstv_syntax::{Diagnostic, Diagnostics, FileId};
use rustc_hash::FxHashMap;
use table::{BLANK, Move, Rule, read_rules};

/// The program for the machine in `text`, and any warnings.
pub fn turing(
    file: FileId,
    text: &str,
    options: TuringOptions<'_>,
) -> Result<(Generated, Diagnostics), Diagnostics> {
    let rules = read_rules(file, text)?;
    let machine = Machine::new(&rules, options)?;
    Ok((simulate(&machine)?, doubts::doubts(&machine, options)))
}

fn simulate(machine: &Machine<'_>) -> Result<Generated, Diagnostic> {
    let symbols = &machine.symbols;
    let mut algebra = Algebra::default();
    let word = algebra.declare("Word");
    let empty = (if symbols.contains(&'e') { "empty" } else { "e" }.to_owned(), Vec::new());
    let unary = symbols.iter().map(|symbol| (symbol.to_string(), vec![word]));
    algebra.define(word, [empty].into_iter().chain(unary).collect());
    let mut stv = Builder::over(&algebra);
    let port = stv.port("w", word, InputForm::Bare);
    (stv.program.inputs, stv.program.outputs) = (vec![port.clone()], vec![port.clone()]);

    let state = |&name| (name, stv.fresh(&format!("q.{name}"), Kind::Function, 0, Role::Declared));
    let states = machine.states.iter().map(state).collect();
    let unread = machine.states.iter().flat_map(|state| machine.unread_in(state)).sorted().dedup();
    let token = |symbol| {
        (symbol, stv.fresh(&format!("unread.{symbol}"), Kind::Function, 0, Role::Declared))
    };
    let unread = unread.map(token).collect();
    let simulation = Simulation {
        left_end: port.constructors[0].1,
        right_end: port.root,
        symbols: symbols
            .iter()
            .copied()
            .zip(port.constructors[1..].iter().map(|&(_, id)| id))
            .collect(),
        cursor: stv.token("c", Role::Tape),
        back: stv.pointer("r", Role::Tape),
        right: stv.token("right", Role::Scratch),
        stuck: stv.token("stuck", Role::State),
        states,
        unread,
    };
    let mut noted = Vec::new();
    for &state in &machine.states {
        noted.extend(notes::of_state(machine, state).map(|note| (simulation.states[state], note)));
    }
    noted
        .extend(simulation.unread.iter().map(|&(symbol, token)| (token, notes::of_unread(symbol))));
    simulation.start(&mut stv, machine.start);
    simulation.run(&mut stv, machine);
    simulation.collect(&mut stv, &noted.iter().map(|&(token, _)| token).collect_vec());
    let opening = "A Turing transducer, as an ST program. It starts on the first letter of w, and leaves \
                   the tape in w, without the blanks at its ends. If no rule applies, the result is undefined.";
    let mut generated = finish(stv.finish(), &[opening.into()])?;
    // These tokens were declared before any helper, so dropping helpers leaves their numbers alone.
    notes::write(&mut generated.program, &noted);
    Ok(generated)
}

struct Simulation<'a> {
    left_end: Id,
    right_end: Id,
    symbols: Vec<(char, Id)>,
    cursor: Id,
    back: Id,
    /// The node after the cursor.
    right: Id,
    stuck: Id,
    states: FxHashMap<&'a str, Id>,
    /// A token for each symbol that the machine can be stuck on.
    unread: Vec<(char, Id)>,
}

impl Simulation<'_> {
    fn pointer(&self, symbol: char) -> Id {
        self.symbols.iter().find(|&&(own, _)| own == symbol).expect("every symbol has a pointer").1
    }

    fn find_right(&self, stv: &mut Builder) {
        stv.contract(self.right);
        self.symbols.iter().for_each(|&(_, symbol)| stv.extend(self.right, symbol.of(self.cursor)));
        stv.new_line();
    }

    fn start(&self, stv: &mut Builder, state: &str) {
        stv.phase(PhaseKind::Start, "The first configuration: r is the destructor of the input.");
        stv.assign(self.cursor, self.left_end);
        let has_symbol = self.symbols.iter().map(|&(_, symbol)| defined(symbol.of(self.cursor)));
        stv.repeat_freely(any(has_symbol), |stv| {
            self.find_right(stv);
            stv.extend(self.back.of(self.right), self.cursor);
            stv.assign(self.cursor, self.right);
        });
        stv.assign(self.cursor, self.left_end);
        stv.assign(self.states[state], self.cursor);
    }

    fn run(&self, stv: &mut Builder, machine: &Machine<'_>) {
        let names = &machine.states;
        let stops =
            names.iter().filter(|name| machine.halts_in(name)).map(|name| self.states[name]);
        stv.phase(PhaseKind::Run, "The main loop: a pass for each move, until a state that halts.");
        stv.repeat_freely(all(stops.chain([self.stuck]).map(|stop| !defined(stop))), |stv| {
            self.find_right(stv);
            self.grow_tape(stv);
            let case = |&name| {
                let rules = machine.rules_in(name);
                (defined(self.states[name]), stv.block(|stv| self.choose(stv, name, rules)))
            };
            let cases = names.iter().filter(|name| !machine.halts_in(name)).map(case).collect();
            stv.exhaustive_cases(cases);
        });
    }

    fn grow_tape(&self, stv: &mut Builder) {
        let Simulation { cursor, back, right, left_end, .. } = *self;
        stv.remark("Keep a cell under the cursor, and one to its left.");
        stv.when(!defined(right), |stv| {
            stv.incept(right);
            stv.extend(self.pointer(BLANK).of(cursor), right);
            stv.extend(back.of(right), cursor);
            stv.assign(self.right_end, right);
        });
        stv.when(!defined(back.of(cursor)), |stv| {
            stv.contract(left_end);
            stv.incept(left_end);
            stv.extend(self.pointer(BLANK).of(left_end), cursor);
            stv.extend(back.of(cursor), left_end);
        });
    }

    fn choose<'r>(
        &self,
        stv: &mut Builder,
        state: &str,
        rules: impl Iterator<Item = &'r Rule<'r>>,
    ) {
        let mut cases = Vec::new();
        for rule in rules {
            let block = stv.block(|stv| self.apply(stv, state, rule));
            let is_last_symbol = cases.len() + 1 == self.symbols.len();
            match rule.read {
                Some(symbol) if !is_last_symbol => {
                    cases.push((defined(self.pointer(symbol).of(self.cursor)), block));
                }
                _ => return stv.cases(cases, block),
            }
        }
        let stuck: Block = stv.block(|stv| stv.assign(self.stuck, self.cursor));
        stv.cases(cases, stuck);
    }

    fn apply(&self, stv: &mut Builder, state: &str, rule: &Rule<'_>) {
        let cursor = self.cursor;
        stv.remark(&rule.text);
        if let Some(written) = rule.write
            && rule.write != rule.read
        {
            let erased =
                self.symbols.iter().filter(|&&(own, _)| rule.read.is_none_or(|read| read == own));
            erased.for_each(|&(_, symbol)| stv.contract(symbol.of(cursor)));
            stv.extend(self.pointer(written).of(cursor), self.right);
        }
        match rule.motion {
            Move::Left => stv.assign(cursor, self.back.of(cursor)),
            Move::Right => stv.assign(cursor, self.right),
            Move::Stay => {}
        }
        if let Some(next) = rule.next
            && next != state
        {
            stv.contract(self.states[state]);
            stv.assign(self.states[next], cursor);
        }
    }

    /// The tokens that are `noted` stay defined, even if their cell is cut off.
    fn collect(&self, stv: &mut Builder, noted: &[Id]) {
        stv.phase(PhaseKind::Collect, "The output: cut the blanks from both ends.");
        stv.when(defined(self.stuck), |stv| {
            stv.contract(self.right_end);
            for &(symbol, token) in &self.unread {
                stv.extend(token, self.pointer(symbol).of(self.cursor));
            }
        });
        if noted.is_empty() {
            return self.trim(stv);
        }
        let move_noted = |stv: &mut Builder, node: Id| {
            for &token in noted {
                stv.when(defined(token), |stv| stv.assign(token, node));
            }
        };
        let aside = stv.token("aside", Role::Scratch);
        stv.remark("The tokens that say how the run ended wait on a node that is never cut.");
        stv.incept(aside);
        move_noted(stv, aside);
        self.trim(stv);
        move_noted(stv, self.left_end);
        stv.delete(aside);
    }

    fn trim(&self, stv: &mut Builder) {
        let Simulation { cursor, back, left_end, right_end, .. } = *self;
        let blank = self.pointer(BLANK);
        for (end, blank_cell, inward) in
            [(left_end, blank.of(left_end), blank), (right_end, blank.of(back.of(right_end)), back)]
        {
            stv.repeat_freely(defined(blank_cell), |stv| {
                stv.assign(cursor, end);
                stv.assign(end, inward.of(cursor));
                stv.delete(cursor);
            });
        }
    }
}
