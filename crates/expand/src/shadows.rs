//! Finds the names that are written like numerals. A number must not be printed as one of them.

use crate::Function;
use prstv_algebra::Algebra;
use prstv_algebra::Shadow;
use prstv_read::Format;
use prstv_read::is_digits;
use std::sync::Arc;

/// `format` is that of the main file, which decides how a term is read.
pub fn mark_shadowed_numerals(algebra: &mut Algebra, functions: &[Arc<Function>], format: Format) {
    // An ARI file's sorts are fitted to the term, so there no place can tell a constant from a number.
    let of_constant = if format == Format::Ari { Shadow::Everywhere } else { Shadow::Outermost };
    for id in algebra.constructors() {
        if algebra[id].fields.is_empty() && is_digits(&algebra[id].name) {
            algebra.shadow_numeral(&algebra[id].name.clone(), of_constant);
        }
    }
    for function in functions {
        if function.parameters.is_empty() && is_digits(&function.label) {
            algebra.shadow_numeral(&function.label, Shadow::Everywhere);
        }
    }
}
