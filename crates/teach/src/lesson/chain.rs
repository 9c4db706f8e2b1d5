//! Direct evaluation as a chain of equations, each with its variables filled in.

use super::instance::Instance;
use prstv_algebra::{Term, Terms};
use prstv_driver::Project;
use prstv_pr::{Application, Definitions, Query, StandsFor, Stop};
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
    let evaluation = project.apply_equations(query, terms, limits, Watch::default(), MOST_LINKS);
    let value = match evaluation.value {
        Ok(term) => Some(Some(term)),
        Err(Stop::Undefined(_)) => Some(None),
        Err(Stop::Steps | Stop::Nodes | Stop::Depth | Stop::Digits | Stop::Cancelled) => None,
    };
    let (definitions, trace) = (&project.definitions, &evaluation.trace);
    // To the reader, matching a pattern is part of the equation that holds it.
    let shown = trace
        .iter()
        .filter(|used| definitions[used.function].written.stands_for != StandsFor::Pattern);
    let links = shown.map(|used| link(definitions, terms, used)).collect();
    (value, Chain { left_out: evaluation.equations - trace.len() as u64, links })
}

fn link(definitions: &Definitions, terms: &mut Terms, used: &Application) -> Link {
    let arguments: Vec<Option<Term>> = used.arguments.iter().copied().map(Some).collect();
    let equation = (used.function, Some(used.equation));
    let instance = Instance::of(definitions, terms, equation, &arguments, used.result);
    Link { depth: used.depth, instance }
}
