//! What a run can show of a mistake.

use prstv_stv::{Id, Term};

/// One step of a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Moment {
    /// The statement's place among [`prstv_stv::statements`].
    pub statement: usize,
    /// Counted from 1, as in a lesson or a trace.
    pub step: u64,
}

/// Why a term was undefined, although its arguments were not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Absence {
    NeverSet,
    Contracted(Moment),
    /// It went with a node.
    Deleted(Moment),
}

/// Why the last pass of a loop removed nothing from the variant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stall {
    NoContraction,
    IdleContraction(Moment),
    /// Entries of the variant went with a node, which does not count.
    Deletion(Moment),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Symptom {
    /// The loop stopped while its guard held.
    LoopStalled(Stall),
    /// The loop's guard held in no case at all.
    LoopNeverEntered,
    /// The loop had made this many passes, and was not done.
    LoopUnfinished {
        passes: u64,
    },
    /// The target was defined already; by the input, if there is no moment.
    IdleInception {
        defined: Option<Moment>,
    },
    IdleExtension {
        defined: Option<Moment>,
    },
    /// `term` is the innermost undefined one.
    Undefined {
        term: Term,
        absence: Absence,
    },
    /// A deletion took entries of this other identifier with it.
    DeletedInUse(Id),
    /// An `if` went a way that it goes in no case that passes.
    FailingBranch {
        holds: bool,
    },
    /// An `if` goes the same way in every case.
    OneSidedBranch {
        holds: bool,
    },
    OutputNeverSet,
    /// The statement sets the output's root, but was not reached.
    OutputSkipped,
    /// The statement removed the output's root.
    OutputRemoved,
    /// The statement added to the output, whose root did not follow.
    OutputNotMoved,
    /// The statement put a node into the result that none of the output's constructors gives.
    ForeignNode,
    /// The statement removed a constructor's entry that the result needs.
    ResultConsumed,
    /// The statement made a node of the result the value of a second entry, or a part of itself.
    NodeReused,
    /// Nothing more is known than that this statement was the last to change the output.
    LastChange,
}

/// How much speaks for a finding, from the most to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Confidence {
    /// Mending it alone makes the case agree, or no case can have a result while it stands.
    Confirmed,
    /// No case that passes shows it.
    Likely,
    Possible,
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub symptom: Symptom,
    /// The statement to blame; `None` if the fault is that there is none.
    pub statement: Option<usize>,
    /// The step that shows it.
    pub step: u64,
    pub confidence: Confidence,
}

/// How unusual a symptom is in a correct program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Oddity {
    /// An idiom, such as copying an entry that may not exist. It is blamed only if a repair works.
    Idiom,
    /// It is excused if a case that passes shows it too.
    Odd,
    /// A small case may well survive it, so that is no excuse.
    Grave,
}

/// A symptom, before it is weighed.
#[derive(Clone, Debug)]
pub(super) struct Sighting {
    pub symptom: Symptom,
    pub at: Moment,
    pub oddity: Oddity,
}

/// What the sightings of one symptom at one statement share, in any run.
pub(super) type Likeness = (usize, std::mem::Discriminant<Symptom>, Oddity);

impl Sighting {
    pub fn likeness(&self) -> Likeness {
        (self.at.statement, std::mem::discriminant(&self.symptom), self.oddity)
    }

    pub fn finding(self, confidence: Confidence) -> Finding {
        let Moment { statement, step } = self.at;
        Finding { symptom: self.symptom, statement: Some(statement), step, confidence }
    }
}
