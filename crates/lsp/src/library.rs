//! Copies of the built-in modules, since an editor can only go to a file. They last as long as the
//! session.

use std::cell::OnceCell;
use std::fs;
use std::path::{Path, PathBuf};
use tempfile::TempDir;

#[derive(Default)]
pub struct Library {
    folder: OnceCell<Option<TempDir>>,
}

impl Library {
    /// `None` if it cannot be written.
    pub fn copy(&self, name: &str, text: &str) -> Option<PathBuf> {
        let folder = self.folder.get_or_init(|| TempDir::with_prefix("prstv-library-").ok());
        let path = folder.as_ref()?.path().join(Path::new(name).file_name()?).with_extension("pr");
        if !path.exists() {
            fs::write(&path, text).ok()?;
            let mut permissions = path.metadata().ok()?.permissions();
            permissions.set_readonly(true);
            fs::set_permissions(&path, permissions).ok()?;
        }
        Some(path)
    }

    pub fn holds(&self, path: &Path) -> bool {
        matches!(self.folder.get(), Some(Some(folder)) if path.starts_with(folder.path()))
    }
}
