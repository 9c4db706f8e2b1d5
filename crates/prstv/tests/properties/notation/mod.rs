//! The evaluator and the expansion both start from the checked tree. These properties hold each of
//! them, and the reading that they share, to an interpreter of their own and to num-bigint.

mod instances;
mod interpreter;
mod meaning;
mod operators;
mod positions;
mod prelude;
mod print;
mod random_functions;
mod random_patterns;
mod random_terms;
mod tree;

use prstv_driver::{Loaded, Memory, Purpose, RunSettings, Workspace};
use prstv_read::File;
use prstv_stv::Limits;
use prstv_syntax::Severity;
use prstv_translate::Options;

#[derive(Clone, Copy, Debug)]
enum Command {
    Eval,
    Run,
}

fn open(text: &str) -> Workspace {
    let workspace = Workspace::open(File::new("case.pr", text), &Memory::default());
    assert_has_no_errors(&workspace.loaded);
    workspace
}

fn assert_has_no_errors(Loaded { sources, diagnostics, .. }: &Loaded) {
    assert!(!diagnostics.has_errors(), "{}", diagnostics.render(sources, false));
}

/// What the command prints for the term; `None` if it reaches a limit.
fn answer(workspace: &Workspace, command: Command, term: &str) -> Option<String> {
    let loaded = workspace.with_term(term);
    assert_has_no_errors(&loaded);
    let (project, query) = (&loaded.project, &loaded.project.definitions.queries[0]);
    let settings = RunSettings::within(Limits { steps: 3_000_000, ..Limits::default() });
    let texts = match command {
        Command::Eval => project.evaluate(query, settings).and_then(|answer| answer.texts()),
        Command::Run => project
            .prepare(query, Options::default(), Purpose::Result)
            .and_then(|prepared| prepared.run(settings)?.texts()),
    };
    match texts {
        Ok(mut texts) => Some(texts.remove(0).unwrap_or("undefined".into())),
        Err(stop) if stop.severity == Severity::Limit => None,
        Err(fault) => panic!("{command:?} {term}: {}", fault.message),
    }
}
