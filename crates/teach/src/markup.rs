//! The templates. Whatever a template prints is escaped for the format that its name ends in, so
//! a user's text cannot become markup by an oversight.

use minijinja::{Environment, UndefinedBehavior};
use serde::Serialize;
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;

/// Whether LaTeX is a whole document, or a part to `\input` into one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Wrapping {
    Document,
    Fragment,
}

macro_rules! templates {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../templates/", $name)))),*] };
}

static TEMPLATES: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_formatter(|out, state, value| {
        let text = value.to_string();
        let escape = match state.name().rsplit('.').next() {
            _ if value.is_safe() || value.is_number() => str::to_owned,
            Some("tex") => latex,
            Some("dot") => dot,
            Some("md") => markdown,
            _ => xml,
        };
        Ok(out.write_str(&escape(&text))?)
    });
    environment.add_filter("code_span", code_span);
    environment.add_filter("code_block", code_block);
    environment.add_filter("latex_code", latex_code);
    for (name, source) in templates![
        "derivation.tex",
        "equations.tex",
        "figures.dot",
        "figures.svg",
        "figures.tex",
        "lesson.html",
        "listing.tex",
        "picture.tex",
        "program.tex",
        "sheet.md",
        "sheet.tex"
    ] {
        environment
            .add_template_owned(name, embedded(source))
            .expect("the templates are well formed");
    }
    environment
});

/// A file that is compiled in, with the same line ends whatever the checkout gave it.
pub fn embedded(text: &str) -> String {
    text.replace("\r\n", "\n")
}

pub fn render(template: &str, context: impl Serialize) -> String {
    let rendered = TEMPLATES.get_template(template).and_then(|template| template.render(context));
    rendered.unwrap_or_else(|error| panic!("a template does not fit its context: {error:#}"))
}

/// Control characters have no place in any of the formats, and can command a terminal.
pub fn visible(text: &str) -> impl Iterator<Item = char> {
    let is_unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().map(move |c| match c {
        '\t' => ' ',
        _ if is_unfit(c) => '\u{fffd}',
        _ => c,
    })
}

fn replacing(text: &str, replacement: impl Fn(char) -> Option<String>) -> String {
    visible(text).map(|c| replacement(c).unwrap_or_else(|| c.into())).collect()
}

fn xml(text: &str) -> String {
    replacing(text, |c| "<>&\"'".contains(c).then(|| format!("&#{};", c as u32)))
}

/// Within double quotes. Graphviz also reads entities there.
fn dot(text: &str) -> String {
    replacing(text, |c| match c {
        '"' | '\\' => Some(format!("\\{c}")),
        '&' => Some("&amp;".into()),
        _ => None,
    })
}

fn markdown(text: &str) -> String {
    replacing(text, |c| "\\`*_[]<>|&~$#".contains(c).then(|| format!("\\{c}")))
}

/// A run of backquotes that `text` cannot close.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn code_span(text: &str, in_table: bool) -> minijinja::Value {
    let text = replacing(text, |c| (in_table && c == '|').then(|| "\\|".into()));
    let (fence, pad) = (fence(&text, 1), if text.contains('`') { " " } else { "" });
    minijinja::Value::from_safe_string(format!("{fence}{pad}{text}{pad}{fence}"))
}

fn code_block(text: &str) -> minijinja::Value {
    let lines: String = text.lines().flat_map(|line| visible(line).chain(['\n'])).collect();
    let fence = fence(text, 3);
    minijinja::Value::from_safe_string(format!("{fence}\n{lines}{fence}"))
}

const SIGNS: &str = "↓ downarrow ↑ uparrow ⇓ Downarrow ⇑ Uparrow ¬ neg ∧ wedge ∨ vee … ldots \
    ⊕ oplus • bullet → to ← leftarrow ≤ leq ≥ geq ≠ neq × times · cdot ∘ circ ∈ in ∅ emptyset \
    ⊥ bot ⊤ top ∞ infty α alpha β beta γ gamma δ delta ε varepsilon ζ zeta η eta θ theta ι iota \
    κ kappa λ lambda μ mu ν nu ξ xi π pi ρ rho ς varsigma σ sigma τ tau υ upsilon φ varphi χ chi \
    ψ psi ω omega Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega";
const ACCENTS: &str = "\u{300}`\u{301}'\u{302}^\u{303}~\u{304}=\u{306}u\u{308}\"\u{30c}v\u{327}c";

/// In ASCII and with no package, so that it compiles in any document.
fn latex(text: &str) -> String {
    let mut out = String::new();
    for c in visible(text).nfc() {
        match c {
            // The typewriter font has all of ASCII at its own place.
            '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '<' | '>' | '|' | '"' => {
                out += &format!("\\texttt{{\\char{}}}", c as u32);
            }
            '`' => out += "\\`{}",
            '-' if out.ends_with('-') => out += "{}-",
            // At the start of a table's row, these would be options of the `\\` before it.
            '[' | '*' if out.is_empty() => out += &format!("{{{c}}}"),
            _ if c.is_ascii() => out.push(c),
            _ => out += &latex_beyond_ascii(c),
        }
    }
    out
}

/// TeX sets `'` as a curly quote, which a shell would not take for a quote when it is pasted.
fn latex_code(text: &str) -> minijinja::Value {
    let parts: Vec<String> = text.split('\'').map(latex).collect();
    minijinja::Value::from_safe_string(parts.join("\\textquotesingle{}"))
}

fn latex_beyond_ascii(c: char) -> String {
    if let Some(command) = SIGNS.split(' ').skip_while(|&sign| sign.parse() != Ok(c)).nth(1) {
        return format!("\\ensuremath{{\\{command}}}");
    }
    let accent = |mark: char| ACCENTS.chars().skip_while(|&known| known != mark).nth(1);
    match *[c].into_iter().nfd().collect::<Vec<char>>() {
        ['₀'..='₉'] => format!("\\ensuremath{{_{}}}", c as u32 - '₀' as u32),
        [letter, mark]
            if letter.is_ascii_alphabetic()
                && !mark.is_ascii()
                && let Some(accent) = accent(mark) =>
        {
            format!("\\{accent}{{{letter}}}")
        }
        _ => format!("{{[U+{:04X}]}}", c as u32),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn latex_spells_what_its_fonts_lack() {
        assert_eq!(latex("ν é x₂ 語"), r"\ensuremath{\nu} \'{e} x\ensuremath{_2} {[U+8A9E]}");
        assert_eq!(
            latex(r"\input{a}"),
            r"\texttt{\char92}input\texttt{\char123}a\texttt{\char125}"
        );
    }

    #[test]
    fn code_keeps_its_quotes_straight() {
        assert_eq!(latex_code("é'").to_string(), r"\'{e}\textquotesingle{}");
    }

    #[test]
    fn a_fence_is_longer_than_any_in_the_code() {
        assert_eq!(code_block("a ``` b").to_string(), "````\na ``` b\n````");
        assert_eq!(code_span("`a|b`", true).to_string(), r"`` `a\|b` ``");
    }
}
