//! Puts off the signals that end the command, until it has cleaned up.

use prstv_prove::Interrupt;

/// A signal that comes during `work` is told to it, and takes its usual effect afterwards.
#[cfg(unix)]
pub fn deferring_signals<T>(work: impl FnOnce(&Interrupt) -> T) -> T {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    use signal_hook::{flag, low_level};
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering};

    let (interrupt, is_over) = (Interrupt::default(), Arc::new(AtomicBool::new(false)));
    for signal in [SIGHUP, SIGINT, SIGQUIT, SIGTERM] {
        // What `nohup` or a shell has chosen to ignore must stay ignored.
        if !crate::unix::is_ignored(signal) {
            flag::register_usize(signal, interrupt.0.clone(), signal as usize)
                .and_then(|_| flag::register_conditional_default(signal, is_over.clone()))
                .expect("these signals can be caught");
        }
    }
    let result = work(&interrupt);
    is_over.store(true, Ordering::SeqCst);
    if let Some(signal) = interrupt.signal() {
        _ = low_level::emulate_default_handler(signal as i32);
    }
    result
}

/// Here the console interrupts Coq too, and the next run removes the draft.
#[cfg(not(unix))]
pub fn deferring_signals<T>(work: impl FnOnce(&Interrupt) -> T) -> T {
    work(&Interrupt::default())
}
