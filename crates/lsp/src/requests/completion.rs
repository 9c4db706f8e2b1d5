//! What can be typed at a place.

use super::handler::{Answer, Subject};
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, CompletionResponse, TextEdit,
};
use prstv_editor::Kind;

pub fn complete(
    subject: &Subject<'_>,
    params: CompletionParams,
) -> Answer<Option<CompletionResponse>> {
    let offset = subject.lines.offset(params.text_document_position.position);
    // An editor's own idea of a word would stop at the dot of `x.s`.
    let typed = subject.lines.range(subject.document.start_of_typed_name(offset)..offset);
    let completions = subject.document.completions(offset).into_iter().enumerate();
    let items = completions.map(|(rank, completion)| CompletionItem {
        kind: Some(item_kind(completion.kind)),
        detail: Some(completion.detail).filter(|detail| !detail.is_empty()),
        sort_text: Some(format!("{rank:06}")),
        text_edit: Some(TextEdit::new(typed, completion.label.clone()).into()),
        label: completion.label,
        ..CompletionItem::default()
    });
    Ok(Some(CompletionResponse::Array(items.collect())))
}

fn item_kind(kind: Kind) -> CompletionItemKind {
    match kind {
        Kind::Sort => CompletionItemKind::ENUM,
        Kind::Constructor => CompletionItemKind::CONSTRUCTOR,
        Kind::Function => CompletionItemKind::FUNCTION,
        Kind::Variable => CompletionItemKind::VARIABLE,
        Kind::String => CompletionItemKind::MODULE,
        Kind::Keyword | Kind::Comment | Kind::Number | Kind::Operator => {
            CompletionItemKind::KEYWORD
        }
    }
}
