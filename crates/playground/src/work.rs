//! All that the user has typed and chosen.

use crate::failure::{Outcome, Shown};
use crate::samples;
use prstv_driver::{Arguments, Loaded, Memory, Project, Workspace, read_program};
use prstv_expand::FunctionId;
use prstv_read::File;
use prstv_stv::{Port, Program};
use prstv_syntax::{Diagnostic, Sources, normalise};
use prstv_translate::{InputForm, Options, Style};
use serde::Deserialize;

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Work {
    pub mode: Mode,
    pub definitions: Text,
    pub program: Text,
    function: String,
    term: String,
    arguments: Vec<String>,
    style: String,
    inverses: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Mode {
    Translate,
    Exercise,
}

#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Pane {
    Definitions,
    Program,
}

#[derive(Clone, PartialEq, Eq, Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Text {
    pub name: String,
    pub text: String,
}

impl Text {
    pub fn file(&self) -> File {
        File::new(&self.name, &normalise(&self.text))
    }
}

/// The functions that can be translated by themselves.
pub fn choosable_functions(project: &Project) -> Vec<FunctionId> {
    let mut functions = project.definitions.own_functions();
    functions.retain(|&id| project.check_first_order(id).is_ok());
    functions
}

/// What stands beside the box of this input.
pub fn input_label(program: &Program, port: &Port) -> String {
    format!("{} : {}", program.vocabulary[port.root].name, program.algebra[port.sort].name)
}

fn such_as(sample: Option<String>) -> String {
    sample.map(|text| format!(", such as `{text}`")).unwrap_or_default()
}

fn faultless(loaded: &Loaded) -> Outcome<()> {
    if loaded.diagnostics.has_errors() {
        return Err(loaded.diagnostics.clone()).shown(&loaded.sources);
    }
    Ok(())
}

impl Work {
    pub fn text(&self, pane: Pane) -> &Text {
        match pane {
            Pane::Definitions => &self.definitions,
            Pane::Program => &self.program,
        }
    }

    /// An `extern` can name the program of the other pane.
    pub fn files(&self) -> Memory {
        let mut memory = Memory::default();
        for Text { name, text } in [&self.program, &self.definitions] {
            memory.insert(name, text);
        }
        memory
    }

    pub fn options(&self) -> Options {
        Options {
            style: Style::ALL.into_iter().find(|style| style.name() == self.style),
            inputs: self.inverses.then_some(InputForm::WithInverses),
            ..Options::default()
        }
    }

    pub fn load(&self) -> Outcome<Loaded> {
        let loaded = Workspace::open(self.definitions.file(), &self.files()).loaded;
        faultless(&loaded).map(|()| loaded)
    }

    /// The definitions, with the term as their only query.
    pub fn load_with_term(&self) -> Outcome<Loaded> {
        if self.term.trim().is_empty() {
            let missing = Diagnostic::usage("there is no term to compute");
            let project = self.load()?.project;
            let sample = samples::call(&project, self.function(&project)?);
            return Err(missing.hint(format!("type one beside Run{}", such_as(sample))).into());
        }
        let loaded = Workspace::open(self.definitions.file(), &self.files()).with_term(&self.term);
        faultless(&loaded).map(|()| loaded)
    }

    /// The last function stands in for one that is gone, so the listing follows a new file.
    pub fn function(&self, project: &Project) -> Outcome<FunctionId> {
        let all = choosable_functions(project);
        let chosen = all.iter().find(|&&id| project.definitions[id].label == self.function);
        let none = || {
            Diagnostic::note("there is no function yet")
                .hint("a function is given by equations, such as `double(x) = x + x`")
        };
        Ok(*chosen.or(all.last()).ok_or_else(none)?)
    }

    /// The user's program, with an argument for each of its inputs.
    pub fn program_with_arguments(&self, sources: &mut Sources) -> Outcome<(Program, Arguments)> {
        let program = read_program(&self.program.file(), sources).shown(sources)?;
        let texts = self.arguments_for(&program);
        if let Some(at) = texts.iter().position(|text| text.trim().is_empty()) {
            let port = &program.inputs[at];
            let label = input_label(&program, port);
            let empty = Diagnostic::usage(format!("the box `{label}` is empty"));
            let sample = samples::value(&program.algebra, port.sort);
            return Err(empty.hint(format!("type a value in it{}", such_as(sample))).into());
        }
        let arguments = Arguments::read(&program, &texts, sources);
        Ok((program, arguments.shown(sources)?))
    }

    /// The page may hold the arguments of an earlier header, or none yet.
    pub fn arguments_for(&self, program: &Program) -> Vec<String> {
        let mut texts = self.arguments.clone();
        texts.resize(program.inputs.len(), String::new());
        texts
    }
}
