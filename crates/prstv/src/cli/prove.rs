use super::console::{Console, Outcome, Status, note};
use super::options::{SortOptions, StyleOptions};
use super::output::{print, save};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use itertools::Itertools;
use prstv_driver::Project;
use prstv_expand::FunctionId;
use prstv_prove::{Certificate, Coq, Theory, Verdict, folder};
use prstv_syntax::{Diagnostic, count, shell_path};
use prstv_translate::{InputForm, Style};
use prstv_verify::on_all_cores;
use rayon::prelude::*;
use serde::Serialize;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Prove, with Coq, that a translation is right on all inputs
#[derive(Args)]
#[command(mut_arg("style", |style| style.help("Only `shared` is proved, and it is the default").hide_possible_values(true)))]
#[command(mut_arg("optimise", |optimise| optimise.hide(true)))]
#[command(after_help = "Examples:
  prstv prove nat mul
  prstv prove list
  prstv prove tree mirror --inverses -o mirror-proof")]
pub struct Prove {
    /// A .pr, .rec or .ari file, or a library module
    defs: PathBuf,
    /// The functions to prove [default: all that can be]
    #[arg(value_name = "FUNCTION")]
    functions: Vec<String>,
    #[command(flatten)]
    style: StyleOptions,
    #[command(flatten)]
    sorts: SortOptions,
    /// Keep the certificates and the theory in this folder, which Coq alone can check
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Give a function up when Coq has spent this long on it
    #[arg(long, value_name = "N", default_value_t = 300)]
    max_seconds: u32,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, strum::Display)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
enum Standing {
    Proved,
    Unproved,
    Stopped,
    Skipped,
}

#[derive(Serialize)]
struct Row<'a> {
    function: &'a str,
    verdict: Standing,
    reason: Option<String>,
}

impl Prove {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let inputs = self.input_form()?;
        let project = console.project_at(&self.defs, &self.sorts.chosen()?)?;
        let functions = self.functions_in(&project)?;
        let certificates =
            functions.iter().map(|&id| project.certificate(id, inputs)).collect_vec();
        if !self.functions.is_empty()
            && let Some(Err(refusal)) = certificates.iter().find(|it| it.is_err())
        {
            return Err(refusal.clone().into());
        }
        let taken = functions.iter().zip(&certificates).filter(|(_, it)| it.is_ok());
        if let Some(note) = project.open_sorts(&taken.map(|(&id, _)| id).collect_vec())? {
            console.report(note);
        }
        if certificates.iter().all(Result::is_err) {
            return Err(self.nothing_to_prove(&certificates).into());
        }
        if let Some(path) = &self.output {
            write_folder(console, path, certificates.iter().flatten())?;
        }
        let coq = Coq::find()?;
        let theory = compiled_theory(console, &coq)?;
        let progress = progress_bar("proving", functions.len());
        let row = |(&id, certificate): (&FunctionId, &Result<Certificate, Diagnostic>)| {
            let (verdict, reason) = match certificate {
                Ok(certificate) => self.check(&theory, certificate)?,
                Err(refusal) => (Standing::Skipped, Some(refusal.message.clone())),
            };
            progress.inc(1);
            Ok(Row { function: &project.definitions[id].label, verdict, reason })
        };
        let rows: Result<Vec<Row<'_>>, Diagnostic> =
            on_all_cores(|| functions.par_iter().zip(&certificates).map(row).collect())?;
        progress.finish_and_clear();
        self.report(&rows?, &coq, inputs)
    }

    fn input_form(&self) -> Result<InputForm, Diagnostic> {
        let options = self.style.options()?;
        match if options.optimise { Some(Style::Machine) } else { options.style } {
            None | Some(Style::Shared) => Ok(options.inputs.unwrap_or_default()),
            Some(other) => {
                let refusal = format!("the {} style is not proved; only `shared` is", other.name());
                Err(Diagnostic::fault(refusal).hint("`prstv verify` tests every style"))
            }
        }
    }

    fn functions_in(&self, project: &Project) -> Result<Vec<FunctionId>, Diagnostic> {
        if self.functions.is_empty() {
            return Ok(project.definitions.own_functions());
        }
        let named = self.functions.iter().map(|name| project.definitions.function_named(name));
        named.process_results(|functions| functions.unique().collect())
    }

    fn nothing_to_prove(&self, refused: &[Result<Certificate, Diagnostic>]) -> Diagnostic {
        let fault = format!("`{}` has no function that can be proved", self.defs.display());
        Diagnostic::fault(fault).hint(match refused.first() {
            Some(Err(refusal)) => refusal.message.as_str(),
            _ => "a function is given by equations, such as `add(z, y) = y`",
        })
    }

    fn check(
        &self,
        theory: &Theory,
        certificate: &Certificate,
    ) -> Result<(Standing, Option<String>), Diagnostic> {
        let patience = Duration::from_secs(self.max_seconds.into());
        Ok(match theory.check(&certificate.text, patience)? {
            Verdict::Proved => (Standing::Proved, None),
            Verdict::Rejected(reason) => (Standing::Unproved, Some(reason.into())),
            Verdict::Failed(message) => (Standing::Unproved, Some(format!("Coq says: {message}"))),
            Verdict::OutOfTime => {
                let seconds = count(self.max_seconds as usize, "second");
                let reason = format!("Coq did not finish in {seconds}; {WHY_SLOW}");
                (Standing::Stopped, Some(reason))
            }
        })
    }

    fn report(&self, rows: &[Row<'_>], coq: &Coq, inputs: InputForm) -> Outcome {
        let has = |standing| rows.iter().any(|row| row.verdict == standing);
        if self.json {
            let report = serde_json::json!({ "coq": coq.version, "results": rows });
            print(&format!("{report:#}\n"))?;
        } else {
            print(&self.in_words(rows, coq, inputs))?;
        }
        Ok(if has(Standing::Unproved) {
            Status::No
        } else if has(Standing::Stopped) {
            Status::Limit
        } else {
            Status::Done
        })
    }

    fn in_words(&self, rows: &[Row<'_>], coq: &Coq, inputs: InputForm) -> String {
        let mut lines = Vec::new();
        for Row { function, verdict, reason } in rows {
            lines.push(match (verdict, reason) {
                (Standing::Skipped, Some(reason)) => format!("skipped   {reason}"),
                (_, Some(reason)) => format!("{verdict:<10}{function}: {reason}"),
                (_, None) => format!("{verdict:<10}{function}"),
            });
        }
        if rows.iter().any(|row| row.verdict == Standing::Unproved) {
            lines.push(NOT_PROVED.into());
        }
        let proved = rows.iter().filter(|row| row.verdict == Standing::Proved).collect_vec();
        let subject = match proved[..] {
            [] => return lines.join("\n") + "\n",
            [only] => format!("`{}`", only.function),
            _ => format!("each of {} functions", proved.len()),
        };
        let flag = if inputs == InputForm::WithInverses { " --inverses" } else { "" };
        lines.push(format!(
            "Coq {} has checked that the listing for {subject} from `translate --style shared{flag}`\n\
             {MEANING}",
            coq.version
        ));
        if let Some(path) = &self.output {
            lines.push(format!("To check it again: sh {}", shell_path(&path.join("check.sh"))));
        }
        lines.join("\n") + "\n"
    }
}

const MEANING: &str = "\
obeys the variant rule, halts on every input, and leaves exactly the term that the equations give,
or no result where they give none.
This trusts Coq's kernel, the definitions in the theory's folder Statement, and that prstv has
written the sorts, the expanded equations and the listing into the certificate as they are.";

const WHY_SLOW: &str = "allow more with `--max-seconds`. If an equation has many `if`s side by \
    side, move some into functions of their own, since each doubles the cases to check";

const NOT_PROVED: &str = "\
An unproved listing may still be right, and `prstv verify` tests it. Either way this is a fault in
prstv; please report it with your input.";

fn write_folder<'a>(
    console: &Console,
    path: &Path,
    certificates: impl Iterator<Item = &'a Certificate>,
) -> Outcome<()> {
    let files = folder(certificates);
    // The folder gets files with common names, such as `_CoqProject`, which a user may have there.
    let is_ours = files.iter().take(1).all(|(first, _)| path.join(first).is_file());
    if !is_ours && path.read_dir().is_ok_and(|mut entries| entries.next().is_some()) {
        let clash = format!("`{}` holds files that `prstv prove` did not write", path.display());
        return Err(Diagnostic::usage(clash).hint("name a new or an empty folder").into());
    }
    for (name, text) in files {
        let file = path.join(name);
        if let Err(error) = std::fs::create_dir_all(file.parent().unwrap_or(path)) {
            let fault = format!("cannot make the folder `{}`: {}", path.display(), error.kind());
            return Err(Diagnostic::usage(fault).hint("name a new or an empty folder").into());
        }
        save(console, &file, &text)?;
    }
    Ok(())
}

fn compiled_theory(console: &Console, coq: &Coq) -> Result<Theory, Diagnostic> {
    let progress = progress_bar("compiling", 0);
    let theory = coq.theory(&|done, all| {
        if done == 0 {
            note(
                "Coq is compiling the theory. That takes about a minute, and is done only once.\n",
            );
        }
        progress.set_length(all as u64);
        progress.set_position(done as u64);
    });
    progress.finish_and_clear();
    if theory.as_ref().is_ok_and(|theory| !theory.is_cached()) {
        let warning = Diagnostic::warning("the compiled theory cannot be kept for the next run");
        console.report(warning.hint("set XDG_CACHE_HOME to a folder that can be written"));
    }
    theory
}

/// It shows only on a terminal.
fn progress_bar(activity: &str, length: usize) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{activity} {{bar:30}} {{pos}} of {{len}}"));
    ProgressBar::new(length as u64).with_style(style.expect("the template is well formed"))
}
