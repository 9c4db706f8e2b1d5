//! Seeded property tests. `PRSTV_CASES` sets how many cases each one tries. A failing case prints
//! its seed, and its input as a file.

mod definitions;
mod expansions;
mod forecasts;
mod programs;
mod random_definitions;
mod random_programs;

use fastrand::Rng;
use prstv_stv::{Notation, Printer, Program};
use prstv_syntax::Sources;
use rayon::prelude::*;

/// What `test` gives for each seed.
fn for_each_seed<T: Send>(usual: u64, test: impl Fn(&mut Rng) -> T + Sync) -> Vec<T> {
    struct Seed(u64);
    impl Drop for Seed {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the seed was {}", self.0);
            }
        }
    }
    let cases = std::env::var("PRSTV_CASES").map_or(usual, |cases| cases.parse().unwrap());
    let case = |seed| {
        let seed = Seed(seed);
        test(&mut Rng::with_seed(seed.0))
    };
    prstv_verify::on_all_cores(|| (0..cases).into_par_iter().map(case).collect())
}

fn listing(program: &Program, notation: Notation) -> String {
    Printer::new(program, notation).listing().text
}

fn parse(text: &str) -> Program {
    let mut sources = Sources::default();
    let parsed = prstv_stv::parse(sources.add("program.stv", text), text);
    parsed.unwrap_or_else(|faults| panic!("{}\n{text}", faults.render(&sources, false))).0
}
