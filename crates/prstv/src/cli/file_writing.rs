//! Writes to a path so that nothing but the content changes, and a failure loses nothing.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// As many as Linux follows in one path.
const MOST_LINKS: usize = 40;

pub enum WriteError {
    /// A file that was there still has its content.
    Harmless(io::Error),
    /// The file was changed, and could not be put back. Its old content is in `backup`.
    Damaged { error: io::Error, backup: PathBuf },
}

impl From<io::Error> for WriteError {
    fn from(error: io::Error) -> WriteError {
        WriteError::Harmless(error)
    }
}

/// What a path leads to.
enum Target {
    /// A descriptor, a FIFO or a device. What it already holds is not ours to replace.
    Stream(File),
    /// A file, or the place for a new one. The path does not end in a link.
    File(PathBuf),
}

pub fn write_file(path: &Path, content: &[u8]) -> Result<(), WriteError> {
    match target_of(path)? {
        Target::Stream(mut stream) => Ok(stream.write_all(content)?),
        Target::File(path) if path.exists() => rewrite(&path, content),
        Target::File(path) => {
            let mut draft = draft_beside(&path)?;
            fill(draft.as_file_mut(), content)?;
            draft.persist(path).map_err(io::Error::from)?;
            Ok(())
        }
    }
}

/// Follows links one at a time, because the last may dangle, and any may name a descriptor.
fn target_of(path: &Path) -> io::Result<Target> {
    let mut path = std::path::absolute(path)?;
    for _ in 0..=MOST_LINKS {
        #[cfg(unix)]
        if let Some(descriptor) = open_descriptor(&path)? {
            return Ok(Target::Stream(descriptor));
        }
        if path.is_symlink() {
            path = folder_of(&path).join(fs::read_link(&path)?);
        } else if path.exists() && !path.is_file() {
            return Ok(Target::Stream(File::options().write(true).open(path)?));
        } else {
            return Ok(Target::File(path));
        }
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// The descriptor that a path such as `/dev/fd/3` or `/proc/self/fd/1` names, if it names one.
#[cfg(unix)]
fn open_descriptor(path: &Path) -> io::Result<Option<File>> {
    let Some(number) = path.file_name().and_then(|name| name.to_str()?.parse().ok()) else {
        return Ok(None);
    };
    let folder = fs::canonicalize(folder_of(path))?;
    if !folder.ends_with("fd") {
        return Ok(None);
    }
    let is_ours = fs::canonicalize("/proc/self").is_ok_and(|ours| folder.starts_with(ours));
    if is_ours || folder == Path::new("/dev/fd") {
        crate::unix::duplicate(number).map(Some)
    } else if folder.starts_with("/proc") {
        File::options().append(true).open(path).map(Some)
    } else {
        Ok(None)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    // The permissions must be those of any new file, and not tempfile's private ones.
    let create = |path: &Path| File::create_new(path);
    tempfile::Builder::new().prefix(".prstv").make_in(folder_of(path), create)
}

/// Renames a finished draft over the file where it can, since no interruption can harm that.
fn rewrite(path: &Path, content: &[u8]) -> Result<(), WriteError> {
    let permissions = fs::metadata(path)?.permissions();
    if permissions.readonly() {
        return Err(io::Error::from(io::ErrorKind::PermissionDenied).into());
    }
    if let Ok(mut draft) = draft_beside(path)
        && draft.as_file().set_permissions(permissions).is_ok()
        && can_stand_in(draft.path(), path).unwrap_or(false)
    {
        fill(draft.as_file_mut(), content)?;
        // A file that is a mount point, as in a container, cannot be renamed over.
        if draft.persist(path).is_ok() {
            return Ok(());
        }
    }
    overwrite(path, content)
}

/// Whether renaming `draft` over `old` would keep its other names, owner, group and attributes.
#[cfg(unix)]
fn can_stand_in(draft: &Path, old: &Path) -> io::Result<bool> {
    use std::collections::BTreeMap;
    use std::os::unix::fs::MetadataExt;
    let traits = |path: &Path| {
        let mut attributes = BTreeMap::new();
        // A file system without extended attributes refuses to list them.
        for name in xattr::list(path).into_iter().flatten() {
            attributes.insert(name.clone(), xattr::get(path, name)?);
        }
        let file = fs::metadata(path)?;
        io::Result::Ok((file.nlink(), file.uid(), file.gid(), file.mode(), attributes))
    };
    Ok(traits(draft)? == traits(old)?)
}

/// Here Rust cannot tell a file's other names or its owner, so they must be assumed to matter.
#[cfg(not(unix))]
fn can_stand_in(_draft: &Path, _old: &Path) -> io::Result<bool> {
    Ok(false)
}

/// Writes into the file itself. A copy of the old content stays on disk until the new one is whole.
fn overwrite(path: &Path, content: &[u8]) -> Result<(), WriteError> {
    let (mut file, mut old) = (File::options().read(true).write(true).open(path)?, Vec::new());
    file.read_to_end(&mut old)?;
    let backup_in = |folder: &Path| {
        let mut backup = NamedTempFile::with_prefix_in(".prstv-backup", folder)
            .map_err(|error| io::Error::from(error.kind()))?;
        fill(backup.as_file_mut(), &old).map(|()| backup)
    };
    let mut backup = backup_in(folder_of(path))
        .or_else(|error| backup_in(&std::env::temp_dir()).map_err(|_| error))?;
    let Err(error) = fill(&mut file, content) else { return Ok(()) };
    if fill(&mut file, &old).is_ok() {
        return Err(WriteError::Harmless(error));
    }
    backup.disable_cleanup(true);
    Err(WriteError::Damaged { error, backup: backup.path().to_owned() })
}

/// Cuts the file only after writing, so that on a full disk the old content keeps its blocks.
fn fill(file: &mut File, content: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(content)?;
    file.set_len(content.len() as u64)?;
    file.sync_all()
}
