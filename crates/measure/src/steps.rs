//! What the machine style pays, in STV steps, for each equation that direct evaluation applies.

use crate::rec;
use crate::support::{Checked, load, message};
use prstv_driver::{Purpose, RunSettings};
use prstv_stv::Limits;
use prstv_syntax::Watch;
use prstv_translate::{Options, Style};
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
        let (mut equations, mut steps) = (0, [0; 2]);
        for query in &definitions.queries {
            let mut terms = definitions.terms.clone();
            let evaluation = project.apply_equations(
                query,
                &mut terms,
                limits,
                Watch::default(),
                Default::default(),
            );
            evaluation.value.map_err(|stop| format!("{name}: {stop:?}"))?;
            equations += evaluation.equations;
            for optimise in [false, true] {
                let options = Options { optimise, ..Options::in_style(Style::Machine) };
                let prepared = project.prepare(query, options, Purpose::Result).map_err(message)?;
                let answer = prepared.run(RunSettings::within(limits)).map_err(message)?;
                steps[usize::from(optimise)] += answer.cost.map_or(0, |cost| cost.steps);
            }
        }
        let [plain, optimised] = steps.map(|steps| steps as f64 / equations as f64);
        println!("| {name} | {equations} | {plain:.1} | {optimised:.1} |");
    }
    Ok(())
}
