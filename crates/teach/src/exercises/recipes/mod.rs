//! Families of functions, each with the program that a person would write for it. A recipe only
//! proposes: a program is set as an exercise once the verifier has passed it.

pub mod chains;
mod combinators;
mod lists;
mod nested;
mod trees;
mod walks;

use super::level::Level;
use fastrand::Rng;

/// What a recipe teaches. A sheet takes the topics that it has had least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topic {
    Walk,
    ConsumeAndRestore,
    NestedLoops,
    Lists,
    Trees,
    Enumerators,
    Combinators,
}

impl Topic {
    /// How its programs work, for a solution.
    pub fn method(self) -> &'static str {
        match self {
            Topic::Walk => "It walks up an input once, and consumes it.",
            Topic::ConsumeAndRestore => {
                "One loop moves an input's entries aside, and the next puts them back."
            }
            Topic::NestedLoops => {
                "Each pass of the outer loop consumes the inner loop's variant, and restores it."
            }
            Topic::Lists => "It goes down the list by an inverse, which is its variant.",
            Topic::Trees => "It goes down the tree by the inverses, which it consumes.",
            Topic::Enumerators => {
                "The first loop builds an enumerator, which lists each subterm after its \
                 arguments. The second scans it, as its variant."
            }
            Topic::Combinators => "Each recursion that adds to the result becomes a loop.",
        }
    }
}

pub struct Recipe {
    pub level: Level,
    pub topic: Topic,
    write: fn(&mut Choices<'_>) -> Written,
}

pub struct Written {
    pub definition: String,
    /// Its `data`, `input` and `output` lines come first.
    pub program: String,
}

/// Answers each question of a recipe with a number below the one that it is given.
struct Choices<'a>(&'a mut dyn FnMut(usize) -> usize);

impl Choices<'_> {
    fn among<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.0(items.len())].clone()
    }

    fn between(&mut self, least: usize, most: usize) -> usize {
        least + self.0(most - least + 1)
    }
}

const fn recipe(level: Level, topic: Topic, write: fn(&mut Choices<'_>) -> Written) -> Recipe {
    Recipe { level, topic, write }
}

/// From the easiest.
pub static RECIPES: [Recipe; 24] = [
    recipe(Level::One, Topic::Walk, walks::up_a_number),
    recipe(Level::One, Topic::Walk, walks::division),
    recipe(Level::One, Topic::Walk, walks::subtraction),
    recipe(Level::One, Topic::ConsumeAndRestore, walks::twice_up_a_number),
    recipe(Level::One, Topic::Lists, lists::count),
    recipe(Level::One, Topic::Trees, trees::depth_of_a_side),
    recipe(Level::One, Topic::Combinators, combinators::linear),
    recipe(Level::Two, Topic::Walk, walks::up_two_letters),
    recipe(Level::Two, Topic::ConsumeAndRestore, walks::twice_up_a_word),
    recipe(Level::Two, Topic::NestedLoops, nested::product),
    recipe(Level::Two, Topic::Lists, lists::reversal),
    recipe(Level::Two, Topic::Trees, trees::reversed_side),
    recipe(Level::Two, Topic::Enumerators, lists::map),
    recipe(Level::Two, Topic::Combinators, combinators::product),
    recipe(Level::Three, Topic::Walk, walks::up_three_letters),
    recipe(Level::Three, Topic::ConsumeAndRestore, nested::repetition),
    recipe(Level::Three, Topic::NestedLoops, nested::triangle),
    recipe(Level::Three, Topic::NestedLoops, nested::power),
    recipe(Level::Three, Topic::Lists, lists::sum),
    recipe(Level::Three, Topic::Lists, lists::concatenation),
    recipe(Level::Three, Topic::Trees, trees::by_a_table),
    recipe(Level::Three, Topic::Trees, trees::count),
    recipe(Level::Three, Topic::Enumerators, trees::by_an_enumerator),
    recipe(Level::Three, Topic::Combinators, combinators::triangle),
];

impl Recipe {
    /// What each definition calls the function that its program computes.
    pub const FUNCTION: &str = "f";

    pub fn any(&self, random: &mut Rng) -> Written {
        (self.write)(&mut Choices(&mut |options| random.usize(..options)))
    }

    /// What it writes for each sequence of choices.
    pub fn all(&self) -> Vec<Written> {
        let (mut all, mut pending) = (Vec::new(), vec![Vec::new()]);
        while let Some(mut made) = pending.pop() {
            let mut asked = 0;
            all.push((self.write)(&mut Choices(&mut |options| {
                if asked == made.len() {
                    pending.extend((1..options).rev().map(|other| [&made[..], &[other]].concat()));
                    made.push(0);
                }
                asked += 1;
                made[asked - 1]
            })));
        }
        all
    }
}
