//! The texts that the editor has open. Each hides its file on disk, and is checked on demand.

use crate::uri;
use lsp_types::{TextDocumentItem, Uri};
use prstv_driver::{Disk, read_verbatim};
use prstv_editor::{Content, Document, Source};
use prstv_read::{File, Files};
use prstv_syntax::Diagnostic;
use std::cell::{Cell, OnceCell};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A check that takes longer cannot keep up with typing.
const SLOW: Duration = Duration::from_millis(50);

pub struct Buffer {
    uri: Uri,
    pub version: i32,
    file: File,
    content: Content,
    checked: OnceCell<Document>,
    last_check: Cell<Duration>,
}

impl Buffer {
    pub fn document(&self, files: &Buffers) -> &Document {
        self.checked.get_or_init(|| {
            let start = Instant::now();
            let document = Document::holding(self.content, self.file.clone(), files);
            self.last_check.set(start.elapsed());
            document
        })
    }

    pub fn needs_slow_check(&self) -> bool {
        self.checked.get().is_none() && self.last_check.get() > SLOW
    }

    pub fn file(&self) -> &File {
        &self.file
    }
}

#[derive(Default)]
pub struct Buffers {
    by_uri: BTreeMap<String, Buffer>,
    /// Those whose diagnostics are out of date. The last is the most urgent.
    unpublished: Vec<Uri>,
}

impl Buffers {
    pub fn get(&self, uri: &str) -> Option<&Buffer> {
        self.by_uri.get(uri)
    }

    pub fn all(&self) -> impl Iterator<Item = &Buffer> {
        self.by_uri.values()
    }

    pub fn open(&mut self, item: TextDocumentItem) {
        let TextDocumentItem { uri, language_id, version, text } = item;
        if !uri::is_served(&uri) {
            return;
        }
        let path = uri::to_path(uri.as_str());
        let name = path.map_or(uri.as_str().to_owned(), |path| path.display().to_string());
        // Emacs makes the id from the name of its mode.
        let content = match language_id.trim_start_matches("prstv-") {
            "stv" => Content::Program,
            "pr" => Content::Definitions,
            _ => Content::by_name(&name),
        };
        let file = File { identity: identity_of_uri(&uri), ..File::new(&name, &text) };
        let (checked, last_check) = Default::default();
        let buffer = Buffer { uri: uri.clone(), version, file, content, checked, last_check };
        self.by_uri.insert(uri.as_str().into(), buffer);
        self.changed(uri);
    }

    pub fn edit(&mut self, uri: &Uri, version: i32, edit: impl FnOnce(&mut String)) {
        let Some(buffer) = self.by_uri.get_mut(uri.as_str()) else { return };
        edit(&mut buffer.file.text);
        buffer.version = version;
        self.changed(uri.clone());
    }

    pub fn close(&mut self, uri: Uri) {
        if self.by_uri.remove(uri.as_str()).is_some() {
            self.changed(uri);
        }
    }

    /// Forgets the checks that may have read this file, or one in this folder.
    pub fn touch(&mut self, uri: &Uri) {
        let identity = identity_of_uri(uri);
        let is_affected =
            |it: &&Buffer| it.checked.get().is_some_and(|it| it.may_depend_on(&identity));
        let affected: Vec<Uri> = self.all().filter(is_affected).map(|it| it.uri.clone()).collect();
        affected.into_iter().for_each(|uri| self.forget_check(uri));
    }

    pub fn take_unpublished(&mut self) -> Option<Uri> {
        self.unpublished.pop()
    }

    /// The editor's own spelling, if it has the file open.
    pub fn uri_of(&self, source: &Source) -> Option<Uri> {
        let by_name = self.all().find(|buffer| buffer.file.name == source.name);
        match by_name.or_else(|| self.with_identity(&source.identity)) {
            Some(buffer) => Some(buffer.uri.clone()),
            None => uri::of_path(Path::new(&source.identity)),
        }
    }

    /// The file as the editor has it, or else as it is on disk.
    pub fn read_path(&self, path: &Path) -> Result<File, Diagnostic> {
        let (name, identity) = (path.display().to_string(), identity_of_path(path));
        if let Some(buffer) = self.with_identity(&identity) {
            return Ok(File { identity, ..File::new(&name, &buffer.file.text) });
        }
        // Reading a pipe or a device may never end, or may take the editor's own messages.
        if path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir()) {
            return Err(Diagnostic::usage(format!("cannot read `{name}`: it is no ordinary file")));
        }
        Ok(File { identity, ..File::new(&name, &read_verbatim(path)?) })
    }

    fn with_identity(&self, identity: &str) -> Option<&Buffer> {
        self.all().find(|buffer| buffer.file.identity == identity)
    }

    fn changed(&mut self, uri: Uri) {
        self.touch(&uri);
        self.forget_check(uri);
    }

    fn forget_check(&mut self, uri: Uri) {
        if let Some(buffer) = self.by_uri.get_mut(uri.as_str()) {
            buffer.checked.take();
        }
        self.unpublished.retain(|other| *other != uri);
        self.unpublished.push(uri);
    }
}

impl Files for Buffers {
    fn read(&self, from: &str, path: &str) -> Result<File, Diagnostic> {
        Disk::read_with(from, path, |found| self.read_path(found))
    }
}

fn identity_of_uri(uri: &Uri) -> String {
    uri::to_path(uri.as_str()).map_or(uri.as_str().into(), |path| identity_of_path(&path))
}

fn identity_of_path(path: &Path) -> String {
    canonical(path).display().to_string()
}

/// Also for a file, or a folder, that is not saved yet.
fn canonical(path: &Path) -> PathBuf {
    let saved = path
        .ancestors()
        .find_map(|it| Some((it.canonicalize().ok()?, path.strip_prefix(it).ok()?)));
    let (mut found, unsaved) = saved.unwrap_or((PathBuf::new(), path));
    for part in unsaved {
        if part == ".." {
            found.pop();
        } else {
            found.push(part);
        }
    }
    found
}
