//! A forecast claims no term that the computation does not make.

use crate::property::{Skip, Tally, check};
use crate::random_definitions::random_definitions;
use crate::support::load;
use fastrand::Rng;
use prstv_algebra::{Form, Listing, Printer, Term, Terms};
use prstv_driver::Project;
use prstv_eval::{Budget, Evaluator, Stop};
use prstv_expand::FunctionId;
use prstv_forecast::{Forecast, Room};
use prstv_stv::Limits;
use prstv_translate::{Options, Style};
use prstv_verify::{ExternRunners, Interpreter, Runner};

const LONGEST_CLOSED_TERM: u64 = 8;
/// Random definitions are rarely stopped, but about a sixth of the calls in `growth.pr` are.
const STOPPED: Skip = Skip { what: "calls whose evaluation was stopped", most_percent: 20 };

/// The length of the longest term that a forecast foresees, if it uses laws from length `long` on.
fn longest(project: &Project, terms: &Terms, call: (FunctionId, &[Term]), long: u64) -> u64 {
    let Project { definitions, analysis, .. } = project;
    let room = Room { number: u64::MAX, other: u64::MAX };
    let forecast = Forecast { definitions, analysis, room, long };
    forecast
        .of_call(&mut terms.clone(), call.0, call.1)
        .longest
        .map_or(0, |foreseen| foreseen.length)
}

/// Tries some calls of a function, and counts those in which laws found the longest term.
fn try_calls(project: &Project, id: FunctionId, random: &mut Rng, tally: &mut Tally) -> usize {
    let (definitions, mut terms) = (&project.definitions, Terms::default());
    let function = &definitions[id];
    let inputs = Listing::smallest(&definitions.algebra, &mut terms, &function.parameters, 60);
    let externs = ExternRunners::new(&project.externs, Limits::default());
    let mut evaluator = Evaluator::new(
        &definitions.tree,
        &definitions.sorts,
        &externs,
        prstv_eval::Counting::Unary,
    );
    let options = Options::in_style(Style::Machine);
    let program = project.translate(id, options).unwrap().program;
    let (runner, mut found) = (Runner::new(&program, Interpreter::Fast), 0);
    for arguments in random.choose_multiple(inputs, 4) {
        let budget = Budget { steps: 1000, nodes: 10_000 };
        let value = evaluator.call(&mut terms, definitions[id].source(), &arguments, budget);
        if tally.skips(STOPPED, matches!(value, Err(Stop::Steps | Stop::Nodes))) {
            continue;
        }
        let printer = Printer::new(&definitions.algebra, &terms, Form::Literals);
        let call = printer.call(&function.name, &function.parameters, &arguments, 200);
        // If no term counts as long, no law is used, and every term is seen as it is made.
        let made = longest(project, &terms, (id, &arguments), u64::MAX);
        // A law may foresee a term that is only part of the input, and so is never made.
        let given = |(&sort, &term)| terms.census(&definitions.algebra, sort, term).into_values();
        let given = function.parameters.iter().zip(&arguments).flat_map(given).max().unwrap_or(0);
        let run = runner.on_terms(&mut terms.clone(), &arguments, Limits::default()).unwrap();
        // A translation can settle a test between small closed terms without making them.
        assert!(made < run.peak_nodes.max(LONGEST_CLOSED_TERM), "{call}");
        for long in [0, 1, 3] {
            let foreseen = longest(project, &terms, (id, &arguments), long);
            assert!(foreseen <= made || foreseen < given, "{call}: {foreseen} > {made}");
            found += usize::from(foreseen == made && made > given);
        }
    }
    found
}

#[test]
fn laws_hold_of_random_definitions() {
    let found = check(400, random_definitions, |case, tally| {
        let (project, mut random) = (load(&case.text), Rng::with_seed(case.seed));
        project
            .definitions
            .function_ids()
            .map(|id| try_calls(&project, id, &mut random, tally))
            .sum()
    });
    assert!(found.iter().sum::<usize>() > found.len());
}

#[test]
fn laws_hold_of_written_definitions() {
    for source in ["use all", include_str!("../growth.pr")] {
        let (project, mut random) = (load(source), Rng::with_seed(1));
        let mut tally = Tally::default();
        let functions = project.definitions.function_ids().flat_map(|id| [id; 5]);
        let found: usize =
            functions.map(|id| try_calls(&project, id, &mut random, &mut tally)).sum();
        assert!(found > 100);
        tally.assert_few_skipped();
    }
}
