//! The messages that wait. A thread reads them ahead, so the editor never blocks on a check, and
//! the server can see what has become of a request before it works on it.

use crate::process::Process;
use crate::wire::{self, Incoming};
use lsp_server::{Message, Notification, Request};
use lsp_types::notification::{Cancel, DidChangeTextDocument, Notification as _};
use serde_json::json;
use std::collections::VecDeque;
use std::io::{self, BufReader, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// How often an idle server looks whether the editor is still there.
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);

pub struct Inbox {
    arriving: Receiver<Incoming>,
    waiting: VecDeque<Incoming>,
}

impl Inbox {
    pub fn of(input: impl Read + Send + 'static) -> io::Result<Inbox> {
        let (sender, arriving) = mpsc::channel();
        thread::Builder::new().spawn(move || {
            let mut input = BufReader::new(input);
            std::iter::from_fn(|| wire::read(&mut input)).all(|each| sender.send(each).is_ok())
        })?;
        Ok(Inbox { arriving, waiting: VecDeque::new() })
    }

    pub fn is_empty(&mut self) -> bool {
        self.waiting.extend(self.arriving.try_iter());
        self.waiting.is_empty()
    }

    /// Waits for a message. `None` once the input or the `editor` has ended.
    pub fn take(&mut self, editor: Option<Process>) -> Option<Incoming> {
        if !self.is_empty() {
            return self.waiting.pop_front();
        }
        loop {
            match self.arriving.recv_timeout(BETWEEN_LOOKS) {
                Err(RecvTimeoutError::Timeout) if editor.is_none_or(Process::is_running) => {}
                received => return received.ok(),
            }
        }
    }

    pub fn cancels(&self, request: &Request) -> bool {
        self.notifications(Cancel::METHOD).any(|cancel| cancel.params["id"] == json!(request.id))
    }

    pub fn changes(&self, uri: &str) -> bool {
        let mut changes = self.notifications(DidChangeTextDocument::METHOD);
        changes.any(|change| change.params["textDocument"]["uri"] == uri)
    }

    fn notifications(&self, method: &str) -> impl Iterator<Item = &Notification> {
        self.waiting.iter().filter_map(move |each| match each {
            Ok(Message::Notification(it)) if it.method == method => Some(it),
            _ => None,
        })
    }
}
