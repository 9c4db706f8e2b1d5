use super::bound::abridged_bound;
use super::console::{Console, Outcome, Status, note};
use super::input::{InputOptions, read_structure_file};
use super::options::FormOptions;
use super::output::{AnswerPrinter, print};
use super::spinner::with_spinner;
use super::trace::TraceOptions;
use clap::{Args, ValueEnum};
use prstv_driver::{Arguments, Cost, Purpose, RunSettings, run_on_structure, run_on_terms};
use prstv_stv::{NodeName, Program, Structure, write_structure};
use prstv_syntax::Watch;
use prstv_teach::Authorship;
use prstv_translate::Translation;
use prstv_verify::{Engine, Interpreter};
use std::path::Path;

/// Translate a term's functions and run the STV program, or run a given program
#[derive(Args)]
#[command(after_help = "Examples:
  prstv run nat 'add(2, 3)'
  prstv run list 'merge_sort([3, 1, 2])' --stats
  prstv run nat 'add(2, 3)' --trace --trace-steps 1..20
  prstv run add.stv 2 3
  prstv run enumerator.stv --structure graph.json")]
pub struct Run {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    form: FormOptions,
    /// Show the steps, the peak size and its bound, on standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    trace: TraceOptions,
    /// Which interpreter runs the program
    #[arg(long, default_value = "fast")]
    interpreter: InterpreterName,
}

#[derive(Clone, Copy, ValueEnum)]
enum InterpreterName {
    /// `bytecode` at first, and `native` for the hot part of a long run
    Fast,
    /// Instructions for a virtual machine, which are never compiled further
    Bytecode,
    /// Machine code for the whole program, from its first step
    #[cfg(feature = "native")]
    Native,
    /// The semantics as the paper gives it; much slower
    Plain,
}

impl Run {
    pub fn execute(self, console: &mut Console) -> Outcome {
        if self.input.is_definitions() {
            return self.definitions(console);
        }
        let program = self.input.program(console)?;
        match &self.input.structure {
            Some(path) => self.structure_file(console, program, path),
            None => self.program(console, &program),
        }
    }

    fn settings<'a>(&self, watch: Watch<'a>) -> RunSettings<'a> {
        let interpreter = match self.interpreter {
            InterpreterName::Fast => Interpreter::Fast,
            InterpreterName::Bytecode => Interpreter::Forced(Engine::Interpreter),
            #[cfg(feature = "native")]
            InterpreterName::Native => Interpreter::Forced(Engine::Native),
            InterpreterName::Plain => Interpreter::Plain,
        };
        let (limits, form) = (self.input.limits.given(), self.form.form());
        RunSettings { limits, interpreter, form, watch }
    }

    fn definitions(&self, console: &mut Console) -> Outcome {
        let options = self.input.style.options()?;
        let project = self.input.project(console)?;
        let purpose = if self.trace.is_wanted() { Purpose::Reading } else { Purpose::Result };
        let mut printer = AnswerPrinter::new();
        for query in project.queries()? {
            let prepared = project.prepare(query, options, purpose)?;
            for notice in &prepared.notices {
                console.report(notice.clone());
            }
            if self.trace.is_wanted()
                && let Some(Translation { program, map, .. }) = &prepared.translation
            {
                self.show_trace(program, Authorship::Generated(map), &prepared.arguments())?;
            }
            if self.trace.trace_only {
                continue;
            }
            let answer = watched(|watch| prepared.run(self.settings(watch)))?;
            if let (Some(translation), Some(cost)) = (answer.translation, answer.cost) {
                self.show_stats(&translation.program, cost);
                if self.stats {
                    note(&format!("style: {}\n", translation.style.name()));
                }
            }
            printer.print(console, &answer)?;
            if !printer.pipe_is_open() {
                break;
            }
        }
        Ok(printer.status)
    }

    fn program(&self, console: &mut Console, program: &Program) -> Outcome {
        let arguments =
            Arguments::read(program, &self.input.argument_texts()?, &mut console.sources)?;
        if let Some(warning) = arguments.probing_warning(program) {
            console.report(warning);
        }
        if self.trace.is_wanted() {
            self.show_trace(program, Authorship::Written(&console.sources), &arguments)?;
        }
        if self.trace.trace_only {
            return Ok(Status::Done);
        }
        if program.outputs.is_empty() {
            let input = arguments.structure(program, self.input.limits_for(program))?;
            return self.print_final_structure(program, input, &[]);
        }
        let answer = watched(|watch| run_on_terms(program, arguments, self.settings(watch)))?;
        if let Some(cost) = answer.cost {
            self.show_stats(program, cost);
        }
        // A note comes first, since it may be why there is no result.
        for text in &answer.notes {
            note(&format!("note: {}\n", prstv_syntax::printable(text)));
        }
        let mut printer = AnswerPrinter::new();
        printer.print(console, &answer)?;
        Ok(printer.status)
    }

    fn structure_file(&self, console: &mut Console, mut program: Program, path: &Path) -> Outcome {
        let named = read_structure_file(console, &mut program, path)?;
        let limits = self.input.limits_for(&program);
        self.trace.show(
            &program,
            Authorship::Written(&console.sources),
            (&named.structure, limits),
        )?;
        if self.trace.trace_only {
            return Ok(Status::Done);
        }
        self.print_final_structure(&program, named.structure, &named.names)
    }

    fn print_final_structure(
        &self,
        program: &Program,
        input: Structure,
        names: &[NodeName],
    ) -> Outcome {
        let (structure, cost) =
            watched(|watch| run_on_structure(program, input, self.settings(watch)))?;
        self.show_stats(program, cost);
        print(&write_structure(&structure, &program.vocabulary, names))?;
        Ok(Status::Done)
    }

    fn show_trace(
        &self,
        program: &Program,
        authorship: Authorship<'_>,
        arguments: &Arguments,
    ) -> Outcome<()> {
        let limits = self.input.limits_for(program);
        self.trace.show(program, authorship, (&arguments.structure(program, limits)?, limits))
    }

    fn show_stats(&self, program: &Program, cost: Cost) {
        if self.stats {
            let Cost { input_size, steps, peak_size, peak_nodes } = cost;
            let bound = abridged_bound(program, input_size);
            note(&format!(
                "steps: {steps}\npeak size: {peak_size}\npeak nodes: {peak_nodes}\nbound at input size {input_size}: {bound}\n"
            ));
        }
    }
}

fn watched<T>(run: impl FnOnce(Watch<'_>) -> T) -> T {
    with_spinner("running", "steps", run)
}
