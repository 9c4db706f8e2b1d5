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
use prstv_translate::InputForm;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Prove, with Coq, that a translation is right on all inputs
#[derive(Args)]
#[command(mut_arg("style", |style| style.help("`shared` or `machine` [default: shared where it applies, else machine]").hide_possible_values(true)))]
#[command(mut_arg("optimise", |optimise| optimise.hide(true)))]
#[command(after_help = "Examples:
  prstv prove nat mul
  prstv prove list merge_sort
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
        let options = self.style.options()?;
        let project = console.project_at(&self.defs, &self.sorts.chosen()?)?;
        let proofs = project.proofs(&self.defs.to_string_lossy(), &self.functions, options)?;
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
        self.report(&report, options.inputs.unwrap_or_default())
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
        let has_measure = report.results.iter().any(|row| row.has_measure);
        let (rows, mut lines) = (&report.results, Vec::new());
        let width = rows.iter().map(|row| row.verdict.to_string().len() + 2).fold(10, usize::max);
        for ProofRow { function, verdict, reason, .. } in rows {
            lines.push(match (verdict, reason) {
                (Standing::Skipped, Some(reason)) => format!("{verdict:<width$}{reason}"),
                (_, Some(reason)) => format!("{verdict:<width$}{function}: {reason}"),
                (_, None) => format!("{verdict:<width$}{function}"),
            });
        }
        if rows.iter().any(|row| row.verdict == Standing::Unproved) {
            lines.push(NOT_PROVED.into());
        }
        let meanings = [(Standing::Proved, IN_FULL), (Standing::ProvedWithinClock, WITHIN_CLOCK)];
        let claims = meanings.into_iter().filter_map(|(verdict, meaning)| {
            let listings = listings(rows.iter().filter(|row| row.verdict == verdict), inputs)?;
            Some(format!("Coq {} has checked that {listings}\n{meaning}", report.coq))
        });
        let claims = claims.collect_vec();
        if claims.is_empty() {
            return lines.join("\n") + "\n";
        }
        lines.extend(claims);
        if has_measure {
            lines.push(MEASURES.into());
        }
        lines.push(TRUSTED.into());
        if let Some(path) = &self.output {
            lines.push(format!("To check it again: sh {}", shell_path(&path.join("check.sh"))));
        }
        lines.join("\n") + "\n"
    }
}

/// Names the listings of these rows, style by style. `None` if there are no rows.
fn listings<'a>(rows: impl Iterator<Item = &'a ProofRow<'a>>, inputs: InputForm) -> Option<String> {
    let flag = if inputs == InputForm::WithInverses { " --inverses" } else { "" };
    let mut by_style = BTreeMap::<&str, Vec<&str>>::new();
    for row in rows {
        by_style.entry(row.style?).or_default().push(row.function);
    }
    let phrases = by_style.iter().rev().map(|(style, functions)| {
        let subject = match functions[..] {
            [only] => format!("`{only}`"),
            _ if functions.len() <= 4 => format!("each of `{}`", functions.join("`, `")),
            _ => format!("each of {} functions", functions.len()),
        };
        format!("{subject} from `translate --style {style}{flag}`")
    });
    let phrases = phrases.collect_vec();
    (!phrases.is_empty()).then(|| format!("the listing for {}", phrases.join("\nand for ")))
}

const IN_FULL: &str = "\
obeys the variant rule, halts on every input, and leaves exactly the term that the equations give,
or no result where they give none.";

const WITHIN_CLOCK: &str = "\
obeys the variant rule, halts on every input, and leaves either no result or exactly the term that
the equations give. It leaves that term whenever the calls that give it nest at most 2^1000 deep.
That the clock also outlasts deeper calls is argued in docs/clock.md, and Coq has not checked it.";

const MEASURES: &str = "\
A `measure` counts as part of the equations: where it cuts a recursion off, they give no value.
That it is large enough has not been checked.";

const TRUSTED: &str = "\
This trusts Coq's kernel, the definitions in the theory's folder Statement, and that prstv has
written the sorts, the expanded equations and the listing into the certificate as they are.";

const COMPILING: &str =
    "Coq is compiling the theory. That takes a few minutes, and is done only once.\n";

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
