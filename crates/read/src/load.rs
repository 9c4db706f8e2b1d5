//! Reads a file, and all the files that it uses.

use crate::ast::{Expr, ExprKind, Module, Name, SortExpr, SortKind, Use, WrittenTerm};
use crate::files::{File, Files, Format};
use crate::foreign;
use crate::quoting::backquote_hint;
use crate::syntax::{Kind, SyntaxTree};
use crate::text;
use itertools::Itertools;
use prstv_algebra::quote;
use prstv_syntax::{Diagnostic, Diagnostics, FileId, Sources, name_of_token, nearest, normalise};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Definitions as they were written. They can be checked any number of times.
pub struct Modules {
    pub main_file: FileId,
    pub main_format: Format,
    /// The main module comes first.
    pub all: Vec<Arc<Module>>,
    /// Definitions that are checked beside the others, though no file can name them.
    pub prelude: Arc<Module>,
    /// The sorts that the user chose for open sort parameters, by the parameters' names.
    pub chosen_sorts: Vec<(String, SortExpr)>,
    /// False if a file that is used could not be read.
    pub is_whole: bool,
}

impl Modules {
    pub fn read(
        main: File,
        files: &dyn Files,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Modules {
        let (main_file, main_format) =
            (sources.add(&main.name, &main.text), Format::of(&main.name));
        let mut loader =
            Loader { files, sources, modules: Vec::new(), known: FxHashMap::default() };
        loader.parse(main_file, main, diagnostics);
        // After a missing file the others are still read, for an editor, but nothing is reported.
        let (mut is_whole, mut unreported) = (true, Diagnostics::default());
        let mut next = 0;
        while let Some(module) = loader.modules.get_mut(next) {
            for used in std::mem::take(&mut module.uses) {
                let diagnostics = if is_whole { &mut *diagnostics } else { &mut unreported };
                match loader.find(&used) {
                    Ok(file) => {
                        let imported = loader.add(file, diagnostics);
                        loader.modules[next].imports.push(imported);
                    }
                    Err(fault) => {
                        diagnostics.push(fault);
                        is_whole = false;
                    }
                }
            }
            next += 1;
        }
        is_whole &= !loader.modules.iter().any(|module| module.lacks_a_file);
        let all = loader.modules.into_iter().map(Arc::new).collect();
        let (prelude, chosen_sorts) = Default::default();
        Modules { main_file, main_format, all, prelude, chosen_sorts, is_whole }
    }

    /// The `text` is `.pr`, and must have no fault.
    pub fn with_prelude(self, name: &str, text: &str, sources: &mut Sources) -> Modules {
        let file = sources.add(name, &normalise(text));
        let text = sources.text(file).clone();
        let module = text::read_module(file, &text, &mut Diagnostics::default());
        Modules { prelude: Arc::new(Module { source: Some((file, text)), ..module }), ..self }
    }

    /// Takes the open sort parameter of this name to be the sort that `text` names.
    pub fn choose_sort(
        &mut self,
        (parameter, text): (&str, &str),
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) {
        let file = sources.add(&format!("the sort for {parameter}"), text);
        let Some(written) = text::read_term(file, text, diagnostics) else { return };
        match as_sort(&written.term) {
            Some(sort) => self.chosen_sorts.push((parameter.into(), sort)),
            None => diagnostics.push(
                Diagnostic::usage("this is not a sort")
                    .at(written.term.span)
                    .hint("write one such as `Bool`, `List(Nat)` or `(Nat, Bool)`"),
            ),
        }
    }

    pub fn chosen_parameters(&self) -> impl Iterator<Item = &str> {
        self.chosen_sorts.iter().map(|(parameter, _)| parameter.as_str())
    }

    /// Reads a term that is to be checked with these modules.
    pub fn read_term(
        &self,
        file: FileId,
        text: &str,
        diagnostics: &mut Diagnostics,
    ) -> Option<WrittenTerm> {
        let mut faults = Diagnostics::default();
        let term = text::read_term(file, text, &mut faults);
        for mut fault in faults.iter().cloned() {
            if let Some(hint) = backquote_hint(&self.all, text) {
                fault.hints = vec![hint.into()];
            }
            diagnostics.push(fault);
        }
        term
    }

    /// The text of the declarations of these functions and sorts, as their files have them. Each
    /// function is given by its name and its file.
    pub fn declarations(&self, functions: &[(&str, FileId)], sorts: &[&str]) -> String {
        let mut texts = Vec::new();
        for tree in self.trees() {
            for declaration in tree.root().children() {
                let mut tokens =
                    declaration.descendants_with_tokens().filter_map(|part| part.into_token());
                let Some(first) = tokens.find(|token| token.kind() == Kind::Name) else { continue };
                let name = name_of_token(first.text());
                let is_wanted = match declaration.kind() {
                    Kind::Use => false,
                    Kind::Data => sorts.contains(&name.as_str()),
                    _ => functions.contains(&(name.as_str(), tree.file)),
                };
                if is_wanted {
                    texts.push((
                        declaration.kind() != Kind::Data,
                        declaration.text().to_string() + "\n",
                    ));
                }
            }
        }
        texts
            .into_iter()
            .sorted_by_key(|&(is_function, _)| is_function)
            .map(|(_, text)| text)
            .collect()
    }

    /// The tree of each `.pr` file.
    pub fn trees(&self) -> impl Iterator<Item = &SyntaxTree> {
        self.all.iter().filter_map(|module| module.tree.as_ref())
    }
}

/// A sort without arrows is written just as a term is.
fn as_sort(term: &Expr) -> Option<SortExpr> {
    let sorts = |parts: &[Expr]| parts.iter().map(as_sort).collect::<Option<Vec<SortExpr>>>();
    let kind = match &term.kind {
        ExprKind::Apply(name, arguments) => SortKind::Named(name.clone(), sorts(arguments)?),
        ExprKind::Tuple(parts) => SortKind::Tuple(sorts(parts)?),
        _ => return None,
    };
    Some(SortExpr { kind, span: term.span })
}

struct Loader<'a> {
    files: &'a dyn Files,
    sources: &'a mut Sources,
    modules: Vec<Module>,
    /// Each file is read once, so files may use each other.
    known: FxHashMap<String, usize>,
}

impl Loader<'_> {
    fn add(&mut self, file: File, diagnostics: &mut Diagnostics) -> usize {
        if let Some(&known) = self.known.get(&file.identity) {
            return known;
        }
        let id = self.sources.add(&file.name, &file.text);
        self.parse(id, file, diagnostics)
    }

    fn parse(&mut self, id: FileId, file: File, diagnostics: &mut Diagnostics) -> usize {
        self.known.insert(file.identity.clone(), self.modules.len());
        let mut module = match Format::of(&file.name) {
            Format::Pr => text::read_module(id, &file.text, diagnostics),
            Format::Rec => {
                foreign::read_rec(id, &file.identity, self.files, self.sources, diagnostics)
            }
            Format::Ari => foreign::read_ari(id, &file.text, diagnostics),
        };
        let markers: &[char] = match module.format {
            Format::Pr => &['#'],
            Format::Rec => &['#', '%'],
            Format::Ari => &[';'],
        };
        for warning in prstv_syntax::hidden_lines(id, &file.text, &file.breaks, markers) {
            diagnostics.push(warning);
        }
        let stem = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
        module.name = stem.rsplit_once('.').map_or(stem, |(stem, _)| stem).into();
        module.source = Some((id, self.sources.text(id).clone()));
        self.modules.push(module);
        self.modules.len() - 1
    }

    fn find(&self, used: &Use) -> Result<File, Diagnostic> {
        match used {
            Use::File(Name { text, span }) => {
                self.files.read(self.sources.name(span.file), text).map_err(|fault| fault.at(*span))
            }
            Use::Library(Name { text, span }) => File::library(text).ok_or_else(|| {
                let fault =
                    Diagnostic::fault(format!("the library has no module `{text}`")).at(*span);
                let fault = match nearest(text, File::library_modules()) {
                    Some(near) => fault.did_you_mean(near, quote),
                    None => fault
                        .hint(format!("its modules are {}", File::library_modules().join(", "))),
                };
                let own = format!(
                    "a file of your own goes in quotes: `use \"{}.pr\"`",
                    text.trim_end_matches(".pr")
                );
                fault.hint(own)
            }),
        }
    }
}
