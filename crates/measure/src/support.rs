//! What the measurements have in common.

use prstv_driver::{Disk, Project, open_definitions};
use prstv_syntax::{Diagnostic, Diagnostics, Sources};
use std::path::Path;

pub type Checked<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

pub fn load(path: &Path, query: Option<&str>) -> Checked<Project> {
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let file = open_definitions(path).map_err(message)?;
    let project = Project::load(file, query, &Disk, &mut sources, &mut diagnostics);
    if diagnostics.has_errors() {
        Err(diagnostics.render(&sources, false).into())
    } else {
        Ok(project)
    }
}

pub fn message(diagnostic: Diagnostic) -> String {
    diagnostic.message
}

/// The rows of a file of tab-separated values, without its heading.
pub fn read_table(path: &Path) -> Checked<Vec<Vec<String>>> {
    let text =
        std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect())
}

/// Fails, after listing them, if there are `faults`.
pub fn conclude(faults: &[String]) -> Checked {
    faults.iter().for_each(|fault| println!("FAILED {fault}"));
    if faults.is_empty() { Ok(()) } else { Err(format!("{} failed", faults.len()).into()) }
}
