//! Finds a short program for a teacher's function among the recipes. A translation is several times
//! as long as what a person would write, and seldom fits a level.

use super::definition::{Definition, declarations};
use super::recipes::{RECIPES, Recipe};
use super::specimen::read_program;
use itertools::Itertools;
use prstv_algebra::{Algebra, SortId};
use prstv_stv::{Port, Program, quote};
use prstv_verify::Author;
use rustc_hash::FxHashMap;

/// No recipe has more inputs.
const MOST_INPUTS: usize = 2;

/// Every program that the recipes can write, from the easiest.
pub struct Catalogue(Vec<Entry>);

struct Entry {
    recipe: &'static Recipe,
    text: String,
    program: Program,
}

impl Catalogue {
    pub fn new() -> Catalogue {
        let texts = RECIPES.iter().flat_map(|recipe| {
            recipe.all().into_iter().map(move |written| (recipe, written.program))
        });
        let entry = |(recipe, text): (_, String)| {
            Some(Entry { recipe, program: read_program(&text)?, text })
        };
        Catalogue(texts.filter_map(entry).collect())
    }

    /// The first program that computes the function, once it has the function's names.
    pub fn program_for(&self, definition: &Definition) -> Option<(&'static Recipe, Program)> {
        let (sorts, arity) = (definition.sorts(), definition.function().parameters.len());
        if arity > MOST_INPUTS {
            return None;
        }
        let (algebra, oracle) =
            (definition.algebra().with_distinct_names(sorts.clone()), definition.oracle()?);
        self.0.iter().filter(|entry| entry.program.inputs.len() == arity).find_map(|entry| {
            entry.program.inputs.iter().permutations(arity).find_map(|inputs| {
                let program = read_program(&entry.adapted(&inputs, &algebra, &sorts)?)?;
                // Nothing but the cases says that it is the same function, so it must pass them all.
                let is_right = !oracle.rejects(&definition.fitted(&program)?, Author::User)
                    && definition.passes_marking(&program);
                is_right.then_some((entry.recipe, program))
            })
        })
    }
}

impl Entry {
    /// The text with its inputs in this order, and its ports over the `sorts` of `algebra`.
    fn adapted(&self, inputs: &[&Port], algebra: &Algebra, sorts: &[SortId]) -> Option<String> {
        let mut renaming =
            Renaming { from: &self.program.algebra, to: algebra, names: FxHashMap::default() };
        let mut text = declarations(algebra, sorts.iter().copied(), quote);
        let inputs = inputs.iter().map(|&port| ("input", port));
        let ports = inputs.chain(self.program.outputs.iter().map(|port| ("output", port)));
        for ((keyword, port), &sort) in ports.zip(sorts) {
            renaming.pair(port.sort, sort)?;
            let has_inverses = keyword == "input" && port.inverses.is_some();
            let form = if has_inverses { " with inverses" } else { "" };
            let root = &self.program.vocabulary[port.root].name;
            text += &format!("{keyword} {root} : {}{form}\n", quote(&algebra[sort].name));
        }
        let is_replaced =
            |line: &&str| ["data ", "input ", "output "].iter().any(|word| line.starts_with(word));
        let rest = self.text.lines().skip_while(is_replaced).join("\n");
        Some(text + &renaming.applied_to(&rest))
    }
}

/// From the constructors of one algebra to those of the same shape in another.
struct Renaming<'a> {
    from: &'a Algebra,
    to: &'a Algebra,
    names: FxHashMap<&'a str, &'a str>,
}

impl Renaming<'_> {
    /// `None` if the sorts differ in shape.
    fn pair(&mut self, from_sort: SortId, to_sort: SortId) -> Option<()> {
        let [from, to] = [(self.from, from_sort), (self.to, to_sort)].map(|(algebra, sort)| {
            let constructors = algebra[sort].constructors.iter().map(|&id| &algebra[id]);
            constructors.sorted_by_key(|constructor| constructor.fields.len()).collect_vec()
        });
        if !from.iter().map(|c| c.fields.len()).eq(to.iter().map(|c| c.fields.len())) {
            return None;
        }
        for (old, new) in from.into_iter().zip(to) {
            match self.names.insert(&old.name, &new.name) {
                Some(earlier) if earlier == new.name => {}
                Some(_) => return None,
                None => {
                    old.fields.iter().zip(&new.fields).try_for_each(|(&a, &b)| self.pair(a, b))?
                }
            }
        }
        Some(())
    }

    /// In a recipe, a constructor occurs only after a dot, as in `l.cons.inv1`.
    fn applied_to(&self, text: &str) -> String {
        let runs = text.chars().chunk_by(|&c| c.is_alphanumeric() || "._".contains(c));
        let renamed = |run: String| {
            let mut parts = run.split('.').collect_vec();
            let Some(constructor) = parts.get_mut(1) else { return run };
            *constructor = self.names.get(*constructor).unwrap_or(constructor);
            quote(&parts.join("."))
        };
        runs.into_iter().map(|(_, run)| renamed(run.collect())).collect()
    }
}
