use super::console::{Console, Outcome, Status, is_program};
use super::output::print;
use clap::Args;
use prstv_algebra::SortId;
use prstv_driver::{Project, check_program, read_file};
use prstv_expand::{FunctionId, general_signature_text};
use prstv_schemes::Scheme;
use prstv_stv::loop_without_variant;
use prstv_syntax::{Sources, printable};
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

/// Report faults, and name each function's scheme or say whether a program is STV
#[derive(Args)]
#[command(after_help = "Examples:
  prstv check nat
  prstv check list --json")]
pub struct Check {
    /// Definitions (a .pr, .rec or .ari file, or a library module), or an .stv program
    file: PathBuf,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

impl Check {
    pub fn execute(self, console: &mut Console) -> Outcome {
        if is_program(&self.file) {
            return self.program(console, &self.file);
        }
        let (project, mut diagnostics) = console.examine(&self.file, None)?;
        let functions = project.definitions.own_functions();
        let has_faults = diagnostics.has_errors();
        for refusal in project.refusals() {
            diagnostics.push(refusal.clone());
        }
        let status = console.report(diagnostics);
        if self.json {
            let rows: Vec<Value> = functions
                .iter()
                .map(|&id| row_json(&project, &console.sources, id, has_faults))
                .collect();
            print(&format!("{:#}\n", json!({ "functions": rows })))?;
        } else if !has_faults {
            print(&table(&project, &console.sources, &functions))?;
        }
        Ok(status)
    }

    fn program(&self, console: &mut Console, path: &Path) -> Outcome {
        let (program, warnings) = check_program(&read_file(path)?, &mut console.sources)?;
        console.report(warnings);
        let unbounded = loop_without_variant(&program).and_then(|statement| statement.span);
        let line = unbounded.map(|span| console.sources.line(span));
        print(&match line {
            _ if self.json => {
                format!("{:#}\n", json!({ "language": if line.is_some() { "ST" } else { "STV" } }))
            }
            None => format!("{} is STV: every loop has a legal variant\n", path.display()),
            Some(line) => {
                format!("{} is only ST: the loop on line {line} has no variant\n", path.display())
            }
        })?;
        Ok(Status::Done)
    }
}

fn row_json(project: &Project, sources: &Sources, id: FunctionId, has_faults: bool) -> Value {
    let (function, placement) = (&project.definitions[id], &project.analysis[id]);
    let sort_name = |&sort: &SortId| project.definitions.algebra[sort].name.clone();
    let (parameters, result) = match &function.written.general_sorts {
        Some(general) if function.written.takes_function => general.clone(),
        _ => (function.parameters.iter().map(sort_name).collect(), sort_name(&function.result)),
    };
    json!({
        "name": function.label,
        "scheme": placement.scheme.name(),
        "translatable": placement.scheme != Scheme::Other && !has_faults && !function.written.takes_function,
        "own_scheme": project.own_scheme(id).name(),
        "shrinking": project.shrinking(id),
        "reason": project.reason(id, sources),
        "parameters": parameters,
        "result": result,
        "signature": general_signature_text(&project.definitions.algebra, function),
    })
}

fn table(project: &Project, sources: &Sources, functions: &[FunctionId]) -> String {
    let Project { definitions, analysis, .. } = project;
    let signature =
        |id: FunctionId| printable(&general_signature_text(&definitions.algebra, &definitions[id]));
    let widths = functions.iter().map(|&id| signature(id).chars().count());
    let width = widths.filter(|&width| width <= 56).max().unwrap_or(0);
    let schemes = functions.iter().map(|&id| analysis[id].scheme.name().len());
    let scheme_width = schemes.fold(Scheme::Substitution.name().len(), usize::max);
    let row = |&id: &FunctionId| {
        let remarks = project.remarks_on_scheme(id, sources);
        let row = format!(
            "{:width$}  {:scheme_width$}  {}",
            signature(id),
            analysis[id].scheme.name(),
            remarks.join("; ")
        );
        row.trim_end().to_owned() + "\n"
    };
    functions.iter().map(row).collect()
}
