//! Direct evaluation as a chain of equations, each with its variables filled in.

use crate::instance::{BYTES_OF_A_TERM, BYTES_OF_A_VALUE, Instance};
use prstv_algebra::{Term, Terms};
use prstv_driver::{Derivation, Project, Tracing};
use prstv_eval::{Line, Stop};
use prstv_expand::Query;
use prstv_stv::Limits;
use prstv_syntax::Watch;
use serde::Serialize;

/// The equations may take exponentially many steps even where the program, which computes each
/// value once, is quick. So they have a limit of their own.
const MOST_EQUATIONS: u64 = 50_000_000;
const MOST_LINKS: usize = 200;

#[derive(Default, Serialize)]
pub struct Chain {
    links: Vec<Link>,
    /// How many more equations were applied.
    left_out: u64,
}

#[derive(Serialize)]
struct Link {
    depth: usize,
    instance: Instance,
}

/// The query's value, which may be undefined; or `None` if evaluation was stopped.
pub fn evaluate(
    project: &Project,
    query: &Query,
    terms: &mut Terms,
    limits: Limits,
) -> (Option<Option<Term>>, Chain) {
    let limits = Limits { steps: limits.steps.min(MOST_EQUATIONS), ..limits };
    let tracing =
        Tracing { lines: MOST_LINKS, bytes_of_a_value: BYTES_OF_A_VALUE, marks_sorts: true };
    let evaluation = project.apply_equations(query, terms, limits, Watch::default(), tracing);
    let value = match evaluation.value {
        Ok(term) => Some(Some(term)),
        Err(Stop::Undefined(_)) => Some(None),
        Err(_) => None,
    };
    let Derivation { lines, left_out } = evaluation.derivation;
    let link = |Line { depth, call, instance, value }| Link {
        depth,
        instance: Instance::of(call, Some(instance), value, BYTES_OF_A_TERM),
    };
    (value, Chain { links: lines.into_iter().map(link).collect(), left_out })
}
