//! A function as text that stands alone, so that a student can save it and run it.

use itertools::Itertools;
use prstv_algebra::{Algebra, Family, SortId, quote};
use prstv_driver::{Memory, Project};
use prstv_expand::{Function, FunctionId, function_text};
use prstv_read::File;
use prstv_stv::Program;
use prstv_syntax::{Diagnostics, Sources};
use prstv_verify::{Author, Oracle, Settings, Verdict};

/// How many of the smallest inputs a program is tried on.
pub const INPUTS: usize = 40;

/// A function with all that it needs, read back from the very text that the student sees.
pub struct Definition {
    pub text: String,
    pub project: Project,
    pub id: FunctionId,
}

fn load(file: File) -> Option<Project> {
    let mut diagnostics = Diagnostics::default();
    let project =
        Project::load(file, None, &Memory::default(), &mut Sources::default(), &mut diagnostics);
    if diagnostics.has_errors() { None } else { Some(project) }
}

pub fn library() -> Project {
    File::library("all").and_then(load).expect("the library has no fault")
}

/// The `data` lines of these sorts, and of all within them.
pub fn declarations(
    algebra: &Algebra,
    sorts: impl IntoIterator<Item = SortId>,
    spell: fn(&str) -> String,
) -> String {
    let sorts = algebra.sorts_within(sorts).into_iter();
    sorts.map(|sort| algebra.declaration(sort, spell) + "\n").collect()
}

impl Definition {
    pub fn read(text: String, name: &str) -> Option<Definition> {
        let project = load(File::new("exercise.pr", &text))?;
        let id = project.definitions.function_named(name).ok()?;
        Some(Definition { text, project, id })
    }

    /// One function of a larger project.
    pub fn excerpt(project: &Project, id: FunctionId) -> Option<Definition> {
        let Project { definitions, analysis, modules, .. } = project;
        let needed = analysis.needed_by(id).into_iter().map(|id| &definitions[id]).collect_vec();
        let sorts = needed.iter().flat_map(|f| f.parameters.iter().copied().chain([f.result]));
        let algebra = &definitions.algebra;
        let own = needed.iter().filter_map(|function| function.written.usage.as_ref());
        let own = own.map(|usage| &definitions.tree.definitions[usage.definition]).collect_vec();
        let text = if own.iter().any(|each| {
            definitions.tree.scope.notations[each.module] == prstv_check::Notation::Extended
        }) {
            let name = |sort: SortId| match &algebra[sort].family {
                Family::Instance(general) => general.as_str(),
                _ => &algebra[sort].name,
            };
            let declared = algebra.sorts_within(sorts).into_iter().map(name).collect_vec();
            modules.declarations(
                &own.iter()
                    .map(|each| (each.name.text.as_str(), each.name.span.file))
                    .collect_vec(),
                &declared,
            )
        } else {
            let functions = needed.iter().map(|function| function_text(definitions, function));
            [declarations(algebra, sorts, quote)].into_iter().chain(functions).join("\n")
        };
        Definition::read(text, &definitions[id].name)
    }

    pub fn function(&self) -> &Function {
        &self.project.definitions[self.id]
    }

    pub fn algebra(&self) -> &Algebra {
        &self.project.definitions.algebra
    }

    /// Those of the parameters, then that of the result.
    pub fn sorts(&self) -> Vec<SortId> {
        [&self.function().parameters[..], &[self.function().result]].concat()
    }

    pub fn lines(&self) -> usize {
        self.text.lines().filter(|line| !line.trim().is_empty()).count()
    }

    /// The program over this definition's own algebra, as the oracle needs it.
    pub fn fitted(&self, program: &Program) -> Option<Program> {
        self.project.fit(self.id, program).ok()
    }

    /// A quick judge, on the smallest inputs alone.
    pub fn oracle(&self) -> Option<Oracle<'_>> {
        let settings =
            Settings { smallest: Some(INPUTS), random: 0, equations: 2_000, ..Settings::default() };
        self.project.oracle(self.id, settings).ok()
    }

    /// Whether the program passes all the cases that `verify --against` tries.
    pub fn passes_marking(&self, program: &Program) -> bool {
        let examiner = self.project.examiner(self.id, Settings::default()).ok();
        examiner.zip(self.fitted(program)).is_some_and(|(examiner, program)| {
            examiner.compare(&program, Author::User, &|_| {}).verdict() == Verdict::Passed
        })
    }
}
