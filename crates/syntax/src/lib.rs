//! Source text and diagnostics. This crate knows neither `.pr` nor `.stv`.

mod decode;
mod diagnostic;
mod names;
mod source;
mod stack;
mod watch;

pub use decode::{MAX_SOURCE_BYTES, decode, normalise};
pub use diagnostic::{Diagnostic, Diagnostics, Severity, printable, stray_fence};
pub use names::{FreshNames, count, edit_distance, is_plain_name, name_of_token, nearest};
pub use source::{FileId, Sources, Span};
pub use stack::{MAX_NESTING, STACK_BYTES, too_deep, with_deep_stack};
pub use watch::Watch;
