//! Semantic tokens, which are all the colouring that an editor needs.

use super::handler::{Answer, Subject};
use lsp_types::{
    Position, SemanticToken, SemanticTokenType, SemanticTokens, SemanticTokensLegend,
    SemanticTokensParams, SemanticTokensResult,
};
use prstv_editor::Kind;

static TYPES: [(Kind, SemanticTokenType); 9] = [
    (Kind::Keyword, SemanticTokenType::KEYWORD),
    (Kind::Comment, SemanticTokenType::COMMENT),
    (Kind::Number, SemanticTokenType::NUMBER),
    (Kind::String, SemanticTokenType::STRING),
    (Kind::Operator, SemanticTokenType::OPERATOR),
    (Kind::Sort, SemanticTokenType::TYPE),
    (Kind::Constructor, SemanticTokenType::ENUM_MEMBER),
    (Kind::Function, SemanticTokenType::FUNCTION),
    (Kind::Variable, SemanticTokenType::VARIABLE),
];

pub fn legend() -> SemanticTokensLegend {
    let token_types = TYPES.iter().map(|(_, name)| name.clone()).collect();
    SemanticTokensLegend { token_types, token_modifiers: Vec::new() }
}

pub fn all(subject: &Subject<'_>, _: SemanticTokensParams) -> Answer<Option<SemanticTokensResult>> {
    let (mut data, mut previous) = (Vec::new(), Position::default());
    for highlight in subject.document.highlights() {
        let Some(at) = TYPES.iter().position(|(kind, _)| *kind == highlight.kind) else { continue };
        let lsp_types::Range { start, end } = subject.lines.range(highlight.range);
        let origin = if start.line == previous.line { previous.character } else { 0 };
        data.push(SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - origin,
            length: end.character - start.character,
            token_type: at as u32,
            token_modifiers_bitset: 0,
        });
        previous = start;
    }
    Ok(Some(SemanticTokens { result_id: None, data }.into()))
}
