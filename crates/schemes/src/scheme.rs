//! The schemes of recursion.

/// From the easiest to the hardest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scheme {
    /// Computed by a given STV program.
    Extern,
    /// No recursion.
    Explicit,
    /// The paper's recurrence: immediate subterms of one argument, the others unchanged.
    Plain,
    /// Deeper subterms or mutual recursion, the other arguments unchanged.
    Fixed,
    /// One argument shrinks, and the others change freely.
    Substitution,
    /// Several arguments shrink between them.
    Combined,
    /// A number computed from the sizes of the arguments never rises, and falls around every cycle.
    Ranked,
    /// Several such numbers fall in turn, and no recursive call's result reaches another.
    Lexicographic,
    /// A `measure` cuts the recursion off.
    Measure,
    /// Refused.
    Other,
}

impl Scheme {
    pub fn name(self) -> &'static str {
        match self {
            Scheme::Extern => "extern",
            Scheme::Explicit => "explicit",
            Scheme::Plain => "plain",
            Scheme::Fixed => "fixed",
            Scheme::Substitution => "substitution",
            Scheme::Combined => "combined",
            Scheme::Ranked => "ranked",
            Scheme::Lexicographic => "lexicographic",
            Scheme::Measure => "measure",
            Scheme::Other => "other",
        }
    }
}
