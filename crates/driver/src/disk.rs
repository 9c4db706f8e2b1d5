//! Files on disk, in whatever encoding they were saved.

use itertools::Itertools;
use prstv_read::{File, Files};
use prstv_syntax::{Diagnostic, MAX_SOURCE_BYTES, decode_verbatim, nearest, normalise};
use std::fs;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

pub fn read_file(path: &Path) -> Result<File, Diagnostic> {
    let (name, text) = (path.display().to_string(), read_verbatim(path)?);
    let identity =
        fs::canonicalize(path).map_or_else(|_| name.clone(), |p| p.display().to_string());
    Ok(File { identity, ..File::saved(&name, &text) })
}

/// A file's text without normalisation, for data whose every character counts.
pub fn read_verbatim(path: &Path) -> Result<String, Diagnostic> {
    let mut bytes = Vec::new();
    let read = fs::File::open(path).and_then(|file| read_limited(file, &mut bytes));
    read.map_err(|error| unreadable(path, &error))?;
    text_of(&path.display().to_string(), &bytes)
}

pub fn read_standard_input() -> Result<String, Diagnostic> {
    let (name, mut bytes) = ("standard input", Vec::new());
    read_limited(io::stdin(), &mut bytes).map_err(|error| unreadable(Path::new(name), &error))?;
    Ok(normalise(&text_of(name, &bytes)?))
}

/// One byte past the limit is enough to refuse a source, however long it goes on.
fn read_limited(source: impl Read, bytes: &mut Vec<u8>) -> io::Result<usize> {
    source.take(MAX_SOURCE_BYTES + 1).read_to_end(bytes)
}

fn text_of(name: &str, bytes: &[u8]) -> Result<String, Diagnostic> {
    if bytes.len() as u64 > MAX_SOURCE_BYTES {
        let limit = format!("`{name}` is larger than {} MB", MAX_SOURCE_BYTES >> 20);
        return Err(Diagnostic::limit(limit).hint("split it into files that `use` each other"));
    }
    decode_verbatim(bytes).ok_or_else(|| {
        Diagnostic::fault(format!("`{name}` is not a text file"))
            .hint("save it as plain text, in UTF-8")
    })
}

/// A file, or else a module of the built-in library.
pub fn open_definitions(name: &Path) -> Result<File, Diagnostic> {
    let module = name.to_str().filter(|_| !name.is_file());
    if let Some(file) = module.and_then(File::library) {
        return Ok(file);
    }
    read_file(name).map_err(|fault| match name.extension() {
        None if !name.exists() => {
            fault.hint(format!("the library's modules are {}", File::library_modules().join(", ")))
        }
        _ => fault,
    })
}

fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let (why, hint) = match error.kind() {
        ErrorKind::NotFound if path.is_symlink() => {
            ("it is a link to nothing".into(), "restore the file that it leads to".into())
        }
        ErrorKind::NotFound => ("there is no such file".into(), missing_hint(path, None)),
        ErrorKind::IsADirectory => ("it is a folder".into(), "name a file in it".into()),
        kind => (kind.to_string(), "check that it is a file which you may read".into()),
    };
    Diagnostic::usage(format!("cannot read `{}`: {why}", path.display())).hint(hint)
}

/// The `referrer`, which mentions the missing file, is never suggested in its place.
fn missing_hint(path: &Path, referrer: Option<&Path>) -> String {
    let is_other = |name: &String| referrer != Some(&path.with_file_name(name));
    let names: Vec<String> = neighbours(path).take(10_000).filter(is_other).collect();
    let wanted = path.file_name().unwrap_or_default().to_string_lossy();
    let with_extension =
        |name: &&String| name.rsplit_once('.').is_some_and(|(stem, _)| stem == wanted);
    let near = names.iter().filter(with_extension).min().map(String::as_str);
    // A long extension in common does not make two names alike.
    let stem = |name: &str| name.split('.').next().unwrap_or_default().to_owned();
    let alike = names.iter().filter(|name| nearest(&stem(&wanted), [&*stem(name)]).is_some());
    match near.or_else(|| nearest(&wanted, alike.map(String::as_str))) {
        Some(near) => format!("did you mean `{}`?", path.with_file_name(near).display()),
        None => "check the name, and the folder that it is relative to".into(),
    }
}

/// A path in a file is relative to that file's folder.
pub struct Disk;

impl Files for Disk {
    fn read(&self, from: &str, path: &str) -> Result<File, Diagnostic> {
        Disk::read_with(from, path, read_file)
    }
}

impl Disk {
    /// Finds the file that `from` names as `path`, and leaves the reading to `read`.
    pub fn read_with(
        from: &str,
        path: &str,
        read: impl FnOnce(&Path) -> Result<File, Diagnostic>,
    ) -> Result<File, Diagnostic> {
        let mut found = Path::new(from).parent().unwrap_or(Path::new("")).to_owned();
        for part in Path::new(path) {
            found.push(part);
            if !found.exists() {
                found = namesake(&found).unwrap_or(found);
            }
        }
        read(&found).map_err(|mut fault| {
            if found.symlink_metadata().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
                fault.hints = vec![missing_hint(&found, Some(Path::new(from))).into()];
            }
            fault
        })
    }
}

/// A file that went through Windows may have changed its case, and through macOS its accents.
fn namesake(path: &Path) -> Option<PathBuf> {
    let key = |name: &str| normalise(name).to_lowercase();
    let wanted = key(path.file_name()?.to_str()?);
    neighbours(path).filter(|name| key(name) == wanted).min().map(|name| path.with_file_name(name))
}

/// The names in the folder that `path` would lie in.
fn neighbours(path: &Path) -> impl Iterator<Item = String> {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    entries.filter_map(|entry| entry.file_name().into_string().ok())
}
