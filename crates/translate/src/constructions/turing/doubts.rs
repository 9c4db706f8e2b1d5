//! Warnings for a machine that is legal, but may not do what its author meant.

use super::machine::{Machine, TuringOptions, begins_with_halt_in_any_case};
use itertools::Itertools;
use prstv_syntax::{Diagnostic, Diagnostics, nearest};

const HALTING_NAMES: &str = "the name of a final state begins with `halt`";

pub fn doubts(machine: &Machine<'_>, options: TuringOptions<'_>) -> Diagnostics {
    let mut warnings = Diagnostics::default();
    if !machine.states.iter().any(|state| machine.halts_in(state)) {
        let endless = Diagnostic::warning("no state halts, so every result will be undefined");
        warnings.push(endless.hint(HALTING_NAMES));
    }
    if options.start.is_none() && machine.start != "0" && machine.states.contains(&"0") {
        let first = machine.rules.iter().find(|rule| rule.state.is_some());
        let start = machine.start;
        warnings.push(
            Diagnostic::warning(format!(
                "the machine starts in `{start}`, the state of its first rule"
            ))
            .at(first.map(|rule| rule.span))
            .hint("the simulator at morphett.info, whose format this is, starts in the state `0`")
            .hint("choose with `--start`, as in `--start 0`"),
        );
    }
    let with_rules =
        machine.rules.iter().filter(|rule| rule.state.is_some()).unique_by(|rule| rule.state);
    let with_rules = with_rules.filter_map(|rule| Some((rule.state?, rule.span))).collect_vec();
    for &(state, span) in with_rules.iter().filter(|(state, _)| machine.halts_in(state)) {
        let unused =
            format!("the machine halts in `{state}`, so that state's rules are never used");
        warnings.push(
            Diagnostic::warning(unused)
                .at(span)
                .hint(format!("{HALTING_NAMES}; rename this one if it is not final")),
        );
    }
    for rule in machine.rules.iter().unique_by(|rule| rule.next) {
        let Some(state) = rule.next.filter(|state| !machine.halts_in(state)) else { continue };
        if begins_with_halt_in_any_case(state) {
            warnings.push(
                Diagnostic::warning(format!("the machine does not halt in `{state}`, since a rule leads on from there"))
                    .at(rule.span)
                    .hint("the simulator at morphett.info would halt; write `halt` in lower case, or rename the state"),
            );
        } else if machine.rules_in(state).next().is_none() {
            let hint =
                match nearest(state, with_rules.iter().map(|&(state, _)| state).chain(["halt"])) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("add its rules, or rename it: {HALTING_NAMES}"),
                };
            let stuck =
                format!("the state `{state}` has no rules, so a run that enters it is undefined");
            warnings.push(Diagnostic::warning(stuck).at(rule.span).hint(hint));
        }
    }
    warnings
}

#[cfg(test)]
mod tests {
    use super::super::table::read_rules;
    use super::{Machine, TuringOptions, doubts};
    use insta::assert_snapshot;
    use itertools::Itertools;
    use prstv_syntax::Sources;

    fn warnings(table: &str, start: Option<&str>) -> String {
        let rules = read_rules(Sources::default().add("", table), table).unwrap();
        let options = TuringOptions { alphabet: "", start };
        doubts(&Machine::new(&rules, options).unwrap(), options)
            .iter()
            .map(|d| &d.message)
            .join("\n")
    }

    #[test]
    fn the_start_is_doubted_only_if_it_is_not_chosen_and_a_state_0_exists() {
        let table = "a 1 1 r halt\n0 1 1 r a";
        assert_snapshot!(warnings(table, None), @"the machine starts in `a`, the state of its first rule");
        assert_eq!(warnings(table, Some("a")), "");
        assert_eq!(warnings("a 1 1 r b\nb 1 1 r Halt", None), "");
    }

    #[test]
    fn a_capital_halt_that_leads_on_to_a_halt_stays_an_ordinary_state() {
        assert_snapshot!(warnings("a 1 1 r Halting\nHalting 1 1 r halt", None), @"the machine does not halt in `Halting`, since a rule leads on from there");
        assert_snapshot!(warnings("a 1 1 r Halting\nHalting 1 1 r HALT", None), @"the machine halts in `Halting`, so that state's rules are never used");
    }

    #[test]
    fn a_state_has_rules_if_some_are_for_any_state() {
        assert_snapshot!(warnings("a 1 1 r b\na _ _ r halt", None), @"the state `b` has no rules, so a run that enters it is undefined");
        assert_eq!(warnings("a 1 1 r b\n* _ _ r halt", None), "");
    }
}
