//! What the machine style pays, in STV steps, for each equation that direct evaluation applies.

use crate::{Checked, load, message, rec};
use prstv_pr::{Budget, Evaluator};
use prstv_stv::Limits;
use prstv_translate::{Options, Style};
use prstv_verify::{ExternRunners, Interpreter, Runner};
use std::path::Path;

const PROBLEMS: [&str; 8] = [
    "factorial8",
    "fibonacci21",
    "revnat1000",
    "bubblesort100",
    "permutations7",
    "benchtree20",
    "evaltree",
    "maa",
];

pub fn measure(corpus: &Path) -> Checked {
    println!("| problem | equations | steps an equation | with `--optimise` |");
    println!("| --- | ---: | ---: | ---: |");
    for name in PROBLEMS {
        let project = load(&rec::problem(corpus, name)?.path, None)?;
        let (definitions, limits) = (&project.definitions, Limits::default());
        let externs = ExternRunners::new(&project.externs, limits);
        let mut evaluator = Evaluator::new(definitions, &project.analysis, &externs);
        let (mut equations, mut steps) = (0, [0; 2]);
        for query in &definitions.queries {
            let Some(function) = query.function else { continue };
            let budget = Budget { steps: limits.steps, nodes: limits.nodes };
            let evaluated =
                evaluator.call(&mut definitions.terms.clone(), function, &query.arguments, budget);
            evaluated.map_err(|stop| format!("{name}: {stop:?}"))?;
            equations += evaluator.steps;
            for optimise in [false, true] {
                let options = Options { style: Some(Style::Machine), optimise };
                let program = project.translate(function, options).map_err(message)?.program;
                let runner = Runner::new(&program, Interpreter::Fast);
                let finished =
                    runner.on_terms(&mut definitions.terms.clone(), &query.arguments, limits);
                steps[usize::from(optimise)] +=
                    finished.map_err(|limit| format!("{name}: {limit:?}"))?.steps;
            }
        }
        let [plain, optimised] = steps.map(|steps| steps as f64 / equations as f64);
        println!("| {name} | {equations} | {plain:.1} | {optimised:.1} |");
    }
    Ok(())
}
