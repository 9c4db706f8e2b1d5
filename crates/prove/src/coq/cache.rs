//! The place in the user's cache where the compiled theory is kept.

use prstv_theory::FILES;
use rustc_hash::FxBuildHasher;
use std::fs::{self, File};
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::{env, io};
use tempfile::TempDir;

const DRAFT_PREFIX: &str = "draft-";

pub struct Cache {
    root: PathBuf,
    /// The folder of the theory, for one build of Coq.
    pub theory: PathBuf,
    /// Each run shares this lock, so a run that can have it alone knows that no draft is in use.
    _lock: Option<File>,
}

impl Cache {
    /// It also removes the drafts of runs that were killed.
    pub fn open(build: &str) -> io::Result<Cache> {
        let root = root().ok_or(io::ErrorKind::NotFound)?;
        fs::create_dir_all(&root)?;
        // A cache that cannot be written may still hold the theory.
        let lock = File::create(root.join("lock")).ok();
        if let Some(lock) = &lock {
            if lock.try_lock().is_ok() {
                remove_drafts(&root);
                _ = lock.unlock();
            }
            _ = lock.lock_shared();
        }
        let theory = root.join(format!("theory-{:016x}", FxBuildHasher.hash_one((build, FILES))));
        Ok(Cache { root, theory, _lock: lock })
    }

    pub fn has_theory(&self) -> bool {
        FILES.iter().all(|(path, _)| {
            let compiled = self.theory.join(path).with_extension("vo");
            compiled.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
        })
    }

    pub fn draft(&self) -> io::Result<TempDir> {
        TempDir::with_prefix_in(DRAFT_PREFIX, &self.root)
    }

    /// The theory appears whole or not at all, even if several runs compile it.
    pub fn keep(&self, draft: &Path) -> io::Result<()> {
        if self.has_theory() {
            return Ok(());
        }
        _ = self.discard();
        fs::rename(draft, &self.theory)
            .or_else(|error| self.has_theory().then_some(()).ok_or(error))
    }

    pub fn discard(&self) -> io::Result<()> {
        match self.theory.symlink_metadata() {
            Ok(found) if found.is_dir() => fs::remove_dir_all(&self.theory),
            Ok(_) => fs::remove_file(&self.theory),
            Err(_) => Ok(()),
        }
    }
}

fn root() -> Option<PathBuf> {
    let absolute = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let home = || Some(absolute("HOME")?.join(".cache"));
    let caches = absolute("XDG_CACHE_HOME").or_else(|| absolute("LOCALAPPDATA")).or_else(home)?;
    Some(caches.join("prstv"))
}

fn remove_drafts(root: &Path) {
    for entry in root.read_dir().into_iter().flatten().flatten() {
        if entry.file_name().to_string_lossy().starts_with(DRAFT_PREFIX) {
            _ = fs::remove_dir_all(entry.path());
        }
    }
}
