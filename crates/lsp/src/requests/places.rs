//! Places in any file, as the protocol gives them.

use crate::lines::Lines;
use crate::session::Session;
use crate::uri;
use lsp_types::Uri;
use prstv_editor::Location;
use std::collections::HashMap;

/// Reads the lines of each file only once.
pub struct Places<'a> {
    session: &'a Session,
    files: HashMap<&'a str, Option<(Uri, Lines<'a>)>>,
}

impl<'a> Places<'a> {
    pub fn new(session: &'a Session) -> Places<'a> {
        Places { session, files: HashMap::new() }
    }

    /// `None` for a file that the editor cannot be sent to.
    pub fn of(&mut self, location: Location<'a>) -> Option<lsp_types::Location> {
        let Session { buffers, library, .. } = self.session;
        let (file, range) = match location {
            Location::File { source, range } => {
                let read = || Some((buffers.uri_of(source)?, Lines::of(source.text())));
                (self.files.entry(&source.identity).or_insert_with(read), range)
            }
            Location::Library { name, text, range } => {
                let read = || Some((uri::of_path(&library.copy(name, text)?)?, Lines::of(text)));
                (self.files.entry(name).or_insert_with(read), range)
            }
        };
        let (uri, lines) = file.as_ref()?;
        Some(lsp_types::Location::new(uri.clone(), lines.range(range)))
    }
}

/// An order in which two mentions of one place are adjacent.
pub fn in_order(a: &lsp_types::Location, b: &lsp_types::Location) -> std::cmp::Ordering {
    (&a.uri, a.range.start).cmp(&(&b.uri, b.range.start))
}
