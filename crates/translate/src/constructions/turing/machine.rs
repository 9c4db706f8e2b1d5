//! What a table of rules means: its states and symbols, where it starts, and where it stops.

use super::table::{BLANK, Rule};
use itertools::Itertools;
use prstv_syntax::{Diagnostic, nearest};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the table itself does not say.
#[derive(Clone, Copy, Default)]
pub struct TuringOptions<'a> {
    /// Letters that an input may hold although no rule names them.
    pub alphabet: &'a str,
    /// By default, the machine starts in the first rule's state.
    pub start: Option<&'a str>,
}

pub struct Machine<'a> {
    pub rules: &'a [Rule<'a>],
    /// Those with rules come first.
    pub states: Vec<&'a str>,
    pub symbols: Vec<char>,
    pub start: &'a str,
    halting: FxHashSet<&'a str>,
    /// `None` has the rules for any state.
    by_state: FxHashMap<Option<&'a str>, Vec<&'a Rule<'a>>>,
}

pub fn begins_with_halt_in_any_case(state: &str) -> bool {
    state.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("halt"))
}

impl<'a> Machine<'a> {
    pub fn new(
        rules: &'a [Rule<'a>],
        options: TuringOptions<'a>,
    ) -> Result<Machine<'a>, Diagnostic> {
        let named = rules.iter().map(|rule| rule.state).chain(rules.iter().map(|rule| rule.next));
        let states: Vec<&str> = named.flatten().unique().collect();
        let start = options.start.unwrap_or(states[0]);
        if !states.contains(&start) {
            let hint = match nearest(start, states.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("its states begin with: {}", states.iter().take(8).join(", ")),
            };
            return Err(Diagnostic::usage(format!("the machine has no state `{start}`")).hint(hint));
        }
        let mentioned = rules.iter().flat_map(|rule| [rule.read, rule.write]).flatten();
        let mut symbols: Vec<char> =
            mentioned.chain(options.alphabet.chars()).chain([BLANK]).sorted().dedup().collect();
        // With the blank alone, words would have the shape of numerals.
        if symbols.len() == 1 {
            symbols.push('1');
        }
        let by_state = rules.iter().into_group_map_by(|rule| rule.state).into_iter().collect();
        let mut machine =
            Machine { rules, states, symbols, start, halting: FxHashSet::default(), by_state };
        machine.halting = machine.halting_states();
        Ok(machine)
    }

    /// `HALT` halts as `halt` does, except in a machine that may go on from there to a `halt`. Such
    /// a machine has always had a result, which must not change.
    fn halting_states(&self) -> FxHashSet<&'a str> {
        let is_lower_case = |state: &str| state.starts_with("halt");
        let has_lower_case = self.states.iter().any(|state| is_lower_case(state));
        let halts = |&state: &&'a str| {
            let goes_on =
                || self.rules_in(state).any(|rule| rule.next.is_some_and(|next| next != state));
            is_lower_case(state)
                || (begins_with_halt_in_any_case(state) && !(has_lower_case && goes_on()))
        };
        self.states.iter().copied().filter(halts).collect()
    }

    pub fn halts_in(&self, state: &str) -> bool {
        self.halting.contains(state)
    }

    /// The rules that can apply in this state, in the order that they are tried. A rule for this
    /// state comes before one for any, and likewise for the symbol.
    pub fn rules_in(&self, state: &'a str) -> impl Iterator<Item = &'a Rule<'a>> {
        let groups = [Some(state), None].map(|state| self.by_state.get(&state));
        let in_order = |group: &Vec<&'a Rule<'a>>| {
            group.iter().copied().sorted_by_key(|rule| rule.read.is_none())
        };
        groups.into_iter().flatten().flat_map(in_order).unique_by(|rule| rule.read)
    }

    /// The symbols on which the machine is stuck in this state.
    pub fn unread_in(&self, state: &'a str) -> Vec<char> {
        let read: FxHashSet<Option<char>> = self.rules_in(state).map(|rule| rule.read).collect();
        if self.halts_in(state) || read.contains(&None) {
            return Vec::new();
        }
        self.symbols.iter().copied().filter(|&symbol| !read.contains(&Some(symbol))).collect()
    }
}
