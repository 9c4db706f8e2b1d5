//! How a run ends. It may be far longer than its recording, so the fast interpreter makes it.

use super::chain::{Chain, evaluate};
use super::{Lesson, Origin};
use prstv_algebra::{Form, Printer, Term, Terms};
use prstv_driver::{RunSettings, malformed, run_on_structure, with_style_hint};
use prstv_stv::{Malformed, Port, Structure, probes_of_inputs, read_term};
use prstv_syntax::{Diagnostic, count};
use serde::Serialize;

/// How much of a term the page shows.
const SHOWN_BYTES: usize = 2_000;

#[derive(Default, Serialize)]
pub struct Ending {
    /// `None` if the run was stopped.
    pub steps: Option<u64>,
    /// Each root with its term.
    inputs: Vec<(String, String)>,
    outputs: Vec<(String, String)>,
    summary: String,
    direct: Option<Direct>,
    /// Why there is no result, or a wrong one.
    #[serde(skip)]
    pub trouble: Option<Diagnostic>,
    /// What it takes to find the inputs that are bare.
    #[serde(skip)]
    pub probes: u64,
}

#[derive(Serialize)]
struct Direct {
    value: String,
    /// `None` if the run or the evaluation was stopped.
    agrees: Option<bool>,
    chain: Chain,
}

type Reading = Result<Option<Term>, Malformed>;

impl Ending {
    pub fn of(&Lesson { program, map, origin, input, limits, .. }: &Lesson<'_>) -> Ending {
        let mut terms = match origin {
            Origin::Translated(project, _) => project.definitions.terms.clone(),
            Origin::Written(_) => Terms::default(),
        };
        let mut read = |ports: &[Port], structure: &Structure| -> Vec<Reading> {
            let read = |port| Ok(read_term(program, port, structure, &mut terms)?.map(|(t, _)| t));
            ports.iter().map(read).collect()
        };
        let inputs = read(&program.inputs, input);
        let run = run_on_structure(program, input.clone(), RunSettings::within(limits));
        let outputs = run.as_ref().map_or(Vec::new(), |(end, _)| read(&program.outputs, end));
        let mut ending = Ending::default();
        let arguments: Option<Vec<Term>> = inputs.iter().map(|read| read.clone().ok()?).collect();
        if let Some(arguments) = arguments {
            let counts = probes_of_inputs(program, &terms, &arguments);
            ending.probes = counts.into_iter().fold(0, u64::saturating_add);
        }
        match run {
            Ok((end, cost)) => {
                ending.steps = Some(cost.steps);
                ending.summary = format!(
                    "The run takes {}, and ends with {}. Its peak size is {}.",
                    count(cost.steps, "step"),
                    count(end.node_count(), "node"),
                    cost.peak_size
                );
                ending.trouble = outputs.iter().find_map(|output| match output {
                    Ok(Some(_)) => None,
                    Ok(None) => Some(
                        Diagnostic::fault("the result is undefined").hint("the lesson shows why"),
                    ),
                    Err(why) => Some(malformed(why)),
                });
            }
            Err(stopped) => {
                ending.summary = format!("There is no result: {}.", stopped.message);
                ending.trouble = Some(with_style_hint(stopped, map));
            }
        }
        if let Origin::Translated(project, query) = origin {
            let (value, chain) = evaluate(project, query, &mut terms, limits);
            let agrees = outputs.first().zip(value).map(|(found, value)| *found == Ok(value));
            if agrees == Some(false) {
                let differs = Diagnostic::fault("the run and direct evaluation differ");
                ending.trouble = Some(differs.hint("`prstv verify` finds the smallest such input"));
            }
            let printer = Printer::new(&program.algebra, &terms, Form::Literals);
            let value = match value {
                Some(Some(term)) => printer.abridged(query.sort, term, SHOWN_BYTES),
                Some(None) => "undefined".into(),
                None => "stopped at a limit".into(),
            };
            ending.direct = Some(Direct { value, agrees, chain });
        }
        let printer = Printer::new(&program.algebra, &terms, Form::Literals);
        let show = |(port, reading): (&Port, Reading)| {
            let text = match reading {
                Ok(Some(term)) => printer.abridged(port.sort, term, SHOWN_BYTES),
                Ok(None) => "undefined".into(),
                Err(why) => format!("no term: {}", why.reason),
            };
            (program.vocabulary[port.root].name.clone(), text)
        };
        ending.inputs = program.inputs.iter().zip(inputs).map(show).collect();
        ending.outputs = program.outputs.iter().zip(outputs).map(show).collect();
        ending
    }
}
