//! Between `file:` URIs and paths.

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `None` unless it names a file of this machine.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let rest = uri.strip_prefix("file:")?;
    let path = rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).unwrap_or(rest);
    let path = percent_decode_str(path).decode_utf8().ok()?;
    let after_root = path.strip_prefix('/')?;
    Some(if cfg!(windows) { after_root.into() } else { (*path).into() })
}

/// The path must be absolute.
pub fn of_path(path: &Path) -> Option<Uri> {
    let mut path = path.to_str()?.to_owned();
    if cfg!(windows) {
        path = format!("/{}", path.trim_start_matches(r"\\?\").replace('\\', "/"));
    }
    format!("file://{}", utf8_percent_encode(&path, ESCAPED)).parse().ok()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_comes_back_from_its_uri() {
        let path = Path::new("/a b/é#?%[𝔸].pr");
        assert_eq!(to_path(of_path(path).unwrap().as_str()).unwrap(), path);
    }

    #[test]
    fn only_a_local_file_has_a_path() {
        for uri in ["file:/a.pr", "file:///a.pr", "file://localhost/a.pr"] {
            assert_eq!(to_path(uri), Some("/a.pr".into()));
        }
        for uri in ["untitled:Untitled-1", "file://elsewhere/a.pr", "file:"] {
            assert_eq!(to_path(uri), None);
        }
    }
}
