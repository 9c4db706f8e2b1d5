//! Trace a program by hand.

use super::attempt::{Attempt, Posed};
use super::level::Level;
use super::sheet::{Block, Text, code, paragraph, plain};
use super::specimen::{LIMITS, Specimen, presented, steps_by_hand};
use super::structure::figure;
use crate::picture::Instant;
use crate::run::{Denotations, Guide, Narrator};
use itertools::Itertools;
use prstv_algebra::{Form, Term, Terms};
use prstv_stv::plain::{Configuration, Effect, observe};
use prstv_stv::{Action, Notation, Printer, input_structure, read_term};
use prstv_syntax::count;

const MOST_ROWS: usize = 26;

pub fn pose(attempt: &mut Attempt<'_>) -> Option<Posed> {
    let (specimen, subject) = attempt.specimen()?;
    let (program, mut terms) = (&specimen.program, Terms::default());
    let arguments = &arguments(&specimen, &mut terms, attempt)?;
    let input = input_structure(program, &terms, arguments, LIMITS.nodes).ok()?;

    let map = specimen.map();
    let (guide, narrator) = (Guide::new(program, map), Narrator::new(program));
    let printer = Printer::new(program, Notation::Paper);
    let lines = printer.listing().line_numbers();
    let mut denotations = Denotations::new(&guide, &Configuration::new(program, &input));
    let (mut steps, mut tests) = (Vec::<Vec<Text>>::new(), Vec::new());
    let run = observe(program, &input, LIMITS, &mut |statement, effect, now| {
        if let Effect::Revised(changes) = effect {
            denotations.update(changes, now);
        }
        let (step, line) = (plain(steps.len() + 1), plain(lines[guide.number(statement)]));
        let sentence =
            narrator.sentence(statement, effect, now).filled(|node| denotations.name(node));
        if let (Action::Do { variant, .. }, &Effect::Looped { holds, consumed, .. }) =
            (&statement.action, effect)
        {
            let left: usize = variant.iter().flatten().map(|id| now.graphs[id.index()].len()).sum();
            let row = vec![
                step.clone(),
                line.clone(),
                plain(left),
                plain(now.nodes.len()),
                sentence.clone(),
            ];
            tests.push((holds && consumed, row));
        }
        steps.push(vec![step, line, code(printer.heading(statement)), sentence]);
    });
    // A run in which no loop makes a pass teaches nothing of STV.
    let run = run.ok().filter(|_| tests.iter().any(|&(continues, _)| continues))?;
    let port = &program.outputs[0];
    let (result, _) = read_term(program, port, &run.structure, &mut terms).ok()??;
    let result = prstv_algebra::Printer::new(&program.algebra, &terms, Form::Literals)
        .abridged(port.sort, result, 200);

    let counts = "how many entries the loop's variant has, and how many nodes exist.";
    let heads = vec!["step", "line", "variant", "nodes", "what happens"];
    let (task, heads, rows) = if attempt.level == Level::One {
        let heads = vec!["step", "line", "statement", "what happens"];
        ("Say what each step does.".into(), heads, steps)
    } else if tests.len() <= MOST_ROWS {
        let rows = tests.into_iter().map(|(_, row)| row).collect();
        (format!("At each test of a loop's guard, say {counts}"), heads, rows)
    } else {
        let rows = tests.into_iter().filter(|(continues, _)| !continues).map(|(_, row)| row);
        (
            format!("Each time a loop stops, say after how many passes, {counts}"),
            heads,
            rows.collect(),
        )
    };
    let wording = format!(
        "Run this program on §. {task} What is the result, and how many steps does it take? Each \
         revision, assignment and test of a guard is one step."
    );
    let mut question = vec![paragraph(&wording, &[&specimen.input_text(&terms, arguments)])];
    question.extend(presented(program));
    let summary = format!(
        "The result is §, after {}. Nodes are numbered as they come into being, the input's first, \
         and the term that a node denotes follows its number.",
        count(run.steps, "step")
    );
    let mut answer = vec![paragraph(&summary, &[&result]), Block::Table { heads, rows }];
    answer.extend(figure(program, map, &input, Instant::End));
    Some(Posed { subject, question, answer })
}

/// One of the small inputs with the longest runs that the level allows. The very smallest leave the
/// loops nothing to do.
fn arguments(
    specimen: &Specimen,
    terms: &mut Terms,
    attempt: &mut Attempt<'_>,
) -> Option<Vec<Term>> {
    let inputs = specimen.smallest_inputs(terms).into_iter();
    let with_steps = |arguments: Vec<Term>| {
        Some((steps_by_hand(&specimen.program, terms, &arguments, attempt.level)?, arguments))
    };
    let mut runs = inputs.filter_map(with_steps).collect_vec();
    let longest = runs.iter().map(|&(steps, _)| steps).max()?;
    runs.retain(|&(steps, _)| 4 * steps >= 3 * longest);
    attempt.random.choice(runs).map(|(_, arguments)| arguments)
}
