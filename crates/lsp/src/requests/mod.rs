//! From a request to the function that answers it.

mod completion;
mod edits;
mod handler;
mod hover;
mod navigation;
mod places;
mod rename;
mod tokens;
mod workspace_edit;

use crate::lines::Lines;
use crate::session::Session;
use handler::Subject;
pub use handler::{Answer, failure};
use lsp_server::ErrorCode;
use lsp_types::Uri;
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentSymbolRequest, Formatting, GotoDefinition, HoverRequest,
    PrepareRenameRequest, References, Rename, Request, SemanticTokensFullRequest,
};
use serde_json::{Value, json};
pub use tokens::legend as token_legend;

pub fn answer(session: &Session, request: lsp_server::Request) -> Answer {
    let params = request.params;
    match request.method.as_str() {
        CodeActionRequest::METHOD => ask::<CodeActionRequest>(session, params, edits::quick_fixes),
        Completion::METHOD => ask::<Completion>(session, params, completion::complete),
        DocumentSymbolRequest::METHOD => {
            ask::<DocumentSymbolRequest>(session, params, navigation::symbols)
        }
        Formatting::METHOD => ask::<Formatting>(session, params, edits::format),
        GotoDefinition::METHOD => ask::<GotoDefinition>(session, params, navigation::definition),
        HoverRequest::METHOD => ask::<HoverRequest>(session, params, hover::hover),
        PrepareRenameRequest::METHOD => {
            ask::<PrepareRenameRequest>(session, params, rename::prepare)
        }
        References::METHOD => ask::<References>(session, params, navigation::references),
        Rename::METHOD => ask::<Rename>(session, params, rename::rename),
        SemanticTokensFullRequest::METHOD => {
            ask::<SemanticTokensFullRequest>(session, params, tokens::all)
        }
        unknown => Err(failure(ErrorCode::MethodNotFound, format!("there is no `{unknown}`"))),
    }
}

/// The answer about a document that is not open is null.
fn ask<R: Request>(
    session: &Session,
    params: Value,
    handler: fn(&Subject<'_>, R::Params) -> Answer<R::Result>,
) -> Answer {
    let uri: Uri = read(params["textDocument"]["uri"].clone())?;
    let params = read(params)?;
    let Some(buffer) = session.buffers.get(uri.as_str()) else { return Ok(Value::Null) };
    let document = buffer.document(&session.buffers);
    let subject = Subject { session, uri, document, lines: Lines::of(document.source().text()) };
    Ok(json!(handler(&subject, params)?))
}

fn read<T: serde::de::DeserializeOwned>(value: Value) -> Answer<T> {
    serde_json::from_value(value).map_err(|error| failure(ErrorCode::InvalidParams, error))
}
