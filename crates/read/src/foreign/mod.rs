//! Readers for other people's formats. They yield the same definitions as `.pr` does.

mod ari;
mod ari_classes;
mod ari_literals;
mod ari_sorts;
mod names;
mod rec;
mod rec_2015;
mod rec_variables;

pub use ari::read_ari;
pub use ari_sorts::with_inferred_sorts;
pub use rec::read_rec;
