//! Derives the strict form of every accepted function of the library and of the ARI systems.

use crate::support::{Checked, conclude, load, read_table};
use itertools::Itertools;
use prstv_driver::{Agreement, Means, Project};
use prstv_eval::Budget;
use prstv_schemes::Scheme;
use prstv_verify::Settings;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

const CASES: usize = 30;

pub fn check(corpus: &Path) -> Checked {
    let rows = read_table(&corpus.join("ari/schemes.tsv"))?;
    let systems = rows.iter().map(|row| corpus.join("ari").join(&row[0])).dedup().collect_vec();
    let mut faults = Vec::new();
    for (name, paths) in
        [("library", ["all", "seq", "course"].map(PathBuf::from).into()), ("ARI", systems)]
    {
        let outcomes = paths.par_iter().map(|path| Ok(derive_all(path, &load(path, None)?)));
        let outcomes: Vec<Vec<_>> = outcomes.collect::<Checked<_>>()?;
        let (passed, failed): (Vec<Agreement>, Vec<String>) =
            outcomes.into_iter().flatten().partition_result();
        println!(
            "{name}: {} of {} functions are derived and strict; {} cases agreed, and {} were stopped by a limit",
            passed.len(),
            passed.len() + failed.len(),
            passed.iter().map(|it| it.agreed).sum::<usize>(),
            passed.iter().map(|it| it.stopped).sum::<usize>(),
        );
        faults.extend(failed);
    }
    conclude(&faults)
}

fn derive_all(path: &Path, project: &Project) -> Vec<Result<Agreement, String>> {
    let Settings { equations, limits, .. } = Settings::default();
    let mut functions = project.definitions.own_functions();
    functions.retain(|&id| {
        project.analysis[id].scheme != Scheme::Other && project.check_first_order(id).is_ok()
    });
    let compare = |id| {
        let derived = project.strict_form(id, Means::Recurrence).map_err(|fault| fault.message)?;
        project.compare_derived(
            id,
            &derived.text(),
            CASES,
            Budget { steps: equations, nodes: limits.nodes },
        )
    };
    let placed = |id| {
        compare(id)
            .map_err(|why| format!("{} {}: {why}", path.display(), project.definitions[id].label))
    };
    functions.into_iter().map(placed).collect()
}
