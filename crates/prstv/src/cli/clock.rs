use super::console::{Console, Outcome};
use super::options::ListingOptions;
use clap::Args;
use prstv_syntax::Diagnostic;
use std::path::{Path, PathBuf};

/// Turn an ST program into STV, given a function that bounds its time
#[derive(Args)]
#[command(after_help = "Example:
  prstv clock increment.stv --time nat:square")]
pub struct Clock {
    /// An ST program
    program: PathBuf,
    /// A function from the number of input nodes to the passes that the loops may make in all
    #[arg(long, value_name = "DEFS:F")]
    time: String,
    #[command(flatten)]
    listing: ListingOptions,
}

impl Clock {
    pub fn execute(self, console: &mut Console) -> Outcome {
        // Both a path and a function's name may hold a colon.
        let splits =
            self.time.rmatch_indices(':').map(|(at, _)| (&self.time[..at], &self.time[at + 1..]));
        let split =
            splits.clone().find(|(defs, _)| Path::new(defs).is_file()).or(splits.clone().next());
        let (defs, name) = split.ok_or_else(|| {
            Diagnostic::usage("`--time` needs definitions and a function")
                .hint("as in `--time nat:square`")
        })?;
        let program = console.program(&self.program)?;
        let project = console.project(Path::new(defs), None)?;
        self.listing.write(console, project.clock(program, name)?)
    }
}
