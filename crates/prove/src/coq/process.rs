//! Runs a program so that it outlasts neither its time nor an interrupt.

use std::io::{self, Read};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};
use wait_timeout::ChildExt;

const TIME_BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// Holds 0 until the host stores the number of a signal. Then Coq is ended, and the work fails.
#[derive(Clone, Default)]
pub struct Interrupt(pub Arc<AtomicUsize>);

impl Interrupt {
    pub fn signal(&self) -> Option<usize> {
        Some(self.0.load(Ordering::SeqCst)).filter(|&signal| signal != 0)
    }
}

/// How a program ended, and what it printed.
pub enum Ending {
    Accepted(String),
    Refused(String),
    OutOfTime,
}

pub fn run(mut command: Command, patience: Duration, interrupt: &Interrupt) -> io::Result<Ending> {
    let go_on = || interrupt.signal().map_or(Ok(()), |_| Err(io::ErrorKind::Interrupted));
    go_on()?;
    // A log file would lose the very message that says that the disk is full.
    let (mut reader, writer) = io::pipe()?;
    let reading = thread::Builder::new().spawn(move || {
        let mut output = Vec::new();
        reader.read_to_end(&mut output).map(|_| String::from_utf8_lossy(&output).into_owned())
    })?;
    command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer);
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let mut running = Running(command.spawn()?);
    // The command holds the pipe open, so the reader would never see its end.
    drop(command);
    let start = Instant::now();
    while let Some(left) = patience.checked_sub(start.elapsed()) {
        let status = running.0.wait_timeout(left.min(TIME_BETWEEN_LOOKS))?;
        go_on()?;
        if let Some(status) = status {
            let output = reading.join().expect("reading does not panic")?;
            let ending = if status.success() { Ending::Accepted } else { Ending::Refused };
            return Ok(ending(output));
        }
    }
    Ok(Ending::OutOfTime)
}

/// A process that is ended when this is dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        if let Ok(Some(_)) = self.0.try_wait() {
            return;
        }
        // The program may be a script that has started the real one, so its whole group must end.
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            _ = kill_process_group(Pid::from_child(&self.0), Signal::KILL);
        }
        _ = self.0.kill();
        _ = self.0.wait();
    }
}
