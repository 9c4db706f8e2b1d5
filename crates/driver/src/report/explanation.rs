//! What a row says of why a case went wrong, or was stopped.

use crate::causes::Cause;
use crate::messages::why_stopped;
use itertools::Itertools;
use prstv_stv::Limit;
use prstv_syntax::{Sources, Span};
use prstv_verify::{Confidence, Settings, StopReason, Stops};
use serde::{Serialize, Serializer};

/// The file that a report's `explain` command writes.
pub const LESSON: &str = "failing-case.html";

#[derive(Serialize)]
pub struct CauseText {
    kind: &'static str,
    #[serde(serialize_with = "confidence_name")]
    pub confidence: Confidence,
    pub message: String,
    pub hint: Option<String>,
    pub line: Option<usize>,
    pub statement: Option<String>,
    related_line: Option<usize>,
    pub step: u64,
    /// The lesson's address at that step.
    pub open: String,
}

#[derive(Serialize)]
pub struct StopText {
    side: &'static str,
    limit: &'static str,
    pub message: String,
    pub option: Option<&'static str>,
    pub cases: usize,
    pub first: String,
}

impl CauseText {
    pub fn of(cause: &Cause, sources: &Sources) -> CauseText {
        CauseText {
            kind: cause.kind.into(),
            confidence: cause.confidence,
            message: cause.message.clone(),
            hint: cause.hint.clone(),
            line: cause.place.map(|place| place.line),
            statement: cause.place.map(|place| source_line(sources, place.span)),
            related_line: cause.related.map(|place| place.line),
            step: cause.step,
            open: format!("{LESSON}#step={}", cause.step),
        }
    }
}

impl StopText {
    /// `first` is the call that was stopped first.
    pub fn of(stops: &Stops, first: String, settings: Settings) -> StopText {
        let (side, limit) = match stops.reason {
            StopReason::Program(limit) => ("program", limit_name(limit)),
            StopReason::Equations => ("evaluation", "equations"),
            StopReason::Terms => ("evaluation", "terms"),
            StopReason::Depth => ("evaluation", "depth"),
            StopReason::ExternSteps => ("evaluation", "steps"),
            StopReason::Digits => ("evaluation", "digits"),
        };
        let (message, option) = why_stopped(stops.reason, settings);
        StopText { side, limit, message, option, cases: stops.cases, first }
    }
}

pub fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Steps => "steps",
        Limit::Nodes => "nodes",
        Limit::Memory => "memory",
        Limit::Cancelled => "cancelled",
    }
}

/// The text at `span`, on one line.
pub fn source_line(sources: &Sources, span: Span) -> String {
    sources.text(span.file)[span.range()].split_whitespace().join(" ")
}

fn confidence_name<S: Serializer>(confidence: &Confidence, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str(match confidence {
        Confidence::Confirmed => "confirmed",
        Confidence::Likely => "likely",
        Confidence::Possible => "possible",
    })
}
