//! What the editor and the server tell each other at the start.

use crate::requests::token_legend;
use crate::uri;
use lsp_server::Request;
use lsp_types::notification::{DidChangeWatchedFiles, Notification as _};
use lsp_types::request::{RegisterCapability, Request as _};
use lsp_types::{MarkupKind, Registration, RegistrationParams};
use serde_json::{Value, json};
use std::path::PathBuf;

pub struct Client {
    pub folders: Vec<PathBuf>,
    pub hover_format: MarkupKind,
    pub can_watch_files: bool,
}

impl Client {
    /// Reads only what it needs, so that no oddity elsewhere keeps an editor out.
    pub fn of(initialize: &Value) -> Client {
        let listed = initialize["workspaceFolders"].as_array().into_iter().flatten();
        let folders = listed.map(|folder| &folder["uri"]).chain([&initialize["rootUri"]]);
        let abilities = &initialize["capabilities"];
        let watching = &abilities["workspace"]["didChangeWatchedFiles"];
        let prefers_markdown = abilities["textDocument"]["hover"]["contentFormat"][0] == "markdown";
        Client {
            folders: folders.filter_map(|folder| uri::to_path(folder.as_str()?)).collect(),
            hover_format: if prefers_markdown {
                MarkupKind::Markdown
            } else {
                MarkupKind::PlainText
            },
            can_watch_files: watching["dynamicRegistration"] == true,
        }
    }
}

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
