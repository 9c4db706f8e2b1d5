//! What the server tells the editor at the start.

use crate::requests::token_legend;
use lsp_server::Request;
use lsp_types::notification::{DidChangeWatchedFiles, Notification as _};
use lsp_types::request::{RegisterCapability, Request as _};
use lsp_types::{Registration, RegistrationParams};
use serde_json::{Value, json};

pub fn of_server() -> Value {
    json!({
        "serverInfo": { "name": "prstv", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {
                "openClose": true,
                "change": lsp_types::TextDocumentSyncKind::INCREMENTAL,
                "save": true,
            },
            "codeActionProvider": { "codeActionKinds": [lsp_types::CodeActionKind::QUICKFIX] },
            "completionProvider": { "triggerCharacters": ["."] },
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "referencesProvider": true,
            "renameProvider": { "prepareProvider": true },
            "semanticTokensProvider": { "legend": token_legend(), "full": true },
        },
    })
}

pub fn request_to_watch_files() -> Request {
    let registration = Registration {
        id: "sources".into(),
        method: DidChangeWatchedFiles::METHOD.into(),
        register_options: Some(json!({ "watchers": [{ "globPattern": "**/*.{pr,stv,rec,ari}" }] })),
    };
    let params = RegistrationParams { registrations: vec![registration] };
    Request::new(0.into(), RegisterCapability::METHOD.into(), params)
}
