//! Draw T(w).

use super::attempt::{Attempt, Posed};
use super::definition::declarations;
use super::fingerprint::Fingerprint;
use super::invention;
use super::level::Level;
use super::sheet::{Block, code, paragraph, plain, verbatim};
use super::specimen::{LIMITS, read_program};
use crate::picture::{Drawing, Instant, Moments};
use crate::run::{Guide, Recording, Room, State};
use itertools::Itertools;
use prstv_algebra::{Build, Form, Printer, Sampler, Shape, SortId, Terms};
use prstv_expand::Definitions;
use prstv_stv::{Program, Structure, input_structure, quote};
use prstv_syntax::count;
use prstv_translate::SourceMap;

pub fn pose(attempt: &mut Attempt<'_>) -> Option<Posed> {
    let (data, sort) = if attempt.invents() && attempt.random.usize(..3) > 0 {
        (invention::algebra(attempt.random, attempt.level), "T".into())
    } else {
        let definitions = &attempt.pool.project.definitions;
        let (algebra, sort) =
            (&definitions.algebra, attempt.random.choice(written_sorts(definitions))?);
        let algebra = algebra.with_distinct_names([sort]);
        (declarations(&algebra, [sort], quote), quote(&algebra[sort].name))
    };
    let program = read_program(&format!("{data}input w : {sort}\n"))?;
    let (sort, mut terms) = (program.inputs[0].sort, Terms::default());
    // A longer number or word is no harder to draw.
    if attempt.level > Level::One && attempt.is_choosy() && program.algebra.is_chain(sort) {
        return None;
    }
    let mut sampler = Sampler::new(&program.algebra, attempt.random.u64(..));
    let (most, build) =
        (attempt.level.bounds().nodes, [Build::Mixed, Build::Shared][attempt.level.number() / 2]);
    let least = (most - 2).saturating_sub(attempt.failures / 8).max(2);
    let term = (0..20).find_map(|_| {
        sampler.forget();
        let term = sampler.term(&mut terms, sort, attempt.random.usize(least..=2 * most), build);
        let nodes = terms.census(&program.algebra, sort, term).values().sum::<u64>() as usize;
        (least..=most).contains(&nodes).then_some(term)
    })?;
    let subject = attempt.fresh(Fingerprint::of_term(&program.algebra, &terms, sort, term))?;
    let [written, spelled] = [Form::Literals, Form::Constructors]
        .map(|form| Printer::new(&program.algebra, &terms, form).abridged(sort, term, 100));
    if spelled.ends_with('…') {
        return None;
    }
    // The question would not say which end of a word is its outermost letter.
    let written = if written.contains('"') { spelled.replace(',', ", ") } else { written };
    let input = input_structure(&program, &terms, &[term], LIMITS.nodes).ok()?;
    let question = vec![
        paragraph("Take these constructors:", &[]),
        verbatim(&data),
        paragraph(
            "Draw the structure T(w) for §. How many nodes has it, and what is its size?",
            &[&format!("w = {written}")],
        ),
    ];
    let summary = format!(
        "It has {}, one for each distinct subterm of §. Its size is {}: the entries of positive \
         arity. The root token § denotes node #{}.",
        count(input.node_count(), "node"),
        input.size(&program.vocabulary),
        input.token(program.inputs[0].root)?
    );
    let mut answer =
        vec![paragraph(&summary, &[&spelled.replace(',', ", "), "w"]), table(&program, &input)];
    answer.extend(figure(&program, None, &input, Instant::After(0)));
    Some(Posed { subject, question, answer })
}

/// The sorts that the user has declared or that their functions have. A tuple is left out, since
/// they wrote no constructor for it.
fn written_sorts(definitions: &Definitions) -> Vec<SortId> {
    let (algebra, own) = (&definitions.algebra, definitions.own_functions());
    let used = own
        .iter()
        .flat_map(|&id| definitions[id].parameters.iter().chain([&definitions[id].result]));
    let used = algebra.sorts_within(used.copied());
    let is_declared = |sort| {
        definitions
            .sorts
            .declaration(sort)
            .is_some_and(|own| (own.0 as usize) < definitions.tree.scope.sorts.declared)
    };
    let has_tuple =
        |sort| algebra.sorts_within([sort]).iter().any(|&part| algebra[part].shape == Shape::Tuple);
    algebra
        .sorts()
        .filter(|&sort| (is_declared(sort) || used.contains(&sort)) && !has_tuple(sort))
        .collect()
}

fn table(program: &Program, input: &Structure) -> Block {
    let room = Room { steps: 0, edits: 0 };
    let recording = Recording::of(&Guide::new(program, None), (input, LIMITS), room, |_, _, _| {});
    let mut state = State::default();
    state.apply(recording.all_edits());
    let entries = recording.entries.iter().filter(|entry| entry.id != program.inputs[0].root);
    let rows = entries.sorted_by_key(|entry| entry.nodes.last()).filter_map(|entry| {
        let (node, arguments) = entry.nodes.split_last()?;
        let mut address = program.vocabulary[entry.id].name.clone();
        if !arguments.is_empty() {
            address +=
                &format!("({})", arguments.iter().map(|below| format!("#{below}")).join(", "));
        }
        let term = &recording.labels[*state.labels.get(node)?].full;
        Some(vec![plain(format!("#{node}")), code(address), code(term)])
    });
    Block::Table { heads: vec!["node", "is the value of", "and denotes"], rows: rows.collect() }
}

pub fn figure(
    program: &Program,
    map: Option<&SourceMap>,
    input: &Structure,
    step: Instant,
) -> Option<Block> {
    let moments = Moments::Steps(vec![step]);
    let drawing = Drawing { program, map, input, limits: LIMITS, moments, show: &[], hide: &[] };
    Some(Block::Figure { figure: drawing.figures().ok()?.pop()? })
}
