//! Whether time and memory keep in step with the steps, at ten times the size.

use crate::bench::median;
use crate::process::{Measured, measure as measure_process, prstv};
use crate::support::Checked;
use itertools::Itertools;
use std::path::Path;

/// Gives the definitions and the term for a size. Definitions with a line end are a source text.
type Family<'a> = &'a dyn Fn(usize) -> (String, Option<String>);

pub fn measure(corpus: &Path) -> Checked {
    let revnat = |n| (corpus.join(format!("rec/revnat{n}.rec")).display().to_string(), None);
    let list =
        |n| ("list".into(), Some(format!("length([{}])", (0..n).map(|at| at % 10).join(","))));
    let families: [(&str, usize, Family<'_>); 5] = [
        ("`add(n, n)`", 100_000, &|n| ("nat".into(), Some(format!("add({n}, {n})")))),
        ("`length` of n digits", 10_000, &list),
        ("`size` of a tree of n nodes", 200, &|n| {
            ("tree".into(), Some(format!("size({})", tree(n, &mut fastrand::Rng::with_seed(1)))))
        }),
        ("`revnat`", 1_000, &revnat),
        ("a chain of n functions", 1_000, &|n| (chain(n), Some(format!("f{n}(3)")))),
    ];
    println!("| input | n | steps | seconds | MB | at 10n: steps | time | memory |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (name, size, family) in families {
        let small = median((0..5).map(|_| run(family(size))).collect::<Checked<_>>()?);
        let large = run(family(10 * size))?;
        println!(
            "| {name} | {size} | {} | {:.2} | {:.0} | ×{:.1} | ×{:.1} | ×{:.1} |",
            small.steps(),
            small.seconds,
            small.megabytes,
            large.steps() as f64 / small.steps() as f64,
            large.seconds / small.seconds,
            large.megabytes / small.megabytes,
        );
    }
    Ok(())
}

fn run((definitions, term): (String, Option<String>)) -> Checked<Measured> {
    let folder = tempfile::tempdir()?;
    let (source, input) = (folder.path().join("source.pr"), folder.path().join("term"));
    std::fs::write(&source, &definitions)?;
    std::fs::write(&input, term.as_deref().unwrap_or(""))?;
    let name = if definitions.contains('\n') { source.display().to_string() } else { definitions };
    let arguments: Vec<&str> =
        ["run", "--stats", &name].into_iter().chain(term.map(|_| "-")).collect();
    measure_process(prstv()?, &arguments, std::fs::File::open(input)?.into())
}

fn tree(nodes: usize, random: &mut fastrand::Rng) -> String {
    if nodes == 0 {
        return "leaf".into();
    }
    let left = random.usize(..nodes);
    format!("node({},{},{})", tree(left, random), random.usize(..4), tree(nodes - 1 - left, random))
}

/// Each function recurs on its argument, and calls the one before at the bottom.
fn chain(functions: usize) -> String {
    let function = |at: usize| format!("f{at}(z) = f{}(s(z))\nf{at}(s(n)) = s(f{at}(n))\n", at - 1);
    "data Nat = z | s(Nat)\nf0(x) = x\n".to_owned() + &(1..=functions).map(function).join("")
}
