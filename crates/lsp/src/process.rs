//! The editor's process. The server leaves when it ends, even if something keeps the input open.

#[derive(Clone, Copy)]
pub struct Process(u32);

impl Process {
    /// `None` if no such process can be seen, as when the server runs in a container.
    pub fn find(id: u32) -> Option<Process> {
        Some(Process(id)).filter(|process| process.is_running())
    }

    #[cfg(unix)]
    pub fn is_running(self) -> bool {
        use rustix::process::{Pid, test_kill_process};
        let id = i32::try_from(self.0).ok().and_then(Pid::from_raw);
        id.is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
    }

    /// Elsewhere, only the end of the input tells that the editor has gone.
    #[cfg(not(unix))]
    pub fn is_running(self) -> bool {
        self.0 != 0
    }
}
