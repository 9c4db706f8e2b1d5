use super::console::{Console, Outcome, Status};
use super::options::wrapping;
use super::output::Destination;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum, value_parser};
use prstv_teach::{Kind, Part, SheetFormat};
use prstv_verify::on_all_cores;
use std::path::PathBuf;

/// Print a sheet of exercises, with computed solutions
#[derive(Args)]
#[command(after_help = "Examples:
  prstv exercises --seed 7 --count 6
  prstv exercises --seed 7 --latex --only questions -o sheet7.tex
  prstv exercises list --kind scheme,structure --level 2")]
pub struct Exercises {
    /// Draw on these definitions alone [default: the library, and invented definitions]
    defs: Option<PathBuf>,
    /// The same seed gives the same sheet; give each student another
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// How many exercises, up to 200; fewer if there are not as many different tasks
    #[arg(long, value_name = "K", default_value_t = 6, value_parser = value_parser!(u8).range(1..=200))]
    count: u8,
    /// 1, 2 or 3; a task that is too long for it is set higher [default: rising through the sheet]
    #[arg(long, value_parser = value_parser!(u8).range(1..=3))]
    level: Option<u8>,
    /// The kinds to take in turn [default: all]
    #[arg(long, value_name = "KIND,…", value_delimiter = ',', value_parser = kinds())]
    kind: Vec<Kind>,
    /// Print only this part [default: the questions, then the solutions]
    #[arg(long)]
    only: Option<PartName>,
    /// Print a LaTeX document instead of Markdown
    #[arg(long)]
    latex: bool,
    /// Print the LaTeX without a document around it, for `\input`
    #[arg(long, requires = "latex")]
    fragment: bool,
    #[command(flatten)]
    destination: Destination,
}

#[derive(Clone, Copy, ValueEnum)]
enum PartName {
    Questions,
    Solutions,
}

fn kinds() -> impl TypedValueParser<Value = Kind> {
    PossibleValuesParser::new(Kind::ALL.map(Kind::name)).try_map(|name| {
        Kind::ALL.into_iter().find(|kind| kind.name() == name).ok_or("no such kind")
    })
}

impl Exercises {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let project = self.defs.as_ref().map(|defs| console.project(defs, None)).transpose()?;
        let exercises = prstv_teach::Exercises {
            seed: self.seed,
            count: self.count.into(),
            level: self.level.map(usize::from),
            kinds: &self.kind,
            definitions: project.as_ref(),
        };
        let sheet = on_all_cores(|| exercises.sheet())??;
        let format = if self.latex || self.destination.is_latex() {
            SheetFormat::Latex(wrapping(self.fragment))
        } else {
            SheetFormat::Markdown
        };
        let part = match self.only {
            Some(PartName::Questions) => Part::Questions,
            Some(PartName::Solutions) => Part::Solutions,
            None => Part::Both,
        };
        self.destination.write(console, &sheet.render(format, part))?;
        for remark in sheet.remarks {
            console.report(remark);
        }
        Ok(Status::Done)
    }
}
