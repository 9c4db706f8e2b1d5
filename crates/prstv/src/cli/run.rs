use super::bound::abridged_bound;
use super::console::{Console, Outcome, Status, is_program, note};
use super::eval::queries;
use super::options::FormOptions;
use super::output::{print, print_result};
use super::subject::{SubjectOptions, read_structure_file, term_input};
use super::trace::TraceOptions;
use clap::{Args, ValueEnum};
use itertools::Itertools;
use prstv_algebra::{Term, Terms};
use prstv_driver::{Method, malformed, read_arguments, run_stopped};
use prstv_stv::{Program, Structure, write_structure};
use prstv_syntax::{Diagnostic, Sources};
use prstv_verify::{Interpreter, Runner};
use serde_json::Value;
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
    subject: SubjectOptions,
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
    Fast,
    /// The semantics as the paper gives it; much slower
    Plain,
}

impl Run {
    pub fn execute(self, console: &mut Console) -> Outcome {
        if !is_program(&self.subject.file) && self.subject.structure.is_none() {
            return self.definitions(console);
        }
        self.subject.style.refuse()?;
        let (program, _) = console.program(&self.subject.file)?;
        match &self.subject.structure {
            Some(path) => self.structure_file(console, program, path),
            None => self.program(console, &program),
        }
    }

    fn definitions(&self, console: &mut Console) -> Outcome {
        let options = self.subject.style.options()?;
        let project = console.project(&self.subject.file, self.subject.term()?)?;
        let mut status = Status::Done;
        for query in queries(&project, &self.subject.file)? {
            let mut terms = project.definitions.terms.clone();
            let result = match query.function {
                Some(function) => {
                    // A trace is to be read, beside the listing and the lesson of the same term.
                    let program = match self.trace.is_wanted() {
                        true => project.translate(function, options)?.program,
                        false => project.translate_query(function, options)?.program,
                    };
                    self.trace(&program, None, &terms, &query.arguments)?;
                    if self.trace.trace_only {
                        continue;
                    }
                    let limits = self.subject.limits.for_program(&program);
                    project.check_room(
                        query,
                        Method::Translation,
                        limits,
                        Some(self.form.form()),
                    )?;
                    self.on_terms(&program, &mut terms, &query.arguments)?[0]
                }
                None if self.trace.trace_only => continue,
                None => Some(query.arguments[0]),
            };
            let is_read = print_result(
                &project.definitions.algebra,
                &terms,
                self.form.form(),
                query.sort,
                result,
            )?;
            if result.is_none() {
                status = console.report(project.explain_undefined(query, &mut terms));
            }
            if !is_read {
                break;
            }
        }
        Ok(status)
    }

    fn program(&self, console: &mut Console, program: &Program) -> Outcome {
        let texts = self.subject.argument_texts()?;
        let mut terms = Terms::default();
        let arguments = read_arguments(program, &texts, &mut terms, &mut console.sources)?;
        self.trace(program, Some(&console.sources), &terms, &arguments)?;
        if self.trace.trace_only {
            return Ok(Status::Done);
        }
        if program.outputs.is_empty() {
            let limits = self.subject.limits.for_program(program);
            let input = term_input(program, &terms, &arguments, limits)?;
            return self.on_structure(program, input, &[]);
        }
        let mut status = Status::Done;
        for (port, result) in
            program.outputs.iter().zip(self.on_terms(program, &mut terms, &arguments)?)
        {
            print_result(&program.algebra, &terms, self.form.form(), port.sort, result)?;
            if result.is_none() {
                let root = &program.vocabulary[port.root].name;
                let missing = format!(
                    "the result is undefined: the root `{root}` denotes no node at the end"
                );
                status =
                    console.report(Diagnostic::fault(missing).hint("`--trace` shows each step"));
            }
        }
        Ok(status)
    }

    fn structure_file(&self, console: &mut Console, mut program: Program, path: &Path) -> Outcome {
        let named = read_structure_file(console, &mut program, path)?;
        let limits = self.subject.limits.for_program(&program);
        self.trace.show(&program, Some(&console.sources), (&named.structure, limits))?;
        if self.trace.trace_only {
            return Ok(Status::Done);
        }
        self.on_structure(&program, named.structure, &named.names)
    }

    /// Shows the steps of a run on terms, if they are wanted.
    fn trace(
        &self,
        program: &Program,
        sources: Option<&Sources>,
        terms: &Terms,
        arguments: &[Term],
    ) -> Outcome<()> {
        if !self.trace.is_wanted() {
            return Ok(());
        }
        let limits = self.subject.limits.for_program(program);
        self.trace.show(program, sources, (&term_input(program, terms, arguments, limits)?, limits))
    }

    fn runner<'a>(&self, program: &'a Program) -> Runner<'a> {
        let interpreter = match self.interpreter {
            InterpreterName::Fast => Interpreter::Fast,
            InterpreterName::Plain => Interpreter::Plain,
        };
        Runner::new(program, interpreter)
    }

    /// A result for each output.
    fn on_terms(
        &self,
        program: &Program,
        terms: &mut Terms,
        arguments: &[Term],
    ) -> Outcome<Vec<Option<Term>>> {
        let limits = self.subject.limits.for_program(program);
        let finished = self.runner(program).on_terms(terms, arguments, limits);
        let finished = finished.map_err(|limit| run_stopped(limit, limits))?;
        self.show_stats(
            program,
            finished.input_size,
            [finished.steps, finished.peak_size, finished.peak_nodes],
        );
        Ok(finished.outputs.into_iter().try_collect().map_err(|why| malformed(&why))?)
    }

    fn on_structure(&self, program: &Program, input: Structure, names: &[Value]) -> Outcome {
        let (limits, input_size) =
            (self.subject.limits.for_program(program), input.size(&program.vocabulary));
        let run = self.runner(program).on_structure(input, limits);
        let run = run.map_err(|limit| run_stopped(limit, limits))?;
        self.show_stats(program, input_size, [run.steps, run.peak_size, run.peak_nodes]);
        print(&write_structure(&run.structure, &program.vocabulary, names))?;
        Ok(Status::Done)
    }

    fn show_stats(&self, program: &Program, input_size: u64, [steps, size, nodes]: [u64; 3]) {
        if self.stats {
            let bound = abridged_bound(program, input_size);
            note(&format!(
                "steps: {steps}\npeak size: {size}\npeak nodes: {nodes}\nbound at input size {input_size}: {bound}\n"
            ));
        }
    }
}
