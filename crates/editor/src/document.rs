//! One text, checked once and then asked any number of questions.

use crate::index::Role;
use crate::language::Language;
use crate::texts::Texts;
use crate::{Completion, Highlight, Hover, Location, Source, Symbol, pr, stv};
use itertools::Itertools;
use prstv_driver::Workspace;
use prstv_read::{File, Files};
use prstv_syntax::{Span, is_plain_name};
use std::ops::Range;

pub struct Document {
    pub(crate) language: Box<dyn Language>,
    texts: Texts,
}

/// What a text holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Definitions,
    Program,
}

impl Content {
    /// A name that ends in `.stv` is a program's, and any other is that of definitions.
    pub fn by_name(name: &str) -> Content {
        if name.to_lowercase().ends_with(".stv") { Content::Program } else { Content::Definitions }
    }
}

impl Document {
    /// The name [decides the content](Content::by_name). The `files` are read only here, and
    /// their texts need not be normalised.
    pub fn open(name: &str, text: &str, files: &dyn Files) -> Document {
        Document::of_file(File::new(name, text), files)
    }

    /// For a file whose identity is not its name.
    pub fn of_file(file: File, files: &dyn Files) -> Document {
        Document::holding(Content::by_name(&file.name), file, files)
    }

    /// For a file whose name may not tell its content.
    pub fn holding(content: Content, file: File, files: &dyn Files) -> Document {
        let (language, texts) = Texts::record(file, files, |file, files| -> Box<dyn Language> {
            match content {
                Content::Program => Box::new(stv::Program::check(&file)),
                Content::Definitions => Box::new(pr::Definitions::check(file, files)),
            }
        });
        Document { language, texts }
    }

    pub fn source(&self) -> &Source {
        self.texts.main()
    }

    /// Whether a change to the file or folder with this identity can change an answer.
    pub fn may_depend_on(&self, identity: &str) -> bool {
        self.texts.may_depend_on(identity)
    }

    /// In order, and without overlaps. None holds a line end.
    pub fn highlights(&self) -> Vec<Highlight> {
        let (text, mut highlights) = (self.source().text.clean(), Vec::new());
        for Highlight { range, kind } in self.language.highlights() {
            let mut start = range.start;
            for line in text[range].split('\n') {
                if !line.is_empty() {
                    highlights
                        .push(Highlight { range: self.given(start..start + line.len()), kind });
                }
                start += line.len() + 1;
            }
        }
        highlights
    }

    pub fn hover(&self, offset: usize) -> Option<Hover> {
        let hover = self.language.hover(self.clean(offset))?;
        Some(Hover { range: self.given(hover.range), ..hover })
    }

    /// All that can stand at `offset`, the nearest first. The editor filters it by what is typed.
    pub fn completions(&self, offset: usize) -> Vec<Completion> {
        let all = self.language.completions(self.clean(offset));
        all.into_iter().unique_by(|completion| completion.label.clone()).collect()
    }

    /// A completion at `offset` replaces the text from here to there.
    pub fn start_of_typed_name(&self, offset: usize) -> usize {
        let (text, end) = (self.source().text.clean(), self.clean(offset));
        let line = text[..end].rsplit('\n').next().unwrap_or_default();
        let typed = match line.rfind('`') {
            Some(quote) if line.matches('`').count() % 2 == 1 => &line[quote..],
            _ => {
                let is_in_name = |c: char| is_plain_name(&format!("a{c}"));
                &line[line.trim_end_matches(is_in_name).len()..]
            }
        };
        self.given(end - typed.len()..end).start
    }

    /// What `prstv fmt` makes of the text, but with its own line ends. `None` if it does not parse.
    pub fn formatted(&self) -> Option<String> {
        Some(self.source().with_own_line_ends(&self.language.formatted()?))
    }

    /// The checked definitions. `None` for a program, or if there is an error other than a refusal.
    pub fn workspace(&self) -> Option<&Workspace> {
        self.language.workspace()
    }

    /// What the document itself declares, in order.
    pub fn symbols(&self) -> Vec<Symbol> {
        let entities = self.language.index().entities.iter();
        let own = entities.filter(|entity| entity.declaration.file == self.language.file());
        own.sorted_by_key(|entity| entity.declaration)
            .filter_map(|entity| {
                let Role::Global { extent } = entity.role else { return None };
                let (name, kind) = (entity.name.clone(), entity.kind);
                Some(Symbol { name, kind, range: self.given(extent.range()) })
            })
            .collect()
    }

    pub(crate) fn locate(&self, span: Span) -> Location<'_> {
        self.texts.locate(self.language.sources(), span)
    }

    pub(crate) fn given(&self, clean: Range<usize>) -> Range<usize> {
        self.source().text.given_range(clean)
    }

    pub(crate) fn clean(&self, given: usize) -> usize {
        self.source().text.clean_offset(given)
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{NAT, at_cursor, open};
    use itertools::Itertools;
    use prstv_syntax::with_deep_stack;

    fn highlighted(name: &str, text: &str) -> String {
        let highlights = open(name, text).highlights().into_iter();
        highlights.map(|it| format!("{}:{}", &text[it.range], it.kind.name())).join(" ")
    }

    #[test]
    fn words_are_highlighted_beside_a_fault() {
        assert_eq!(
            highlighted("a.pr", "# é\r\nf(x) = (\r\ng(y) = f(S(1))"),
            "# é:comment f:function x:variable =:operator \
         g:function y:variable =:operator f:function S:constructor 1:number"
        );
        assert_eq!(
            highlighted("a.stv", "function f/2\n} f ↑"),
            "function:keyword f:function /:operator 2:number f:function ↑:operator"
        );
    }

    #[test]
    fn the_outline_has_a_file_s_own_declarations_with_all_their_equations() {
        let text = format!("use \"lib.pr\"\n{NAT}f(z) = z\nf(s(n)) = n\ng(x) = (");
        let symbols = open("a.pr", &text).symbols();
        assert_eq!(symbols.iter().map(|it| &it.name).join(" "), "Nat z s f g");
        assert_eq!(&text[symbols[3].range.clone()], "f(z) = z\nf(s(n)) = n");
    }

    #[test]
    fn formatting_keeps_line_ends_and_leaves_what_does_not_parse() {
        assert_eq!(open("a.pr", "f(x)=x\r\n").formatted().unwrap(), "f(x) = x\r\n");
        assert_eq!(open("a.pr", "f(x) = (").formatted(), None);
        assert_eq!(open("a.stv", "do [").formatted(), None);
    }

    #[test]
    fn a_typed_name_reaches_back_over_dots_and_to_an_open_backquote() {
        for (marked, typed) in
            [("a := x.s‸", "x.s"), ("f(`a`, `b c‸", "`b c"), ("\r\né'‸", "é'"), ("f(‸", "")]
        {
            let (document, cursor) = at_cursor("a.stv", marked);
            assert_eq!(&marked[document.start_of_typed_name(cursor)..cursor], typed);
        }
    }

    #[test]
    fn a_document_depends_on_what_it_read_and_on_what_may_yet_appear() {
        let document = open("a.pr", "use \"lib.pr\"");
        assert!(document.may_depend_on("lib.pr") && !document.may_depend_on("other.pr"));
        assert!(open("a.pr", "use \"gone.pr\"").may_depend_on("other.pr"));
    }

    /// Asks everything, near `place` and far outside the text.
    fn assert_answers_lie_within(name: &str, text: &str, place: usize) {
        let document = open(name, text);
        let highlights = document.highlights();
        assert!(highlights.is_sorted_by(|a, b| a.range.end <= b.range.start), "{text}");
        let mut ranges = highlights.into_iter().map(|it| it.range).collect_vec();
        ranges.extend(document.symbols().into_iter().map(|it| it.range));
        for problem in document.problems() {
            ranges.push(problem.range);
            ranges.extend(problem.fixes.into_iter().map(|fix| fix.range));
        }
        for offset in (place.saturating_sub(2)..place + 2).chain([0, usize::MAX]) {
            assert!(document.completions(offset).iter().all(|it| !it.label.is_empty()), "{text}");
            ranges.extend(document.hover(offset).map(|it| it.range));
            ranges.push(document.start_of_typed_name(offset)..text.len());
            if let Some((name, range)) = document.name_at(offset) {
                ranges.push(range);
                let own = name.rename("fresh").into_iter().flatten();
                ranges.extend(own.filter(|it| it.source.text() == text).map(|it| it.range));
            }
        }
        assert!(ranges.into_iter().all(|range| text.get(range).is_some()), "{text}");
    }

    #[test]
    fn every_question_has_an_answer_at_each_key_of_typing_or_deleting() {
        let definitions = "\u{feff}use \"lib.pr\" # 𝔸\r\ndata T(a) = e\u{301} | n(T(a), a)\r\n\
        partial `f g` : T(Nat) -> Nat\n`f g`(n(t, x)) = case t of | é -> double(x) | _ -> 1\n\
        h(x) = let (a, b) = (x, [x]) in a - 1  when x < 2\nh(x) = k(y => y, x)\nk(f, x) = f(x)\n\
        p = Pr[Z, P[1, 3]]\nextern q : Nat -> Nat = \"q.stv\"";
        let program = "% 𝔸\r\ndata N = z | s(N)\ninput x : N with inverses\noutput x : N\n\
        token a, `b c`\nrelation R/1\ndo [!x.s.inv1(a)] [x.s] { x.s(a) ↑; R ↓ (a); a := x.z }";
        let rewriting = "(format TRS) (fun z 0) (fun f 1) (rule (f z) z)";
        with_deep_stack(|| {
            for (name, text) in [("a.pr", definitions), ("a.stv", program), ("a.ari", rewriting)] {
                for (at, character) in text.char_indices() {
                    let (before, after) = (&text[..at], &text[at + character.len_utf8()..]);
                    assert_answers_lie_within(name, before, at);
                    assert_answers_lie_within(name, &format!("{before}{after}"), at);
                }
            }
        })
        .unwrap();
    }
}
