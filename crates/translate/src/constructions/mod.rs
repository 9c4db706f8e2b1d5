//! The constructions of Leivant and Marion, *Implicit complexity via structure transformation*
//! (arXiv:1802.03115). `docs/paper.md` lists where they depart from the printed text.
//!
//! | in the paper | here |
//! | --- | --- |
//! | §3.5, Turing transducers | `turing/` |
//! | §5.1 and §5.2, Theorems 2 and 3: enumerators and quasi-inverses | `enumerator.rs` |
//! | the same, and duplication, as programs on any structure | `expansion.rs` |
//! | §6.4, Lemma 6 and Theorem 7: completeness | `completeness/` |
//! | §6.4, Corollary 8: an ST program under a clock | `clock.rs` |

mod clock;
pub mod completeness;
mod enumerator;
mod expansion;
mod turing;

pub use clock::clock;
pub use expansion::{Expansion, expansion};
pub use turing::{TuringOptions, turing};
