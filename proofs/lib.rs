//! The text of the Coq theory, so that it ships inside the binary.

macro_rules! files {
    ($($path:literal,)*) => { &[$(($path, include_str!($path))),*] };
}

/// Each file's path and text, after the files that it requires.
pub const FILES: &[(&str, &str)] = files![
    "Statement/Terms.v",
    "Statement/Stv.v",
    "Statement/Equations.v",
    "Statement/Measures.v",
    "Statement/Claim.v",
    "Statement/Time.v",
    "Clock/Hierarchy.v",
    "Clock/Sizes.v",
    "Clock/Shrinking.v",
    "Clock/Growth.v",
    "Clock/Grades.v",
    "Clock/Coverage.v",
    "Clock/Sorts.v",
    "Clock/Reached.v",
    "Clock/Enough.v",
    "Logic/Selectors.v",
    "Soundness/Runs.v",
    "Soundness/Bound.v",
    "Soundness/Recursive.v",
    "Soundness/Steps.v",
    "Logic/Equality.v",
    "Logic/Lists.v",
    "Logic/Subterms.v",
    "Logic/Code.v",
    "Logic/Rules.v",
    "Logic/Frames.v",
    "Logic/Pruning.v",
    "Logic/Simulation.v",
    "Pieces/Store.v",
    "Pieces/Build.v",
    "Pieces/Input.v",
    "Pieces/Chain.v",
    "Pieces/Descent.v",
    "Pieces/Probing.v",
    "Pieces/Listing.v",
    "Pieces/Collect.v",
    "Pieces/Enumerator.v",
    "Pieces/Strata.v",
    "Pieces/Duplication.v",
    "Checker/Symbols.v",
    "Checker/Questions.v",
    "Checker/Unfolding.v",
    "Checker/Plan.v",
    "Checker/Reading.v",
    "Checker/Execution.v",
    "Checker/Recurrence.v",
    "Certificate/Ports.v",
    "Certificate/Intake.v",
    "Certificate/Depth.v",
    "Certificate/Around.v",
    "Certificate/Check.v",
    "Machine/Script.v",
    "Machine/Sketch.v",
    "Machine/Routines.v",
    "Machine/Calls.v",
    "Machine/Numerals.v",
    "Machine/Passes.v",
    "Machine/Dispatch.v",
    "Machine/Countdown.v",
    "Machine/Tower.v",
    "Machine/Run.v",
    "Machine/Check.v",
];

#[cfg(test)]
mod tests {
    use super::FILES;

    #[test]
    fn the_binary_has_the_files_of_the_coq_project() {
        let listed = include_str!("_CoqProject").lines().skip(1);
        assert!(listed.eq(FILES.iter().map(|(path, _)| *path)));
    }

    #[test]
    fn nothing_is_assumed_and_no_check_is_turned_off() {
        let forbidden = "Admitted admit give_up Abort Axiom Axioms Parameter Parameters Conjecture \
            Unset bypass_check native_compute Declare Primitive Register";
        for (path, text) in FILES {
            let mut words = text.split(|letter: char| !letter.is_alphanumeric() && letter != '_');
            let found = words.find(|word| forbidden.split(' ').any(|it| it == *word));
            assert_eq!(found, None, "{path}");
        }
    }

    #[test]
    fn the_trusted_files_have_no_proofs_and_need_no_others() {
        for (path, text) in FILES.iter().filter(|(path, _)| path.starts_with("Statement/")) {
            assert!(!text.contains("Proof."), "{path}");
            for line in text.lines().filter(|line| line.starts_with("From Prstv")) {
                assert!(line.split(' ').skip(4).all(|it| it.starts_with("Statement.")), "{path}");
            }
        }
    }
}
