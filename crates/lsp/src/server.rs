//! The life of the server. It handles messages in order, and checks changed texts only when no
//! message waits. So a burst of edits costs one check.

use crate::client::Client;
use crate::inbox::Inbox;
use crate::process::Process;
use crate::requests::{self, Answer, failure};
use crate::session::Session;
use crate::spellings::Spellings;
use crate::{capabilities, diagnostics, notifications};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{Exit, Initialized, LogMessage, Notification as _};
use lsp_types::request::{Initialize, Request as _, Shutdown};
use lsp_types::{LogMessageParams, MessageType};
use serde_json::Value;
use std::io::{self, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    AfterShutdown,
    /// The editor left, or said `exit`, without `shutdown`.
    Abrupt,
}

enum Phase {
    Starting,
    Serving(Box<Session>),
    ShutDown,
}

struct Server<W> {
    inbox: Inbox,
    output: W,
    phase: Phase,
    editor: Option<Process>,
    spellings: Spellings,
}

/// Serves one editor until it leaves. It needs the stack of [`prstv_syntax::with_deep_stack`].
pub fn serve(
    input: impl Read + Send + 'static,
    output: impl Write,
    editor_process: Option<u32>,
) -> io::Result<Ending> {
    let (editor, spellings) = (editor_process.and_then(Process::find), Spellings::default());
    let mut server =
        Server { inbox: Inbox::of(input)?, output, phase: Phase::Starting, editor, spellings };
    loop {
        server.publish_while_idle()?;
        match server.inbox.take(server.editor) {
            None => break,
            Some(Ok(Message::Notification(it))) if it.method == Exit::METHOD => break,
            Some(Ok(Message::Notification(notification))) => server.note(notification)?,
            Some(Ok(Message::Request(request))) => {
                let response =
                    Response { id: request.id.clone(), response_result: server.answer(request) };
                server.send(response)?;
            }
            Some(Ok(Message::Response(_))) => {}
            Some(Err(malformed)) => malformed.reject(&mut server.output)?,
        }
    }
    Ok(if matches!(server.phase, Phase::ShutDown) { Ending::AfterShutdown } else { Ending::Abrupt })
}

impl<W: Write> Server<W> {
    fn send(&mut self, message: impl Into<Message>) -> io::Result<()> {
        let mut message = message.into();
        if let Message::Notification(Notification { params: value, .. })
        | Message::Response(Response { response_result: Ok(value), .. }) = &mut message
        {
            self.spellings.restore(value);
        }
        message.write(&mut self.output)
    }

    fn publish_while_idle(&mut self) -> io::Result<()> {
        while self.inbox.is_empty()
            && let Phase::Serving(session) = &mut self.phase
            && let Some(uri) = session.buffers.take_unpublished()
        {
            let published = diagnostics::publish(&session.buffers, uri);
            self.send(published)?;
        }
        Ok(())
    }

    fn answer(&mut self, request: Request) -> Answer {
        match (&self.phase, request.method.as_str()) {
            (Phase::Starting, Initialize::METHOD) => {
                let parent = request.params["processId"].as_u64().and_then(|id| id.try_into().ok());
                self.editor = self.editor.or(parent.and_then(Process::find));
                let client = Client::of(&request.params);
                let capabilities = capabilities::of_server(&client);
                self.phase = Phase::Serving(Box::new(Session::new(client)));
                Ok(capabilities)
            }
            (Phase::Starting, _) => {
                Err(failure(ErrorCode::ServerNotInitialized, "send `initialize` first"))
            }
            (Phase::Serving(_), Initialize::METHOD) => {
                Err(failure(ErrorCode::InvalidRequest, "the server is already initialized"))
            }
            (Phase::Serving(_), Shutdown::METHOD) => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving(session), _) => {
                answer_if_wanted(session, &self.inbox, &mut self.spellings, request)
            }
            (Phase::ShutDown, _) => {
                Err(failure(ErrorCode::InvalidRequest, "the server is shut down"))
            }
        }
    }

    fn note(&mut self, mut notification: Notification) -> io::Result<()> {
        let Phase::Serving(session) = &mut self.phase else { return Ok(()) };
        let method = notification.method.clone();
        if method == Initialized::METHOD && session.client.can_watch_files {
            return self.send(capabilities::request_to_watch_files());
        }
        self.spellings.escape(&mut notification.params);
        let Err(error) = notifications::apply(&mut session.buffers, notification) else {
            return Ok(());
        };
        let message = format!("`{method}` was ignored: {error}");
        let warning = LogMessageParams { typ: MessageType::WARNING, message };
        self.send(Notification::new(LogMessage::METHOD.into(), warning))
    }
}

fn answer_if_wanted(
    session: &Session,
    inbox: &Inbox,
    spellings: &mut Spellings,
    mut request: Request,
) -> Answer {
    if inbox.cancels(&request) {
        return Err(failure(ErrorCode::RequestCanceled, "the request was cancelled"));
    }
    let is_overtaken =
        request.params["textDocument"]["uri"].as_str().is_some_and(|uri| inbox.changes(uri));
    spellings.escape(&mut request.params);
    // An editor may ask at each key. A slow check for each would fall ever further behind.
    if let Some(uri) = request.params["textDocument"]["uri"].as_str()
        && session.buffers.get(uri).is_some_and(|buffer| buffer.needs_slow_check())
        && is_overtaken
    {
        return Err(failure(ErrorCode::ContentModified, "the text has changed since"));
    }
    catch_unwind(AssertUnwindSafe(|| requests::answer(session, request)))
        .unwrap_or_else(|_| Err(failure(ErrorCode::InternalError, diagnostics::OWN_FAULT)))
}
