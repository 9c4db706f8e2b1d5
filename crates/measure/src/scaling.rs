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
    let families: [(&str, usize, &[&str], Family<'_>); 8] = [
        ("`add(n, n)`", 100_000, &[], &|n| ("nat".into(), Some(format!("add({n}, {n})")))),
        ("`length` of n digits", 10_000, &[], &list),
        ("`mirror` of a search tree with the labels 1 to n", 10_000, &[], &|n| {
            ("tree".into(), Some(format!("mirror({})", search_tree(1, n + 1))))
        }),
        ("a record of eight numbers up to n", 10_000, &[], &record),
        ("`size` of a tree of n nodes, with `--bare`", 200, &["--bare"], &|n| {
            ("tree".into(), Some(format!("size({})", tree(n, &mut fastrand::Rng::with_seed(1)))))
        }),
        ("`revnat`", 1_000, &[], &revnat),
        ("a chain of n functions", 1_000, &[], &|n| (chain(n), Some(format!("f{n}(3)")))),
        ("the same with `case`, operators and lambdas", 1_000, &[], &|n| {
            (chain_in_notation(n), Some(format!("f{n}([1, 2])")))
        }),
    ];
    println!("| input | n | steps | seconds | MB | at 10n: steps | time | memory |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: | ---: |");
    for (name, size, flags, family) in families {
        let small = median((0..5).map(|_| run(family(size), flags)).collect::<Checked<_>>()?);
        let large = run(family(10 * size), flags)?;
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

fn run((definitions, term): (String, Option<String>), flags: &[&str]) -> Checked<Measured> {
    let folder = tempfile::tempdir()?;
    let (source, input) = (folder.path().join("source.pr"), folder.path().join("term"));
    std::fs::write(&source, &definitions)?;
    std::fs::write(&input, term.as_deref().unwrap_or(""))?;
    let name = if definitions.contains('\n') { source.display().to_string() } else { definitions };
    let arguments: Vec<&str> = ["run", "--stats", &name]
        .into_iter()
        .chain(flags.iter().copied())
        .chain(term.map(|_| "-"))
        .collect();
    measure_process(prstv()?, &arguments, std::fs::File::open(input)?.into())
}

fn search_tree(first: usize, end: usize) -> String {
    if first == end {
        return "leaf".into();
    }
    let middle = first.midpoint(end - 1);
    format!("node({},{middle},{})", search_tree(first, middle), search_tree(middle + 1, end))
}

fn record(largest: usize) -> (String, Option<String>) {
    let definitions = "data Nat = z | s(Nat)\n\
                       data Record = record(Nat, Nat, Nat, Nat, Nat, Nat, Nat, Nat)\n\
                       last(record(_, _, _, _, _, _, _, x)) = x\n";
    let fields = (1..=8).map(|at| largest * at / 8).join(",");
    (definitions.into(), Some(format!("last(record({fields}))")))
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

fn chain_in_notation(functions: usize) -> String {
    let function = |at: usize| {
        let before = at - 1;
        format!(
            "f{at}(xs) = case xs of [] -> [] | x :: _ -> map(y => y % (x + 2), f{before}(xs))\n"
        )
    };
    "use seq\nf0(xs) = xs\n".to_owned() + &(1..=functions).map(function).join("")
}
