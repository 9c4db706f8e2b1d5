//! Teaching material: lessons, figures, traces, LaTeX listings and exercises. This crate knows
//! neither files nor the terminal, and computes nothing of a run itself: it watches the plain
//! interpreter.

mod derivation;
mod equations;
mod exercises;
mod instance;
mod lesson;
mod listing;
mod markup;
mod picture;
mod run;

pub use derivation::{DerivationFormat, write_derivation};
pub use equations::latex_equations;
pub use exercises::{Exercises, Kind, Part, Sheet, SheetFormat};
pub use lesson::Lesson;
pub use listing::latex_listing;
pub use markup::Wrapping;
pub use picture::{Drawing, Figure, FigureFormat, Instant, Moments, render_figures};
pub use run::{Authorship, TraceFormat, trace};
