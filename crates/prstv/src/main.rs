//! The `prstv` command.

mod cli;

use clap::Parser;
use prstv_syntax::STACK_BYTES;
use std::process::ExitCode;
use std::thread;

fn main() -> ExitCode {
    let work = || cli::Cli::parse().execute();
    // Where address space is rationed, the usual stack still serves all but the deepest input.
    let status = match thread::Builder::new().stack_size(STACK_BYTES).spawn(work) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    };
    ExitCode::from(status as u8)
}
