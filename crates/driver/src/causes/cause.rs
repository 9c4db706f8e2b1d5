//! A cause of a mismatch, as data.

use prstv_syntax::{Sources, Span};
use prstv_verify::Confidence;

#[derive(Clone, Debug)]
pub struct Cause {
    pub kind: CauseKind,
    pub confidence: Confidence,
    /// What happened, in a sentence that does not name its own line.
    pub message: String,
    /// The rule of the language behind it, or what to do.
    pub hint: Option<String>,
    /// The statement to blame, or the output's declaration. `None` if the program has no text.
    pub place: Option<Place>,
    /// The other statement that the message names.
    pub related: Option<Place>,
    /// The step of the case's run that shows it, as lessons and traces count.
    pub step: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub span: Span,
    pub line: usize,
}

/// As text, each is the `kind` of a cause in a JSON report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum CauseKind {
    InputsExchanged,
    LoopStalled,
    LoopNeverEntered,
    LoopUnfinished,
    IdleInception,
    IdleExtension,
    UndefinedTerm,
    DeletedInUse,
    FailingBranch,
    OneSidedBranch,
    OutputNeverSet,
    OutputRemoved,
    OutputNotMoved,
    ForeignNode,
    ResultConsumed,
    NodeReused,
    Unexplained,
}

impl Place {
    pub(super) fn of(span: Span, sources: &Sources) -> Place {
        Place { span, line: sources.line(span) }
    }
}
