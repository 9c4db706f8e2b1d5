//! Readers for other people's formats. They yield the same definitions as `.pr` does.

mod ari;
mod ari_sorts;
mod names;
mod rec;

pub use ari::read_ari;
pub use ari_sorts::with_inferred_sorts;
pub use rec::read_rec;
