//! Between `file:` URIs and paths.

use lsp_types::Uri;
use percent_encoding::{
    AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode, utf8_percent_encode,
};
use std::path::{Path, PathBuf};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// How a system writes paths. It is a value so that both ways can be tested anywhere.
#[derive(Clone, Copy)]
enum System {
    Unix,
    Windows,
}

const HOST: System = if cfg!(windows) { System::Windows } else { System::Unix };

/// Whether it names a file or a new buffer. Other schemes, such as `git:`, are views of a file whose
/// neighbours cannot be read.
pub fn is_served(uri: &Uri) -> bool {
    ["file", "untitled"].iter().any(|scheme| after_scheme(uri.as_str(), scheme).is_some())
}

/// The escaped form of a URI that is not valid as it is.
pub fn mended(uri: &str) -> Option<String> {
    let bytes = uri.parse::<Uri>().is_err().then(|| Vec::from_iter(percent_decode_str(uri)))?;
    Some(percent_encode(&bytes, ESCAPED).to_string())
}

/// `None` unless it names a file that this machine can reach by a path.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    HOST.path(uri).map(PathBuf::from)
}

/// The path must be absolute.
pub fn of_path(path: &Path) -> Option<Uri> {
    HOST.uri(path.to_str()?).parse().ok()
}

fn after_scheme<'a>(uri: &'a str, scheme: &str) -> Option<&'a str> {
    uri.split_once(':').filter(|(own, _)| own.eq_ignore_ascii_case(scheme)).map(|(_, rest)| rest)
}

impl System {
    fn path(self, uri: &str) -> Option<String> {
        let rest = percent_decode_str(after_scheme(uri, "file")?).decode_utf8().ok()?;
        let (server, path) = match rest.strip_prefix("//") {
            Some(rest) => rest.split_once('/')?,
            None => ("", rest.strip_prefix('/')?),
        };
        let is_local = server.is_empty() || server.eq_ignore_ascii_case("localhost");
        let path = match self {
            System::Unix => return is_local.then(|| format!("/{path}")),
            // Some editors put a drive where the server belongs, or a server within the path.
            System::Windows if server.ends_with(':') => format!("{server}/{path}"),
            System::Windows if !is_local => format!("//{server}/{path}"),
            System::Windows if path.starts_with('/') => {
                format!("//{}", path.trim_start_matches('/'))
            }
            System::Windows => path.into(),
        };
        Some(path.replace('/', r"\"))
    }

    fn uri(self, path: &str) -> String {
        let rest = match self {
            System::Unix => path.into(),
            System::Windows => {
                let shared = path.strip_prefix(r"\\?\UNC\");
                let plain = path.trim_start_matches(r"\\?\");
                let shared = shared.or(plain.strip_prefix(r"\\"));
                shared.map_or_else(|| format!("/{plain}"), String::from).replace('\\', "/")
            }
        };
        format!("file://{}", utf8_percent_encode(&rest, ESCAPED))
    }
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
    fn windows_has_drives_and_shares() {
        for (uri, path) in [
            ("file:///c%3A/a%20b.pr", r"c:\a b.pr"),
            ("file://c:/a.pr", r"c:\a.pr"),
            ("file://localhost/C:/a.pr", r"C:\a.pr"),
            ("file://host/share/a.pr", r"\\host\share\a.pr"),
            ("file:////host/share/a.pr", r"\\host\share\a.pr"),
            ("file://wsl%24/Debian/a.pr", r"\\wsl$\Debian\a.pr"),
        ] {
            assert_eq!(System::Windows.path(uri).as_deref(), Some(path));
        }
        for (path, uri) in [
            (r"C:\a.pr", "file:///C:/a.pr"),
            (r"\\?\C:\a.pr", "file:///C:/a.pr"),
            (r"\\host\share\a.pr", "file://host/share/a.pr"),
            (r"\\?\UNC\host\share\a.pr", "file://host/share/a.pr"),
        ] {
            assert_eq!(System::Windows.uri(path), uri);
        }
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
