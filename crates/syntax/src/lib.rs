//! Source text and diagnostics. This crate knows neither `.pr` nor `.stv`.

mod address_space;
mod decode;
mod diagnostic;
mod hint;
mod names;
mod normalised;
mod shell;
mod source;
mod stack;
mod watch;

pub use address_space::address_space_cap;
pub use decode::{MAX_SOURCE_BYTES, decode, decode_verbatim, normalise};
pub use diagnostic::{Diagnostic, Diagnostics, Fix, Severity, printable, stray_fence};
pub use hint::{Hint, Remedy};
pub use names::{FreshNames, count, edit_distance, is_plain_name, name_of_token, nearest};
pub use normalised::Normalised;
pub use shell::{shell_path, shell_word};
pub use source::{FileId, Sources, Span};
pub use stack::{
    Workers, admit_nesting, max_nesting, stack_bytes, too_deep, with_deep_stack, with_hint_on_stack,
};
pub use watch::Watch;
mod work;
pub use work::{Attempt, GaveUp, Work};
mod typeset;
pub use typeset::{character_name, hidden_lines, is_invisible, plain_spelling, soft_breaks};
