//! The passes that every generated program ends with.

use super::header::write_header;
use super::prune::{prune, visit_identifiers};
use super::rename::retain_identifiers;
use crate::source_map::Generated;
use prstv_stv::{Port, check_variants, statements};
use prstv_syntax::Diagnostic;

/// The variant rule is checked by the code that checks users' programs, so no construction is
/// trusted to obey it.
pub fn finish(mut generated: Generated, opening: &[String]) -> Result<Generated, Diagnostic> {
    tidy(&mut generated);
    write_header(&mut generated, opening);
    if let Some(fault) = check_variants(&generated.program).iter().next() {
        let illegal = format!("the generated program is not legal STV: {}", fault.message);
        return Err(Diagnostic::fault(illegal)
            .hint("this is a fault in prstv; please report it with your input"));
    }
    Ok(generated)
}

/// Drops the revisions that cannot matter, and then the helpers that no statement mentions.
pub fn tidy(generated: &mut Generated) {
    prune(generated);
    let Generated { program, map } = &*generated;
    let mut kept: Vec<bool> =
        program.vocabulary.ids().map(|id| !map.role(id).is_helper()).collect();
    for id in program.outputs.iter().flat_map(Port::inverse_ids) {
        kept[id.index()] = true;
    }
    for statement in statements(&program.body) {
        visit_identifiers(statement, &mut |id| kept[id.index()] = true);
    }
    retain_identifiers(generated, &kept);
}
