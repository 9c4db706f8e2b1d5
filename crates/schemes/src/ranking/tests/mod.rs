//! The search and the checker together.

mod examples;
mod forgeries;
mod random;
