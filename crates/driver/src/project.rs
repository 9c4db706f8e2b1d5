//! Checked definitions with all that belongs to them.

use crate::overlaps::report_overlaps;
use crate::program::read_program;
use itertools::Itertools;
use prstv_algebra::quote;
use prstv_check::{NameIndex, check};
use prstv_expand::{Body, Definitions, Expansion, FunctionId, Query, with_operators};
use prstv_read::{File, Files, Format, Modules, WrittenTerm};
use prstv_schemes::Analysis;
use prstv_stv::{Program, loop_without_variant};
use prstv_syntax::{Diagnostic, Diagnostics, Sources, Span, normalise, shell_word};
use prstv_translate::{Externs, fit_to_function};
use std::sync::Arc;

/// What messages call the text of a term.
pub(crate) const TERM_NAME: &str = "the term";

/// If it was loaded with errors, only the `modules` and the `names` can be relied on.
pub struct Project {
    pub definitions: Definitions,
    pub analysis: Analysis,
    pub externs: Arc<Externs>,
    /// The files as they were written, with their syntax trees.
    pub modules: Arc<Modules>,
    pub names: Arc<NameIndex>,
    /// The functions before any term was added. `None` if there are errors, or if the sorts depend
    /// on the term: one was given, or the main file is ARI.
    expansion: Option<Expansion>,
    /// The messages that no term can change, from before the check and from after it.
    pub(crate) reading_diagnostics: Diagnostics,
    extern_faults: Vec<Diagnostic>,
}

/// What is checked together with the definitions.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub term: Option<&'a str>,
    /// Names of open sort parameters, each with the text of the sort to take for it.
    pub sorts: &'a [(&'a str, &'a str)],
}

impl Project {
    /// Reads and checks `main`, together with one `term` if that is given. For many terms there is
    /// [`crate::Workspace`].
    pub fn load(
        main: File,
        term: Option<&str>,
        files: &dyn Files,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Project {
        Project::load_for(main, Request { term, sorts: &[] }, files, sources, diagnostics)
    }

    /// The one way from a file to a project: read, check, expand, and place each recursion.
    pub fn load_for(
        main: File,
        Request { term, sorts }: Request<'_>,
        files: &dyn Files,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Project {
        let term = term.map(normalise).map(|text| (sources.add(TERM_NAME, &text), text));
        let mut modules = with_operators(Modules::read(main, files, sources, diagnostics), sources);
        for &choice in sorts {
            modules.choose_sort(choice, sources, diagnostics);
        }
        let reading_diagnostics = diagnostics.clone();
        let term = term.and_then(|(file, text)| modules.read_term(file, &text, diagnostics));
        let mut project = Project::check(Arc::new(modules), term.as_ref(), diagnostics);
        project.extern_faults = project.read_externs(files, sources);
        project.extern_faults.iter().for_each(|fault| diagnostics.push(fault.clone()));
        Project { reading_diagnostics, ..project }
    }

    /// The project has no programs for its externs yet.
    fn check(
        modules: Arc<Modules>,
        term: Option<&WrittenTerm>,
        diagnostics: &mut Diagnostics,
    ) -> Project {
        let (mut definitions, mut expansion) = (Definitions::default(), None);
        // Every name from a missing module would be reported as unknown, so only the index is kept.
        let unreported = &mut diagnostics.clone();
        let (tree, names) =
            check(&modules, term, if modules.is_whole { diagnostics } else { unreported });
        if modules.is_whole {
            let functions = Expansion::of(&modules, &tree, &names, diagnostics);
            expansion =
                (term.is_none() && !modules.all[0].has_inferred_sorts()).then(|| functions.clone());
            definitions = functions.with_queries(tree.into(), 0, diagnostics);
        }
        crate::conditions::report_uncovered(&definitions, diagnostics);
        let expansion = expansion.filter(|_| !diagnostics.has_errors());
        let analysis = Analysis::of(&definitions);
        for warning in analysis.warnings.iter().unique_by(|warning| warning.span) {
            diagnostics.push(warning.clone());
        }
        if !diagnostics.has_errors() {
            report_overlaps(&definitions, diagnostics);
        }
        let (externs, reading_diagnostics, extern_faults) = Default::default();
        Project {
            definitions,
            analysis,
            externs,
            modules,
            names: names.into(),
            expansion,
            reading_diagnostics,
            extern_faults,
        }
    }

    /// The same definitions with this term, if it changes nothing in them and has no message.
    pub(crate) fn with_term_alone(&self, term: &WrittenTerm) -> Option<Project> {
        let (known, mut messages) = (&self.definitions, Diagnostics::default());
        let (expansion, tree) = (self.expansion.clone()?, known.tree.with_term(term)?);
        let definitions =
            expansion.with_queries(tree.into(), known.tree.definitions.len(), &mut messages);
        let adds_only_itself =
            known.queries.is_empty() && definitions.functions.len() == known.functions.len() + 1;
        let (expansion, reading_diagnostics, extern_faults) = Default::default();
        messages.worst().is_none().then(|| Project {
            analysis: if adds_only_itself {
                self.analysis.extended_to(&definitions)
            } else {
                Analysis::of(&definitions)
            },
            definitions,
            externs: self.externs.clone(),
            modules: self.modules.clone(),
            names: self.names.clone(),
            expansion,
            reading_diagnostics,
            extern_faults,
        })
    }

    /// The same files, checked again together with this term.
    pub(crate) fn with_term_together(
        &self,
        term: Option<&WrittenTerm>,
        diagnostics: &mut Diagnostics,
    ) -> Project {
        let project = Project::check(self.modules.clone(), term, diagnostics);
        self.extern_faults.iter().for_each(|fault| diagnostics.push(fault.clone()));
        // An extern's sorts are all written out, so its program fits whatever the term is.
        Project { externs: self.externs.clone(), ..project }
    }

    /// Reads the program of each extern, and gives what is wrong with them.
    fn read_externs(&mut self, files: &dyn Files, sources: &mut Sources) -> Vec<Diagnostic> {
        let (mut externs, mut faults) = (Externs::default(), Vec::new());
        for id in self.definitions.function_ids() {
            if let Body::Extern { path, span } = &self.definitions[id].body {
                match read_extern(&self.definitions, id, (path, *span), files, sources) {
                    Ok(program) => _ = externs.insert(id, program),
                    Err(own) => faults.extend(own.iter().cloned()),
                }
            }
        }
        self.externs = Arc::new(externs);
        faults
    }

    /// Why some of the main file's functions cannot be translated. Each reason is given once.
    pub fn refusals(&self) -> impl Iterator<Item = &Diagnostic> {
        let analysis = &self.analysis;
        let culprits = self.definitions.own_functions().into_iter().map(|id| analysis[id].hardest);
        let components = culprits.map(|id| analysis[id].component).unique();
        let refusals = components.filter_map(|at| analysis.components[at].refusal());
        // A refusal without a place stands for a fault that is reported already.
        let refusals = refusals.filter(|refusal| refusal.span.is_some());
        // Each copy of a general function is refused for itself.
        refusals.unique_by(|refusal| (refusal.span, &refusal.message))
    }

    /// Fails if the function has no expansion.
    pub fn check_usable(&self, function: FunctionId) -> Result<(), Diagnostic> {
        match self.analysis[function].unusable.map(|culprit| &self.definitions[culprit].body) {
            Some(Body::Unusable(why)) => Err(why.clone()),
            _ => Ok(()),
        }
    }

    /// The terms to compute. Only a REC file may have none.
    pub fn queries(&self) -> Result<&[Query], Diagnostic> {
        let definitions = &self.definitions;
        if !definitions.queries.is_empty() || self.modules.main_format == Format::Rec {
            return Ok(&definitions.queries);
        }
        let first = definitions.own_functions().first().map_or("f", |&id| &definitions[id].label);
        let example = shell_word(&format!("{}(…)", quote(first)));
        let example = format!("give one after the definitions, in quotes: {example}");
        Err(Diagnostic::usage("there is no term to compute").hint(example))
    }
}

fn read_extern(
    definitions: &Definitions,
    function: FunctionId,
    (path, span): (&str, Span),
    files: &dyn Files,
    sources: &mut Sources,
) -> Result<Program, Diagnostics> {
    let file = files.read(sources.name(span.file), path).map_err(|fault| fault.at(span))?;
    let program = read_program(&file, sources)?;
    if let Some(unbounded) = loop_without_variant(&program) {
        return Err(Diagnostic::fault(format!("`{path}` is only ST, so it cannot be an `extern`"))
            .at(span)
            .also(unbounded.span, "this loop has no variant")
            .hint(prstv_syntax::Remedy::Clock)
            .into());
    }
    let fitted = fit_to_function(&program, &definitions.algebra, &definitions[function]);
    Ok(fitted.map_err(|fault| fault.at(span))?)
}

#[cfg(test)]
mod tests {
    use crate::Loaded;
    use crate::testing::workspace;
    use insta::assert_snapshot;
    use itertools::Itertools;
    use prstv_check::{NameKind, Occurrence};
    use prstv_read::SyntaxKind;
    use prstv_syntax::Span;

    /// The main file's names, line by line, each with its kind and the line of its declaration.
    fn index(Loaded { project, sources, .. }: &Loaded) -> String {
        let main = project.modules.main_file;
        let text = |span: Span| &sources.text(span.file)[span.range()];
        let show = |Occurrence { span, referent }: &Occurrence| {
            let (kind, declaration) = (referent.kind, referent.declaration);
            assert_eq!(text(*span), text(declaration));
            if declaration.file == main {
                format!("{}:{kind:?}@{}", text(*span), sources.line(declaration))
            } else {
                format!("{}:{kind:?}@{}", text(*span), sources.name(declaration.file))
            }
        };
        let lines = project
            .names
            .in_file(main)
            .chunk_by(|a, b| sources.line(a.span) == sources.line(b.span));
        lines.map(|line| line.iter().map(show).join(" ")).join("\n")
    }

    #[test]
    fn each_name_leads_to_its_declaration() {
        let source = "use nat
data Bit = 0 | bit(Nat)
partial f : Bit -> Nat
f(0) = 1
f(bit(x)) =
  let x = add(x, 0) in
  s(x)";
        let loaded = workspace("main.pr", source).loaded;
        assert!(!loaded.diagnostics.has_errors());
        assert_snapshot!(index(&loaded), @r"
        Bit:Sort@2 0:Constructor@2 bit:Constructor@2 Nat:Sort@nat.pr
        f:Function@3 Bit:Sort@2 Nat:Sort@nat.pr
        f:Function@3 0:Constructor@2
        f:Function@3 bit:Constructor@2 x:Variable@5
        x:Variable@6 add:Function@nat.pr x:Variable@5
        s:Constructor@nat.pr x:Variable@6
        ");

        let (names, main) = (&loaded.project.names, loaded.project.modules.main_file);
        let f = names.at(main, source.find("(0)").unwrap() as u32).unwrap().referent;
        assert_eq!((f.kind, names.references(f).count()), (NameKind::Function, 3));
        assert_eq!(names.at(main, source.find("let").unwrap() as u32), None);
    }

    #[test]
    fn the_tree_and_the_names_outlast_faults() {
        let source = "use \"missing.pr\"
data Nat = z | s(Nat)
f(x) = g(x,
g(x) = unknown(s(x, x), h(x))
h(y) = y";
        let loaded = workspace("main.pr", source).loaded;
        assert!(loaded.diagnostics.has_errors());
        assert_snapshot!(index(&loaded), @r"
        Nat:Sort@2 z:Constructor@2 s:Constructor@2 Nat:Sort@2
        g:Function@4 x:Variable@4 s:Constructor@2 x:Variable@4 x:Variable@4 h:Function@5 x:Variable@4
        h:Function@5 y:Variable@5 y:Variable@5
        ");

        let root = loaded.project.modules.trees().next().unwrap().root();
        assert_eq!(root.to_string(), source);
        assert_eq!(root.children().nth(2).unwrap().kind(), SyntaxKind::Damaged);
    }
}
