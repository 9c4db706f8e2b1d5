use super::console::{Console, Outcome};
use super::options::ListingOptions;
use clap::{Args, Subcommand};
use prstv_driver::read_file;
use prstv_stv::{Identifier, Kind, Vocabulary};
use prstv_syntax::{Diagnostic, Sources, Span, name_of_token, normalise};
use prstv_translate::{Expansion, expansion, turing};
use std::path::PathBuf;

/// Print one of the paper's constructions
#[derive(Args)]
#[command(after_help = "Examples:
  prstv generate enumerator --vocabulary 'z/0,f/2'
  prstv generate turing increment.tm")]
pub struct Generate {
    #[command(subcommand)]
    construction: Construction,
}

#[derive(Subcommand)]
enum Construction {
    /// List the accessible nodes in order of height: adds `first` and `next`
    #[command(after_help = "Example:\n  prstv generate enumerator --vocabulary 'z/0,f/2'")]
    Enumerator(Signature),
    /// Invert each function f: adds `f.inv1`, `f.inv2`, …
    #[command(after_help = "Example:\n  prstv generate inverses --vocabulary 'z/0,f/2'")]
    Inverses(Signature),
    /// Copy each function and relation f: adds `f'`
    #[command(
        after_help = "Example:\n  prstv generate duplicate --vocabulary 'z/0,f/2' --relations 'E/2'"
    )]
    Duplicate(Signature),
    /// Simulate a Turing transducer in ST
    #[command(after_help = "Example:\n  prstv generate turing increment.tm")]
    Turing {
        /// The rules, one a line: `state read write move next`
        #[arg(value_name = "M.tm")]
        machine: PathBuf,
        /// Letters that an input may hold although no rule names them, written together: `abc`
        #[arg(long, value_name = "LETTERS", default_value = "", hide_default_value = true)]
        alphabet: String,
        #[command(flatten)]
        listing: ListingOptions,
    },
}

#[derive(Args)]
struct Signature {
    /// The tokens and functions, each with its arity, as in 'z/0,f/2'
    #[arg(long, value_name = "LIST")]
    vocabulary: String,
    /// The relations, as in 'E/2'
    #[arg(long, value_name = "LIST", default_value = "", hide_default_value = true)]
    relations: String,
    #[command(flatten)]
    listing: ListingOptions,
}

impl Generate {
    pub fn execute(self, console: &mut Console) -> Outcome {
        let (kind, signature) = match self.construction {
            Construction::Enumerator(signature) => (Expansion::Enumerator, signature),
            Construction::Inverses(signature) => (Expansion::Inverses, signature),
            Construction::Duplicate(signature) => (Expansion::Duplicate, signature),
            Construction::Turing { machine, alphabet, listing } => {
                if alphabet
                    .contains(|c: char| c.is_whitespace() || c.is_control() || "`\"".contains(c))
                {
                    let wrong =
                        Diagnostic::usage("the alphabet cannot hold spaces, quotes or backquotes");
                    return Err(wrong.hint("write its letters together: `--alphabet abc`").into());
                }
                let file = read_file(&machine)?;
                let id = console.sources.add(&file.name, &file.text);
                let program = turing(id, &file.text, &normalise(&alphabet))?;
                if !program.vocabulary.names().any(|name| name.starts_with("q.halt")) {
                    let endless =
                        Diagnostic::warning("no state halts, so every result will be undefined");
                    console.report(endless.hint("the name of a final state begins with `halt`"));
                }
                return listing.write(console, program);
            }
        };
        let mut vocabulary = Vocabulary::default();
        let sources = &mut console.sources;
        declare(&mut vocabulary, Kind::Function, ("--vocabulary", &signature.vocabulary), sources)?;
        declare(&mut vocabulary, Kind::Relation, ("--relations", &signature.relations), sources)?;
        signature.listing.write(console, expansion(kind, vocabulary)?)
    }
}

/// Reads a list such as `z/0,f/2`.
fn declare(
    vocabulary: &mut Vocabulary,
    kind: Kind,
    (option, list): (&str, &str),
    sources: &mut Sources,
) -> Result<(), Diagnostic> {
    let list = normalise(list);
    let file = sources.add(option, &list);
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
        vocabulary.add(Identifier { name, kind, arity, group: "" });
    }
    Ok(())
}
