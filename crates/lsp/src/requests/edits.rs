//! Changes within one document: quick fixes and formatting.

use super::handler::{Answer, Subject};
use super::workspace_edit::workspace_edit;
use crate::diagnostics;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, DocumentFormattingParams,
    TextEdit,
};

/// Those of every problem on the lines that are asked about.
pub fn quick_fixes(
    subject: &Subject<'_>,
    params: CodeActionParams,
) -> Answer<Option<CodeActionResponse>> {
    if !subject.session.client.takes_action_literals
        || params.context.only.is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX))
    {
        return Ok(None);
    }
    let mut actions = Vec::new();
    for problem in subject.document.problems() {
        let diagnostic = diagnostics::of_problem(&problem, &subject.lines);
        let (place, asked) = (diagnostic.range, params.range);
        if place.end.line < asked.start.line || asked.end.line < place.start.line {
            continue;
        }
        for fix in problem.fixes {
            let edit = TextEdit::new(subject.lines.range(fix.range), fix.text);
            let action = CodeAction {
                title: fix.title,
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostic.clone()]),
                edit: Some(workspace_edit(subject.session, [(subject.uri.clone(), edit)])),
                ..CodeAction::default()
            };
            actions.push(action.into());
        }
    }
    Ok(Some(actions))
}

pub fn format(subject: &Subject<'_>, _: DocumentFormattingParams) -> Answer<Option<Vec<TextEdit>>> {
    let Some(formatted) = subject.document.formatted() else { return Ok(None) };
    let text = subject.document.source().text();
    if formatted == text {
        return Ok(Some(Vec::new()));
    }
    Ok(Some(vec![TextEdit::new(subject.lines.range(0..text.len()), formatted)]))
}
