//! Passes over STV programs. They read the source map, and know nothing of the construction that
//! wrote a program.

mod finish;
mod header;
mod prune;
mod rename;

pub use finish::{finish, tidy};
pub use rename::{rename_apart, renamed_port, spell_in_ascii};
