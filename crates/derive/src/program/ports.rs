//! From a term to its structure, and back.

use super::writer::Writer;
use itertools::Itertools;
use prstv_algebra::{ConstructorId, SortId, quote};
use prstv_stv::Port;
use std::collections::BTreeMap;

/// A name for each sort within some port.
pub type Names = BTreeMap<SortId, String>;

pub fn names_for(
    out: &mut Writer<'_>,
    sorts: impl IntoIterator<Item = SortId>,
    stem: &str,
) -> Names {
    let algebra = &out.program.algebra;
    let sorts = algebra.sorts_within(sorts).into_iter();
    sorts.map(|sort| (sort, out.fresh(&format!("{stem}_{}", algebra[sort].name)))).collect()
}

fn applied(function: &str, arguments: &[String]) -> String {
    if arguments.is_empty() {
        function.into()
    } else {
        format!("{function}({})", arguments.join(", "))
    }
}

/// A variable for each field of the constructor, and the term that it makes of them.
fn spelled(out: &mut Writer<'_>, head: ConstructorId) -> (Vec<String>, String) {
    let constructor = &out.program.algebra[head];
    let fields =
        (1..=constructor.fields.len()).map(|at| out.fill(&format!("part{at}"), &[])).collect_vec();
    let whole = applied(&quote(&constructor.name), &fields);
    (fields, whole)
}

/// Defines the entries of T(w), in which each subterm is made a node by one of the `nodes`. Gives
/// the entries for the `argument`.
pub fn input(out: &mut Writer<'_>, port: &Port, nodes: &Names, argument: &str) -> String {
    let (algebra, root) = (&out.program.algebra, &out.program.vocabulary[port.root].name);
    let functions = names_for(out, [port.sort], &format!("entries_of_{root}"));
    out.begin(format!("The term structure of the input `{root}`."));
    for &(head, id) in port.constructors.iter().sorted_by_key(|(head, _)| algebra[*head].sort) {
        let ((fields, whole), sort) = (spelled(out, head), algebra[head].sort);
        let at_each = |names: &Names| {
            let pairs = algebra[head].fields.iter().zip(&fields);
            pairs.map(|(sort, field)| format!("{}({field})", names[sort])).collect_vec()
        };
        let below =
            at_each(&functions).into_iter().reduce(|a, b| out.fill("union(@, @)", &[&a, &b]));
        let mut entries = below.unwrap_or_else(|| out.fill("empty", &[]));
        let (node, parts) = (format!("{}({whole})", nodes[&sort]), at_each(nodes));
        let key = out.key(&parts);
        entries = out.fill("with(@, @, @, @)", &[&out.identifier(id), &key, &node, &entries]);
        let inverses = port.inverses.iter().filter_map(|all| all.get(&head)).flatten();
        for (&inverse, part) in inverses.zip(&parts) {
            entries = out.fill(
                "with(@, also(@, last), @, @)",
                &[&out.identifier(inverse), &node, part, &entries],
            );
        }
        out.line("@(@) = @", &[&functions[&sort], &whole, &entries]);
    }
    let parts = [
        &out.identifier(port.root),
        &nodes[&port.sort],
        argument,
        &functions[&port.sort],
        argument,
    ];
    out.fill("with(@, last, @(@), @(@))", &parts)
}

/// Defines the function that reads this output from the entries, and gives its name.
pub fn output(out: &mut Writer<'_>, port: &Port, readings: &Names) -> String {
    let (algebra, root) = (&out.program.algebra, &out.program.vocabulary[port.root].name);
    let [made, round, rounds, term, read] = ["made", "round", "rounds", "term", "read"]
        .map(|stem| out.fresh(&format!("{stem}_{root}")));
    out.begin(format!(
        "The term that the output `{root}` denotes. A round reads each node whose parts have been read. \
         If the root is undefined, so is the term."
    ));
    let mut cases = Vec::new();
    for &(head, id) in &port.constructors {
        let (fields, whole) = spelled(out, head);
        let mut value = format!("{}({whole})", readings[&algebra[head].sort]);
        if !fields.is_empty() {
            let make = out.fresh(&format!("make_{}", algebra[head].name));
            let pairs = algebra[head].fields.iter().zip(&fields);
            let patterns =
                pairs.map(|(sort, field)| format!("{}({field})", readings[sort])).collect_vec();
            out.line("@ = @", &[&applied(&make, &patterns), &value]);
            out.line("@ = unread", &[&applied(&make, &vec!["_".into(); fields.len()])]);
            out.line("", &[]);
            let known =
                fields.iter().map(|field| out.fill("reading_of(@, known)", &[field])).collect_vec();
            value = applied(&make, &known);
        }
        cases.push([out.identifier(id), out.key(&fields), value]);
    }
    out.line("@ : Name, Nodes, Readings -> Reading", &[&made]);
    for [name, key, value] in &cases {
        out.line("@(@, @, known) = @", &[&made, name, key, value]);
    }
    out.line("@(_, _, _) = unread", &[&made]);
    out.line("", &[]);
    out.line("@(empty, known) = known", &[&round]);
    out.line(
        "@(entry(f, key, a, rest), known) = let more = @(rest, known) in noted(a, @(f, key, more), more)",
        &[&round, &round, &made],
    );
    out.line("@(ghost(_, rest), known) = @(rest, known)", &[&round, &round]);
    out.line("", &[]);
    out.line("@(zero, a, all) = no_readings", &[&rounds]);
    out.line(
        "@(next(n), a, all) = let known = @(n, a, all) in if reading_of(a, known) == unread then @(all, known) else known",
        &[&rounds, &rounds, &round],
    );
    out.line("", &[]);
    out.line("partial @ : Reading -> @", &[&term, &algebra.sort_text(port.sort)]);
    out.line("@(@(t)) = t", &[&term, &readings[&port.sort]]);
    out.line("", &[]);
    out.line(
        "@(all) = let a = lookup(@, last, all) in @(if a == undefined then unread else reading_of(a, @(length(all), a, all)))",
        &[&read, &out.identifier(port.root), &term, &rounds],
    );
    read
}
