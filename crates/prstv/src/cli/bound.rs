use super::console::{Console, Outcome, Status};
use super::output::print;
use clap::Args;
use num_bigint::BigUint;
use prstv_stv::Program;
use prstv_syntax::Diagnostic;
use std::path::PathBuf;

const CAVEAT: &str = "The bound comes from the shape of the program alone. Its runs and its results may be far smaller.";

/// Print the bound on the size of every structure that an STV program passes through
#[derive(Args)]
#[command(after_help = "Example:
  prstv bound add.stv --size 10")]
pub struct Bound {
    /// An STV program
    program: PathBuf,
    /// Also give the bound's value for an input of this size
    #[arg(long, value_name = "N")]
    size: Option<BigUint>,
}

impl Bound {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let bound = prstv_stv::Bound::of(&console.program(&self.program)?)?;
        print(&format!("{bound}growth of this bound: {}\n{CAVEAT}\n", bound.growth()))?;
        if let Some(size) = self.size {
            let value = bound.at(&size).ok_or_else(|| {
                Diagnostic::limit(format!(
                    "b({size}) is too large to write: it has over 100,000 digits"
                ))
                .hint("`prstv run --stats` shows the size that a run really reaches")
            })?;
            print(&format!("b({size}) = {value}\n"))?;
        }
        Ok(Status::Done)
    }
}

/// The bound's value, in a few words if it is long.
pub fn abridged_bound(program: &Program, size: u64) -> String {
    let Ok(bound) = prstv_stv::Bound::of(program) else {
        return "none, since the program is only ST".into();
    };
    match bound.at(&size.into()).map(|value| value.to_string()) {
        Some(digits) if digits.len() <= 40 => digits,
        Some(digits) => format!("a number of {} digits", digits.len()),
        None => "too large to write".into(),
    }
}
