//! Options that several commands share.

use super::console::{Console, Outcome, Status};
use super::output::Destination;
use clap::{Args, ValueEnum};
use prstv_algebra::Form;
use prstv_driver::GivenLimits;
use prstv_stv::{Notation, Printer};
use prstv_syntax::Diagnostic;
use prstv_teach::{Wrapping, latex_listing};
use prstv_translate::{Generated, InputForm, Options, Style, spell_in_ascii};

#[derive(Clone, Copy, ValueEnum)]
enum StyleName {
    /// The lemma as stated: each clause and each call is a program, run on copies of its arguments
    Literal,
    /// The lemma with one store of terms: short listings
    Shared,
    /// An ST program under a clock: takes every scheme, in size linear in the source
    Machine,
}

#[derive(Args)]
pub struct StyleOptions {
    /// How to translate [default: shared where it applies and stays short, else machine]
    #[arg(long)]
    style: Option<StyleName>,
    /// A machine for long runs, not for reading: it collects its garbage and unrolls short loops
    #[arg(long)]
    optimise: bool,
    /// Let the program take its inputs with their inverses, so that it need not probe for them
    #[arg(long)]
    inverses: bool,
    /// Keep the inputs bare, as in the paper, however long probing takes
    #[arg(long, conflicts_with = "inverses")]
    bare: bool,
}

impl StyleOptions {
    pub fn options(&self) -> Result<Options, Diagnostic> {
        let style = self.style.map(|name| match name {
            StyleName::Literal => Style::Literal,
            StyleName::Shared => Style::Shared,
            StyleName::Machine => Style::Machine,
        });
        if self.optimise && style.is_some_and(|style| style != Style::Machine) {
            let clash = Diagnostic::usage("only the machine style can be optimised");
            return Err(clash.hint("leave out `--style` or `--optimise`"));
        }
        let inputs = match (self.inverses, self.bare) {
            (true, _) => Some(InputForm::WithInverses),
            (_, true) => Some(InputForm::Bare),
            _ => None,
        };
        Ok(Options { style, optimise: self.optimise, inputs })
    }

    /// Fails if a style was given for a program that is already written.
    pub fn refuse(&self) -> Result<(), Diagnostic> {
        if self.inverses || self.bare {
            return Err(Diagnostic::usage("a given program says itself whether it takes inverses")
                .hint("leave the option out; a program declares `input x : List with inverses`"));
        }
        if self.style.is_none() && !self.optimise {
            return Ok(());
        }
        Err(Diagnostic::usage(
            "`--style` and `--optimise` apply to a translation, not to a given program",
        )
        .hint("leave them out"))
    }
}

#[derive(Args)]
pub struct LimitOptions {
    /// Stop after this many steps; for direct evaluation, equations
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop when more than this many nodes exist at once
    #[arg(long, value_name = "N")]
    max_nodes: Option<u64>,
}

impl LimitOptions {
    pub fn given(&self) -> GivenLimits {
        GivenLimits { steps: self.max_steps, nodes: self.max_nodes }
    }
}

#[derive(Args)]
pub struct FormOptions {
    /// Print results in constructor form: no literals, no spaces
    #[arg(long)]
    terms: bool,
}

impl FormOptions {
    pub fn form(&self) -> Form {
        if self.terms { Form::Constructors } else { Form::Literals }
    }
}

#[derive(Args)]
pub struct ListingOptions {
    /// Write `<-`, `drop`, `new`, `delete`, `not`, `and`, `or` for the paper's signs
    #[arg(long)]
    ascii: bool,
    /// Print a LaTeX document that sets the program as the paper does
    #[arg(long, conflicts_with = "ascii")]
    latex: bool,
    /// Print the LaTeX without a document around it, for `\input`
    #[arg(long, requires = "latex")]
    fragment: bool,
    #[command(flatten)]
    destination: Destination,
}

impl ListingOptions {
    pub fn write(&self, console: &Console, generated: Generated) -> Outcome {
        let Generated { mut program, map } = generated;
        if self.ascii {
            spell_in_ascii(&mut program, &map);
        }
        let notation = if self.ascii { Notation::Ascii } else { Notation::Paper };
        let text = if self.latex || (self.destination.is_latex() && !self.ascii) {
            latex_listing(&program, wrapping(self.fragment))
        } else {
            Printer::new(&program, notation).listing().text
        };
        self.destination.write(console, &text)?;
        Ok(Status::Done)
    }
}

pub fn wrapping(is_fragment: bool) -> Wrapping {
    if is_fragment { Wrapping::Fragment } else { Wrapping::Document }
}

#[derive(Args)]
pub struct SortOptions {
    /// The sorts for a general function's parameters, as in `a=Bool` or `a=Bool,b=List(Nat)` [default: Nat]
    #[arg(long, value_name = "NAME=SORT")]
    sorts: Vec<String>,
}

impl SortOptions {
    /// Each parameter with the text of its sort.
    pub fn chosen(&self) -> Result<Vec<(&str, &str)>, Diagnostic> {
        let mut chosen = Vec::new();
        for mut rest in self.sorts.iter().map(String::as_str) {
            // A sort may have commas, but no `=`. So the choices are taken from the right.
            while !rest.trim().is_empty() {
                let Some((before, sort)) = rest.rsplit_once('=') else {
                    let fault = Diagnostic::usage(format!("`--sorts` cannot read `{rest}`"));
                    return Err(fault.hint("give a parameter and its sort, as in `--sorts a=Bool`"));
                };
                let (earlier, parameter) = before.rsplit_once(',').unwrap_or(("", before));
                chosen.push((parameter.trim(), sort));
                rest = earlier;
            }
        }
        Ok(chosen)
    }
}
