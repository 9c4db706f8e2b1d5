//! The `prstv` command.

mod cli;
#[cfg(unix)]
mod unix;

use clap::Parser;
use prstv_syntax::{stack_bytes, with_deep_stack};
use std::process::ExitCode;
use std::thread;

fn main() -> ExitCode {
    #[cfg(unix)]
    unix::prepare_for_limits();
    let work = || cli::Cli::parse().execute();
    let status = match thread::Builder::new().stack_size(stack_bytes()).spawn(work) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        // Where threads are rationed, this one can still move to a deep stack.
        Err(_) => with_deep_stack(work).unwrap_or_else(|lack| cli::Console::default().report(lack)),
    };
    ExitCode::from(status as u8)
}
