//! The Coq file that proves one listing right.

use crate::claim::Claim;
use crate::trusted::{Gallina, lines};
use crate::{clock, hints};
use prstv_schemes::Analysis;
use prstv_stv::{Notation, Printer};
use prstv_translate::Style;
use prstv_translate::outline::{Main, Outline};

pub struct Certificate {
    /// The function's name.
    pub subject: String,
    pub style: Style,
    pub extent: Extent,
    pub text: String,
    /// The program, as `translate` prints it.
    pub listing: String,
}

/// Which statement of `proofs/Statement/Claim.v` a certificate makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Full,
    /// It leaves open whether the machine's clock is long enough for runs that nobody could make.
    WithinClock,
}

impl Extent {
    /// The name of the theorem, and that of its statement.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Extent::Full => ("correct", "computes"),
            Extent::WithinClock => ("correct_within_clock", "computes_within_clock"),
        }
    }
}

const OPENING: &str = "\
(* A certificate from prstv. It defines an algebra, equations and an STV program, and its last theorem
   says that the program computes a function of those equations; see Statement/Claim.v. *)

From Prstv Require Import Statement.Claim.
";

const HINTS: &str = "\
(* The theorem does not mention the hints. They only tell the checker how the program was made. *)
Module Untrusted.
";

impl Certificate {
    /// Makes the full claim, unless that needs a witness of the clock and the `analysis` gives none.
    pub fn new(claim: Claim<'_>, outline: &Outline, analysis: &Analysis) -> Certificate {
        let Claim { definitions, function, program } = claim;
        let (mut file, names) = Gallina::for_functions(definitions, &[function]);
        let ids = file.identifiers(program);
        let inputs = lines(program.inputs.iter().map(|input| file.port(&ids, input)), 1);
        file.define("the_inputs", "list port", inputs);
        file.define("the_output", "port", file.port(&ids, &program.outputs[0]));
        file.define("the_program", "program", ids.block(&program.body, 0));

        let (style, checker) = match outline.main {
            Main::Shared(_) => (Style::Shared, "Certificate.Check"),
            Main::Machine(_) => (Style::Machine, "Machine.Check"),
        };
        file.text += &format!("{HINTS}Import {checker}.\n\n");
        hints::define(&mut file, claim, outline, &names);
        let witness = match outline.has_clock() {
            true => clock::witness(&file, definitions, analysis, function, &names),
            false => Some("[]".into()),
        };
        let (extent, lemma, further) = match (style, witness) {
            (Style::Machine, Some(witness)) => {
                file.define("the_witness", "Enough.witness", witness);
                (Extent::Full, "in_full", " Untrusted.the_witness")
            }
            (Style::Machine, None) => (Extent::WithinClock, "within_clock", ""),
            _ => (Extent::Full, "completeness", ""),
        };

        // The checker is required but not imported, so it cannot change what a word of the claim means.
        let (middle, name, (theorem, statement)) = (file.text, &names[&function], extent.names());
        let text = format!(
            "{OPENING}From Prstv Require {checker}.
Open Scope string_scope.

{middle}End Untrusted.

Theorem {theorem} : {statement} the_algebra the_equations {name} the_inputs the_output the_program.
Proof.
  apply ({checker}.{lemma} _ _ _ _ _ _ Untrusted.the_hints{further}). vm_compute. reflexivity.
Qed.

Print Assumptions {theorem}.
"
        );
        let listing = Printer::new(program, Notation::Paper).listing().text;
        Certificate { subject: definitions[function].label.clone(), style, extent, text, listing }
    }
}
