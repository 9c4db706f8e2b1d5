use super::console::{Console, Outcome, Status, has_extension, note};
use super::exhibit;
use super::input::InputOptions;
use super::options::wrapping;
use super::output::{print, save};
use clap::{Args, ValueEnum};
use prstv_syntax::Diagnostic;
use prstv_teach::{Drawing, FigureFormat, Instant, Moments, render_figures};
use std::path::{Path, PathBuf};

/// Draw the structure at a step of a run, or at each phase, as SVG, DOT or TikZ
#[derive(Args)]
#[command(after_help = "Examples:
  prstv draw word '\"011\"' -o word.svg
  prstv draw nat 'add(2, 3)' --step 40 -o add.svg
  prstv draw nat 'add(2, 3)' --phases --format tikz
  prstv draw tree 'size(node(leaf, 1, leaf))' --step 0,end --split -o size.dot")]
pub struct Draw {
    #[command(flatten)]
    input: InputOptions,
    /// Draw the structure after these steps: 0 is the input, and `end` the final structure
    #[arg(long, value_name = "N,…", value_delimiter = ',', value_parser = step, default_value = "0")]
    step: Vec<Instant>,
    /// Draw the input, and the structure after each phase of the proof
    #[arg(long, conflicts_with = "step")]
    phases: bool,
    /// [default: by the ending of OUT (.dot, .gv, .tex, .tikz), else svg]
    #[arg(long)]
    format: Option<FormatName>,
    /// Also show these helpers: identifiers, groups of them, or `all`
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    show: Vec<String>,
    /// Leave out these identifiers or groups
    #[arg(long, value_name = "NAME,…", value_delimiter = ',')]
    hide: Vec<String>,
    /// For TikZ, print the pictures without a document around them, for `\input`
    #[arg(long)]
    fragment: bool,
    /// Write a file for each figure: OUT with -1, -2, … before its ending
    #[arg(long, requires = "output")]
    split: bool,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum FormatName {
    Svg,
    Dot,
    Tikz,
}

fn step(text: &str) -> Result<Instant, &'static str> {
    match text.trim() {
        "end" => Ok(Instant::End),
        number => number.parse().map(Instant::After).or(Err("a step is a number from 0, or `end`")),
    }
}

impl Draw {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let output = self.output.as_deref().filter(|path| *path != Path::new("-"));
        let format = self.format(output)?;
        let exhibit = exhibit::load(&self.input, console)?;
        let drawing = Drawing {
            program: exhibit.runnable.program(),
            map: exhibit.runnable.map(),
            input: &exhibit.input,
            limits: exhibit.limits,
            moments: if self.phases { Moments::Phases } else { Moments::Steps(self.step.clone()) },
            show: &self.show,
            hide: &self.hide,
        };
        let figures = drawing.figures()?;
        match output {
            None => print(&render_figures(&figures, format))?,
            Some(path) if !self.split => save(console, path, &render_figures(&figures, format))?,
            Some(path) => {
                for (figure, number) in figures.chunks(1).zip(1..) {
                    let path = numbered(path, number);
                    save(console, &path, &render_figures(figure, format))?;
                    note(&format!("wrote {}\n", path.display()));
                }
            }
        }
        Ok(Status::Done)
    }

    fn format(&self, output: Option<&Path>) -> Result<FigureFormat, Diagnostic> {
        let ends_in = |endings: &[&str]| output.is_some_and(|path| has_extension(path, endings));
        let name = match self.format {
            Some(name) => name,
            None if ends_in(&["dot", "gv"]) => FormatName::Dot,
            None if ends_in(&["tex", "tikz"]) => FormatName::Tikz,
            None if ends_in(&["png", "pdf", "jpg"]) => {
                return Err(Diagnostic::usage("a figure is written as SVG, DOT or TikZ").hint(
                    "write a .tex file and run `pdflatex`, or a .dot file and run `dot -Tpng`",
                ));
            }
            None => FormatName::Svg,
        };
        match name {
            FormatName::Tikz => Ok(FigureFormat::Tikz(wrapping(self.fragment))),
            _ if self.fragment => Err(Diagnostic::usage("only TikZ can be a fragment")
                .hint("add `--format tikz`, or leave out `--fragment`")),
            FormatName::Svg => Ok(FigureFormat::Svg),
            FormatName::Dot => Ok(FigureFormat::Dot),
        }
    }
}

fn numbered(path: &Path, number: usize) -> PathBuf {
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
}
