use super::console::{Console, Outcome};
use super::output::Destination;
use clap::Args;
use std::path::PathBuf;

/// Print a REC or ARI file as .pr, or the first-order file that a .pr file expands to
#[derive(Args)]
#[command(after_help = "Examples:
  prstv import factorial.rec -o factorial.pr
  prstv import course --expand")]
pub struct Import {
    /// A .rec or .ari file; for a .pr file or a library module, its source is printed
    defs: PathBuf,
    /// Print it without operators, sort parameters, tuples, `case` and lambdas
    #[arg(long)]
    expand: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Import {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let project = console.project(&self.defs, None)?;
        let (text, left_out) =
            if self.expand { project.expand() } else { project.import(&console.sources) };
        self.destination.write(console, &text)?;
        Ok(console.report(left_out))
    }
}
