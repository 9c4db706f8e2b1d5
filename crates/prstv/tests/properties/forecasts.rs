//! A forecast claims no term that the computation does not make.

use crate::definitions::load;
use crate::for_each_seed;
use crate::random_definitions::random_definitions;
use fastrand::Rng;
use prstv_algebra::{Form, Listing, Printer, Term, Terms};
use prstv_driver::Project;
use prstv_forecast::{Forecast, Room};
use prstv_pr::{Budget, Evaluator, FunctionId, Stop};
use prstv_stv::Limits;
use prstv_translate::{Options, Style};
use prstv_verify::{ExternRunners, Interpreter, Runner};

const LONGEST_CLOSED_TERM: u64 = 8;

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
fn check(project: &Project, id: FunctionId, random: &mut Rng, source: &str) -> usize {
    let (definitions, mut terms) = (&project.definitions, Terms::default());
    let function = &definitions[id];
    let inputs = Listing::smallest(&definitions.algebra, &mut terms, &function.parameters, 60);
    let externs = ExternRunners::new(&project.externs, Limits::default());
    let mut evaluator = Evaluator::new(definitions, &project.analysis, &externs);
    let options = Options { style: Some(Style::Machine), optimise: false };
    let program = project.translate(id, options).unwrap().program;
    let (runner, mut found) = (Runner::new(&program, Interpreter::Fast), 0);
    for arguments in random.choose_multiple(inputs, 4) {
        let budget = Budget { steps: 1000, nodes: 10_000 };
        if let Err(Stop::Steps | Stop::Nodes) = evaluator.call(&mut terms, id, &arguments, budget) {
            continue;
        }
        let printer = Printer::new(&definitions.algebra, &terms, Form::Literals);
        let call = printer.call(&function.name, &function.parameters, &arguments, 200);
        // If no term counts as long, no law is used, and every term is seen as it is made.
        let made = longest(project, &terms, (id, &arguments), u64::MAX);
        // A law may also speak of a part of the input.
        let given = |(&sort, &term)| terms.census(&definitions.algebra, sort, term).into_values();
        let given = function.parameters.iter().zip(&arguments).flat_map(given).max().unwrap_or(0);
        let run = runner.on_terms(&mut terms.clone(), &arguments, Limits::default()).unwrap();
        // A translation can settle a test between small closed terms without making them.
        assert!(made < run.peak_nodes.max(LONGEST_CLOSED_TERM), "{call}\n{source}");
        for long in [0, 1, 3] {
            let foreseen = longest(project, &terms, (id, &arguments), long);
            assert!(foreseen <= made || foreseen < given, "{call}: {foreseen} > {made}\n{source}");
            found += usize::from(foreseen == made && made > given);
        }
    }
    found
}

#[test]
fn laws_hold_of_random_definitions() {
    let found = for_each_seed(400, |random| {
        let source = random_definitions(random).0;
        let project = load(&source);
        project.definitions.function_ids().map(|id| check(&project, id, random, &source)).sum()
    });
    assert!(found.iter().sum::<usize>() > found.len());
}

#[test]
fn laws_hold_of_written_definitions() {
    for source in ["use all", include_str!("../growth.pr")] {
        let (project, mut random) = (load(source), Rng::with_seed(1));
        let functions = project.definitions.function_ids().flat_map(|id| [id; 5]);
        let found: usize = functions.map(|id| check(&project, id, &mut random, "")).sum();
        assert!(found > 100);
    }
}
