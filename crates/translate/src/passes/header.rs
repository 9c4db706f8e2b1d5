//! Writes a program's opening comment, and declares the identifiers that its header lacks.

use crate::builder::comment_lines;
use crate::source_map::Generated;
use itertools::Itertools;
use prstv_stv::{Declaration, HeaderLine, Id, Kind, Program};

/// Up to this many helpers are easier to read as one list than group by group.
const UNGROUPED: usize = 20;

/// Each item of `opening` is a paragraph.
pub fn write_header(Generated { program, map }: &mut Generated, opening: &[String]) {
    let Program { algebra, vocabulary, inputs, outputs, header, .. } = program;
    let line = |declaration, comment| HeaderLine { declaration, comment };
    let comments = opening.iter().flat_map(|paragraph| comment_lines(paragraph));
    let mut lines: Vec<HeaderLine> = comments.map(|text| line(None, Some(text))).collect();
    lines.push(line(None, None));
    if header.is_empty() {
        let sorts = algebra.sorts_within(inputs.iter().chain(&*outputs).map(|port| port.sort));
        let declarations = (sorts.into_iter().map(Declaration::Data))
            .chain((0..inputs.len()).map(Declaration::Input))
            .chain((0..outputs.len()).map(Declaration::Output));
        lines.extend(declarations.map(|declaration| line(Some(declaration), None)));
    }
    lines.append(header);

    let mut is_declared = vec![false; vocabulary.ids().len()];
    let of_ports =
        inputs.iter().chain(&*outputs).flat_map(|port| port.ids().chain(port.inverse_ids()));
    let listed = lines.iter().flat_map(|line| match &line.declaration {
        Some(Declaration::Identifiers(ids)) => &ids[..],
        _ => &[],
    });
    of_ports.chain(listed.copied()).for_each(|id| is_declared[id.index()] = true);
    let undeclared: Vec<Id> = vocabulary.ids().filter(|id| !is_declared[id.index()]).collect();
    let has_groups = undeclared.len() > UNGROUPED;
    let key = |&id: &Id| {
        let identifier = &vocabulary[id];
        let shape = if identifier.kind == Kind::Relation { 3 } else { identifier.arity.min(2) };
        (if has_groups { map.role(id).group() } else { None }, shape)
    };
    for ((group, _), ids) in &undeclared.into_iter().sorted_by_key(key).chunk_by(key) {
        let comment = group.map(|group| format!(" {group}"));
        lines.push(line(Some(Declaration::Identifiers(ids.collect())), comment));
    }
    *header = lines;
}

#[cfg(test)]
mod tests {
    use crate::testing::with_helpers;
    use prstv_stv::{Notation, Printer};

    #[test]
    fn identifiers_are_declared_by_their_shapes_below_the_opening() {
        let mut generated = with_helpers("relation R/1\ntoken a\npointer p\ntoken b", &[]);
        generated.program.header.clear();
        super::write_header(&mut generated, &["First.".into(), "Second.".into()]);
        let listing = Printer::new(&generated.program, Notation::Paper).listing();
        insta::assert_snapshot!(listing.text, @"
        % First.
        % Second.

        token    a, b
        pointer  p
        relation R/1
        ");
    }
}
