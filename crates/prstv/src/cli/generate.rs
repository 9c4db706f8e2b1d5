use super::console::{Console, Outcome};
use super::options::ListingOptions;
use clap::{Args, Subcommand};
use prstv_driver::{NameList, generate_expansion, generate_turing, read_file};
use prstv_syntax::Diagnostic;
use prstv_translate::{Expansion, TuringOptions};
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
        /// The state to start in [default: that of the first rule]
        #[arg(long, value_name = "STATE")]
        start: Option<String>,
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
            Construction::Turing { machine, alphabet, start, listing } => {
                if alphabet
                    .contains(|c: char| c.is_whitespace() || c.is_control() || "`\"".contains(c))
                {
                    let wrong =
                        Diagnostic::usage("the alphabet cannot hold spaces, quotes or backquotes");
                    return Err(wrong.hint("write its letters together: `--alphabet abc`").into());
                }
                let options = TuringOptions { alphabet: &alphabet, start: start.as_deref() };
                let (program, warnings) =
                    generate_turing(&read_file(&machine)?, options, &mut console.sources)?;
                console.report(warnings);
                return listing.write(console, program);
            }
        };
        let functions = NameList { source_name: "--vocabulary", text: &signature.vocabulary };
        let relations = NameList { source_name: "--relations", text: &signature.relations };
        let program = generate_expansion(kind, functions, relations, &mut console.sources)?;
        signature.listing.write(console, program)
    }
}
