//! Edits in the form that the editor takes.

use crate::session::Session;
use itertools::Itertools;
use lsp_types::{
    DocumentChanges, OneOf, OptionalVersionedTextDocumentIdentifier, TextDocumentEdit, TextEdit,
    Uri, WorkspaceEdit,
};

/// With versions, an editor can refuse edits to a text that has changed since. The edits of one file
/// must be adjacent.
pub fn workspace_edit(
    session: &Session,
    edits: impl IntoIterator<Item = (Uri, TextEdit)>,
) -> WorkspaceEdit {
    if !session.client.takes_versioned_edits {
        return WorkspaceEdit::new(edits.into_iter().into_group_map());
    }
    let by_file = edits.into_iter().chunk_by(|(uri, _)| uri.clone());
    let versioned = by_file.into_iter().map(|(uri, edits)| {
        let version = session.buffers.get(uri.as_str()).map(|buffer| buffer.version);
        TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.map(|(_, edit)| OneOf::Left(edit)).collect(),
        }
    });
    let document_changes = Some(DocumentChanges::Edits(versioned.collect()));
    WorkspaceEdit { document_changes, ..WorkspaceEdit::default() }
}
