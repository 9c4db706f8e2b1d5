//! What the handler of a request is given, and what it gives back.

use crate::lines::Lines;
use crate::session::Session;
use lsp_server::{ErrorCode, ResponseError};
use lsp_types::Uri;
use prstv_editor::Document;
use serde_json::Value;

pub type Answer<T = Value> = Result<T, ResponseError>;

pub fn failure(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

/// The document that a request is about.
pub struct Subject<'a> {
    pub session: &'a Session,
    pub uri: Uri,
    pub document: &'a Document,
    pub lines: Lines<'a>,
}
