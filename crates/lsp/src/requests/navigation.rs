//! Definitions, references and the outline.

use super::handler::{Answer, Subject};
use super::places::{Places, in_order};
use crate::neighbours::for_each_view;
use lsp_types::{
    DocumentSymbolParams, DocumentSymbolResponse, GotoDefinitionParams, GotoDefinitionResponse,
    Location, ReferenceParams, SymbolInformation, SymbolKind,
};
use prstv_editor::{Kind, Symbol};

pub fn definition(
    subject: &Subject<'_>,
    params: GotoDefinitionParams,
) -> Answer<Option<GotoDefinitionResponse>> {
    let offset = subject.lines.offset(params.text_document_position_params.position);
    let Some((name, _)) = subject.document.name_at(offset) else { return Ok(None) };
    Ok(Places::new(subject.session).of(name.definition()).map(GotoDefinitionResponse::Scalar))
}

pub fn references(subject: &Subject<'_>, params: ReferenceParams) -> Answer<Option<Vec<Location>>> {
    let offset = subject.lines.offset(params.text_document_position.position);
    let Some((name, _)) = subject.document.name_at(offset) else { return Ok(None) };
    let mut found = Vec::new();
    for_each_view(subject.session, subject.document, name, |view| {
        let mut places = Places::new(subject.session);
        found.extend(view.references().into_iter().filter_map(|mention| places.of(mention)));
    });
    found.sort_by(in_order);
    found.dedup();
    if !params.context.include_declaration {
        let declaration = Places::new(subject.session).of(name.definition());
        found.retain(|mention| Some(mention) != declaration.as_ref());
    }
    Ok(Some(found))
}

/// As a flat list, which every editor reads.
pub fn symbols(
    subject: &Subject<'_>,
    _: DocumentSymbolParams,
) -> Answer<Option<DocumentSymbolResponse>> {
    #[expect(deprecated, reason = "the struct cannot be built without its field `deprecated`")]
    let information = |symbol: Symbol| SymbolInformation {
        name: symbol.name,
        kind: match symbol.kind {
            Kind::Sort => SymbolKind::ENUM,
            Kind::Constructor => SymbolKind::CONSTRUCTOR,
            Kind::Function => SymbolKind::FUNCTION,
            _ => SymbolKind::VARIABLE,
        },
        location: Location::new(subject.uri.clone(), subject.lines.range(symbol.range)),
        container_name: None,
        tags: None,
        deprecated: None,
    };
    let symbols = subject.document.symbols().into_iter().map(information);
    Ok(Some(DocumentSymbolResponse::Flat(symbols.collect())))
}
