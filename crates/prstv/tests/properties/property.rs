//! Tries a property on many random cases, counts what it skips, and shrinks a case that fails.

use crate::choices::{Choices, Record, Source, generate};
use itertools::Itertools;
use proptest::num::usize::BinarySearch;
use proptest::strategy::{NewTree, Strategy};
use proptest::test_runner::{Config, TestCaseError, TestError, TestRunner};
use rayon::prelude::*;
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Something that a property may leave unchecked, and the largest share of it that is tolerated.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Skip {
    pub what: &'static str,
    pub most_percent: usize,
}

/// For each kind of skip, how many things were skipped, and out of how many.
#[derive(Default)]
pub struct Tally(BTreeMap<Skip, (usize, usize)>);

impl Tally {
    pub fn add(&mut self, skip: Skip, skipped: usize, out_of: usize) {
        let counts = self.0.entry(skip).or_default();
        *counts = (counts.0 + skipped, counts.1 + out_of);
    }

    /// Counts one thing, and passes on whether it is skipped.
    pub fn skips(&mut self, skip: Skip, is_skipped: bool) -> bool {
        self.add(skip, usize::from(is_skipped), 1);
        is_skipped
    }

    /// Prints each share, and fails if one is too large.
    pub fn assert_few_skipped(&self) {
        for (&Skip { what, most_percent }, &(skipped, out_of)) in &self.0 {
            let share = format!("{what}: {skipped} of {out_of}");
            println!("{share}");
            assert!(100 * skipped <= most_percent * out_of, "over {most_percent}% are {share}");
        }
    }
}

/// Tries `test` on `usual` cases, or on `PRSTV_CASES` of them, and gives what it returned for each.
/// A test fails by panicking. A case must display everything that its test depends on.
pub fn check<C: Display, T: Send>(
    usual: u64,
    generator: impl Fn(Choices) -> C + Sync,
    test: impl Fn(&C, &mut Tally) -> T + Sync,
) -> Vec<T> {
    let cases = std::env::var("PRSTV_CASES").map_or(usual, |cases| cases.parse().unwrap());
    try_cases(cases, generator, test).unwrap_or_else(|Failure { seed, reason, case }| {
        panic!("the case with seed {seed} fails, and so does this shrunk one: {reason}\n\n{case}")
    })
}

#[derive(Debug)]
pub struct Failure {
    pub seed: u64,
    /// Why the shrunk case fails.
    pub reason: String,
    /// The shrunk case, as it displays.
    pub case: String,
}

/// The failure is that of the lowest seed that fails, so it does not depend on the cores.
pub fn try_cases<C: Display, T: Send>(
    cases: u64,
    generator: impl Fn(Choices) -> C + Sync,
    test: impl Fn(&C, &mut Tally) -> T + Sync,
) -> Result<Vec<T>, Failure> {
    prstv_verify::on_all_cores(|| {
        let passed = std::sync::Mutex::new((Vec::new(), Tally::default()));
        let fails = |&seed: &u64| {
            let (case, mut tally) =
                (generate(&generator, seed, Source::Random).0, Tally::default());
            let Ok(result) = catch_unwind(AssertUnwindSafe(|| test(&case, &mut tally))) else {
                return true;
            };
            let (results, total) = &mut *passed.lock().unwrap();
            results.push(result);
            for (skip, (skipped, out_of)) in tally.0 {
                total.add(skip, skipped, out_of);
            }
            false
        };
        if let Some(seed) = (0..cases).into_par_iter().find_first(fails) {
            return Err(shrink(seed, &generator, &|case| _ = test(case, &mut Tally::default())));
        }
        let (results, total) = passed.into_inner().unwrap();
        total.assert_few_skipped();
        Ok(results)
    })
    .unwrap()
}

/// Has proptest lower the choices of a failing case, in rounds, until a round changes nothing.
fn shrink<C: Display>(seed: u64, generator: &dyn Fn(Choices) -> C, test: &dyn Fn(&C)) -> Failure {
    let (case, record) = generate(generator, seed, Source::Random);
    let failure = Failure { seed, reason: String::new(), case: case.to_string() };
    let mut shrinker = Shrinker { generator, test, record, failure };
    loop {
        let before = shrinker.record.clone();
        // Setting a choice to 0 drops a whole part or makes it trivial, so that is tried first.
        // `weighted(1.0)` starts as true, and shrinks to false.
        shrinker.pass(|choice| {
            proptest::bool::weighted(1.0).prop_map(move |stays| if stays { choice } else { 0 })
        });
        shrinker.pass(DownFrom);
        if shrinker.record == before {
            return shrinker.failure;
        }
    }
}

struct Shrinker<'a, C> {
    generator: &'a dyn Fn(Choices) -> C,
    test: &'a dyn Fn(&C),
    /// The choices of the smallest failing case so far.
    record: Record,
    failure: Failure,
}

impl<C: Display> Shrinker<'_, C> {
    /// Shrinks each choice in turn, by a strategy that starts at the choice's present value.
    fn pass<S: Strategy<Value = usize>>(&mut self, strategy: impl Fn(usize) -> S) {
        let (addresses, strategies): (Vec<_>, Vec<S>) =
            self.record.iter().unique().map(|&(at, choice)| (at, strategy(choice))).unzip();
        let positions: HashMap<_, usize> = addresses.into_iter().zip(0..).collect();
        let replay = |choices: &[usize]| {
            let choice_at = |address| positions.get(&address).map_or(0, |&at| choices[at]);
            generate(self.generator, self.failure.seed, Source::Replay(&choice_at))
        };
        // Most choices lie in parts that are already dropped, and leave the case as it was.
        let last_failing = RefCell::new(None);
        let attempt = |choices: Vec<usize>| {
            let case = replay(&choices).0;
            let text = Some(case.to_string());
            let previous = last_failing.replace(text.clone());
            if previous == text {
                return Err(TestCaseError::fail(""));
            }
            (self.test)(&case);
            last_failing.replace(previous);
            Ok(())
        };
        let mut runner = runner();
        let start = strategies.new_tree(&mut runner).unwrap();
        let Err(TestError::Fail(_, choices)) = runner.run_one(start, attempt) else {
            panic!("this case failed once, and passes now:\n{}", self.failure.case)
        };
        let (case, record) = replay(&choices);
        self.failure.reason = reason(|| (self.test)(&case));
        (self.failure.case, self.record) = (case.to_string(), record);
    }
}

fn runner() -> TestRunner {
    let config = Config { max_shrink_iters: 1_000_000, ..Config::default() };
    TestRunner::new(Config { failure_persistence: None, ..config })
}

/// The message with which a test panics. Under proptest's runner, it is not printed as well.
fn reason(test: impl Fn()) -> String {
    let attempt = |()| {
        test();
        Ok(())
    };
    match runner().run_one(proptest::strategy::Just(()), attempt) {
        Err(TestError::Fail(reason, ())) => reason.to_string(),
        _ => panic!("a shrunk case failed once, and passes now"),
    }
}

/// Starts at a given number, and shrinks it by binary search.
#[derive(Debug)]
struct DownFrom(usize);

impl Strategy for DownFrom {
    type Tree = BinarySearch;
    type Value = usize;

    fn new_tree(&self, _: &mut TestRunner) -> NewTree<Self> {
        Ok(BinarySearch::new(self.0))
    }
}
