use super::console::{Console, Outcome};
use super::output::Destination;
use clap::Args;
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
        let (text, left_out) = project.import(&console.sources);
        self.destination.write(console, &text)?;
        Ok(console.report(left_out))
    }
}
