//! A run as one HTML page. The page replays a recording; it has no interpreter.

mod chain;
mod ending;
mod folding;

mod origin;
mod packed;
mod proof;
mod replay;

use crate::markup::render;
use crate::run::Guide;
use ending::Ending;
use itertools::Itertools;
use minijinja::context;
use origin::Origin;
use prstv_driver::Exhibit;
use prstv_expand::{Equation, StandsFor, equation_text, measure_text, signature_text};
use prstv_stv::{Limits, Program, Structure};
use prstv_syntax::{Diagnostic, Hint, Sources, count};
use prstv_translate::{Part, Source, SourceMap};
use replay::Replay;
use serde::Serialize;

const MOST_STEPS: usize = 100_000;
const MOST_INPUT_NODES: usize = 20_000;
/// A probe takes about this many steps.
const STEPS_FOR_A_PROBE: u64 = 10;
const MOST_BYTES: usize = 5_000_000;
/// However long the listing is, the recording may take this much.
const LEAST_RECORDING_BYTES: usize = 1_000_000;

/// The modules of the page's script, each after those that it imports.
const SCRIPT: [&str; 15] = [
    include_str!("../../page/dom.js"),
    include_str!("../../page/recording.js"),
    include_str!("../../page/replay.js"),
    include_str!("../../page/shapes.js"),
    include_str!("../../page/camera.js"),
    include_str!("../../page/declutter.js"),
    include_str!("../../page/picture.js"),
    include_str!("../../page/arrangement.js"),
    include_str!("../../page/diagram.js"),
    include_str!("../../page/calls.js"),
    include_str!("../../page/listing.js"),
    include_str!("../../page/story.js"),
    include_str!("../../page/panes.js"),
    include_str!("../../page/controls.js"),
    include_str!("../../page/main.js"),
];

pub struct Lesson<'a> {
    title: &'a str,
    program: &'a Program,
    /// `None` for a program that was read from a file.
    map: Option<&'a SourceMap>,
    origin: Origin<'a>,
    input: &'a Structure,
    limits: Limits,
}

/// A line of the pane of equations.
#[derive(Serialize)]
struct SourceLine {
    text: String,
    is_heading: bool,
    /// The parts of the expansion that it stands for.
    #[serde(skip)]
    sources: Vec<Source>,
}

impl<'a> Lesson<'a> {
    pub fn of(exhibit: &'a Exhibit, sources: &'a Sources) -> Result<Lesson<'a>, Diagnostic> {
        exhibit.check_for_lesson()?;
        let Exhibit { title, runnable, input, limits, project } = exhibit;
        let origin = match project {
            Some(project) => Origin::Translated(project, &project.definitions.queries[0]),
            None => Origin::Written(sources),
        };
        let (program, map) = (runnable.program(), runnable.map());
        Ok(Lesson { title, program, map, origin, input, limits: *limits })
    }

    /// The page, and what its reader should be told: that steps are left out, or that the run has
    /// no result.
    pub fn page(&self) -> (String, Vec<Diagnostic>) {
        let guide = Guide::new(self.program, self.map);
        let (ending, equations) = (Ending::of(self), self.equations());
        let lines = equations.iter().enumerate();
        let sources = lines
            .flat_map(|(at, line)| line.sources.iter().map(move |&source| (source, at)))
            .collect();
        let sections = folding::sections(&guide, self.origin);
        let script_lines = SCRIPT.iter().flat_map(|module| module.lines());
        let script = script_lines.filter(|line| !line.starts_with("import ")).join("\n");
        let style = crate::markup::embedded(include_str!("../../page/style.css"));

        let nothing = Structure::empty(&self.program.vocabulary);
        let is_too_large = self.input.node_count() > MOST_INPUT_NODES;
        let (input, mut room) = if is_too_large { (&nothing, 0) } else { (self.input, MOST_STEPS) };
        loop {
            let replay = Replay::of(&guide, (self.origin, &sources), (input, self.limits), room);
            let left_out = match (replay.step_count, ending.steps) {
                _ if is_too_large => Some(format!(
                    "No step is recorded, as the input has more than {MOST_INPUT_NODES} nodes."
                )),
                (kept, Some(all)) if kept < all => Some(format!(
                    "Only the first {kept} of the run's {all} steps are recorded; {} left out.",
                    if all - kept == 1 { "1 is".into() } else { format!("{} are", all - kept) }
                )),
                (kept, None) => Some(format!(
                    "The run was stopped at a limit. This recording has its first {}.",
                    count(kept, "step")
                )),
                _ => None,
            };
            // In a script element, only a `<` can end the text.
            let data =
                serde_json::to_string(&replay).expect("it has no map").replace('<', "\\u003c");
            let title = self.title;
            let page = render(
                "lesson.html",
                context! { title, equations, sections, ending, left_out, data, script, style },
            );
            if page.len() < MOST_BYTES || data.len() < LEAST_RECORDING_BYTES || room == 0 {
                let left_out = left_out.filter(|_| ending.steps.is_some()).map(|text| {
                    let mut warning =
                        Diagnostic::warning("the lesson does not hold the whole run").hint(text);
                    if !is_too_large {
                        warning.hints.extend(self.probing_hint(ending.probes, replay.step_count));
                    }
                    warning.hint("`prstv run --trace --trace-steps RANGE` shows any of the steps")
                });
                return (page, left_out.into_iter().chain(ending.trouble).collect());
            }
            room = replay.step_count as usize * 2 / 3;
        }
    }

    /// The sides of each equation that the steps of the proof show with its value.
    pub fn instances(&self) -> Vec<Vec<String>> {
        let guide = Guide::new(self.program, self.map);
        let replay = Replay::of(
            &guide,
            (self.origin, &Default::default()),
            (self.input, self.limits),
            MOST_STEPS,
        );
        let instances = replay.proof.steps.into_iter().flat_map(|step| step.instances);
        instances
            .filter(|instance| instance.value.is_some())
            .map(crate::instance::Instance::sides)
            .collect()
    }

    /// The remedy, if the search for the inputs fills a good part of the `recorded` steps.
    fn probing_hint(&self, probes: u64, recorded: u64) -> Option<Hint> {
        let remedy = match self.origin {
            Origin::Translated(..) => "`--inverses` spares them",
            Origin::Written(_) => "a translation made with `--inverses` needs none",
        };
        (probes.saturating_mul(STEPS_FOR_A_PROBE) > recorded / 4).then(|| {
            format!("finding the bare input takes {}; {remedy}", count(probes, "probe")).into()
        })
    }

    /// The query's function, then all that it calls.
    fn equations(&self) -> Vec<SourceLine> {
        let Origin::Translated(project, query) = self.origin else { return Vec::new() };
        let definitions = &project.definitions;
        let needed = query.function.map(|id| project.analysis.needed_by(id)).unwrap_or_default();
        let mut lines = Vec::new();
        for id in needed.into_iter().rev().sorted_by_key(|&id| Some(id) != query.function) {
            let function = &definitions[id];
            if function.written.stands_for == StandsFor::Pattern {
                continue;
            }
            lines.push(SourceLine {
                text: signature_text(definitions, id),
                is_heading: true,
                sources: Vec::new(),
            });
            let mut add = |text, parts: Vec<Part>| {
                let sources = parts.into_iter().map(|part| Source { function: id, part }).collect();
                lines.push(SourceLine { text, is_heading: false, sources });
            };
            if let Some(text) = measure_text(definitions, function) {
                add(text, vec![Part::Measure]);
            }
            // The expansion may have made several equations of one that was written.
            let mut numbers = 0..;
            for same in
                function.equations().chunk_by(|a, b| a.clause == b.clause && a.span == b.span)
            {
                let whole = Equation { omitted: Vec::new(), ..same[0].clone() };
                add(
                    equation_text(definitions, function, &whole),
                    numbers.by_ref().take(same.len()).map(Part::Equation).collect(),
                );
            }
        }
        lines
    }
}
