//! The other files that may mention a name. A file does not know which files use it, so they are
//! looked for in the editor and on disk.

use crate::session::Session;
use itertools::Itertools;
use prstv_editor::{Document, Location, Name};
use prstv_read::File;
use prstv_syntax::normalise;
use std::collections::VecDeque;
use std::fs;
use std::path::{Path, PathBuf};

/// Bounds the search where the editor's folder is, say, a home folder.
const MAX_ENTRIES: usize = 20_000;

/// Gives `visit` the name as `document` knows it, and then as each other file does.
pub fn for_each_view(
    session: &Session,
    document: &Document,
    name: Name<'_>,
    mut visit: impl FnMut(Name<'_>),
) {
    visit(name);
    if !name.can_be_imported() {
        return;
    }
    let own = document.source();
    let may_mention =
        |file: &File| file.identity != own.identity && normalise(&file.text).contains(name.text());
    let mut visit_document = |other: &Document| other.same_name(name).map(&mut visit);
    let buffers = &session.buffers;
    for buffer in buffers.all().filter(|buffer| may_mention(buffer.file())) {
        visit_document(buffer.document(buffers));
    }
    let Location::File { source, .. } = name.definition() else { return };
    let beside = [own, source].into_iter().filter_map(|it| Path::new(&it.name).parent());
    let folders = beside.map(Path::to_owned).chain(session.client.folders.clone());
    for path in definitions_under(folders) {
        // Only a file that names another, in quotes, can use it.
        if let Ok(file) = buffers.read_path(&path)
            && !buffers.all().any(|buffer| buffer.file().identity == file.identity)
            && file.text.contains('"')
            && may_mention(&file)
        {
            visit_document(&Document::of_file(file, buffers));
        }
    }
}

/// The `.pr` files, nearest first. Hidden folders and links to folders are left out.
fn definitions_under(folders: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let mut pending: VecDeque<PathBuf> = folders.filter(|it| it.is_absolute()).unique().collect();
    let roots = pending.clone();
    let (mut found, mut allowance) = (Vec::new(), MAX_ENTRIES);
    while allowance > 0
        && let Some(folder) = pending.pop_front()
    {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(allowance) {
            allowance -= 1;
            let path = entry.path();
            if entry.file_name().to_string_lossy().starts_with('.') || roots.contains(&path) {
                continue;
            }
            if entry.file_type().is_ok_and(|it| it.is_dir()) {
                pending.push_back(path);
            } else if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("pr")) {
                found.push(path);
            }
        }
    }
    found
}
