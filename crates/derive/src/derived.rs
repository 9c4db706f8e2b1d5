//! A derived file, before it is set as text or as LaTeX.

use prstv_syntax::Sources;

const COMMENT_WIDTH: usize = 96;

#[derive(Clone, Debug, Default)]
pub struct Derived {
    /// The name that the function has in the file.
    pub function: String,
    pub sections: Vec<Section>,
}

/// One construction, under the comment that says which it is and why it is needed.
#[derive(Clone, Debug, Default)]
pub struct Section {
    pub comment: Option<String>,
    pub lines: Vec<Line>,
}

#[derive(Clone, Debug)]
pub enum Line {
    /// A sort, or a function's signature.
    Declaration(String),
    Equation([String; 2]),
    Blank,
}

impl Derived {
    /// The `.pr` file.
    pub fn text(&self) -> String {
        let mut text = String::new();
        for Section { comment, lines } in &self.sections {
            if let Some(comment) = comment {
                text += &as_comment(comment);
            }
            for line in lines {
                match line {
                    Line::Declaration(declaration) => text += declaration.trim_end(),
                    Line::Equation(sides) => text += &sides.join(" = "),
                    Line::Blank => {}
                }
                text.push('\n');
            }
            text.push('\n');
        }
        prstv_read::format(Sources::default().add("", &text), &text).unwrap_or(text)
    }
}

fn as_comment(words: &str) -> String {
    let (mut text, mut width) = (String::from("#"), 0);
    for word in words.split_whitespace() {
        let length = word.chars().count() + 1;
        if width > 0 && width + length > COMMENT_WIDTH {
            text += "\n#";
            width = 0;
        }
        text = text + " " + word;
        width += length;
    }
    text + "\n"
}
