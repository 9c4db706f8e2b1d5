//! Readers for other people's formats. They yield the same definitions as `.pr` does.

mod ari;
mod ari_sorts;
mod rec;

pub use ari::read_ari;
pub use rec::read_rec;

/// A name that `.pr` and `.stv` can both hold between backquotes.
fn quotable(name: &str) -> String {
    if name.is_empty() { "||".into() } else { name.replace('`', "ˋ").replace('\n', "␤") }
}
