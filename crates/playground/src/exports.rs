//! What `playground/src/worker.ts` calls, and is called with. It writes a request into the buffer,
//! and reads the reply from there.

// Naming an export or an import counts as unsafe. These names are unique, and only numbers cross.
#![allow(unsafe_code)]

use crate::{Playground, Progress};
use std::cell::RefCell;

#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn steps_taken(steps: f64);
    safe fn cases_done(share: f64);
    safe fn panicked();
}

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = RefCell::default();
    static PLAYGROUND: RefCell<Playground> = RefCell::default();
}

#[unsafe(no_mangle)]
extern "C" fn reserve(length: usize) {
    BUFFER.set(vec![0; length]);
}

#[unsafe(no_mangle)]
extern "C" fn buffer() -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| buffer.as_mut_ptr())
}

/// Gives the length of the reply.
#[unsafe(no_mangle)]
extern "C" fn answer() -> usize {
    // The page cannot otherwise tell a panic from a lack of memory.
    std::panic::set_hook(Box::new(|_| panicked()));
    let tell = |progress| match progress {
        Progress::Steps(steps) => steps_taken(steps as f64),
        Progress::Cases(share) => cases_done(share),
    };
    let reply = PLAYGROUND.with_borrow_mut(|playground| playground.answer(&BUFFER.take(), &tell));
    let length = reply.len();
    BUFFER.set(reply.into_bytes());
    length
}
