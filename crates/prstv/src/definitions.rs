use crate::deep::Deep;
use crate::program::term_text;
use crate::{Error, Program};
use prstv_algebra::Form;
use prstv_driver::{Disk, Method, Project, mismatch_lines, open_definitions};
use prstv_pr::File;
use prstv_stv::Limits;
use prstv_syntax::{Diagnostic, Diagnostics, Sources, normalise, with_deep_stack};
use prstv_translate::{Options, fit_to_function};
use prstv_verify::{Author, Settings, Verdict, on_all_cores};
use std::fmt;
use std::path::Path;

/// Checked definitions.
pub struct Definitions {
    file: File,
    sources: Sources,
    project: Deep<Project>,
}

/// How a function is translated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// The completeness lemma, word for word: every call gets disjoint copies of its arguments.
    Literal,
    /// The lemma with one store of terms for all calls, which gives short listings.
    Shared,
    /// An ST program under a clock. It takes every scheme, in size linear in the source.
    Machine,
}

/// How a program compares with direct evaluation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verification {
    /// The verdict that `prstv verify` calls "passed".
    pub passed: bool,
    /// The cases in which both gave the same result, undefined ones included.
    pub agreed: usize,
    /// The cases in which one of them reached a limit.
    pub stopped: usize,
    /// A smallest call on which they differ, such as `add(0, 2)`.
    pub counterexample: Option<String>,
}

impl Definitions {
    /// Reads the text of a `.pr` file. Files that it names are relative to the current folder.
    pub fn parse(text: &str) -> Result<Definitions, Error> {
        let file =
            File { name: "definitions.pr".into(), identity: String::new(), text: normalise(text) };
        Definitions::load(file, None)
    }

    /// Reads a `.pr`, `.rec` or `.ari` file, or a module of the built-in library, such as `nat`.
    pub fn open(path: impl AsRef<Path>) -> Result<Definitions, Error> {
        let file = open_definitions(path.as_ref())
            .map_err(|fault| Error::new(fault, &Sources::default()))?;
        Definitions::load(file, None)
    }

    fn load(file: File, term: Option<&str>) -> Result<Definitions, Error> {
        let (mut sources, mut faults) = (Sources::default(), Diagnostics::default());
        let project =
            with_deep_stack(|| Project::load(file.clone(), term, &Disk, &mut sources, &mut faults));
        let project = Deep::new(project);
        if faults.has_errors() {
            Err(Error::new(faults, &sources))
        } else {
            Ok(Definitions { file, sources, project })
        }
    }

    /// The names of the functions, in the order of the source.
    pub fn functions(&self) -> Vec<&str> {
        let definitions = &self.project.definitions;
        definitions.own_functions().into_iter().map(|id| definitions[id].label.as_str()).collect()
    }

    /// The function's scheme, as `prstv check` names it. One that is refused has `other`.
    pub fn scheme(&self, function: &str) -> Result<&'static str, Error> {
        self.attempt(|project| {
            Ok(project.analysis[project.definitions.function_named(function)?].scheme.name())
        })
    }

    /// Evaluates a term by its equations, without STV. `None` is an undefined result.
    pub fn evaluate(&self, term: &str) -> Result<Option<String>, Error> {
        // A term is checked together with its definitions, since it can settle their sorts.
        Definitions::load(self.file.clone(), Some(term))?.attempt(|project| {
            let (definitions, query) = (&project.definitions, &project.definitions.queries[0]);
            let mut terms = definitions.terms.clone();
            project.check_room(
                query,
                Method::Evaluation,
                Limits::default(),
                Some(Form::Literals),
            )?;
            let value = project.evaluate(query, &mut terms, Limits::default())?.ok();
            value
                .map(|value| term_text(&definitions.algebra, &terms, query.sort, value))
                .transpose()
        })
    }

    /// The STV program for a function. Without a style, it takes [`Style::Shared`] where that
    /// applies and stays short.
    pub fn translate(&self, function: &str, style: Option<Style>) -> Result<Program, Error> {
        let style = style.map(|style| match style {
            Style::Literal => prstv_translate::Style::Literal,
            Style::Shared => prstv_translate::Style::Shared,
            Style::Machine => prstv_translate::Style::Machine,
        });
        self.attempt(|project| {
            let function = project.definitions.function_named(function)?;
            let translation = project.translate(function, Options { style, optimise: false })?;
            Ok(Program {
                inner: Deep::new(translation.program),
                author: Author::of(translation.style),
            })
        })
    }

    /// Compares a program with direct evaluation of a function, as `prstv verify` does by default.
    pub fn verify(&self, function: &str, program: &Program) -> Result<Verification, Error> {
        self.attempt(|project| {
            let id = project.definitions.function_named(function)?;
            let (function, author) = (&project.definitions[id], program.author);
            let program = fit_to_function(&program.inner, &project.definitions.algebra, function)?;
            let compare = || {
                project
                    .oracle(id, Settings::default())
                    .map(|oracle| oracle.compare(&program, author))
            };
            let report = on_all_cores(compare)?;
            let lines = report
                .mismatch
                .as_ref()
                .map(|found| mismatch_lines(&program, function, &report.terms, found));
            Ok(Verification {
                passed: report.verdict() == Verdict::Passed,
                agreed: report.agreed,
                stopped: report.stopped(),
                counterexample: lines.map(|[call, ..]| call),
            })
        })
    }

    fn attempt<T>(&self, work: impl FnOnce(&Project) -> Result<T, Diagnostic>) -> Result<T, Error> {
        with_deep_stack(|| work(&self.project)).map_err(|fault| Error::new(fault, &self.sources))
    }
}

impl fmt::Debug for Definitions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Definitions")
            .field("functions", &self.functions())
            .finish_non_exhaustive()
    }
}
