//! Notes: comments in the header that start with `%!`, and are shown to whoever runs the program.
//! They never change a result.

use crate::{Declaration, HeaderLine, Id, Program, Structure};

/// What stands in a note for the number of entries of the identifier with this name.
pub fn count_in_note(name: &str) -> String {
    format!("{{#{name}}}")
}

impl HeaderLine {
    pub fn note(&self) -> Option<&str> {
        Some(self.comment.as_ref()?.strip_prefix("! ")?.trim())
    }

    pub fn set_note(&mut self, text: &str) {
        self.comment = Some(format!("! {text}"));
    }
}

impl Program {
    /// The tokens that have a note, which is for a run that leaves the token defined.
    pub fn token_notes(&self) -> impl Iterator<Item = (Id, &str)> {
        self.header.iter().filter_map(|line| match (&line.declaration, line.note()?) {
            (Some(Declaration::Identifiers(ids)), note) => match ids[..] {
                [token] if self.vocabulary[token].arity == 0 => Some((token, note)),
                _ => None,
            },
            _ => None,
        })
    }

    /// Gives the token a declaration of its own, with this note.
    pub fn set_token_note(&mut self, token: Id, note: &str) {
        self.header.retain_mut(|line| match &mut line.declaration {
            Some(Declaration::Identifiers(ids)) => {
                ids.retain(|&id| id != token);
                !ids.is_empty()
            }
            _ => true,
        });
        let declaration = Some(Declaration::Identifiers(vec![token]));
        let mut line = HeaderLine { declaration, comment: None };
        line.set_note(note);
        self.header.push(line);
    }

    /// The identifiers whose final entries decide the notes of a run.
    pub fn noted_identifiers(&self) -> impl Iterator<Item = Id> {
        self.token_notes().flat_map(|(token, note)| self.counted_in(note).chain([token]))
    }

    /// The notes for a run that ends in this structure. In each, `{#f}` becomes the number of the
    /// entries of `f`.
    pub fn notes_at(&self, end: &Structure) -> Vec<String> {
        let fill = |text: String, id: Id| {
            let entries = end.entries[id.index()].len() / self.vocabulary[id].width();
            text.replace(&count_in_note(&self.vocabulary[id].name), &entries.to_string())
        };
        let due = self.token_notes().filter(|&(token, _)| end.token(token).is_some());
        due.map(|(_, note)| self.counted_in(note).fold(note.into(), fill)).collect()
    }

    fn counted_in(&self, note: &str) -> impl Iterator<Item = Id> {
        note.split("{#").skip(1).filter_map(|rest| self.vocabulary.named(rest.split_once('}')?.0))
    }

    /// The note of the input at this position, which is for an argument that is refused.
    pub fn input_note(&self, input: usize) -> Option<&str> {
        let declares = |line: &&HeaderLine| matches!(line.declaration, Some(Declaration::Input(at)) if at == input);
        self.header.iter().find(declares)?.note()
    }
}

#[cfg(test)]
mod tests {
    use crate::parse;
    use prstv_syntax::Sources;

    #[test]
    fn only_a_marked_comment_on_an_input_or_a_single_token_is_a_note() {
        let text =
            "data N = z\ninput x : N %! small\ntoken a %! done\ntoken b % plain\npointer p %! no";
        let (program, _) = parse(Sources::default().add("", text), text).unwrap();
        let a = program.vocabulary.named("a").unwrap();
        assert_eq!(program.token_notes().collect::<Vec<_>>(), [(a, "done")]);
        assert_eq!(program.input_note(0), Some("small"));
    }
}
