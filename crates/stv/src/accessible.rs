//! Which entries of an output a program could find.
//!
//! No program can reach a node that no term denotes (§2.2), so an entry on such a node is no part
//! of the output. The enumerator takes one stratum of sorts after another, lists each node in the
//! first stratum that reaches it, and tries a constructor only on nodes of its arguments' strata.
//! This file follows it exactly, so that an `extern` has the same value when it is run alone and
//! when a translation takes its output in.

use crate::{Node, Port, Program, Structure};
use prstv_algebra::SortId;
use rustc_hash::FxHashMap;

/// An entry: which of the port's constructors, and which of that one's rows.
pub type Entry = (u32, u32);

/// The entries of the port's constructors that an enumerator would find.
pub fn accessible_entries(program: &Program, port: &Port, structure: &Structure) -> Vec<Entry> {
    let (algebra, strata) = (&program.algebra, program.algebra.strata(port.sort));
    let stratum_of: FxHashMap<SortId, usize> = (strata.iter().enumerate())
        .flat_map(|(stratum, sorts)| sorts.iter().map(move |&sort| (sort, stratum)))
        .collect();
    let mut homes: Vec<Option<usize>> = vec![None; structure.node_count()];
    let mut found = Vec::new();
    for stratum in 0..strata.len() {
        // For each node, the entries that wait for it; and for each entry, how many nodes it lacks.
        let mut waiting = FxHashMap::<Node, Vec<usize>>::default();
        let (mut entries, mut ready) = (Vec::new(), Vec::new());
        for (constructor, &(head, id)) in (0..).zip(&port.constructors) {
            if stratum_of[&algebra[head].sort] != stratum {
                continue;
            }
            for (row, nodes) in (0..).zip(structure.rows(&program.vocabulary, id)) {
                let mut lacking = 0;
                for (&node, field) in nodes.iter().zip(&algebra[head].fields) {
                    if stratum_of[field] == stratum {
                        waiting.entry(node).or_default().push(entries.len());
                    }
                    lacking += usize::from(homes[node as usize] != Some(stratum_of[field]));
                }
                if lacking == 0 {
                    ready.push(entries.len());
                }
                entries.push(((constructor, row), nodes[nodes.len() - 1], lacking));
            }
        }
        while let Some(at) = ready.pop() {
            let (entry, value, _) = entries[at];
            found.push(entry);
            if homes[value as usize].is_none() {
                homes[value as usize] = Some(stratum);
                for waiter in waiting.remove(&value).unwrap_or_default() {
                    entries[waiter].2 -= 1;
                    if entries[waiter].2 == 0 {
                        ready.push(waiter);
                    }
                }
            }
        }
    }
    found.sort_unstable();
    found
}

#[cfg(test)]
mod tests {
    use crate::{Limits, Structure, parse, plain, read_term};
    use prstv_algebra::{Term, Terms};
    use prstv_syntax::{Sources, Watch};

    fn result_of(body: &str) -> Option<Term> {
        let text = format!(
            "data Nat = z | s(Nat)\noutput r : Nat\ntoken c, d\nnew r.z;  new c;  new d;  {body}"
        );
        let (program, _) = parse(Sources::default().add("", &text), &text).unwrap();
        let empty = Structure::empty(&program.vocabulary);
        let run = plain::run(&program, &empty, Limits::default(), Watch::default());
        let read = read_term(
            &program,
            &program.outputs[0],
            &run.unwrap().structure,
            &mut Terms::default(),
        );
        read.ok().flatten().map(|(term, _)| term)
    }

    #[test]
    fn a_second_address_counts_only_if_a_term_reaches_it() {
        assert_eq!(result_of("r.s(r.z) <- c;  r.s(d) <- c;  r := c"), Some(Term::Small(1)));
        assert_eq!(result_of("r.s(r.z) <- c;  r.s(d) <- c;  r.s(c) <- d;  r := c"), None);
    }
}
