//! Property tests. Each tries the same random cases on every run, and `PRSTV_CASES` sets how many.
//!
//! A failing case is shrunk, and then printed as a script in the form of `tests/transcripts`: a
//! line `--- name` starts a file to save, and a line `$ …` gives the arguments of `prstv` that run
//! it.

mod choices;
mod coq;
mod definitions;
mod derived;
mod expansions;
mod externs;
mod forecasts;
mod notation;
mod programs;
mod property;
mod random_definitions;
mod random_programs;
mod shrinking;
mod support;
