//! What the editor tells the server at the start.

use crate::uri;
use lsp_types::MarkupKind;
use serde_json::Value;
use std::path::PathBuf;

pub struct Client {
    pub folders: Vec<PathBuf>,
    pub hover_format: MarkupKind,
    pub can_watch_files: bool,
    /// Whether a code action may carry its edit. Otherwise it could only name a command.
    pub takes_action_literals: bool,
    pub takes_versioned_edits: bool,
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
            takes_action_literals:
                abilities["textDocument"]["codeAction"]["codeActionLiteralSupport"].is_object(),
            takes_versioned_edits: abilities["workspace"]["workspaceEdit"]["documentChanges"]
                == true,
        }
    }
}
