//! Generates the paper's constructions from what the user wrote.

use prstv_read::File;
use prstv_stv::{Identifier, Kind, Vocabulary};
use prstv_syntax::{
    Diagnostic, Diagnostics, Sources, Span, hidden_lines, name_of_token, normalise,
};
use prstv_translate::{Expansion, Generated, TuringOptions, expansion, turing};

/// Names with their arities, such as `z/0,f/2`.
#[derive(Clone, Copy)]
pub struct NameList<'a> {
    /// What messages call the list.
    pub source_name: &'a str,
    pub text: &'a str,
}

pub fn generate_expansion(
    kind: Expansion,
    functions: NameList<'_>,
    relations: NameList<'_>,
    sources: &mut Sources,
) -> Result<Generated, Diagnostic> {
    let mut vocabulary = Vocabulary::default();
    declare(&mut vocabulary, Kind::Function, functions, sources)?;
    declare(&mut vocabulary, Kind::Relation, relations, sources)?;
    expansion(kind, vocabulary)
}

/// The ST program for a Turing machine's rules, and any warnings.
pub fn generate_turing(
    machine: &File,
    options: TuringOptions<'_>,
    sources: &mut Sources,
) -> Result<(Generated, Diagnostics), Diagnostics> {
    let (alphabet, start) = (normalise(options.alphabet), options.start.map(normalise));
    let options = TuringOptions { alphabet: &alphabet, start: start.as_deref() };
    let file = sources.add(&machine.name, &machine.text);
    let (program, mut warnings) = turing(file, &machine.text, options)?;
    for hidden in hidden_lines(file, &machine.text, &machine.breaks, &[';']) {
        warnings.push(hidden);
    }
    Ok((program, warnings))
}

fn declare(
    vocabulary: &mut Vocabulary,
    kind: Kind,
    list: NameList<'_>,
    sources: &mut Sources,
) -> Result<(), Diagnostic> {
    let (source_name, list) = (list.source_name, normalise(list.text));
    let file = sources.add(source_name, &list);
    let mut is_quoted = false;
    let items = list.split(|c| {
        is_quoted ^= c == '`';
        c == ',' && !is_quoted
    });
    for item in items.map(str::trim).filter(|item| !item.is_empty()) {
        let start = item.as_ptr() as usize - list.as_ptr() as usize;
        let wrong = |message: String| {
            Diagnostic::usage(message).at(Span::new(file, start..start + item.len()))
        };
        let parts = item.rsplit_once('/').and_then(|(name, arity)| {
            Some((name_of_token(name.trim()), arity.trim().parse::<u16>().ok()?.into()))
        });
        let is_name =
            |name: &str| !name.is_empty() && !name.contains(|c: char| c == '`' || c.is_control());
        if !item.starts_with(['`', '‘'])
            && item.contains(char::is_whitespace)
            && item.matches('/').count() > 1
        {
            return Err(wrong(format!("`{item}` is more than one name"))
                .hint("separate them by commas, as in 'z/0,f/2'"));
        }
        let Some((name, arity)) = parts.filter(|(name, _)| is_name(name)) else {
            return Err(wrong(format!("`{item}` is not a name with its arity"))
                .hint("the form is 'z/0,f/2'"));
        };
        if vocabulary.named(&name).is_some() {
            return Err(
                wrong(format!("`{name}` is listed twice")).hint("remove or rename one of the two")
            );
        }
        if (kind, arity) == (Kind::Relation, 0) {
            return Err(wrong(format!("the relation `{name}` has no arguments"))
                .hint("a token can serve as a flag"));
        }
        vocabulary.add(Identifier { name, kind, arity });
    }
    Ok(())
}
