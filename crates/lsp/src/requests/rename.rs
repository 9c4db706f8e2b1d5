//! Renames in every file that mentions a name, or in none.

use super::handler::{Answer, Subject, failure};
use super::places::{Places, in_order};
use super::workspace_edit::workspace_edit;
use crate::neighbours::for_each_view;
use lsp_server::{ErrorCode, ResponseError};
use lsp_types::{
    Position, PrepareRenameResponse, RenameParams, TextDocumentPositionParams, TextEdit,
    WorkspaceEdit,
};
use prstv_editor::{Edit, Location, Name, Refusal};
use std::ops::Range;
use std::path::Path;

pub fn prepare(
    subject: &Subject<'_>,
    params: TextDocumentPositionParams,
) -> Answer<Option<PrepareRenameResponse>> {
    let name = renamable(subject, params.position)?;
    Ok(name.map(|(_, range)| PrepareRenameResponse::Range(subject.lines.range(range))))
}

pub fn rename(subject: &Subject<'_>, params: RenameParams) -> Answer<Option<WorkspaceEdit>> {
    let Some((name, _)) = renamable(subject, params.text_document_position.position)? else {
        return Ok(None);
    };
    let (mut found, mut refusal) = (Vec::new(), None);
    for_each_view(subject.session, subject.document, name, |view| {
        match view.rename(&params.new_name) {
            Ok(edits) => {
                let mut places = Places::new(subject.session);
                for Edit { source, range, text } in edits {
                    found.extend(
                        places.of(Location::File { source, range }).map(|place| (place, text)),
                    );
                }
            }
            Err(reason) => _ = refusal.get_or_insert(reason),
        }
    });
    if let Some(reason) = refusal {
        return Err(refused(reason));
    }
    found.sort_by(|(a, _), (b, _)| in_order(a, b));
    found.dedup_by(|(a, _), (b, _)| a == b);
    let edits =
        found.into_iter().map(|(place, text)| (place.uri, TextEdit::new(place.range, text)));
    Ok(Some(workspace_edit(subject.session, edits)))
}

fn renamable<'a>(
    subject: &Subject<'a>,
    position: Position,
) -> Answer<Option<(Name<'a>, Range<usize>)>> {
    let Some((name, range)) = subject.document.name_at(subject.lines.offset(position)) else {
        return Ok(None);
    };
    if subject.session.library.holds(Path::new(&subject.document.source().name)) {
        return Err(refused(Refusal::InLibrary(name.text().into())));
    }
    name.check_renamable().map_err(refused)?;
    Ok(Some((name, range)))
}

fn refused(reason: Refusal) -> ResponseError {
    failure(ErrorCode::RequestFailed, reason)
}
