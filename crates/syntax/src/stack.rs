//! Room for recursion. The readers refuse what nests deeper than the stack can hold, so every later
//! pass may recurse freely. A stack is address space: a page takes memory only once it is used.

use crate::address_space::{address_space_cap, can_map};
use crate::{Diagnostic, Span};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex};

/// How deep terms and blocks may nest on a stack of [`FULL_STACK_BYTES`].
const FULL_NESTING: usize = 150_000;
const FULL_STACK_BYTES: usize = 1 << 30;
const BYTES_PER_LEVEL: usize = FULL_STACK_BYTES / FULL_NESTING;
/// Windows charges a stack that a thread moves to against its memory at once, used or not.
const MOST_STACK_BYTES: usize = if cfg!(windows) { FULL_STACK_BYTES / 4 } else { FULL_STACK_BYTES };
const LEAST_STACK_BYTES: usize = 8 << 20;
/// What a worker's stack has beyond the nesting of the sources, for passes that recurse along
/// other things, such as a chain of calls.
const WORKER_SPARE_BYTES: usize = 64 << 20;

/// WebAssembly has one stack, whose size is fixed when the module is linked.
const IS_IN_BROWSER: bool = cfg!(target_family = "wasm");

const RAISE_THE_CAP: &str = "raise the limit on memory (`ulimit -v`)";

/// The deepest nesting that a reader in this process has accepted.
static DEEPEST_READ: AtomicUsize = AtomicUsize::new(0);

/// What the main stack may take, and what the workers' stacks may take together. That leaves at
/// least half of a capped address space to the heap.
fn stack_allowance() -> usize {
    if IS_IN_BROWSER {
        return LEAST_STACK_BYTES;
    }
    address_space_cap().map_or(usize::MAX, |cap| cap / 4)
}

/// The size of the stack that the passes run on. It is settled once, so that a tree which was read
/// on one such stack fits on every later one.
pub fn stack_bytes() -> usize {
    static BYTES: LazyLock<usize> = LazyLock::new(|| {
        let mut bytes = stack_allowance().min(MOST_STACK_BYTES);
        while bytes > LEAST_STACK_BYTES && !can_map(bytes) {
            bytes /= 2;
        }
        bytes.max(LEAST_STACK_BYTES)
    });
    *BYTES
}

/// How deep terms and blocks may nest in a source.
pub fn max_nesting() -> usize {
    FULL_NESTING.min(stack_bytes() / BYTES_PER_LEVEL)
}

/// Whether a source may nest this deep. Every reader must ask, because the stacks of workers are
/// sized by the deepest answer.
pub fn admit_nesting(depth: usize) -> bool {
    if depth <= DEEPEST_READ.load(Ordering::Relaxed) {
        return true;
    }
    if depth > max_nesting() {
        return false;
    }
    DEEPEST_READ.fetch_max(depth, Ordering::Relaxed);
    true
}

/// The refusal of a source whose nesting at `span` is not admitted.
pub fn too_deep(span: Span) -> Diagnostic {
    let refusal = Diagnostic::limit(format!("this nests more than {} levels deep", max_nesting()))
        .at(span)
        .hint("split it into parts; a number can be written as a numeral, such as `200000`");
    with_hint_on_stack(refusal)
}

/// Adds the other remedy to a refusal of deep nesting, if scarce memory has lowered the limit.
pub fn with_hint_on_stack(refusal: Diagnostic) -> Diagnostic {
    if stack_bytes() == MOST_STACK_BYTES {
        return refusal;
    }
    if IS_IN_BROWSER {
        return refusal
            .hint(format!("or use the `prstv` command, which allows {FULL_NESTING} levels"));
    }
    refusal.hint(format!("or {RAISE_THE_CAP}: 4 GB allows {FULL_NESTING} levels"))
}

/// Runs `work` on a stack with room for [`max_nesting`] levels. Fails if no such stack can be had.
pub fn with_deep_stack<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    static TURN: Mutex<()> = Mutex::new(());
    let bytes = stack_bytes();
    if IS_IN_BROWSER
        || stacker::remaining_stack().is_some_and(|remaining| remaining >= bytes / 4 * 3)
    {
        return Ok(work());
    }
    // A cap leaves room for few such stacks, so under one the callers take turns.
    let _turn = address_space_cap().map(|_| TURN.lock());
    if !can_map(bytes) {
        let lack = format!("there is no memory left for a stack of {} MB", bytes >> 20);
        return Err(Diagnostic::limit(lack).hint(RAISE_THE_CAP));
    }
    Ok(stacker::grow(bytes, work))
}

/// The threads that share a job.
#[derive(Clone, Copy, Debug)]
pub struct Workers {
    pub count: usize,
    pub stack_bytes: usize,
}

impl Workers {
    /// As many of the `wanted` as have room for stacks that hold what has been read so far.
    pub fn that_fit(wanted: usize) -> Workers {
        let needed = WORKER_SPARE_BYTES + DEEPEST_READ.load(Ordering::Relaxed) * BYTES_PER_LEVEL;
        let count = wanted.min(stack_allowance() / needed).max(1);
        let share = (stack_allowance() / count).max(needed);
        Workers { count, stack_bytes: share.min(stack_bytes()) }
    }
}
