//! The smallest edit that takes a symptom away. Running it shows whether the symptom mattered.

use super::finding::{Sighting, Symptom};
use prstv_stv::{Action, Block, Program, Revision};

/// `None` if no edit suggests itself. The result may break the variant rule.
pub fn repaired(program: &Program, sighting: &Sighting) -> Option<Program> {
    let statement = prstv_stv::statements(&program.body).nth(sighting.at.statement)?;
    let actions = match (&sighting.symptom, statement.action.clone()) {
        (Symptom::LoopStalled(_), Action::Do { guard, body, .. }) => {
            vec![Action::Do { guard, variant: None, body }]
        }
        (Symptom::IdleInception { .. }, Action::Revise(Revision::Incept(target))) => {
            [Revision::Contract(target.clone()), Revision::Incept(target)]
                .map(Action::Revise)
                .into()
        }
        (Symptom::IdleExtension { .. }, Action::Revise(Revision::Extend(target, value))) => {
            vec![Action::Revise(Revision::Assign(target, value))]
        }
        (Symptom::DeletedInUse(_), Action::Revise(Revision::Delete(target))) => {
            vec![Action::Revise(Revision::Contract(target))]
        }
        _ => return None,
    };
    let mut program = program.clone();
    replace(&mut program.body, &mut { sighting.at.statement }, &actions);
    Some(program)
}

/// Replaces the statement that has `skipped` others before it, and says whether it is in `block`.
fn replace(block: &mut Block, skipped: &mut usize, actions: &[Action]) -> bool {
    for at in 0..block.len() {
        if *skipped == 0 {
            block.splice(at..=at, actions.iter().cloned().map(Into::into));
            return true;
        }
        *skipped -= 1;
        if block[at].blocks_mut().any(|inner| replace(inner, skipped, actions)) {
            return true;
        }
    }
    false
}

#[cfg(test)]
mod tests {
    use super::super::finding::{Moment, Oddity, Sighting, Symptom};
    use prstv_stv::{Notation, Printer, parse, statements};
    use prstv_syntax::Sources;

    #[test]
    fn a_repair_changes_only_the_statement_that_was_sighted() {
        let text = "token c\nnew c; if [!c] { new c } else { new c }; new c";
        let (program, _) = parse(Sources::default().add("", text), text).unwrap();
        let sighting = Sighting {
            symptom: Symptom::IdleInception { defined: None },
            at: Moment { statement: 3, step: 1 },
            oddity: Oddity::Odd,
        };
        let program = super::repaired(&program, &sighting).unwrap();
        let printer = Printer::new(&program, Notation::Ascii);
        let headings: Vec<_> = statements(&program.body).map(|s| printer.heading(s)).collect();
        assert_eq!(headings, ["new c", "if [!c]", "new c", "drop c", "new c", "new c"]);
    }
}
