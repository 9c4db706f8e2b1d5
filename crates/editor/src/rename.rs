//! Renames one thing wherever it is named, unless that could change what any name means.

use crate::index::{Entity, EntityId, Role};
use crate::{Kind, Location, Name, Source};
use prstv_read::Format;
use prstv_syntax::{Span, is_plain_name, name_of_token, normalise};
use rustc_hash::FxHashMap;
use std::fmt;
use std::ops::Range;

#[derive(Clone, Debug)]
pub struct Edit<'a> {
    pub source: &'a Source,
    pub range: Range<usize>,
    pub text: String,
}

/// Why there is no renaming. Each holds the name that it is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    InLibrary(String),
    InForeignFile(String),
    Derived(String),
    NotAName(String),
    Keyword(String),
    BuiltIn(String),
    Taken { name: String, place: String },
}

impl fmt::Display for Refusal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::InLibrary(name) => write!(out, "`{name}` belongs to the built-in library"),
            Refusal::InForeignFile(name) => write!(out, "`{name}` stands in a REC or ARI file"),
            Refusal::Derived(name) => write!(
                out,
                "`{name}` is named after an input or output and a constructor; rename one of those"
            ),
            Refusal::NotAName(name) => write!(
                out,
                "`{name}` is not a name; use letters, digits and `_`, or put it in backquotes"
            ),
            Refusal::Keyword(name) => write!(out, "`{name}` is a keyword"),
            Refusal::BuiltIn(name) => write!(out, "`{name}` has a built-in meaning"),
            Refusal::Taken { name, place } => write!(out, "`{name}` is already declared: {place}"),
        }
    }
}

impl<'a> Name<'a> {
    /// Fails if no new name would do.
    pub fn check_renamable(self) -> Result<(), Refusal> {
        if matches!(self.entity().role, Role::Derived { .. }) {
            return Err(Refusal::Derived(self.text().into()));
        }
        let mut mentions = self.document.language.index().mentions_of(self.id);
        mentions.try_for_each(|span| self.editable(span).map(drop))
    }

    /// The edits to the document and to the files that it uses.
    pub fn rename(self, spelling: &str) -> Result<Vec<Edit<'a>>, Refusal> {
        self.check_renamable()?;
        let language = &self.document.language;
        let (index, new_names) = (language.index(), self.new_names(&self.read_name(spelling)?));
        self.check_clashes(&new_names)?;
        let mut edits = Vec::new();
        for mention in &index.mentions {
            let Some(new) = new_names.get(&mention.entity) else { continue };
            let text = language.sources().text(mention.span.file);
            let written = name_of_token(&text[mention.span.range()]);
            // A mention such as `module.f` keeps its module.
            let module = written.strip_suffix(&index.entities[mention.entity].name).unwrap_or("");
            let (source, range) = self.editable(mention.span)?;
            edits.push(Edit { source, range, text: language.quote(&format!("{module}{new}")) });
        }
        Ok(edits)
    }

    fn editable(self, span: Span) -> Result<(&'a Source, Range<usize>), Refusal> {
        match self.document.locate(span) {
            Location::Library { .. } => Err(Refusal::InLibrary(self.text().into())),
            Location::File { source, .. } if Format::of(&source.name) != Format::Pr => {
                Err(Refusal::InForeignFile(self.text().into()))
            }
            Location::File { source, range } => Ok((source, range)),
        }
    }

    fn read_name(self, spelling: &str) -> Result<String, Refusal> {
        let (language, spelling) = (&self.document.language, normalise(spelling.trim()));
        let quoted = spelling.strip_prefix('`').and_then(|rest| rest.strip_suffix('`'));
        let name = quoted.unwrap_or(&spelling).to_owned();
        let is_name = match quoted {
            Some(_) => !name.contains(['`', '\n']),
            None => is_plain_name(&name),
        };
        // Digits alone would be read as a numeral.
        if !is_name || name.bytes().all(|byte| byte.is_ascii_digit()) {
            Err(Refusal::NotAName(name))
        } else if language.is_keyword(&name) {
            Err(Refusal::Keyword(name))
        } else if name != self.text() && language.is_built_in(&name, self.entity()) {
            Err(Refusal::BuiltIn(name))
        } else {
            Ok(name)
        }
    }

    /// The new name of this, and of all that is named after it.
    fn new_names(self, new: &str) -> FxHashMap<EntityId, String> {
        let entities = &self.document.language.index().entities;
        let name = |id: EntityId| if id == self.id { new } else { &entities[id].name };
        let mut names = FxHashMap::from_iter([(self.id, new.to_owned())]);
        for (id, entity) in entities.iter().enumerate() {
            if let Role::Derived { port, constructor, inverse } = entity.role
                && [port, constructor].contains(&self.id)
            {
                let suffix = inverse.map(|at| format!(".inv{at}")).unwrap_or_default();
                names.insert(id, format!("{}.{}{suffix}", name(port), name(constructor)));
            }
        }
        names
    }

    fn check_clashes(self, new_names: &FxHashMap<EntityId, String>) -> Result<(), Refusal> {
        let entities = &self.document.language.index().entities;
        let renamed: FxHashMap<&str, EntityId> =
            new_names.iter().map(|(&id, name)| (name.as_str(), id)).collect();
        for (id, other) in entities.iter().enumerate() {
            if let Some(&own) = renamed.get(other.name.as_str())
                && !new_names.contains_key(&id)
                && self.would_clash(own, other)
            {
                let place = self.document.file_and_line_of(other.declaration);
                return Err(Refusal::Taken { name: other.name.clone(), place });
            }
        }
        Ok(())
    }

    /// Whether the two must have different names.
    fn would_clash(self, id: EntityId, other: &Entity) -> bool {
        let index = self.document.language.index();
        let own = &index.entities[id];
        let is_named_in = |scope: Span, entity: &Entity| {
            let within = index.mentions.iter().filter(|mention| {
                mention.span.file == scope.file
                    && scope.range().contains(&mention.span.range().start)
            });
            within
                .map(|it| &index.entities[it.entity])
                .any(|it| it.declaration == entity.declaration)
        };
        // A constructor's name in a pattern is never a variable, so the two clash anywhere.
        let captures = |scope: Span, global: &Entity| {
            global.kind == Kind::Constructor || is_named_in(scope, global)
        };
        match (&own.role, &other.role) {
            _ if (own.kind == Kind::Sort) != (other.kind == Kind::Sort) => false,
            (Role::Local { scope }, Role::Local { scope: other_scope }) => scope == other_scope,
            (Role::Local { scope }, _) => captures(*scope, other),
            (_, Role::Local { scope }) => self.editable(*scope).is_ok() && captures(*scope, own),
            _ => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Refusal;
    use crate::testing::{NAT, at_cursor, edited};

    fn renamed(file: &str, marked: &str, new: &str) -> Result<String, Refusal> {
        let (document, cursor) = at_cursor(file, marked);
        let edits = document.name_at(cursor).unwrap().0.rename(new)?.into_iter();
        let own = edits.filter(|edit| edit.source.name == file).map(|edit| (edit.range, edit.text));
        Ok(edited(document.source().text(), own.collect()))
    }

    #[test]
    fn only_the_mentions_of_one_thing_change() {
        for (marked, new, expected) in [
            ("f(‸x) = x # x\ng(x) = x", "y", "f(y) = y # x\ng(x) = x"),
            ("f(x) = let ‸a = x in a\ng(a) = a", "b", "f(x) = let b = x in b\ng(a) = a"),
            ("‸f(x) = x\ng(x) = f(x) + (", "`a b`", "`a b`(x) = x\ng(x) = `a b`(x) + ("),
            ("data ‸T = T(T) | e", "U", "data U = T(U) | e"),
            ("use \"lib.pr\"\nf(x) = lib.‸double(x)", "d", "use \"lib.pr\"\nf(x) = lib.d(x)"),
        ] {
            assert_eq!(renamed("a.pr", marked, new).as_deref(), Ok(expected));
        }
    }

    #[test]
    fn a_name_that_would_change_a_meaning_is_refused() {
        for (marked, new, reason) in [
            ("f(‸x, y) = x", "y", "`y` is already declared: a.pr, line 1"),
            ("data T = a | b\nf(‸x) = x", "a", "`a` is already declared: a.pr, line 1"),
            ("‸f(x) = x\ng(x) = x", "g", "`g` is already declared: a.pr, line 2"),
            ("‸f(x) = x\ng(y) = f(y)", "y", "`y` is already declared: a.pr, line 2"),
            ("f(‸x) = x", "nil", "`nil` has a built-in meaning"),
            ("‸f(x) = x\ng(n) = sum[i < n] f(i)", "sum", "`sum` has a built-in meaning"),
            ("f(‸x) = x", "then", "`then` is a keyword"),
            ("f(‸x) = x", "12", "`12` is not a name"),
            ("f(‸x) = x", "", "`` is not a name"),
            ("f(‸x) = x", "a b", "`a b` is not a name"),
            ("use nat\nf(x) = ‸add(x, x)", "plus", "`add` belongs to the built-in library"),
        ] {
            let refusal = renamed("a.pr", marked, new).unwrap_err().to_string();
            assert!(refusal.starts_with(reason), "{marked}: {refusal}");
        }
    }

    #[test]
    fn an_input_takes_along_the_identifiers_that_are_named_after_it() {
        let program =
            |x: &str| format!("{NAT}input {x} : Nat with inverses\n{x} := {x}.s.inv1({x}.z)");
        let marked = program("x").replace("input x", "input ‸x");
        assert_eq!(renamed("a.stv", &marked, "w"), Ok(program("w")));
        let marked = program("x").replace("x.z", "‸x.z");
        assert_eq!(renamed("a.stv", &marked, "w"), Err(Refusal::Derived("x.z".into())));
    }
}
