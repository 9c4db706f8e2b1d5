//! What the server tells the editor at the start.

use crate::client::Client;
use crate::requests::token_legend;
use lsp_server::Request;
use lsp_types::notification::{DidChangeWatchedFiles, Notification as _};
use lsp_types::request::{RegisterCapability, Request as _};
use lsp_types::{Registration, RegistrationParams, WatchKind};
use serde_json::{Value, json};

pub fn of_server(client: &Client) -> Value {
    let actions = if client.takes_action_literals {
        json!({ "codeActionKinds": [lsp_types::CodeActionKind::QUICKFIX] })
    } else {
        json!(false)
    };
    json!({
        "serverInfo": { "name": "prstv", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": "utf-16",
            "textDocumentSync": {
                "openClose": true,
                "change": lsp_types::TextDocumentSyncKind::INCREMENTAL,
                "save": true,
            },
            "codeActionProvider": actions,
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
    // A folder that comes or goes is one event, under its own name and not those of its files.
    let watchers = json!([
        { "globPattern": "**/*.{pr,stv,rec,ari}" },
        { "globPattern": "**/*", "kind": WatchKind::Create | WatchKind::Delete },
    ]);
    let registration = Registration {
        id: "sources".into(),
        method: DidChangeWatchedFiles::METHOD.into(),
        register_options: Some(json!({ "watchers": watchers })),
    };
    let params = RegistrationParams { registrations: vec![registration] };
    Request::new(0.into(), RegisterCapability::METHOD.into(), params)
}
