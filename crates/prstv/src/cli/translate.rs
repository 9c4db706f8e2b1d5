use super::console::{Console, Outcome};
use super::options::{ListingOptions, SortOptions, StyleOptions};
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
    sorts: SortOptions,
    #[command(flatten)]
    listing: ListingOptions,
}

impl Translate {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let options = self.style.options()?;
        let project = console.project_at(&self.defs, &self.sorts.chosen()?)?;
        let function = project.definitions.function_named(&self.function)?;
        let translation = project.translate(function, options)?;
        if let Some(note) = project.open_sorts(&[function])? {
            console.report(note);
        }
        self.listing.write(console, translation.into())
    }
}
