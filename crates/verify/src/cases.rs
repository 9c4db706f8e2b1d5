//! The inputs that a function is tried on: the smallest ones in order, then seeded random ones.

use crate::Settings;
use itertools::Itertools;
use prstv_algebra::{Algebra, Build, Listing, Sampler, SortId, Term, Terms};
use prstv_expand::{Definitions, Equation, FunctionId, PatternKind};
use prstv_schemes::Analysis;
use prstv_stv::probes;
use rustc_hash::FxHashSet;

const SMALLEST_NUMERALS: usize = 65;
const SMALLEST_TUPLES: usize = 200;
/// A random input is kept small enough that its enumerator makes about this many probes at most.
const MOST_PROBES: u64 = 25_000;
/// Numerals in the equations are tried as inputs only if they are below this.
const LARGEST_NOTABLE: u32 = 20_000;
/// For this many random inputs there is one large one, of up to this many constructors.
const RANDOM_FOR_EACH_LARGE: usize = 10;
const LARGE_SIZE: usize = 1_000;

pub struct Cases {
    pub terms: Terms,
    pub inputs: Vec<Vec<Term>>,
    /// How many of the inputs are the smallest ones.
    pub exhaustive: usize,
}

impl Cases {
    pub fn of(
        definitions: &Definitions,
        analysis: &Analysis,
        id: FunctionId,
        settings: &Settings,
    ) -> Cases {
        let (algebra, function) = (&definitions.algebra, &definitions[id]);
        let sorts = &function.parameters[..];
        let most = settings.smallest.unwrap_or(match *sorts {
            [sort] if algebra.is_numeral(sort) => SMALLEST_NUMERALS,
            _ => SMALLEST_TUPLES,
        });
        let mut terms = Terms::default();
        let mut inputs = Listing::smallest(algebra, &mut terms, sorts, most);
        let exhaustive = inputs.len();
        let mut seen: FxHashSet<Vec<Term>> = inputs.iter().cloned().collect();
        let mut source =
            RandomInputs { algebra, terms, sampler: Sampler::new(algebra, settings.seed) };
        let notable = notable_numbers(definitions, analysis, id);
        let equations: Vec<&Equation> = function.reachable_equations().collect();
        for attempt in 0..settings.random.saturating_mul(3) {
            if inputs.len() == exhaustive + settings.random {
                break;
            }
            // Every third input is made to match an equation. That reaches patterns which a random
            // term would rarely match.
            let equation = if attempt % 3 == 0 {
                equations.get(attempt / 3 % equations.len().max(1))
            } else {
                None
            };
            source.sampler.notable = if attempt % 2 == 0 { Vec::new() } else { notable.clone() };
            let input = source.input(sorts, equation.copied(), attempt);
            if seen.insert(input.clone()) {
                inputs.push(input);
            }
        }
        Cases { terms: source.terms, inputs, exhaustive }
    }

    /// Long lists, large trees and records of large numbers, which probing would take too long to
    /// find. There are none if each parameter is a number or a word.
    pub fn large(definitions: &Definitions, id: FunctionId, settings: &Settings) -> Cases {
        let (algebra, sorts) = (&definitions.algebra, &definitions[id].parameters);
        let sampler = Sampler::new(algebra, !settings.seed);
        let mut source = RandomInputs { algebra, terms: Terms::default(), sampler };
        let needs_probing = sorts.iter().any(|&sort| !algebra.is_chain(sort));
        let wanted =
            if needs_probing { settings.random.div_ceil(RANDOM_FOR_EACH_LARGE) } else { 0 };
        let inputs =
            (0..wanted).map(|attempt| source.large_input(sorts, attempt)).unique().collect();
        Cases { terms: source.terms, inputs, exhaustive: 0 }
    }
}

/// The numerals in the equations with their neighbours, and a few numbers just above the
/// small ones that random lists and trees usually hold.
fn notable_numbers(definitions: &Definitions, analysis: &Analysis, id: FunctionId) -> Vec<u32> {
    let needed = analysis.needed_by(id);
    let numerals = needed.iter().flat_map(|&id| definitions[id].numerals());
    let numerals =
        numerals.filter_map(|n| u32::try_from(n).ok()).filter(|n| (2..LARGEST_NOTABLE).contains(n));
    numerals.take(100).flat_map(|n| [n - 1, n, n, n + 1]).chain(7..=12).collect()
}

struct RandomInputs<'a> {
    algebra: &'a Algebra,
    terms: Terms,
    sampler: Sampler<'a>,
}

impl RandomInputs<'_> {
    fn input(
        &mut self,
        sorts: &[SortId],
        equation: Option<&Equation>,
        attempt: usize,
    ) -> Vec<Term> {
        let shared = [Build::Shared, Build::Stacked][attempt / 4 % 2];
        let build = [Build::Mixed, Build::Deep, Build::Wide, shared][attempt % 4];
        // With every hundred attempts the largest inputs grow, so asking for more cases also tries
        // larger ones. They become rarer at the same rate, which keeps memory linear in the cases.
        let round = 1 + attempt / 100;
        let scale = if self.sampler.random.below(round) == 0 { round } else { 1 };
        let mut largest = [6, 10, 16, 32, 120 * scale][attempt % 5].min(MOST_PROBES as usize);
        loop {
            self.sampler.forget();
            self.sampler.largest_label = if attempt % 7 < 2 { Some(largest as u32) } else { None };
            let argument = |(at, &sort): (usize, &SortId)| {
                let pattern = equation.map_or(&PatternKind::Wildcard, |e| &e.patterns[at].kind);
                self.instance(pattern, sort, largest, build)
            };
            let input: Vec<Term> = sorts.iter().enumerate().map(argument).collect();
            if largest <= 1
                || sorts
                    .iter()
                    .zip(&input)
                    .all(|(&s, &t)| probes(self.algebra, &self.terms, s, t) <= MOST_PROBES)
            {
                return input;
            }
            largest /= 2;
            self.sampler.notable.retain(|&number| number as usize <= 16 * largest);
        }
    }

    fn large_input(&mut self, sorts: &[SortId], attempt: usize) -> Vec<Term> {
        let build = [Build::Wide, Build::Deep, Build::Mixed][attempt % 3];
        let largest = LARGE_SIZE >> (attempt % 4);
        self.sampler.largest_label = Some(LARGE_SIZE as u32);
        let argument = |&sort: &SortId| {
            self.sampler.forget();
            let size = self.sampler.random.between(largest / 2, largest);
            self.sampler.term(&mut self.terms, sort, size, build)
        };
        sorts.iter().map(argument).collect()
    }

    fn instance(
        &mut self,
        pattern: &PatternKind,
        sort: SortId,
        largest: usize,
        build: Build,
    ) -> Term {
        let PatternKind::Constructor(head, patterns) = pattern else {
            let size = self.sampler.random.between(1, largest);
            return self.sampler.term(&mut self.terms, sort, size, build);
        };
        let algebra = self.algebra;
        let parts = patterns.iter().zip(&algebra[*head].fields);
        let arguments: Vec<Term> =
            parts.map(|(p, &s)| self.instance(&p.kind, s, largest, build)).collect();
        self.terms.build(algebra, *head, &arguments)
    }
}
