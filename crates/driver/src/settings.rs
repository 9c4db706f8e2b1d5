//! What a caller can choose about a run or an evaluation.

use prstv_algebra::Form;
use prstv_stv::{Limits, Program, loop_without_variant};
use prstv_syntax::Watch;
use prstv_verify::Interpreter;

/// Without a limit of the user's, a program that may not halt has this one.
const STEPS_IF_ST: u64 = 1_000_000_000;

#[derive(Clone, Copy)]
pub struct RunSettings<'a> {
    pub limits: GivenLimits,
    /// Direct evaluation has no use for this.
    pub interpreter: Interpreter,
    /// How results are printed.
    pub form: Form,
    pub watch: Watch<'a>,
}

impl Default for RunSettings<'_> {
    fn default() -> Self {
        RunSettings {
            limits: GivenLimits::default(),
            interpreter: Interpreter::Fast,
            form: Form::Literals,
            watch: Watch::default(),
        }
    }
}

impl RunSettings<'_> {
    /// The default settings, under exactly these limits.
    pub fn within(Limits { steps, nodes }: Limits) -> Self {
        let limits = GivenLimits { steps: Some(steps), nodes: Some(nodes) };
        RunSettings { limits, ..RunSettings::default() }
    }
}

/// The limits that the user set. Each job has its own defaults for the others.
#[derive(Clone, Copy, Debug, Default)]
pub struct GivenLimits {
    pub steps: Option<u64>,
    pub nodes: Option<u64>,
}

impl GivenLimits {
    pub fn for_program(self, program: &Program) -> Limits {
        let steps = if loop_without_variant(program).is_some() { STEPS_IF_ST } else { u64::MAX };
        self.or(Limits { steps, ..Limits::default() })
    }

    pub fn or(self, default: Limits) -> Limits {
        Limits {
            steps: self.steps.unwrap_or(default.steps),
            nodes: self.nodes.unwrap_or(default.nodes).min(Limits::MOST_NODES),
        }
    }
}
