//! `prstv prove`. The tests that need Coq are run only by `make test-proofs`.

use crate::{Finished, Folder};

fn refusal(folder: &Folder, line: &str) -> String {
    let Finished { status, out, err } = folder.run(line);
    assert_eq!((status, out.as_str()), (1, ""), "{line}: {err}");
    err
}

#[test]
fn what_is_not_proved_is_refused_by_name() {
    let folder = Folder::with_examples();
    let beyond_shared = refusal(&folder, "prove list merge_sort --style shared");
    assert!(beyond_shared.contains("which the shared style does not take"));
    assert!(refusal(&folder, "prove nat add --optimise").contains("`--optimise` is not proved"));
    assert!(refusal(&folder, "prove nat add --style literal").contains("the literal style is not"));
    folder.write(
        "e.pr",
        "data Nat = z | s(Nat)\nextern g : Nat, Nat -> Nat = \"add.stv\"\nf(x) = g(x, x)",
    );
    folder.write("n.pr", "f(0, a) = a + 18446744073709551617\nf(n + 1, a) = f(n, a + 1)");
    assert!(refusal(&folder, "prove n.pr f").contains("only with numerals up to 2^64"));
    folder.ok("translate examples/add.pr add -o add.stv");
    assert!(refusal(&folder, "prove e.pr f").contains("`f` calls `g`, which is an `extern`"));
    assert!(refusal(&folder, "prove e.pr").contains("no function that can be proved"));
}

#[test]
fn without_coq_the_folder_is_still_written_and_the_message_says_how_to_get_it() {
    let folder = Folder::new();
    let finished = folder.command("prove nat mul -o kept").env("PATH", "").output().unwrap();
    assert_eq!(finished.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&finished.stderr).contains("apt install coq"));
    let listing = folder.ok("translate nat mul --style shared");
    assert_eq!(folder.read("kept/proof_of_mul.stv").trim_end(), listing);
    assert!(folder.read("kept/_CoqProject").ends_with("Check.v\nproof_of_mul.v\n"));
}

/// A function of each kind: shared, a machine in full, and a machine within its clock.
const THREE_KINDS: &str = "f(x) = S(x)\ng(0, y) = y\ng(S(x), y) = g(x, S(y))\n\
    h(i, n) = if i < n then h(i + 1, n) else i";

#[test]
fn each_certificate_has_the_listing_that_translate_prints_and_names_its_statement() {
    let folder = Folder::new();
    folder.write("a.pr", THREE_KINDS);
    folder.command("prove a.pr -o kept").env("PATH", "").output().unwrap();
    for (name, theorem) in [
        ("f", "correct : computes "),
        ("g", "correct : computes "),
        ("h", "correct_within_clock : computes_within_clock "),
    ] {
        let listing = folder.read(&format!("kept/proof_of_{name}.stv"));
        assert_eq!(listing.trim_end(), folder.ok(&format!("translate a.pr {name}")));
        assert!(folder.read(&format!("kept/proof_of_{name}.v")).contains(theorem), "{name}");
    }
}

#[test]
fn a_folder_with_other_files_is_left_alone() {
    let folder = Folder::new();
    folder.write("mine/_CoqProject", "-R . Mine");
    assert_eq!(folder.run("prove nat add -o mine").status, 2);
    assert_eq!(folder.read("mine/_CoqProject"), "-R . Mine");
}

#[test]
#[ignore = "needs Coq"]
fn each_function_gets_the_strongest_verdict_that_its_scheme_allows() {
    let folder = Folder::new();
    folder.write("a.pr", THREE_KINDS);
    let rows = |flags: &str| {
        let report = folder.ok(&format!("prove a.pr --json {flags}"));
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        let row = |at: usize| ["verdict", "style"].map(|key| report["results"][at][key].as_str());
        [0, 1, 2].map(|at| row(at).map(|text| text.unwrap_or("-")).join(" "))
    };
    let within_clock = "proved-within-clock machine";
    assert_eq!(rows(""), ["proved shared", "proved machine", within_clock]);
    assert_eq!(
        rows("--style machine --inverses"),
        ["proved machine", "proved machine", within_clock]
    );
    assert_eq!(rows("--style shared"), ["proved shared", "skipped -", "skipped -"]);
}

#[test]
#[ignore = "needs Coq"]
fn merge_sort_is_proved_in_full() {
    let report = Folder::new().ok("prove list merge_sort");
    assert!(report.starts_with("proved    merge_sort\n"), "{report}");
    assert!(report.contains("A `measure` counts as part of the equations"), "{report}");
}

#[test]
#[ignore = "needs Coq"]
fn the_whole_notation_and_any_name_can_be_proved() {
    let folder = Folder::new();
    folder.write(
        "a.pr",
        "data Rose = rose(Bool, List(Rose)) | `\"*) é`\n\
         data Wide = w | wide(Wide, Nat, Wide, Bool, Wide) | other(Nat, Nat, Nat, Nat)\n\
         size(rose(_, kids)) = 1 + sizes(kids)\nsize(_) = 1000000\n\
         sizes([]) = 0\nsizes(k :: rest) = size(k) + sizes(rest)\n\
         flip(wide(a, n, b, t, c)) = wide(flip(c), n, flip(b), not(t), a)\nflip(x) = x\n\
         second(xs) = 1 + (case xs ++ xs of [] -> 0 | [x] -> x | _ :: y :: _ -> y)\n\
         `(* \". Axiom`(n) = sum[i < n] (if i == 2 then i * i else 0)\n",
    );
    for flag in ["--bare", "--inverses"] {
        let report = folder.ok(&format!("prove a.pr {flag}"));
        assert!(report.contains("each of 5 functions"), "{report}");
    }
}

#[test]
#[ignore = "needs Coq"]
#[cfg(target_os = "linux")]
fn a_kept_folder_is_checked_by_coq_alone() {
    // Without Coq, the folder is written at once, and need not wait for the theory in the cache.
    let script = "(PATH=; prstv prove nat mul -o kept); sh kept/check.sh";
    let Finished { status, out, err } = Folder::new().shell(script);
    assert_eq!(status, 0, "{out}{err}");
    assert!(out.contains("Closed under the global context\nCoq accepts every file."), "{out}");
}

#[test]
#[ignore = "needs Coq"]
fn a_proof_that_runs_out_of_time_is_stopped() {
    let finished = Folder::new().run("prove nat mul --max-seconds 0");
    assert_eq!(finished.status, 3);
    assert!(finished.out.starts_with("stopped   mul: Coq did not finish"), "{}", finished.out);
}
