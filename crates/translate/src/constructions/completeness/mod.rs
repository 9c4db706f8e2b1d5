//! Completeness (§6.4): every primitive recursive function has an STV program.
//!
//! | in the paper | here |
//! | --- | --- |
//! | Theorem 7: induction on the definition | `induction.rs`; with calls written in place, `shared.rs` |
//! | its case of explicit definitions | `explicit.rs` |
//! | its case of composition: a program runs on disjoint copies | `composition.rs`, `duplication.rs` |
//! | the same, where that program is a user's | `ledger.rs`, `journal.rs`, `inspection.rs` |
//! | Lemma 6: the input gets an enumerator and inverses | `intake.rs`, `subterms.rs` |
//! | the same, where the input comes with its inverses | `descent.rs` |
//! | Lemma 6: the scan fills `r`, and the output is `r(•)` | `recurrence.rs` |
//! | Lemma 6: the clauses g_c, what each takes, and the tests that tell them apart | `clauses.rs` |
//! | Lemma 6: at ν, those tests are made and P_c is run | `invocation.rs` |
//!
//! The paper leaves open where a program keeps its terms, and how it ends with nothing but its
//! result. Here they are in one structure, `store.rs`, which `skeleton.rs` sets up and cleans.
//! `parts.rs` says which part each identifier plays, for the proof of a translation.

mod bindings;
mod clauses;
mod composition;
mod descent;
mod duplication;
mod explicit;
mod induction;
mod inspection;
mod intake;
mod invocation;
mod journal;
mod ledger;
mod parts;
mod recurrence;
mod shared;
mod skeleton;
mod store;
mod subterms;

pub use bindings::{Bindings, TokenNames};
pub use composition::Linker;
pub use explicit::{Calls, Coder, Definedness};
pub use induction::literal_program;
pub use parts::outline_around;
pub use shared::{shared_outline, shared_program};
pub use skeleton::Skeleton;
pub use store::{OnBirth, Store};
pub use subterms::Walk;
