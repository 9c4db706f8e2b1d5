//! The words for what can go wrong once a program or an evaluation has started.

use prstv_algebra::{Form, MAX_PRINTED_BYTES, Printer, Terms};
use prstv_eval::{Gap, MOST_BITS, Stop, Undefined};
use prstv_expand::Function;
use prstv_stv::{Limit, Limits, Malformed, Program};
use prstv_syntax::{Diagnostic, Hint, Remedy, count};
use prstv_translate::{PhaseKind, SourceMap};
use prstv_verify::{Found, Mismatch, Settings, StopReason};

/// How much of a term a message shows.
const SHOWN_BYTES: usize = 400;

pub const MORE_NODES_FOR_A_NUMBER: Remedy =
    Remedy::MoreNodes { aside: "; a number n takes n + 1 nodes" };

/// A large count in words, as in "about 8.3 billion".
pub fn rounded(number: u64) -> String {
    match number as f64 {
        huge if huge >= 1e15 => "over a thousand trillion".into(),
        large if large >= 1e12 => format!("about {:.1} trillion", large / 1e12),
        large if large >= 1e9 => format!("about {:.1} billion", large / 1e9),
        large => format!("about {:.1} million", large / 1e6),
    }
}

pub fn run_stopped(limit: Limit, limits: Limits) -> Diagnostic {
    match limit {
        Limit::Steps => {
            Diagnostic::limit(format!("the run was stopped after {}", count(limits.steps, "step")))
                .hint(Remedy::MoreSteps)
        }
        Limit::Nodes => {
            Diagnostic::limit(format!("the run needs more than {}", count(limits.nodes, "node")))
                .hint(if limits.nodes < Limits::MOST_NODES {
                    MORE_NODES_FOR_A_NUMBER.into()
                } else {
                    Hint::from("no run can hold more; try a smaller input")
                })
        }
        Limit::Memory => {
            let megabytes = limits.entry_bytes() / 1_000_000;
            Diagnostic::limit(format!("the structure's entries take more than {megabytes} MB"))
                .hint(Remedy::MoreNodes { aside: ", which gives them 128 bytes for each node" })
        }
        Limit::Cancelled => Diagnostic::limit("the run was cancelled"),
    }
}

/// Names the machine style first, if the run that was `stopped` is of a translation that scans.
pub fn with_style_hint(mut stopped: Diagnostic, map: Option<&SourceMap>) -> Diagnostic {
    if map.is_some_and(|map| map.phases().iter().any(|phase| phase.kind == PhaseKind::Scan)) {
        stopped.hints.insert(0, Remedy::AvoidScan.into());
    }
    stopped
}

pub fn evaluation_stopped(stop: &Stop, limits: Limits) -> Diagnostic {
    let (what, hint): (String, Hint) = match stop {
        Stop::Steps => {
            (format!("after {}", count(limits.steps, "equation")), Remedy::MoreSteps.into())
        }
        Stop::Nodes => {
            (format!("at {}", count(limits.nodes, "term")), Remedy::MoreNodes { aside: "" }.into())
        }
        Stop::Cancelled => return Diagnostic::limit("the evaluation was cancelled"),
        Stop::Digits => {
            (format!("at a number of more than {MOST_BITS} bits"), "try a smaller input".into())
        }
        Stop::Sorts => ("because its sorts grow too large".into(), "try a smaller input".into()),
        _ => (
            "because its calls nest too deeply".into(),
            "try a smaller input, if the function halts at all".into(),
        ),
    };
    Diagnostic::limit(format!("the evaluation was stopped {what}")).hint(hint)
}

/// Why a case of a verification was stopped, and the option that raises that limit.
pub fn why_stopped(reason: StopReason, settings: Settings) -> (String, Option<&'static str>) {
    let Settings { limits, equations, .. } = settings;
    let program = |most: String| format!("the program reached its limit of {most}");
    let evaluation = |most: String| format!("direct evaluation reached its limit of {most}");
    match reason {
        StopReason::Program(Limit::Steps) => {
            (program(count(limits.steps, "step")), Some("--max-steps"))
        }
        StopReason::Program(Limit::Nodes) => {
            (program(count(limits.nodes, "node")), Some("--max-nodes"))
        }
        StopReason::Program(Limit::Memory) => {
            (program(format!("{} MB", limits.entry_bytes() / 1_000_000)), Some("--max-nodes"))
        }
        StopReason::Program(Limit::Cancelled) => ("the program was cancelled".into(), None),
        StopReason::Equations => {
            (evaluation(count(equations, "equation")), Some("--max-equations"))
        }
        StopReason::Terms => (evaluation(count(limits.nodes, "term")), Some("--max-nodes")),
        StopReason::ExternSteps => (
            evaluation(format!("{} in `extern` programs", count(limits.steps, "step"))),
            Some("--max-steps"),
        ),
        StopReason::Depth => (evaluation("nested calls".into()), None),
        StopReason::Digits => (evaluation(format!("{MOST_BITS} bits in a number")), None),
    }
}

pub fn unprintable() -> Diagnostic {
    Diagnostic::limit(format!(
        "the result is too large to print: over {} GB",
        MAX_PRINTED_BYTES >> 30
    ))
    .hint("its subterms are shared, but text cannot share them; ask for its size or a part of it")
}

pub fn malformed(why: &Malformed) -> Diagnostic {
    let mut fault = Diagnostic::fault(format!("the output is no term structure: {}", why.reason));
    fault.hints.extend(why.remedy.clone().map(Hint::from));
    fault.hint(Remedy::TraceNodes)
}

pub fn why_undefined(Undefined { gap, name, text, span }: &Undefined) -> Diagnostic {
    let (why, hint) = match gap {
        Gap::Measure(depth) => (
            format!(
                "the measure of `{name}` is too small: it is {depth} for `{text}`, whose calls nest deeper"
            ),
            "make the measure larger, if the recursion does end",
        ),
        Gap::Extern => (
            format!("the program for `{name}` leaves no term on `{text}`"),
            "run that program alone to see why",
        ),
        Gap::Equation => (
            format!("no equation applies to `{text}`"),
            "add one, if this case should have a value",
        ),
        Gap::Arm => {
            (format!("no arm applies in `{text}`"), "add one, if this case should have a value")
        }
    };
    Diagnostic::fault(format!("the result is undefined: {why}")).at(*span).hint(hint)
}

/// A mismatch in words: the call, what the equations give, and what the program gives.
pub fn mismatch_lines(
    program: &Program,
    function: &Function,
    terms: &Terms,
    mismatch: &Mismatch,
) -> [String; 3] {
    let printer = Printer::new(&program.algebra, terms, Form::Literals);
    let show = |term| printer.abridged(function.result, term, SHOWN_BYTES);
    let expected = mismatch.expected.map_or("undefined".into(), show);
    let found = match &mismatch.found {
        Found::Term(term) => show(*term),
        Found::NoRoot => {
            format!(
                "undefined (its root `{}` is missing)",
                program.vocabulary[program.outputs[0].root].name
            )
        }
        Found::Malformed(why) => format!("no term structure: {why}"),
        Found::Leftovers(nodes) => format!("{expected}, and {} outside it", count(nodes, "node")),
    };
    [
        printer.call(&function.label, &function.parameters, &mismatch.arguments, SHOWN_BYTES),
        expected,
        found,
    ]
}
