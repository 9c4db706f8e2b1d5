mod progress;

use super::console::{Console, Failure, Outcome, Status, is_program};
use super::options::{LimitOptions, SortOptions, StyleOptions};
use super::output::print;
use clap::Args;
use itertools::Itertools;
use progress::Progress;
use prstv_algebra::quote;
use prstv_driver::{ProgramOrigin, Project, Row, RowVerdict, table};
use prstv_expand::FunctionId;
use prstv_schemes::Scheme;
use prstv_syntax::{Diagnostic, Diagnostics, Severity, shell_path, shell_word};
use prstv_translate::{Options, Style};
use prstv_verify::{Author, Settings, on_all_cores};
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// More cases than this would fill the memory before they showed anything new.
const MOST_CASES: i64 = 1_000_000;

/// Compare STV runs with direct evaluation, on all small inputs and on seeded random ones
#[derive(Args)]
#[command(after_help = "Examples:
  prstv verify nat add mul
  prstv verify all
  prstv verify nat add --against submissions/*.stv --require-stv")]
pub struct Verify {
    /// A .pr, .rec or .ari file, or a library module
    defs: PathBuf,
    /// The functions to verify [default: all]
    #[arg(value_name = "FUNCTION")]
    functions: Vec<String>,
    /// Verify these programs in place of the translation
    #[arg(long, value_name = "P.stv", num_args = 1..)]
    against: Vec<PathBuf>,
    /// Fail a program that is only ST, even if its results are right
    #[arg(long)]
    require_stv: bool,
    #[command(flatten)]
    style: StyleOptions,
    #[command(flatten)]
    sorts: SortOptions,
    /// How many of the smallest inputs to try [default: 65 for one number, else 200]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(..=MOST_CASES))]
    cases: Option<u32>,
    /// How many random inputs to try after those
    #[arg(long, value_name = "N", default_value_t = Settings::default().random as u32)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=MOST_CASES))]
    random: u32,
    /// The seed of the random inputs
    #[arg(long, value_name = "N", default_value_t = Settings::default().seed)]
    seed: u64,
    /// Give a case up when direct evaluation has applied this many equations
    #[arg(long, value_name = "N", default_value_t = Settings::default().equations)]
    max_equations: u64,
    #[command(flatten)]
    limits: LimitOptions,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
}

impl Verify {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let project = console.project_at(&self.defs, &self.sorts.chosen()?)?;
        let named = self.functions.iter().map(|name| function_named(&project, name));
        let mut functions: Vec<FunctionId> = named.try_collect()?;
        if functions.is_empty() {
            functions = project.definitions.own_functions();
            functions.retain(|&id| project.check_first_order(id).is_ok());
        }
        for &function in &functions {
            project.check_first_order(function)?;
        }
        if let Some(note) = project.open_sorts(&functions)? {
            console.report(note);
        }
        if functions.is_empty() {
            let empty =
                Diagnostic::fault(format!("`{}` has no function to verify", self.defs.display()));
            return Err(empty
                .hint("a function is given by equations, such as `add(z, y) = y`")
                .into());
        }
        let mut rows = match self.against[..] {
            [] => self.translations(console, &project, &functions)?,
            _ => self.programs(console, &project, &functions)?,
        };
        if self.require_stv {
            rows.iter_mut().for_each(Row::require_stv);
        }
        print(&if self.json { json(&rows, self.seed) } else { table(&rows) })?;
        Ok(rows.iter().map(status_of).fold(Status::Done, Status::and))
    }

    fn settings(&self) -> Settings {
        Settings {
            smallest: self.cases.map(|cases| cases as usize),
            random: self.random as usize,
            seed: self.seed,
            equations: self.max_equations,
            limits: self.limits.given().or(Settings::default().limits),
        }
    }

    fn translations(
        &self,
        console: &Console,
        project: &Project,
        functions: &[FunctionId],
    ) -> Outcome<Vec<Row>> {
        let options = self.style.options()?;
        let command = format!("prstv run {}", shell_path(&self.defs));
        let progress = Progress::of_rows(functions.len());
        let verify = |&function: &FunctionId| {
            let name = project.definitions[function].label.clone();
            let row = match project.translate(function, options) {
                Ok(translation) => {
                    let report = project.verify_translation(
                        function,
                        (&translation, options),
                        self.settings(),
                        &|share| progress.advance(share),
                    )?;
                    let origin = ProgramOrigin::Translation {
                        style: translation.style,
                        command: &command,
                        options,
                    };
                    Row::of(
                        project,
                        &console.sources,
                        function,
                        &translation.program,
                        &origin,
                        (&report, self.settings()),
                    )
                }
                Err(_)
                    if self.functions.is_empty()
                        && is_for_another_style(project, function, options) =>
                {
                    Row::skipped(name)
                }
                Err(refusal) => Row::refused(name, None, refusal.into(), &console.sources),
            };
            progress.pass_over(&row);
            Ok::<Row, Diagnostic>(row)
        };
        let rows: Vec<Row> =
            on_all_cores(|| functions.par_iter().map(verify).collect::<Result<_, _>>())??;
        drop(progress);
        let refusals = rows
            .iter()
            .filter_map(Row::faults)
            .unique_by(|faults| faults.iter().next().map(|f| f.span));
        refusals.for_each(|faults| _ = console.report(faults.clone()));
        Ok(rows)
    }

    fn programs(
        &self,
        console: &mut Console,
        project: &Project,
        functions: &[FunctionId],
    ) -> Outcome<Vec<Row>> {
        self.style.refuse()?;
        let &[function] = functions else {
            let words = self.against.iter().filter_map(|word| word.to_str());
            let mut misplaced =
                words.filter_map(|word| project.definitions.function_named(word).ok());
            let example = misplaced.next_back().unwrap_or(functions[0]);
            let example = format!(
                "name it before `--against`, as in `{} --against …`",
                shell_word(&quote(&project.definitions[example].label))
            );
            return Err(Diagnostic::usage(
                "`--against` needs the one function that the programs compute",
            )
            .hint(example)
            .into());
        };
        let declared = &project.definitions[function];
        let mut read = |path: &PathBuf| {
            let program = console.program(path)?;
            let named = |fault: Diagnostic| Diagnostic {
                message: format!("in `{}`, {}", path.display(), fault.message),
                ..fault
            };
            Ok::<_, Failure>(project.fit(function, &program).map_err(named)?)
        };
        let programs: Vec<_> = self.against.iter().map(&mut read).collect();
        let progress = Progress::of_rows(programs.len());
        let rows: Vec<Row> = on_all_cores(|| {
            let examiner = project.examiner(function, self.settings())?;
            let verify = |(path, program): (&PathBuf, Outcome<_>)| {
                let row = match program {
                    Ok(program) => {
                        let advance = |share| progress.advance(share);
                        let report = examiner.compare(&program, Author::User, &advance);
                        let causes = examiner.causes(&program, &report, &console.sources);
                        let origin = ProgramOrigin::File { path, causes: &causes };
                        Row::of(
                            project,
                            &console.sources,
                            function,
                            &program,
                            &origin,
                            (&report, self.settings()),
                        )
                    }
                    Err(failure) => {
                        let (name, path) = (declared.label.clone(), path.display().to_string());
                        Row::refused(name, Some(path), failure.into_diagnostics(), &console.sources)
                    }
                };
                progress.pass_over(&row);
                row
            };
            Ok::<_, Diagnostic>(self.against.par_iter().zip(programs).map(verify).collect())
        })??;
        drop(progress);
        rows.iter().filter_map(Row::faults).for_each(|faults| _ = console.report(faults.clone()));
        Ok(rows)
    }
}

fn status_of(row: &Row) -> Status {
    match row.faults().and_then(Diagnostics::worst) {
        Some(Severity::Usage) => Status::Usage,
        Some(_) => Status::No,
        None if row.verdict == RowVerdict::Failed => Status::No,
        None if row.verdict == RowVerdict::Inconclusive => Status::Limit,
        None => Status::Done,
    }
}

fn json(rows: &[Row], seed: u64) -> String {
    let passed = rows.iter().all(|row| status_of(row) == Status::Done);
    format!("{:#}\n", serde_json::json!({ "passed": passed, "seed": seed, "results": rows }))
}

/// Whether the function can be translated, though not in the style that was asked for.
fn is_for_another_style(project: &Project, function: FunctionId, options: Options) -> bool {
    project.analysis[function].scheme != Scheme::Other
        && options.style.is_some_and(|style| style != Style::Machine)
}

fn function_named(project: &Project, name: &str) -> Result<FunctionId, Diagnostic> {
    project.definitions.function_named(name).map_err(|mut fault| {
        if is_program(Path::new(name)) {
            fault.hints = vec![format!("a program follows `--against`: `--against {name}`").into()];
        }
        fault
    })
}
