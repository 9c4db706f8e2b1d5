//! The problems of the Rewrite Engines Competition, against their recorded results.

use crate::process::{prstv, sha256};
use crate::support::{Checked, conclude, read_table};
use rayon::prelude::*;
use std::path::{Path, PathBuf};
use std::process::Command;

const SLOW: [&str; 5] = ["revnat10000", "maa", "bubblesort1000", "evaltree", "benchtree20"];
/// The shared style keeps every term, and this problem has 50 million.
const NEEDS_COLLECTION: &str = "revnat10000";

pub struct Problem {
    pub name: String,
    pub scheme: String,
    pub sha256: String,
    pub path: PathBuf,
}

pub fn problems(corpus: &Path) -> Checked<Vec<Problem>> {
    let problem = |row: Vec<String>| Problem {
        path: corpus.join(format!("rec/{}.rec", row[0])),
        name: row[0].clone(),
        scheme: row[1].clone(),
        sha256: row[4].clone(),
    };
    Ok(read_table(&corpus.join("rec/expected.tsv"))?.into_iter().map(problem).collect())
}

pub fn problem(corpus: &Path, name: &str) -> Checked<Problem> {
    let found = problems(corpus)?.into_iter().find(|problem| problem.name == name);
    Ok(found.ok_or(format!("the corpus has no problem {name}"))?)
}

pub fn check(corpus: &Path, slow: bool) -> Checked {
    let (prstv, mut problems) = (prstv()?, problems(corpus)?);
    problems.retain(|problem| problem.scheme != "other");
    let all = problems.len();
    problems.retain(|problem| slow || !SLOW.contains(&problem.name.as_str()));
    let mut runs: Vec<(&Problem, &[&str])> = Vec::new();
    for problem in &problems {
        runs.extend([(problem, &["run"][..]), (problem, &["eval"])]);
        if problem.scheme != "substitution" && problem.name != NEEDS_COLLECTION {
            runs.push((problem, &["run", "--style", "shared"]));
        }
    }
    // Direct evaluation keeps every term as well.
    runs.retain(|&(problem, command)| command != ["eval"] || problem.name != NEEDS_COLLECTION);
    let fault = |&(problem, command): &(&Problem, &[&str])| {
        let finished =
            Command::new(&prstv).args(command).arg(&problem.path).arg("--terms").output();
        let is_right =
            finished.is_ok_and(|f| f.status.success() && sha256(&f.stdout) == problem.sha256);
        (!is_right).then(|| format!("{} {}", command.join(" "), problem.name))
    };
    let faults: Vec<String> = runs.par_iter().filter_map(fault).collect();
    println!(
        "REC: {} of the {all} primitive recursive problems were run; {} of {} runs gave the recorded result",
        problems.len(),
        runs.len() - faults.len(),
        runs.len(),
    );
    conclude(&faults)
}
