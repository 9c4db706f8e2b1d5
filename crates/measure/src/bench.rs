//! prstv, Maude and OCaml on the same equations, as whole processes, in turns.

use crate::process::{Measured, measure, prstv, sha256};
use crate::support::{Checked, load};
use crate::{maude, ocaml, rec};
use std::path::Path;
use std::process::Stdio;

pub const USUAL: [&str; 7] = [
    "factorial9",
    "revnat1000",
    "permutations7",
    "bubblesort720",
    "benchtree20",
    "evaltree",
    "maa",
];

pub const OTHERS: [&str; 2] = ["bubblesort1000", "revnat10000"];

pub fn compare(corpus: &Path, problems: &[&str], rounds: usize) -> Checked {
    println!(
        "| problem | STV steps | seconds | MB | Maude's rewrites | seconds | MB | ratio | OCaml's seconds |"
    );
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    let mut logarithms = 0.0;
    for name in problems {
        let problem = rec::problem(corpus, name)?;
        let definitions = load(&problem.path, None)?.definitions;
        let script = tempfile::Builder::new().suffix(".maude").tempfile()?;
        std::fs::write(script.path(), maude::script(&definitions)?)?;
        let (path, script) = (problem.path.to_string_lossy(), script.path().to_string_lossy());
        let folder = tempfile::tempdir()?;
        let compiled = ocaml::compile(&definitions, folder.path())?;
        let ([mut ours, mut theirs, mut limits], mut rewrites) = ([(); 3].map(|()| Vec::new()), 0);
        for _ in 0..rounds.max(1) {
            let own = measure(prstv()?, &["run", &path, "--terms", "--stats"], Stdio::null())?;
            let peer = measure(
                "maude",
                &["-no-banner", "-no-advise", "-no-wrap", "-batch", &script],
                Stdio::null(),
            )?;
            let answers;
            (answers, rewrites) =
                maude::answers(&definitions.algebra, &String::from_utf8_lossy(&peer.output))?;
            let limit = measure(&compiled, &[], Stdio::null())?;
            let outputs = [&own.output[..], answers.as_bytes(), &limit.output];
            for (who, results) in ["prstv", "Maude", "OCaml"].into_iter().zip(outputs) {
                if sha256(results) != problem.sha256 {
                    return Err(
                        format!("{who} does not give the recorded result for {name}").into()
                    );
                }
            }
            ours.push(own);
            theirs.push(peer);
            limits.push(limit);
        }
        let (own, peer) = (median(ours), median(theirs));
        let ratio = own.seconds / peer.seconds;
        logarithms += ratio.ln();
        println!(
            "| {name} | {} | {:.2} | {:.0} | {rewrites} | {:.2} | {:.0} | {ratio:.2} | {:.2} |",
            own.steps(),
            own.seconds,
            own.megabytes,
            peer.seconds,
            peer.megabytes,
            median(limits).seconds,
        );
    }
    println!("\ngeometric mean of the ratios: {:.2}", (logarithms / problems.len() as f64).exp());
    for (arguments, rounds) in
        [(&["run", "nat", "add(2, 3)"][..], 21), (&["verify", "all"], rounds.max(1))]
    {
        let runs = (0..rounds).map(|_| measure(prstv()?, arguments, Stdio::null()));
        println!(
            "prstv {}: {:.3} s",
            arguments.join(" "),
            median(runs.collect::<Checked<_>>()?).seconds
        );
    }
    Ok(())
}

pub fn median(mut runs: Vec<Measured>) -> Measured {
    runs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    runs.swap_remove(runs.len() / 2)
}
