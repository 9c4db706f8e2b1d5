use super::console::{Console, Outcome, Status, note};
use super::interrupts::deferring_signals;
use super::options::{SortOptions, StyleOptions};
use super::output::{print, save};
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use itertools::Itertools;
use prstv_driver::{ProofProgress, ProofReport, ProofRow, Standing};
use prstv_prove::{CERTIFICATE_PREFIX, Certificate, Folder};
use prstv_syntax::{Diagnostic, shell_path};
use prstv_translate::{InputForm, Style};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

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

impl Prove {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let inputs = self.input_form()?;
        let project = console.project_at(&self.defs, &self.sorts.chosen()?)?;
        let proofs = project.proofs(&self.defs.to_string_lossy(), &self.functions, inputs)?;
        if let Some(notice) = &proofs.notice {
            console.report(notice.clone());
        }
        let report = deferring_signals(|interrupt| -> Outcome<_> {
            if let Some(path) = &self.output {
                write_folder(console, path, proofs.certificates())?;
            }
            let bars = [progress_bar("compiling"), progress_bar("proving")];
            let on_progress = |progress| show(console, &bars, progress);
            let report = proofs.check(self.max_seconds, interrupt, &on_progress);
            bars.iter().for_each(ProgressBar::finish_and_clear);
            Ok(report?)
        })?;
        self.report(&report, inputs)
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

    fn report(&self, report: &ProofReport<'_>, inputs: InputForm) -> Outcome {
        let has = |standing| report.results.iter().any(|row| row.verdict == standing);
        if self.json {
            print(&format!("{:#}\n", serde_json::json!(report)))?;
        } else {
            print(&self.in_words(report, inputs))?;
        }
        Ok(if has(Standing::Unproved) {
            Status::No
        } else if has(Standing::Stopped) {
            Status::Limit
        } else {
            Status::Done
        })
    }

    fn in_words(&self, report: &ProofReport<'_>, inputs: InputForm) -> String {
        let (rows, mut lines) = (&report.results, Vec::new());
        for ProofRow { function, verdict, reason } in rows {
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
            report.coq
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

const COMPILING: &str =
    "Coq is compiling the theory. That takes about a minute, and is done only once.\n";

const NOT_PROVED: &str = "\
An unproved listing may still be right, and `prstv verify` tests it. Either way this is a fault in
prstv; please report it with your input.";

fn write_folder<'a>(
    console: &Console,
    path: &Path,
    certificates: impl Iterator<Item = &'a Certificate>,
) -> Outcome<()> {
    let Folder { files, displaced } = Folder::new(certificates, earlier_certificates(path));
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
    for (function, file) in displaced {
        console.report(Diagnostic::note(format!(
            "the certificate for `{function}` is `{file}`, since another has its usual name"
        )));
    }
    Ok(())
}

/// A file that cannot be read counts as empty, so its name is still taken.
fn earlier_certificates(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = folder.read_dir().into_iter().flatten().flatten();
    entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(|name| name.starts_with(CERTIFICATE_PREFIX))
        .filter(|name| name.ends_with(".v") || name.ends_with(".stv"))
        .map(|name| (name.clone(), std::fs::read(folder.join(name)).unwrap_or_default()))
        .collect()
}

fn show(console: &Console, [compiling, proving]: &[ProgressBar; 2], progress: ProofProgress) {
    match progress {
        ProofProgress::Compiling { done, all } => {
            if done == 0 {
                proving.finish_and_clear();
                compiling.reset();
                note(COMPILING);
            }
            compiling.set_length(all as u64);
            compiling.set_position(done as u64);
        }
        ProofProgress::Checking { all, warning } => {
            compiling.finish_and_clear();
            if let Some(warning) = warning {
                console.report(warning);
            }
            proving.reset();
            proving.set_length(all as u64);
        }
        ProofProgress::FunctionDone => proving.inc(1),
    }
}

/// It shows only on a terminal.
fn progress_bar(activity: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{activity} {{bar:30}} {{pos}} of {{len}}"));
    ProgressBar::new(0).with_style(style.expect("the template is well formed"))
}
