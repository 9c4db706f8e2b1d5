//! The notes in the program's header, by which a run says how the machine ended.

use super::machine::Machine;
use prstv_stv::{Declaration, Id, Program};

/// The note for the token of a state, if a run can end there and the result does not show it.
pub fn of_state<'a>(machine: &Machine<'a>, state: &'a str) -> Option<String> {
    if !machine.halts_in(state) {
        let can_be_stuck = !machine.unread_in(state).is_empty();
        return can_be_stuck
            .then(|| format!("the machine stopped in the state `{state}`, which is not final"));
    }
    let has_rival = machine.states.iter().any(|&other| other != state && machine.halts_in(other));
    has_rival.then(|| format!("the machine halted in the state `{state}`"))
}

pub fn of_unread(symbol: char) -> String {
    format!("no rule reads `{symbol}` in that state; add one, and generate the program again")
}

/// Gives each of these tokens a declaration of its own with its note.
pub fn write(program: &mut Program, token_notes: &[(Id, String)]) {
    for line in &mut program.header {
        if let Some(Declaration::Input(_)) = line.declaration {
            line.set_note("for more letters, give `generate turing` the option `--alphabet`");
        }
    }
    token_notes.iter().for_each(|(token, note)| program.set_token_note(*token, note));
}
