//! A strict definition on numbers, written with `Z`, `S`, `P`, `Cn` and `Pr` alone.

mod arithmetic;
mod coding;
mod functions;
mod number;

pub use functions::with_combinators;
