//! Room for recursion. The readers refuse what nests deeper than [`MAX_NESTING`], and every later
//! pass recurses on a stack that holds that many levels.

use crate::{Diagnostic, Span};

/// How deep terms and blocks may nest in a source.
pub const MAX_NESTING: usize = 150_000;

/// The size of that stack. It only reserves address space: a page takes memory once it is used.
pub const STACK_BYTES: usize = 1 << 30;

/// Runs `work` on a stack with room for [`MAX_NESTING`] levels.
pub fn with_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_BYTES / 4 * 3, STACK_BYTES, work)
}

/// The refusal of a source that passes [`MAX_NESTING`] at `span`.
pub fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::limit(format!("this nests more than {MAX_NESTING} levels deep"))
        .at(span)
        .hint("split it into parts; a number can be written as a numeral, such as `200000`")
}
