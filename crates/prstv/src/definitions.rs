use crate::deep::{Deep, deeply};
use crate::error::Error;
use crate::program::Program;
use prstv_driver::{
    Disk, Loaded, Project, RunSettings, Runnable, Workspace, mismatch_lines, open_definitions,
};
use prstv_read::File;
use prstv_syntax::{Diagnostic, Sources};
use prstv_translate::Options;
use prstv_verify::{Settings, Verdict, on_all_cores};
use std::fmt;
use std::path::Path;

/// Checked definitions.
pub struct Definitions {
    workspace: Deep<Workspace>,
}

/// How a function is translated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// The completeness lemma as it is stated: each clause and each call is a program of its own,
    /// run on disjoint copies of its arguments.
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
        Definitions::load(File { identity: String::new(), ..File::saved("definitions.pr", text) })
    }

    /// Reads a `.pr`, `.rec` or `.ari` file, or a module of the built-in library, such as `nat`.
    pub fn open(path: impl AsRef<Path>) -> Result<Definitions, Error> {
        let file = open_definitions(path.as_ref())
            .map_err(|fault| Error::new(fault, &Sources::default()))?;
        Definitions::load(file)
    }

    fn load(file: File) -> Result<Definitions, Error> {
        let workspace = deeply(|| Ok(Workspace::open(file, &Disk)))?;
        let definitions = Definitions { workspace: Deep::new(workspace) };
        definitions.attempt(|_| Ok(()))?;
        Ok(definitions)
    }

    /// The names of the functions, in the order of the source.
    pub fn functions(&self) -> Vec<&str> {
        let definitions = &self.workspace.loaded.project.definitions;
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
        deeply(|| {
            attempt(&self.workspace.with_term(term), |project| {
                let answer =
                    project.evaluate(&project.definitions.queries[0], RunSettings::default())?;
                Ok(answer.texts()?.remove(0))
            })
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
            let translation =
                project.translate(function, Options { style, ..Options::default() })?;
            Ok(Program { inner: Deep::new(Runnable::Translated(translation)) })
        })
    }

    /// Compares a program with direct evaluation of a function, as `prstv verify` does by default.
    pub fn verify(&self, function: &str, program: &Program) -> Result<Verification, Error> {
        self.attempt(|project| {
            let id = project.definitions.function_named(function)?;
            let (function, author) = (&project.definitions[id], program.inner.author());
            let program = project.fit(id, program.inner.program())?;
            let report = on_all_cores(|| {
                let examiner = project.examiner(id, Settings::default());
                examiner.map(|examiner| examiner.compare(&program, author, &|_| {}))
            })??;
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
        deeply(|| attempt(&self.workspace.loaded, work))
    }
}

/// Does the `work`, unless the project was loaded with errors.
fn attempt<T>(
    loaded: &Loaded,
    work: impl FnOnce(&Project) -> Result<T, Diagnostic>,
) -> Result<T, Error> {
    if loaded.diagnostics.has_errors() {
        return Err(Error::new(loaded.diagnostics.clone(), &loaded.sources));
    }
    work(&loaded.project).map_err(|fault| Error::new(fault, &loaded.sources))
}

impl fmt::Debug for Definitions {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Definitions")
            .field("functions", &self.functions())
            .finish_non_exhaustive()
    }
}
