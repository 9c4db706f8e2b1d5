//! What to do about a diagnostic.

use std::fmt::{self, Display, Formatter};

/// It displays in the words of the command line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Hint {
    /// Advice that holds in every front end.
    Words(String),
    Remedy(Remedy),
}

/// Advice to use an option or a command. A front end that has other controls words it for those.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remedy {
    MoreSteps,
    /// The `aside` ends the sentence, and starts with its own punctuation.
    MoreNodes {
        aside: &'static str,
    },
    /// The style that was chosen cannot translate the function. The `merit` is a relative clause.
    MachineStyle {
        merit: &'static str,
    },
    /// A run of a scan was stopped, and the machine may need fewer steps.
    AvoidScan,
    OtherSort {
        parameter: String,
    },
    /// The `declaration` is how a written program would take its inverses.
    ProgramWithInverses {
        declaration: String,
    },
    ExternWithInverses {
        declaration: String,
    },
    /// A constructor has the name of an inverse.
    WithoutInverses,
    AskWhyNoInverses,
    /// Inverses were chosen for the user, who can also choose.
    ChooseInputForm,
    Trace,
    /// The message calls nodes by their numbers.
    TraceNodes,
    FindUndefinedCall,
    Clock,
    CopySorts,
    /// The term calls no function.
    DrawTerm,
    PrintConstructors,
}

impl<Words: Into<String>> From<Words> for Hint {
    fn from(words: Words) -> Hint {
        Hint::Words(words.into())
    }
}

impl From<Remedy> for Hint {
    fn from(remedy: Remedy) -> Hint {
        Hint::Remedy(remedy)
    }
}

impl Display for Hint {
    fn fmt(&self, to: &mut Formatter<'_>) -> fmt::Result {
        let remedy = match self {
            Hint::Words(words) => return to.write_str(words),
            Hint::Remedy(remedy) => remedy,
        };
        let words = match remedy {
            Remedy::MoreSteps => "allow more with `--max-steps`",
            Remedy::MoreNodes { aside } => &format!("allow more with `--max-nodes`{aside}"),
            Remedy::MachineStyle { merit } => &format!("use `--style machine`, {merit}"),
            Remedy::AvoidScan => {
                "try `--style machine`, which makes only the calls that are needed; \
                 `shared` and `literal` compute a recurrence at every subterm"
            }
            Remedy::OtherSort { parameter } => {
                &format!("choose another with `--sorts {parameter}=Bool`")
            }
            Remedy::ProgramWithInverses { declaration } => {
                &format!("translate with `--inverses`; a written program can declare {declaration}")
            }
            Remedy::ExternWithInverses { declaration } => &format!(
                "make the extern's program with `translate --inverses`; \
                 a written one can declare {declaration}"
            ),
            Remedy::WithoutInverses => "rename the constructor, or leave out `--inverses`",
            Remedy::AskWhyNoInverses => "the program cannot take inverses; `--inverses` says why",
            Remedy::ChooseInputForm => {
                "`--bare` runs the paper's program all the same, and `--inverses` hides this note"
            }
            Remedy::PrintConstructors => "`--terms` prints the constructors",
            Remedy::Trace => "`--trace` shows each step",
            Remedy::TraceNodes => {
                "`#n` is the node made n-th, inputs first; `--trace` shows each step"
            }
            Remedy::FindUndefinedCall => "`prstv eval` names the call that has no value",
            Remedy::Clock => {
                "give each loop a variant, or let `prstv clock` turn the program into STV"
            }
            Remedy::CopySorts => {
                "declare each sort here, as in `data Nat = z | s(Nat)`; \
                 `prstv import nat` prints a library module, to copy from"
            }
            Remedy::DrawTerm => "apply a function to it, or see its structure with `prstv draw`",
        };
        to.write_str(words)
    }
}
