//! Notes: comments in the header that start with `%!`, and are shown to whoever runs the program.
//! They never change a result.

use crate::{Declaration, HeaderLine, Id, Program};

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
