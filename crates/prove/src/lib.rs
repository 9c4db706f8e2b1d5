//! Proves a translation for all inputs. A certificate states the claim of `proofs/Statement/Claim.v`
//! for one listing, and Coq's kernel checks it.
//!
//! Only the printers in `trusted` must be right for a certificate to mean what it says. A fault
//! anywhere else can only make a proof fail.

mod certificate;
mod claim;
pub mod clock;
#[cfg(any(unix, windows))]
mod coq;
mod folder;
mod hints;
pub mod trusted;

pub use certificate::{Certificate, Extent};
pub use claim::Claim;
#[cfg(any(unix, windows))]
pub use coq::{Coq, Interrupt, Theory, Verdict};
pub use folder::{CERTIFICATE_PREFIX, Folder};
