//! The language server. `prstv-editor` finds every answer; this crate speaks the protocol, keeps
//! the open texts, and decides when to check them.

mod buffers;
mod capabilities;
mod client;
mod diagnostics;
mod inbox;
mod library;
mod lines;
mod neighbours;
mod notifications;
mod process;
mod requests;
mod server;
mod session;
mod spellings;
mod surrogates;
mod uri;
mod wire;

pub use server::{Ending, serve};
