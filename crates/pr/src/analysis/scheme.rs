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
            Scheme::Measure => "measure",
            Scheme::Other => "other",
        }
    }
}
