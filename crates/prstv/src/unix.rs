//! What the command needs from Unix and safe Rust cannot ask for. All `unsafe` code is here.
//!
//! Rust aborts when memory or stack runs out. The command ends with a message and the status of a
//! limit instead. The library does none of this, since the process belongs to its host.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io;
use std::os::fd::{FromRawFd, RawFd};
use std::sync::atomic::{AtomicBool, Ordering};

const LIMIT_STATUS: c_int = 3;

const OUT_OF_MEMORY: &str = "\
error: this needs more memory than the system allows
  = help: raise the limit on memory (`ulimit -v`), or give a smaller input
";

const OUT_OF_STACK: &str = "\
error: this input nests or chains too deeply for the stack that could be had
  = help: raise the limit on memory (`ulimit -v`), or split the input into smaller parts
";

const CRASHED: &str = "\
error: prstv got the signal of an invalid memory access
  = help: this is no limit; unless the signal was sent, please report it with your input
";

/// A frame touches each of its pages in turn, so an overflow faults this near the stack pointer.
const GUARD_REACH: usize = 32 << 10;

/// Must be called before any thread is started.
pub fn prepare_for_limits() {
    // SAFETY: All zeros is a valid `sigaction`, and the handler does only what a handler may. It
    // runs on the alternate stack that the standard library gives each thread.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_invalid_access as *const () as libc::sighandler_t;
        action.sa_flags = libc::SA_ONSTACK | libc::SA_SIGINFO;
        for signal in [libc::SIGSEGV, libc::SIGBUS] {
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
        // A write past `ulimit -f` then fails like any other, so the old file can be put back.
        libc::signal(libc::SIGXFSZ, libc::SIG_IGN);
    }
    // glibc reserves 64 MB for each thread's arena, so under a cap the threads must share a few.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if let Some(cap) = prstv_syntax::address_space_cap() {
        let arenas = (cap >> 29).clamp(1, 256) as c_int;
        // SAFETY: It takes plain numbers, and no other thread is allocating yet.
        unsafe { libc::mallopt(libc::M_ARENA_MAX, arenas) };
    }
}

/// Only a fault at the guard of a stack is a limit. Any other, such as one in machine code, ends
/// the process by its signal.
extern "C" fn on_invalid_access(signal: c_int, info: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: Under `SA_SIGINFO` the system passes valid pointers to the signal's details and to
    // the interrupted context. The calls are async-signal-safe, and `write` reads only `CRASHED`.
    unsafe {
        let address = (*info).si_addr().addr();
        if stack_pointer(context).is_some_and(|top| top.abs_diff(address) <= GUARD_REACH) {
            end_at_limit(OUT_OF_STACK);
        }
        libc::write(libc::STDERR_FILENO, CRASHED.as_ptr().cast(), CRASHED.len());
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// That of the interrupted code; `None` on a system whose contexts are not known here.
///
/// # Safety
/// `context` must be the third argument of a signal handler that is still running.
unsafe fn stack_pointer(context: *mut c_void) -> Option<usize> {
    // SAFETY: That argument points to a `ucontext_t`, whose machine context is filled in.
    unsafe {
        cfg_select! {
            all(target_os = "linux", target_arch = "x86_64") => {
                let registers = &(*context.cast::<libc::ucontext_t>()).uc_mcontext.gregs;
                Some(registers[libc::REG_RSP as usize] as usize)
            }
            all(target_os = "linux", target_arch = "aarch64") => {
                Some((*context.cast::<libc::ucontext_t>()).uc_mcontext.sp as usize)
            }
            all(target_os = "macos", target_arch = "x86_64") => {
                Some((*(*context.cast::<libc::ucontext_t>()).uc_mcontext).__ss.__rsp as usize)
            }
            all(target_os = "macos", target_arch = "aarch64") => {
                Some((*(*context.cast::<libc::ucontext_t>()).uc_mcontext).__ss.__sp as usize)
            }
            _ => { None }
        }
    }
}

/// It neither allocates nor locks, so the allocator and a signal handler may call it.
fn end_at_limit(message: &str) -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    // SAFETY: These calls are async-signal-safe, and `write` reads only the bytes of `message`.
    unsafe {
        // Several threads may fail at once. The first one speaks, and ends them all.
        while IS_ENDING.swap(true, Ordering::Relaxed) {
            libc::pause();
        }
        libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len());
        libc::_exit(LIMIT_STATUS)
    }
}

/// The system's allocator, except that a failure ends the process, even within `try_reserve`.
struct EndingAllocator;

#[global_allocator]
static ALLOCATOR: EndingAllocator = EndingAllocator;

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { end_at_limit(OUT_OF_MEMORY) } else { memory }
}

// SAFETY: Each method hands its arguments unchanged to `System`, whose contract is the same, and
// none unwinds.
unsafe impl GlobalAlloc for EndingAllocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        unsafe { System.dealloc(memory, layout) }
    }
}

pub fn is_ignored(signal: c_int) -> bool {
    // SAFETY: All zeros is a valid `sigaction`. With no new action, the call only writes the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

/// A second handle on an open descriptor. The two share their position in the file.
pub fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: `dup` takes any number. What it returns is a new descriptor, which nothing else owns.
    unsafe {
        match libc::dup(descriptor) {
            -1 => Err(io::Error::last_os_error()),
            copy => Ok(File::from_raw_fd(copy)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;
    use std::process::Command;

    fn descend(depth: u64) -> u64 {
        if depth == u64::MAX { 0 } else { black_box(descend(black_box(depth + 1))) }
    }

    /// The overflow ends its process, so the test runs itself again in another.
    #[test]
    fn a_stack_overflow_is_a_limit() {
        if std::env::var_os("PRSTV_OVERFLOW").is_some() {
            super::prepare_for_limits();
            std::thread::spawn(|| descend(0)).join().unwrap();
            return;
        }
        let mut again = Command::new(std::env::current_exe().unwrap());
        let ended = again.arg("a_stack_overflow").env("PRSTV_OVERFLOW", "1").output().unwrap();
        assert_eq!(ended.status.code(), Some(3));
        assert_eq!(ended.stderr, super::OUT_OF_STACK.as_bytes());
    }

    #[test]
    fn any_other_invalid_access_ends_by_its_signal() {
        use std::os::unix::process::ExitStatusExt;
        if let Some(cause) = std::env::var_os("PRSTV_FAULT") {
            super::prepare_for_limits();
            // SAFETY: The page is this test's own, and the write to it only raises the signal.
            unsafe {
                libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
                if cause == "sent" {
                    libc::raise(libc::SIGSEGV);
                } else {
                    let flags = libc::MAP_PRIVATE | libc::MAP_ANON;
                    let page =
                        libc::mmap(std::ptr::null_mut(), 1 << 24, libc::PROT_NONE, flags, -1, 0);
                    page.cast::<u8>().add(1 << 23).write_volatile(1);
                }
            }
            return;
        }
        for cause in ["sent", "access"] {
            let mut again = Command::new(std::env::current_exe().unwrap());
            let ended = again.arg("any_other_invalid").env("PRSTV_FAULT", cause).output().unwrap();
            assert!(matches!(ended.status.signal(), Some(libc::SIGSEGV | libc::SIGBUS)), "{cause}");
            assert_eq!(ended.stderr, super::CRASHED.as_bytes());
        }
    }
}
