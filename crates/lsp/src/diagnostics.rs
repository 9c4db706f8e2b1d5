//! A document's problems, as the editor is told them.

use crate::buffers::{Buffer, Buffers};
use crate::lines::Lines;
use lsp_server::Notification;
use lsp_types::notification::{Notification as _, PublishDiagnostics};
use lsp_types::{Diagnostic, DiagnosticSeverity, PublishDiagnosticsParams, Uri};
use prstv_editor::{Problem, Severity};
use std::panic::{AssertUnwindSafe, catch_unwind};

pub const OWN_FAULT: &str = "prstv failed on this text; the server's log has the cause";

/// A closed document has none.
pub fn publish(buffers: &Buffers, uri: Uri) -> Notification {
    let buffer = buffers.get(uri.as_str());
    let diagnostics = buffer.map(|buffer| of_buffer(buffers, buffer)).unwrap_or_default();
    let params = PublishDiagnosticsParams::new(uri, diagnostics, buffer.map(|it| it.version));
    Notification::new(PublishDiagnostics::METHOD.into(), params)
}

fn of_buffer(buffers: &Buffers, buffer: &Buffer) -> Vec<Diagnostic> {
    let check = || {
        let document = buffer.document(buffers);
        let lines = Lines::of(document.source().text());
        document.problems().iter().map(|problem| of_problem(problem, &lines)).collect()
    };
    catch_unwind(AssertUnwindSafe(check))
        .unwrap_or_else(|_| vec![Diagnostic::new_simple(Default::default(), OWN_FAULT.into())])
}

pub fn of_problem(problem: &Problem, lines: &Lines<'_>) -> Diagnostic {
    let severity = match problem.severity {
        Severity::Error => DiagnosticSeverity::ERROR,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Note => DiagnosticSeverity::INFORMATION,
    };
    Diagnostic {
        range: lines.range(problem.range.clone()),
        severity: Some(severity),
        source: Some("prstv".into()),
        message: problem
            .hints
            .iter()
            .fold(problem.message.clone(), |text, hint| format!("{text}\n{hint}")),
        ..Diagnostic::default()
    }
}
