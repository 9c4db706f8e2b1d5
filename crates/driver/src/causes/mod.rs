//! Why a written program failed its verification, in a form that any front end can show.

mod cause;
mod input_order;
#[cfg(test)]
mod tests;
mod wording;

pub use cause::{Cause, CauseKind, Place};
pub(crate) use input_order::wrong_input_order;

use prstv_stv::{Program, Statement, statements};
use prstv_syntax::Sources;
use prstv_verify::Finding;
use wording::Wording;

pub(crate) fn causes(program: &Program, findings: &[Finding], sources: &Sources) -> Vec<Cause> {
    let all: Vec<&Statement> = statements(&program.body).collect();
    findings.iter().map(|finding| Wording::new(program, &all, sources, finding).cause()).collect()
}
