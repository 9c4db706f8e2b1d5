//! Watching the plain interpreter: where each step is, what its nodes denote, and what it did.

mod denotation;
mod guide;
mod recording;
mod sentence;
mod trace;

pub use denotation::Denotations;
pub use guide::{Guide, Site};
pub use recording::{Edit, Entry, Label, RecordedStep, Recording, Room, State};
pub use sentence::{Narrator, Word};
pub use trace::{Authorship, TraceFormat, trace};
