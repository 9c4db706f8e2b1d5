//! What the page is told. Places are in UTF-16 code units, and lines count from 1.

use serde::Serialize;

/// The job that was asked for, with what it gives.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "job", content = "answer", rename_all = "lowercase")]
pub enum Answer {
    Analyse(Analysis),
    Hover(Option<Hover>),
    Complete(Vec<Completion>),
    Format(String),
    Translate(Listing),
    Derive(String),
    Starter(String),
    /// A call of the chosen function on small arguments; empty if there is none.
    Sample(String),
    Decode(String),
    Run(Run),
    Lesson(String),
    Verify(Marking),
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Analysis {
    pub problems: Vec<Problem>,
    pub colours: Vec<Colour>,
    /// The definitions' functions, or the program's inputs; null beside a fault.
    pub choices: Option<Vec<String>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Problem {
    pub range: [usize; 2],
    pub severity: Severity,
    pub message: String,
    pub hints: Vec<String>,
    pub fixes: Vec<Fix>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Info,
    Warning,
    Error,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Fix {
    pub title: String,
    pub range: [usize; 2],
    pub text: String,
}

/// A range, and the kind of word that stands there.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Colour(pub [usize; 2], pub &'static str);

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Hover {
    pub range: [usize; 2],
    pub signature: String,
    pub notes: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Completion {
    pub label: String,
    pub kind: &'static str,
    pub detail: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Listing {
    pub function: String,
    pub style: &'static str,
    pub text: String,
    pub colours: Vec<Colour>,
    pub links: Vec<Link>,
    pub notices: String,
}

/// The lines of an equation, and those of its code.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Link {
    pub equation: Vec<usize>,
    pub code: Vec<usize>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Run {
    pub values: Vec<String>,
    pub cost: Option<Cost>,
    pub style: Option<&'static str>,
    pub notices: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Cost {
    pub steps: u64,
    pub nodes: u64,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Marking {
    pub function: String,
    pub verdict: String,
    pub reason: Option<String>,
    pub agreed: usize,
    pub mismatched: usize,
    pub with_leftovers: usize,
    pub mismatch: Option<Mismatch>,
    pub causes: Vec<Cause>,
    pub stops: Vec<Stop>,
    /// As `prstv verify` prints it.
    pub report: String,
    pub failing_arguments: Option<Vec<String>>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Mismatch {
    pub call: String,
    pub expected: String,
    pub found: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "camelCase")]
pub struct Cause {
    pub is_likely: bool,
    pub message: String,
    pub hint: Option<String>,
    pub line: Option<usize>,
    pub step: u64,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Stop {
    pub message: String,
    pub cases: usize,
    pub first: String,
}
