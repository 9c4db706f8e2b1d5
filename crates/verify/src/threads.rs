//! The threads that cases are tried on.

use prstv_syntax::{Diagnostic, Workers};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use std::num::NonZero;

/// Runs `work` with a thread for each core, on stacks that have room for deep terms. It takes fewer
/// threads where memory or threads are scarce, and fails if not even one can be started.
pub fn on_all_cores<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    // WebAssembly has no threads, and there rayon does everything on the caller's.
    if cfg!(target_family = "wasm") {
        return Ok(work());
    }
    let Workers { mut count, stack_bytes } = Workers::that_fit(threads_wanted());
    let mut work = Some(work);
    loop {
        let builder = ThreadPoolBuilder::new().num_threads(count).stack_size(stack_bytes);
        let install = |pool: &ThreadPool| pool.install(work.take().expect("only one pool starts"));
        match builder.build_scoped(ThreadBuilder::run, install) {
            Ok(result) => return Ok(result),
            Err(_) if count > 1 => count /= 2,
            Err(error) => {
                let hint = "raise the limit on memory (`ulimit -v`) or on processes (`ulimit -u`)";
                return Err(Diagnostic::limit(format!("cannot start a thread: {error}")).hint(hint));
            }
        }
    }
}

/// The number that rayon would choose. It tells that only once it has started the threads.
fn threads_wanted() -> usize {
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get)
}
