//! Messages about the input: what is wrong, where, and what to do about it.

use crate::{Hint, Sources, Span, count};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

/// Past this many, further diagnostics are counted and not shown.
const MAX_SHOWN: usize = 200;
/// How much of a long line is shown on each side of a place.
const CONTEXT_BYTES: usize = 400;

/// Ordered so that the greatest among several decides the exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Something that the user should know, though nothing is wrong.
    Note,
    Warning,
    /// A fault in the input, or a refusal.
    Fault,
    /// A limit was reached.
    Limit,
    /// Wrong usage, or a file that cannot be read.
    Usage,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    pub span: Option<Span>,
    /// Other places that bear on it, each with its label.
    pub related: Vec<(Span, String)>,
    pub hints: Vec<Hint>,
    pub fixes: Vec<Fix>,
}

/// A change that an editor can offer: `text` takes the place of `span`.
#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Diagnostic {
        let (message, related) = (message.into(), Vec::new());
        Diagnostic { severity, message, span: None, related, hints: Vec::new(), fixes: Vec::new() }
    }

    pub fn note(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Note, message)
    }

    pub fn warning(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Warning, message)
    }

    pub fn fault(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Fault, message)
    }

    pub fn limit(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Limit, message)
    }

    pub fn usage(message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Usage, message)
    }

    pub fn at(mut self, span: impl Into<Option<Span>>) -> Diagnostic {
        self.span = span.into();
        self
    }

    pub fn also(mut self, span: impl Into<Option<Span>>, label: impl Into<String>) -> Diagnostic {
        if let Some(span) = span.into() {
            self.related.push((span, label.into()));
        }
        self
    }

    pub fn hint(mut self, hint: impl Into<Hint>) -> Diagnostic {
        self.hints.push(hint.into());
        self
    }

    pub fn fix(
        mut self,
        title: impl Into<String>,
        span: Span,
        text: impl Into<String>,
    ) -> Diagnostic {
        self.fixes.push(Fix { title: title.into(), span, text: text.into() });
        self
    }

    /// Offers to put `spelling` in the place of a misspelt name.
    pub fn respell(self, span: Span, spelling: &str) -> Diagnostic {
        self.fix(format!("Change to {spelling}"), span, spelling)
    }

    /// Suggests `name` for the name that this points at. `quote` spells it as its language does.
    pub fn did_you_mean(self, name: &str, quote: fn(&str) -> String) -> Diagnostic {
        let hinted = self.hint(format!("did you mean `{name}`?"));
        match hinted.span {
            Some(span) => hinted.respell(span, &quote(name)),
            None => hinted,
        }
    }

    /// The message with its source lines, as a terminal shows it.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let level = match self.severity {
            Severity::Note => Level::NOTE,
            Severity::Warning => Level::WARNING,
            Severity::Fault | Severity::Limit | Severity::Usage => Level::ERROR,
        };
        let mut group = Group::with_title(level.primary_title(printable(&self.message)));
        let primary = self.span.map(|span| (span, None));
        let related = self.related.iter().map(|(span, label)| (*span, Some(label.as_str())));
        let places: Vec<(Span, Option<&str>)> = primary
            .into_iter()
            .chain(related)
            .map(|(span, label)| (sources.whole_characters(span), label))
            .collect();
        let near = |a: &(Span, _), b: &(Span, _)| {
            a.0.file == b.0.file && a.0.start.abs_diff(b.0.start) < 10_000
        };
        for neighbours in places.chunk_by(near) {
            group = show_places(group, sources, neighbours);
        }
        let mut hints =
            self.hints.iter().map(|hint| printable(&hint.to_string())).collect::<Vec<_>>();
        // The codes may be far from the fault, as when they become part of a declared name.
        let has_colour_codes = |span: Span| sources.text(span.file).contains("\u{1b}[");
        if self.severity == Severity::Fault && self.span.is_some_and(has_colour_codes) {
            hints.push(
                "this text holds a terminal's colour codes, such as `␛[0m`; remove them".into(),
            );
        }
        let hints = hints.into_iter().map(|hint| Level::HELP.message(hint));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group.elements(hints)]) + "\n"
    }
}

/// The fault for a Markdown code fence, which is often copied along with code from a web page.
pub fn stray_fence(span: Span) -> Diagnostic {
    Diagnostic::fault("this line is Markdown, not code").at(span).hint("remove it")
}

fn show_places<'a>(
    group: Group<'a>,
    sources: &'a Sources,
    places: &[(Span, Option<&'a str>)],
) -> Group<'a> {
    let first = places.iter().map(|place| place.0).min().expect("a chunk is never empty");
    let (text, name) = (sources.text(first.file), sources.name(first.file));
    // Only the first line of a place is marked, and only the start of a long one.
    let cut_after = |start: usize| {
        let rest = &text[start..];
        let end = rest.char_indices().find(|&(at, c)| c == '\n' || at >= CONTEXT_BYTES);
        start + end.map_or(rest.len(), |(at, _)| at)
    };
    let marked =
        |span: Span| span.range().start..span.range().end.min(cut_after(span.range().start));
    let before = &text[..first.start as usize];
    let line_start = before.rfind('\n').map_or(0, |at| at + 1);
    let near_start = before.char_indices().rev().nth(CONTEXT_BYTES).map_or(0, |(at, _)| at);
    let start = line_start.max(near_start);
    let end = places.iter().map(|place| cut_after(marked(place.0).end)).max().unwrap_or(start);
    let annotations = places.iter().map(|&(span, label)| {
        let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
        kind.span(marked(span).start - start..marked(span).end - start).label(label.map(printable))
    });
    let line = sources.line(first);
    let snippet = Snippet::source(&text[start..end]).line_start(line).annotations(annotations);
    if start == line_start {
        group.element(snippet.path(name))
    } else {
        let column = before[line_start..].chars().count() + 1;
        group.element(Origin::path(name).line(line).char_column(column)).element(snippet)
    }
}

/// Users' text made safe and short enough for a terminal.
pub fn printable(text: &str) -> String {
    let shown = |c: char| if c.is_control() && c != '\n' { '\u{fffd}' } else { c };
    let mut characters = text.chars().map(shown);
    let start: String = characters.by_ref().take(2000).collect();
    if characters.next().is_some() { start + "…" } else { start }
}

/// The warnings and errors that were found in one input.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    shown: Vec<Diagnostic>,
    left_out: usize,
    worst: Option<Severity>,
    errors: usize,
}

impl Diagnostics {
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.worst = self.worst.max(Some(diagnostic.severity));
        let is_error = diagnostic.severity > Severity::Warning;
        self.errors += usize::from(is_error);
        // A flood of warnings must not hide the errors.
        if (is_error && self.errors <= MAX_SHOWN) || self.shown.len() < MAX_SHOWN {
            self.shown.push(diagnostic);
        } else {
            self.left_out += 1;
        }
    }

    /// Adds the hint, if there is one, to each message.
    pub fn with_hint(mut self, hint: Option<&str>) -> Diagnostics {
        for diagnostic in &mut self.shown {
            diagnostic.hints.extend(hint.map(Hint::from));
        }
        self
    }

    /// Whether a further error would only be counted, so that no time need be spent on its hint.
    pub fn is_full(&self) -> bool {
        self.errors >= MAX_SHOWN
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    pub fn worst(&self) -> Option<Severity> {
        self.worst
    }

    pub fn iter(&self) -> impl Iterator<Item = &Diagnostic> {
        self.shown.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Diagnostic> {
        self.shown.iter_mut()
    }

    /// Every message, in the order of the source.
    pub fn render(&self, sources: &Sources, colour: bool) -> String {
        let mut ordered: Vec<&Diagnostic> = self.shown.iter().collect();
        ordered.sort_by_key(|diagnostic| (diagnostic.span.is_none(), diagnostic.span));
        let mut parts: Vec<String> = ordered.iter().map(|d| d.render(sources, colour)).collect();
        if self.left_out > 0 {
            parts.push(format!("… and {}, not shown\n", count(self.left_out, "more message")));
        }
        parts.join("\n")
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Diagnostics {
        let mut all = Diagnostics::default();
        all.push(diagnostic);
        all
    }
}
