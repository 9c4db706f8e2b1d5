//! Gathers a file with all that it uses, and has it checked.

use crate::ast::{Module, Name, Use};
use crate::check::check;
use crate::{Definitions, foreign, text};
use itertools::Itertools;
use prstv_algebra::{Algebra, SortId, Term, Terms};
use prstv_syntax::{Diagnostic, Diagnostics, FileId, Sources, nearest};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Pr,
    Rec,
    Ari,
}

impl Format {
    /// By the extension, in any case. `.pr` is the default.
    pub fn of(file_name: &str) -> Format {
        match file_name.rsplit_once('.').map(|(_, extension)| extension.to_lowercase()).as_deref() {
            Some("rec") => Format::Rec,
            Some("ari") => Format::Ari,
            _ => Format::Pr,
        }
    }
}

#[derive(Clone)]
pub struct File {
    /// As messages show it.
    pub name: String,
    /// The same for every path to one file.
    pub identity: String,
    pub text: String,
}

impl File {
    /// A module of the built-in library.
    pub fn library(module: &str) -> Option<File> {
        let text = prstv_library::module(module)?.into();
        Some(File { name: format!("{module}.pr"), identity: format!("library {module}"), text })
    }

    /// The names of the built-in library's modules.
    pub fn library_modules() -> impl Iterator<Item = &'static str> {
        prstv_library::MODULES.iter().map(|&(name, _)| name)
    }
}

/// The way to the files that a file names.
pub trait Files {
    /// Reads `path`, which the file named `from` mentions.
    fn read(&self, from: &str, path: &str) -> Result<File, Diagnostic>;
}

/// Reads and checks definitions. With a `query`, that term replaces a REC file's own. If there are
/// errors, the result only serves to look for more.
pub fn load(
    main: File,
    query: Option<&str>,
    files: &dyn Files,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Definitions {
    let query =
        query.and_then(|query| text::read_term(sources.add("the term", query), query, diagnostics));
    let mut loader =
        Loader { files, sources, diagnostics, modules: Vec::new(), known: FxHashMap::default() };
    loader.add(main, query);
    let mut next = 0;
    while let Some(module) = loader.modules.get_mut(next) {
        for used in std::mem::take(&mut module.uses) {
            match loader.find(&used) {
                Ok(file) => {
                    let imported = loader.add(file, None);
                    loader.modules[next].imports.push(imported);
                }
                Err(fault) => {
                    // Every name from the missing module would be reported as unknown.
                    loader.diagnostics.push(fault);
                    return Definitions::default();
                }
            }
        }
        next += 1;
    }
    check(&loader.modules, None, loader.diagnostics)
}

/// Reads a term of constructors and literals that has the given sort.
pub fn read_value(
    algebra: &Algebra,
    sort: SortId,
    (file, text): (FileId, &str),
    terms: &mut Terms,
) -> Result<Term, Diagnostics> {
    let mut diagnostics = Diagnostics::default();
    let queries = text::read_term(file, text, &mut diagnostics).into_iter().collect();
    let checked =
        check(&[Module { queries, ..Module::default() }], Some((algebra, sort)), &mut diagnostics);
    match checked.queries.first() {
        _ if diagnostics.has_errors() => Err(diagnostics),
        Some(query) if query.function.is_none() => {
            Ok(terms.copy_from(algebra, &checked.terms, query.arguments[0]))
        }
        other => Err(Diagnostic::fault("an argument is made of constructors and literals only")
            .at(other.map(|query| query.span))
            .hint("write it without `let` and `if`")
            .into()),
    }
}

struct Loader<'a> {
    files: &'a dyn Files,
    sources: &'a mut Sources,
    diagnostics: &'a mut Diagnostics,
    modules: Vec<Module>,
    /// Each file is read once, so files may use each other.
    known: FxHashMap<String, usize>,
}

impl Loader<'_> {
    fn add(&mut self, file: File, query: Option<crate::ast::Expr>) -> usize {
        if let Some(&known) = self.known.get(&file.identity) {
            return known;
        }
        self.known.insert(file.identity.clone(), self.modules.len());
        let id = self.sources.add(&file.name, &file.text);
        let mut module = match Format::of(&file.name) {
            Format::Pr => text::read_module(id, &file.text, self.diagnostics),
            Format::Rec => {
                foreign::read_rec(id, &file.identity, self.files, self.sources, self.diagnostics)
            }
            Format::Ari => foreign::read_ari(id, &file.text, query.as_ref(), self.diagnostics),
        };
        let stem = file.name.rsplit(['/', '\\']).next().unwrap_or_default();
        module.name = stem.rsplit_once('.').map_or(stem, |(stem, _)| stem).into();
        if let Some(query) = query {
            module.queries = vec![query];
        }
        self.modules.push(module);
        self.modules.len() - 1
    }

    fn find(&self, used: &Use) -> Result<File, Diagnostic> {
        match used {
            Use::File(Name { text, span }) => {
                self.files.read(self.sources.name(span.file), text).map_err(|fault| fault.at(*span))
            }
            Use::Library(Name { text, span }) => File::library(text).ok_or_else(|| {
                let hint = match nearest(text, File::library_modules()) {
                    Some(near) => format!("did you mean `{near}`?"),
                    None => format!("its modules are {}", File::library_modules().join(", ")),
                };
                let own = format!(
                    "a file of your own goes in quotes: `use \"{}.pr\"`",
                    text.trim_end_matches(".pr")
                );
                Diagnostic::fault(format!("the library has no module `{text}`"))
                    .at(*span)
                    .hint(hint)
                    .hint(own)
            }),
        }
    }
}
