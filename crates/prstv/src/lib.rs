//! Translates primitive recursive definitions over any free algebra into STV, the language of
//! Leivant and Marion's *Implicit complexity via structure transformation*, runs the programs, and
//! checks them against direct evaluation.
//!
//! ```
//! use prstv::{Definitions, Program, Style};
//!
//! let definitions = Definitions::parse(
//!     "data Nat = z | s(Nat)\n\
//!      add(z, y)    = y\n\
//!      add(s(n), y) = s(add(n, y))",
//! )?;
//! assert_eq!(definitions.evaluate("add(2, 3)")?.as_deref(), Some("5"));
//!
//! // The listing stands alone: it reads back, and runs without the definitions.
//! let listing = definitions.translate("add", Some(Style::Shared))?.to_string();
//! let program = Program::parse(&listing)?;
//! assert!(program.is_stv());
//! assert_eq!(program.run(&["2", "3"], 10_000)?.outputs, [Some("5".to_owned())]);
//!
//! let verification = definitions.verify("add", &program)?;
//! assert!(verification.passed && verification.agreed > 100);
//! # Ok::<(), prstv::Error>(())
//! ```
//!
//! Terms go in and come out as text, in the syntax of `.pr` files. The crates whose names start
//! with `prstv-` are internal, and may change in any release.

#![warn(missing_docs)]

mod deep;
mod definitions;
mod error;
mod program;

pub use definitions::{Definitions, Style, Verification};
pub use error::{Error, ErrorKind};
pub use program::{Program, Run};
