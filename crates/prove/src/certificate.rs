//! The Coq file that proves one listing right.

use crate::claim::Claim;
use crate::hints;
use crate::trusted::{Gallina, lines};
use prstv_stv::{Notation, Printer};
use prstv_translate::outline::Outline;

pub struct Certificate {
    /// The function's name.
    pub subject: String,
    pub text: String,
    /// The program, as `translate` prints it.
    pub listing: String,
}

/// The checker is required but not imported, so that it cannot change what a word of the claim means.
const OPENING: &str = "\
(* A certificate from prstv. It defines an algebra, equations and an STV program, and its last theorem
   says that the program computes a function of those equations; see Statement/Claim.v. *)

From Prstv Require Import Statement.Claim.
From Prstv Require Certificate.Check.
Open Scope string_scope.

";

const HINTS: &str = "\
(* The theorem does not mention the hints. They only tell the checker how the program was made. *)
Module Untrusted.
Import Certificate.Check.

";

impl Certificate {
    pub fn new(claim: Claim<'_>, outline: &Outline) -> Certificate {
        let Claim { definitions, function, program } = claim;
        let (mut file, names) = Gallina::for_functions(definitions, &[function]);
        let ids = file.identifiers(program);
        let inputs = lines(program.inputs.iter().map(|input| file.port(&ids, input)), 1);
        file.define("the_inputs", "list port", inputs);
        file.define("the_output", "port", file.port(&ids, &program.outputs[0]));
        file.define("the_program", "program", ids.block(&program.body, 0));
        file.text += HINTS;
        hints::define(&mut file, claim, outline, &names);
        let (middle, name) = (file.text, &names[&function]);
        let text = format!(
            "{OPENING}{middle}End Untrusted.

Theorem correct : computes the_algebra the_equations {name} the_inputs the_output the_program.
Proof.
  apply (Check.completeness _ _ _ _ _ _ Untrusted.the_hints). vm_compute. reflexivity.
Qed.

Print Assumptions correct.
"
        );
        let listing = Printer::new(program, Notation::Paper).listing().text;
        Certificate { subject: definitions[function].label.clone(), text, listing }
    }
}
