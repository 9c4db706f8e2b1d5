//! Runs STV programs on terms, and compares them with direct evaluation. This crate knows neither
//! files nor the terminal.

mod cases;
mod compare;
mod diagnosis;
mod direct;
mod externs;
mod mutate;
mod oracle;
mod report;
mod runner;
mod settings;
mod shrink;
mod suspicious_stops;
mod threads;

pub use diagnosis::{Absence, Confidence, Finding, Moment, Stall, Symptom};
pub use externs::ExternRunners;
pub use mutate::{Mutant, Mutation, mutants};
pub use oracle::Oracle;
pub use prstv_vm::Engine;
pub use report::{Found, Mismatch, Report, SmallMeasure, StopReason, Stops, Verdict};
pub use runner::{Finished, Interpreter, Output, Runner};
pub use settings::{Author, Settings};
pub use threads::on_all_cores;
