use super::console::{Console, Outcome};
use super::options::{ListingOptions, StyleOptions};
use clap::Args;
use std::path::PathBuf;

/// Print the STV program for a function
#[derive(Args)]
#[command(after_help = "Examples:
  prstv translate nat add
  prstv translate list merge_sort --ascii
  prstv translate nat add --latex -o add.tex")]
pub struct Translate {
    /// A .pr, .rec or .ari file, or a library module
    defs: PathBuf,
    /// The function to translate
    function: String,
    #[command(flatten)]
    style: StyleOptions,
    #[command(flatten)]
    listing: ListingOptions,
}

impl Translate {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let options = self.style.options()?;
        let project = console.project(&self.defs, None)?;
        let function = project.definitions.function_named(&self.function)?;
        self.listing.write(console, project.translate(function, options)?.into())
    }
}
