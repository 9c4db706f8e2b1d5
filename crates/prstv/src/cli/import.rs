use super::console::{Console, Outcome, Status};
use super::output::Destination;
use clap::Args;
use itertools::Itertools;
use prstv_pr::{Format, export};
use prstv_syntax::{Diagnostic, Diagnostics};
use std::path::PathBuf;

/// Print a REC or ARI file as .pr
#[derive(Args)]
#[command(after_help = "Example:
  prstv import factorial.rec -o factorial.pr")]
pub struct Import {
    /// A .rec or .ari file; for a library module, its source is printed
    defs: PathBuf,
    #[command(flatten)]
    destination: Destination,
}

impl Import {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let project = console.project(&self.defs, None)?;
        if Format::of(&self.defs.to_string_lossy()) == Format::Pr {
            self.destination.write(console, &prstv_driver::open_definitions(&self.defs)?.text)?;
            return Ok(Status::Done);
        }
        self.destination.write(console, &export(&project.definitions, &project.analysis))?;
        let mut left_out = Diagnostics::default();
        let culprits =
            project.definitions.function_ids().filter_map(|id| project.analysis[id].unusable);
        let faults = culprits.unique().filter_map(|id| project.check_usable(id).err());
        faults.for_each(|why: Diagnostic| {
            left_out.push(why.hint("it is left out, with all that calls it"))
        });
        Ok(console.report(left_out))
    }
}
