//! The levels, and how much each may ask of a person with a pencil.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    One = 1,
    Two,
    Three,
}

/// No exercise passes the bounds of its level, whatever it is drawn from.
#[derive(Clone, Copy)]
pub struct Bounds {
    /// Of a term to draw.
    pub nodes: usize,
    /// Without the blank ones.
    pub definition_lines: usize,
    /// As printed, with the declarations.
    pub program_lines: usize,
    /// Of a run to trace, and of one that shows a fault or an early stop.
    pub steps: u64,
}

impl Level {
    pub const ALL: [Level; 3] = [Level::One, Level::Two, Level::Three];
    pub const HIGHEST: Level = Level::Three;

    pub fn number(self) -> usize {
        self as usize
    }

    pub fn bounds(self) -> Bounds {
        match self {
            Level::One => Bounds { nodes: 5, definition_lines: 8, program_lines: 20, steps: 30 },
            Level::Two => Bounds { nodes: 7, definition_lines: 14, program_lines: 35, steps: 60 },
            Level::Three => {
                Bounds { nodes: 9, definition_lines: 20, program_lines: 60, steps: 100 }
            }
        }
    }

    /// This level, and then those above it.
    pub fn upwards(self) -> impl Iterator<Item = Level> + Clone {
        Level::ALL.into_iter().filter(move |&level| level >= self)
    }

    pub fn lowest_that(allows: impl Fn(Bounds) -> bool) -> Option<Level> {
        Level::ALL.into_iter().find(|level| allows(level.bounds()))
    }
}
