//! What the two editors ask as the user types.

use crate::failure::{Outcome, Shown};
use crate::hints::on_the_page;
use crate::marking::START_AGAIN;
use crate::replies::{self, Analysis, Colour, Completion, Hover, Severity};
use crate::utf16::{Utf16, byte_offset};
use crate::work::{Pane, Text, Work, choosable_functions, input_label};
use prstv_driver::{Workspace, format_definitions, format_program, read_program};
use prstv_editor::{Document, Fix, Problem};
use prstv_syntax::{Diagnostic, Sources};

/// Each pane's last document, with the texts that it was checked with. One key makes several requests.
#[derive(Default)]
pub struct Documents([Option<([Text; 2], Document)>; 2]);

impl Documents {
    fn get(&mut self, work: &Work, pane: Pane) -> &Document {
        let texts = [work.definitions.clone(), work.program.clone()];
        let kept = &mut self.0[pane as usize];
        kept.take_if(|(old, _)| *old != texts);
        let open = || {
            let Text { name, text } = work.text(pane);
            // A link may give the program any name, and the name chooses the language.
            let name = if pane == Pane::Program { "program.stv" } else { name };
            (texts, Document::open(name, text, &work.files()))
        };
        &kept.get_or_insert_with(open).1
    }

    pub fn workspace(&mut self, work: &Work) -> Outcome<&Workspace> {
        let faulty = || Diagnostic::note("the definitions have a fault, which is shown below them");
        Ok(self.get(work, Pane::Definitions).workspace().ok_or_else(faulty)?)
    }

    /// A warning, if the program's declarations are not those of the chosen function.
    fn misfit(&mut self, work: &Work) -> Option<Problem> {
        let project = &self.workspace(work).ok()?.loaded.project;
        let function = work.function(project).ok()?;
        let program = read_program(&work.program.file(), &mut Sources::default()).ok()?;
        let label = &project.definitions[function].label;
        project.fit(function, &program).is_err().then(|| Problem {
            range: 0..0,
            severity: prstv_editor::Severity::Warning,
            message: format!("the declarations do not fit `{label}`"),
            hints: vec![START_AGAIN.into()],
            fixes: Vec::new(),
        })
    }

    pub fn analyse(&mut self, work: &Work, pane: Pane) -> Analysis {
        let misfit = if pane == Pane::Program { self.misfit(work) } else { None };
        let document = self.get(work, pane);
        let places = Utf16::of(&work.text(pane).text);
        let fix =
            |Fix { title, range, text }| replies::Fix { title, range: places.range(range), text };
        let problem = |Problem { range, severity, message, hints, fixes }| replies::Problem {
            range: places.range(range),
            severity: match severity {
                prstv_editor::Severity::Note => Severity::Info,
                prstv_editor::Severity::Warning => Severity::Warning,
                prstv_editor::Severity::Error => Severity::Error,
            },
            message,
            hints: hints.iter().map(on_the_page).collect(),
            fixes: fixes.into_iter().map(fix).collect(),
        };
        let choices = match pane {
            Pane::Definitions => document.workspace().map(function_labels),
            Pane::Program => input_labels(&work.program),
        };
        let problems = misfit.into_iter().chain(document.problems()).map(problem).collect();
        Analysis { problems, colours: colours(document), choices }
    }

    pub fn hover(&mut self, work: &Work, pane: Pane, offset: usize) -> Option<Hover> {
        let text = &work.text(pane).text;
        let hover = self.get(work, pane).hover(byte_offset(text, offset))?;
        let range = Utf16::of(text).range(hover.range);
        Some(Hover { range, signature: hover.signature, notes: hover.notes })
    }

    pub fn complete(&mut self, work: &Work, pane: Pane, offset: usize) -> Vec<Completion> {
        let all = self.get(work, pane).completions(byte_offset(&work.text(pane).text, offset));
        all.into_iter()
            .map(|it| Completion { label: it.label, kind: it.kind.name(), detail: it.detail })
            .collect()
    }
}

pub fn colours(document: &Document) -> Vec<Colour> {
    let places = Utf16::of(document.source().text());
    let all = document.highlights().into_iter();
    all.map(|word| Colour(places.range(word.range), word.kind.name())).collect()
}

pub fn format(work: &Work, pane: Pane) -> Outcome<String> {
    let (file, mut sources) = (work.text(pane).file(), Sources::default());
    let formatted = match pane {
        Pane::Definitions => format_definitions(&file, &mut sources),
        Pane::Program => format_program(&file, &mut sources),
    };
    formatted.shown(&sources)
}

fn function_labels(workspace: &Workspace) -> Vec<String> {
    let project = &workspace.loaded.project;
    choosable_functions(project).iter().map(|&id| project.definitions[id].label.clone()).collect()
}

fn input_labels(text: &Text) -> Option<Vec<String>> {
    let program = read_program(&text.file(), &mut Sources::default()).ok()?;
    Some(program.inputs.iter().map(|port| input_label(&program, port)).collect())
}
