//! From a name to its declaration, and to its other mentions.

use crate::index::{Entity, EntityId, Role};
use crate::{Document, Location, Source};
use std::ops::Range;

/// Something that is declared, as one document knows it.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub(crate) document: &'a Document,
    pub(crate) id: EntityId,
}

impl Document {
    /// What the name at `offset` refers to, and where that name stands.
    pub fn name_at(&self, offset: usize) -> Option<(Name<'_>, Range<usize>)> {
        let mention = self.language.index().mention_at(self.language.file(), self.clean(offset))?;
        Some((Name { document: self, id: mention.entity }, self.given(mention.span.range())))
    }

    /// What another document knows as `other`, if this one knows it too.
    pub fn same_name(&self, other: Name<'_>) -> Option<Name<'_>> {
        let place = other.definition();
        let mut names =
            (0..self.language.index().entities.len()).map(|id| Name { document: self, id });
        names.find(|name| name.text() == other.text() && is_same_place(&name.definition(), &place))
    }
}

impl<'a> Name<'a> {
    pub fn text(self) -> &'a str {
        &self.entity().name
    }

    pub fn definition(self) -> Location<'a> {
        self.document.locate(self.entity().declaration)
    }

    /// Every mention in the document and in what it uses, with the declaration.
    pub fn references(self) -> Vec<Location<'a>> {
        let mentions = self.document.language.index().mentions_of(self.id);
        mentions.map(|span| self.document.locate(span)).collect()
    }

    /// Whether a file that uses this one could mention it.
    pub fn can_be_imported(self) -> bool {
        self.document.language.can_be_imported()
            && matches!(self.entity().role, Role::Global { .. })
    }

    pub(crate) fn entity(self) -> &'a Entity {
        &self.document.language.index().entities[self.id]
    }
}

fn is_same_place(a: &Location<'_>, b: &Location<'_>) -> bool {
    let key = |location: &Location<'_>| match location {
        Location::File { source: Source { identity, .. }, range } => {
            (identity.clone(), range.start)
        }
        Location::Library { name, range, .. } => (format!("library {name}"), range.start),
    };
    key(a) == key(b)
}

#[cfg(test)]
mod tests {
    use crate::Location;
    use crate::testing::{at_cursor, open};

    fn place(location: Location<'_>) -> String {
        match location {
            Location::File { source, range } => format!("{}@{}", source.name, range.start),
            Location::Library { name, text, range } => format!("library {name}: {}", &text[range]),
        }
    }

    #[test]
    fn a_definition_is_found_in_the_file_in_an_import_and_in_the_library() {
        for (marked, expected) in [
            ("f(x) = x\r\ng(x) = x‸", "a.pr@12"),
            ("f(x) = (\ng(x) = ‸f(x)", "a.pr@0"),
            ("use \"lib.pr\"\nf(x) = dou‸ble(x)", "lib.pr@11"),
            ("use nat\nf(x) = ‸add(x, x)", "library nat.pr: add"),
        ] {
            let (document, cursor) = at_cursor("a.pr", marked);
            assert_eq!(place(document.name_at(cursor).unwrap().0.definition()), expected);
        }
    }

    #[test]
    fn another_document_knows_an_imported_name_but_not_a_namesake() {
        let (document, cursor) = at_cursor("a.pr", "use \"lib.pr\"\nf(x) = ‸double(x)");
        let name = document.name_at(cursor).unwrap().0;
        let other = open("b.pr", "use \"lib.pr\"\ng(x) = double(double(x))");
        assert_eq!(other.same_name(name).unwrap().references().len(), 5);
        assert!(open("c.pr", "double(x) = x").same_name(name).is_none());
    }
}
