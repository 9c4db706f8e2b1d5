//! What the editor says has happened to its texts and files.

use crate::buffers::Buffers;
use crate::lines::Lines;
use lsp_server::Notification;
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument,
    DidSaveTextDocument, Notification as _,
};
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWatchedFilesParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DidSaveTextDocumentParams, TextDocumentContentChangeEvent,
};
use serde_json::from_value;

pub fn apply(buffers: &mut Buffers, notification: Notification) -> serde_json::Result<()> {
    let Notification { method, params } = notification;
    match method.as_str() {
        DidOpenTextDocument::METHOD => {
            buffers.open(from_value::<DidOpenTextDocumentParams>(params)?.text_document);
        }
        DidChangeTextDocument::METHOD => {
            let DidChangeTextDocumentParams { text_document, content_changes } =
                from_value(params)?;
            buffers.edit(&text_document.uri, text_document.version, |text| {
                content_changes.into_iter().for_each(|change| apply_change(text, change));
            });
        }
        DidCloseTextDocument::METHOD => {
            buffers.close(from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri);
        }
        DidSaveTextDocument::METHOD => {
            buffers.touch(&from_value::<DidSaveTextDocumentParams>(params)?.text_document.uri);
        }
        DidChangeWatchedFiles::METHOD => {
            for change in from_value::<DidChangeWatchedFilesParams>(params)?.changes {
                buffers.touch(&change.uri);
            }
        }
        _ => {}
    }
    Ok(())
}

fn apply_change(text: &mut String, change: TextDocumentContentChangeEvent) {
    match change.range {
        Some(range) => text.replace_range(Lines::of(text).offsets(range), &change.text),
        None => *text = change.text,
    }
}
