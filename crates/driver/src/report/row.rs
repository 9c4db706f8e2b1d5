//! What the report says about one function or one program. The table and the JSON both show it.

use super::explanation::{CauseText, LESSON, StopText, limit_name, source_line};
use crate::causes::Cause;
use crate::messages::mismatch_lines;
use crate::project::Project;
use itertools::Itertools;
use prstv_algebra::{Form, Printer, Term};
use prstv_check::tree::DefinitionId;
use prstv_expand::FunctionId;
use prstv_stv::{Notation, Program, Statement, loop_without_variant, statements};
use prstv_syntax::{Diagnostics, Sources, Span, shell_path, shell_word};
use prstv_translate::{InputForm, Options, Style};
use prstv_verify::{Report, Settings, Verdict};
use serde::Serialize;
use std::path::Path;
use strum::Display;

/// The command that repeats a mismatch gives each argument in full, up to this many bytes, which is
/// about what a command line can hold.
const COMMAND_BYTES: usize = 100_000;

/// How many steps of a stopped case its lesson is asked to show.
const STOPPED_LESSON_STEPS: u64 = 100_000;

/// Where the verified program came from. It decides the command that repeats a mismatch.
pub enum ProgramOrigin<'a> {
    Translation { style: Style, command: &'a str, options: Options },
    File { path: &'a Path, causes: &'a [Cause] },
}

/// The verdicts of a comparison, and two more for a row that was never compared. The summary line
/// lists them in this order.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Display, Serialize)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "lowercase")]
pub enum RowVerdict {
    Passed,
    Failed,
    Inconclusive,
    Refused,
    Skipped,
}

impl RowVerdict {
    pub fn was_compared(self) -> bool {
        !matches!(self, RowVerdict::Refused | RowVerdict::Skipped)
    }
}

impl From<Verdict> for RowVerdict {
    fn from(verdict: Verdict) -> RowVerdict {
        match verdict {
            Verdict::Passed => RowVerdict::Passed,
            Verdict::Failed => RowVerdict::Failed,
            Verdict::Inconclusive => RowVerdict::Inconclusive,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Display, Serialize)]
#[serde(rename_all = "UPPERCASE")]
#[strum(serialize_all = "UPPERCASE")]
pub enum Language {
    St,
    Stv,
}

impl Language {
    fn of(program: &Program) -> Language {
        if loop_without_variant(program).is_some() { Language::St } else { Language::Stv }
    }
}

#[derive(Serialize)]
pub struct Row {
    pub function: String,
    pub program: Option<String>,
    pub style: Option<&'static str>,
    pub language: Option<Language>,
    pub verdict: RowVerdict,
    pub cases: Counts,
    pub mismatch: Option<MismatchText>,
    pub small_measure: Option<SmallMeasureText>,
    /// The first call on which the program reached a limit.
    pub first_stopped: Option<String>,
    /// Which limit that was.
    limit: Option<&'static str>,
    pub stops: Vec<StopText>,
    /// Why the mismatch came about; or, if there is none, the first stop.
    pub causes: Vec<CauseText>,
    /// The command that writes a lesson on that case.
    pub explain: Option<String>,
    pub loop_without_variant: Option<LoopPlace>,
    pub unreached_equations: Vec<EquationPlace>,
    pub unreached_branches: Vec<BranchPlace>,
    /// Why the function or program was refused or skipped, or failed by being only ST.
    pub reason: Option<String>,
    /// Where the fault behind that reason is, as `file:line`.
    pub place: Option<String>,
    #[serde(skip)]
    faults: Option<Diagnostics>,
}

#[derive(Default, Serialize)]
pub struct Counts {
    pub exhaustive: usize,
    pub random: usize,
    pub large: usize,
    pub agreed: usize,
    pub undefined: usize,
    pub mismatched: usize,
    pub stopped: usize,
    pub program_stopped: usize,
    pub untried: usize,
    pub with_leftovers: usize,
}

#[derive(Serialize)]
pub struct MismatchText {
    pub call: String,
    pub expected: String,
    pub found: String,
    pub repeat: String,
    #[serde(skip)]
    pub is_shrinking_cut_short: bool,
}

#[derive(Serialize)]
pub struct SmallMeasureText {
    pub function: String,
    pub cases: usize,
    pub call: String,
}

#[derive(Serialize)]
pub struct EquationPlace {
    pub file: String,
    pub line: usize,
    equation: String,
}

#[derive(Serialize)]
pub struct LoopPlace {
    #[serde(skip)]
    file: String,
    pub line: usize,
    statement: String,
}

/// In a translation, the line is that of the listing which `translate` prints.
#[derive(Serialize)]
pub struct BranchPlace {
    pub line: usize,
    statement: String,
    pub guard_holds: bool,
}

impl Row {
    /// A row with a verdict, and nothing else to report.
    fn new(function: String, verdict: RowVerdict) -> Row {
        Row {
            function,
            program: None,
            style: None,
            language: None,
            verdict,
            cases: Counts::default(),
            mismatch: None,
            small_measure: None,
            first_stopped: None,
            limit: None,
            stops: Vec::new(),
            causes: Vec::new(),
            explain: None,
            loop_without_variant: None,
            unreached_equations: Vec::new(),
            unreached_branches: Vec::new(),
            reason: None,
            place: None,
            faults: None,
        }
    }

    pub fn of(
        project: &Project,
        sources: &Sources,
        id: FunctionId,
        program: &Program,
        origin: &ProgramOrigin<'_>,
        (report, settings): (&Report, Settings),
    ) -> Row {
        let (definitions, function) = (&project.definitions, &project.definitions[id]);
        let printer = Printer::new(&definitions.algebra, &report.terms, Form::Literals);
        let call = |arguments: &[Term], bytes| {
            printer.call(&function.label, &function.parameters, arguments, bytes)
        };
        let program_on = |path: &Path, arguments: &[Term]| {
            let typed = function.parameters.iter().zip(arguments);
            let texts = typed.map(|(&s, &t)| shell_word(&printer.abridged(s, t, COMMAND_BYTES)));
            [shell_path(path)].into_iter().chain(texts).join(" ")
        };
        let repeat = |arguments: &[Term]| match origin {
            ProgramOrigin::Translation { style, command, options } => {
                // Left to itself, `run` might choose another program than the one that failed.
                let mut flags = format!(" --style {}", style.name());
                if options.optimise {
                    flags += " --optimise";
                }
                // Large cases are tried only once all the others have passed.
                let has_inverses =
                    options.inputs == Some(InputForm::WithInverses) || report.large > 0;
                flags += if has_inverses { " --inverses" } else { " --bare" };
                format!("{command} {}{flags}", shell_word(&call(arguments, COMMAND_BYTES)))
            }
            ProgramOrigin::File { path, .. } => {
                format!("prstv run {}", program_on(path, arguments))
            }
        };
        let mismatch = report.mismatch.as_ref().map(|mismatch| {
            let [call, expected, found] =
                mismatch_lines(program, function, &report.terms, mismatch);
            MismatchText {
                call,
                expected,
                found,
                repeat: repeat(&mismatch.arguments),
                is_shrinking_cut_short: report.is_shrinking_cut_short,
            }
        });
        let equation = |&(id, at): &(DefinitionId, usize)| {
            let equation = &definitions.tree.definitions[id].clauses[at];
            let (file, line) =
                (sources.name(equation.span.file).into(), sources.line(equation.span));
            EquationPlace {
                file,
                line,
                equation: prstv_check::Printer::new(&definitions.tree)
                    .clause(id, equation)
                    .text(usize::MAX),
            }
        };
        let (path, style, causes) = match *origin {
            ProgramOrigin::Translation { style, .. } => (None, Some(style.name()), &[][..]),
            ProgramOrigin::File { path, causes } => (Some(path), None, causes),
        };
        let explained = match (&report.mismatch, &report.first_stopped) {
            (Some(mismatch), _) => Some(&mismatch.arguments),
            (None, Some((arguments, _))) if !causes.is_empty() => Some(arguments),
            (None, _) => None,
        };
        let explain = path.zip(explained).map(|(path, arguments)| {
            // Otherwise the lesson would wait long for a run that may never end.
            let limit = match report.mismatch {
                Some(_) => String::new(),
                None => format!(" --max-steps {}", settings.limits.steps.min(STOPPED_LESSON_STEPS)),
            };
            format!("prstv explain {}{limit} -o {LESSON}", program_on(path, arguments))
        });
        let stops = report.stops.iter().map(|s| StopText::of(s, call(&s.first, 80), settings));
        Row {
            program: path.map(|path| path.display().to_string()),
            style,
            language: Some(Language::of(program)),
            cases: Counts {
                exhaustive: report.exhaustive,
                random: report.random,
                large: report.large,
                agreed: report.agreed,
                undefined: report.undefined,
                mismatched: report.mismatched,
                stopped: report.stopped(),
                program_stopped: report.program_stopped,
                untried: report.untried,
                with_leftovers: report.with_leftovers,
            },
            mismatch,
            small_measure: report.small_measure.as_ref().map(|found| SmallMeasureText {
                function: found.function.clone(),
                cases: found.cases,
                call: call(&found.smallest, 80),
            }),
            first_stopped: report.first_stopped.as_ref().map(|(arguments, _)| call(arguments, 80)),
            limit: report.first_stopped.as_ref().map(|&(_, limit)| limit_name(limit)),
            stops: stops.collect(),
            causes: causes.iter().map(|cause| CauseText::of(cause, sources)).collect(),
            explain,
            loop_without_variant: loop_without_variant(program).and_then(|statement| {
                let span = statement.span?;
                let statement = source_line(sources, span);
                Some(LoopPlace {
                    file: sources.name(span.file).into(),
                    line: sources.line(span),
                    statement,
                })
            }),
            unreached_equations: report.unreached_equations.iter().map(equation).collect(),
            unreached_branches: unreached_branches(program, sources, report),
            ..Row::new(function.label.clone(), report.verdict().into())
        }
    }

    pub fn refused(
        function: String,
        program: Option<String>,
        faults: Diagnostics,
        sources: &Sources,
    ) -> Row {
        let first = faults.iter().next();
        let place = |span: Span| format!("{}:{}", sources.name(span.file), sources.line(span));
        Row {
            program,
            reason: first.map(|fault| fault.message.clone()),
            place: first.and_then(|fault| fault.span).map(place),
            faults: Some(faults),
            ..Row::new(function, RowVerdict::Refused)
        }
    }

    pub fn skipped(function: String) -> Row {
        Row {
            reason: Some("it needs the machine style".into()),
            ..Row::new(function, RowVerdict::Skipped)
        }
    }

    /// Fails the row if its program is only ST.
    pub fn require_stv(&mut self) {
        if let Some(LoopPlace { file, line, statement }) = &self.loop_without_variant {
            self.verdict = RowVerdict::Failed;
            self.place = Some(format!("{file}:{line}"));
            self.reason =
                Some(format!("STV is required, but the loop `{statement}` has no variant"));
        }
    }

    pub fn faults(&self) -> Option<&Diagnostics> {
        self.faults.as_ref()
    }
}

fn unreached_branches(program: &Program, sources: &Sources, report: &Report) -> Vec<BranchPlace> {
    if report.unreached_branches.is_empty() {
        return Vec::new();
    }
    let printer = prstv_stv::Printer::new(program, Notation::Paper);
    let lines = printer.listing().line_numbers();
    let all: Vec<&Statement> = statements(&program.body).collect();
    let place = |number: usize, guard_holds: bool| {
        let line = all[number].span.map_or(lines[number], |span| sources.line(span));
        BranchPlace { line, statement: printer.heading(all[number]), guard_holds }
    };
    let places =
        report.unreached_branches.iter().map(|branch| place(branch.statement, branch.guard_holds));
    places.sorted_by_key(|place| place.line).collect()
}
