//! The systems of the Termination Problem Database: schemes, translations, and `import`.

use crate::support::{Checked, conclude, load, message, read_table};
use itertools::Itertools;
use prstv_driver::{Disk, Project};
use prstv_expand::{FunctionId, export};
use prstv_read::File;
use prstv_schemes::Scheme;
use prstv_syntax::{Diagnostics, Sources};
use prstv_translate::{Options, Style};
use prstv_verify::{Author, Settings, Verdict};
use rayon::prelude::*;
use std::path::Path;

#[derive(Default)]
struct Counts {
    /// The functions that the corpus places in a scheme or gives a ranking, and those of them that passed.
    listed: usize,
    listed_passed: usize,
    /// The functions that only we accept, and that passed.
    others_passed: usize,
    agreed: usize,
    undefined: usize,
    stopped: usize,
    faults: Vec<String>,
}

pub fn check(corpus: &Path) -> Checked {
    let rows = read_table(&corpus.join("ari/schemes.tsv"))?;
    let systems: Vec<&[Vec<String>]> = rows.chunk_by(|a, b| a[0] == b[0]).collect();
    let ranked = read_table(&corpus.join("ari/ranked.tsv"))?;
    let check =
        |rows: &&[Vec<String>]| check_system(&corpus.join("ari").join(&rows[0][0]), rows, &ranked);
    let all: Vec<Counts> = systems.par_iter().map(check).collect::<Checked<_>>()?;
    let sum = |count: fn(&Counts) -> usize| all.iter().map(count).sum::<usize>();
    let (agreed, undefined) = (sum(|c| c.agreed), sum(|c| c.undefined));
    println!(
        "ARI: {} systems with {} functions; of the {} in a scheme or with a ranking, {} are accepted, translate and pass, \
         and so do {} more",
        systems.len(),
        rows.len(),
        sum(|c| c.listed),
        sum(|c| c.listed_passed),
        sum(|c| c.others_passed),
    );
    println!(
        "ARI: {agreed} cases agreed, {:.1}% of them with a defined result; {} were stopped by a limit",
        100.0 * (agreed - undefined) as f64 / agreed as f64,
        sum(|c| c.stopped),
    );
    conclude(&all.into_iter().flat_map(|counts| counts.faults).collect_vec())
}

fn check_system(path: &Path, rows: &[Vec<String>], ranked: &[Vec<String>]) -> Checked<Counts> {
    let project = load(path, None)?;
    let imported =
        reimport(&project).map_err(|faults| format!("import {}: {faults}", path.display()))?;
    let mut counts = Counts::default();
    for row in rows {
        let place = format!("{} {}", row[0], row[1]);
        let function = project
            .definitions
            .function_named(&row[1])
            .map_err(|f| format!("{place}: {}", f.message))?;
        let is_listed = row[2] != "other" || ranked.iter().any(|other| other[..2] == row[..2]);
        let scheme = project.analysis[function].scheme;
        counts.listed += usize::from(is_listed);
        if scheme == Scheme::Other && !is_listed {
            continue;
        }
        match verify(&project, &imported, function, &mut counts) {
            Ok(()) if is_listed => counts.listed_passed += 1,
            Ok(()) => counts.others_passed += 1,
            Err(fault) => counts.faults.push(format!("{place}: {fault}")),
        }
    }
    Ok(counts)
}

/// What `import` prints, read back.
fn reimport(project: &Project) -> Result<Project, String> {
    let text = export(&project.definitions, &|id| project.analysis[id].unusable);
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let file = File::new("imported.pr", &text);
    let imported = Project::load(file, None, &Disk, &mut sources, &mut diagnostics);
    if diagnostics.has_errors() { Err(diagnostics.render(&sources, false)) } else { Ok(imported) }
}

/// Verifies the default translation; and the machine that the imported text gives, which checks
/// both that style and `import`.
fn verify(
    project: &Project,
    imported: &Project,
    function: FunctionId,
    counts: &mut Counts,
) -> Checked {
    let declared = &project.definitions[function];
    let oracle = project.oracle(function, Settings::default()).map_err(message)?;
    let translation = project.translate(function, Options::default()).map_err(message)?;
    let report = oracle.compare(&translation.program, Author::of(translation.style));
    counts.agreed += report.agreed;
    counts.undefined += report.undefined;
    counts.stopped += report.stopped();
    if report.verdict() != Verdict::Passed {
        return Err(report.verdict().name().into());
    }
    let twin = imported.definitions.function_named(&declared.name).map_err(message)?;
    let machine = Options { optimise: true, ..Options::in_style(Style::Machine) };
    let program = imported.translate(twin, machine).map_err(message)?.program;
    let program = project.fit(function, &program);
    match oracle.rejects(&program.map_err(message)?, Author::Machine) {
        true => Err("the machine for its imported text does not pass".into()),
        false => Ok(()),
    }
}
