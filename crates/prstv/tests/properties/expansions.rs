//! The enumerator, the quasi-inverses and the duplication, against their definitions.

use crate::choices::Choices;
use crate::property::{Skip, check};
use crate::random_programs::{Width, free_structure, random_structure, random_vocabulary};
use crate::support::{listing, parse};
use itertools::Itertools;
use prstv_stv::{
    Id, Kind, Limits, Node, Notation, Structure, Vocabulary, loop_without_variant, quote,
    write_structure,
};
use prstv_translate::{Expansion, expansion};
use prstv_verify::{Interpreter, Runner};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

const NOTHING_ACCESSIBLE: Skip =
    Skip { what: "structures with no accessible node", most_percent: 10 };

type Rows = BTreeSet<Vec<Node>>;

/// An expansion, and the structure that it is run on.
struct Case {
    kind: Expansion,
    vocabulary: Vocabulary,
    input: Structure,
}

impl Display for Case {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Case { kind, vocabulary, input } = self;
        let [functions, relations] = [Kind::Function, Kind::Relation].map(|kind| {
            let all = vocabulary.ids().map(|id| &vocabulary[id]).filter(|i| i.kind == kind);
            all.map(|i| format!("{}/{}", quote(&i.name), i.arity)).join(",")
        });
        let kind = format!("{kind:?}").to_lowercase();
        write!(out, "--- case.json\n{}", write_structure(input, vocabulary, &[]))?;
        let options = format!("--vocabulary '{functions}' --relations '{relations}'");
        writeln!(out, "$ generate {kind} {options} -o case.stv")?;
        writeln!(out, "$ run case.stv --structure case.json")
    }
}

struct Expanded {
    vocabulary: Vocabulary,
    input: Structure,
    /// The height of each accessible node's lowest term.
    heights: BTreeMap<Node, usize>,
    /// The entries of each identifier that is not the input's.
    added: BTreeMap<String, Rows>,
}

impl Expanded {
    /// The entries of `id` whose arguments are accessible.
    fn accessible_rows(&self, id: Id) -> Rows {
        let is_accessible = |row: &&[Node]| {
            row[..self.vocabulary[id].arity].iter().all(|n| self.heights.contains_key(n))
        };
        self.input.rows(&self.vocabulary, id).filter(is_accessible).map(<[Node]>::to_vec).collect()
    }

    fn functions(&self) -> Vec<Id> {
        self.vocabulary.ids().filter(|&id| self.vocabulary[id].kind == Kind::Function).collect()
    }

    fn take_pointer(&mut self, name: &str) -> BTreeMap<Node, Node> {
        self.added.remove(name).unwrap().into_iter().map(|row| (row[0], row[1])).collect()
    }
}

/// Runs an expansion on random structures. `inspect` removes from `added` the identifiers that it
/// has checked. Every identifier that remains must be empty.
fn on_random_structures(kind: Expansion, inspect: impl Fn(&mut Expanded) + Sync) {
    let random_case = |mut choices: Choices| {
        let vocabulary = random_vocabulary(choices.part(), Width::Narrow);
        let structure = if choices.one_in(4) { free_structure } else { random_structure };
        Case { kind, input: structure(choices.part(), &vocabulary), vocabulary }
    };
    check(1_500, random_case, |case, tally| {
        let (vocabulary, input) = (case.vocabulary.clone(), case.input.clone());
        let program =
            parse(&listing(&expansion(kind, vocabulary.clone()).unwrap().program, Notation::Paper));
        assert!(loop_without_variant(&program).is_none());
        let own = |id: Id| program.vocabulary.named(&vocabulary[id].name).unwrap();
        let mut start =
            Structure { births: input.births.clone(), ..Structure::empty(&program.vocabulary) };
        vocabulary
            .ids()
            .for_each(|id| start.entries[own(id).index()] = input.entries[id.index()].clone());
        let end = Runner::new(&program, Interpreter::Fast)
            .on_structure(start, Limits::default())
            .unwrap()
            .structure;
        assert_eq!(end.births, input.births);
        let rows = |id| {
            (
                program.vocabulary[id].name.clone(),
                end.rows(&program.vocabulary, id).map(<[Node]>::to_vec).collect(),
            )
        };
        let mut added: BTreeMap<String, Rows> = program.vocabulary.ids().map(rows).collect();
        for id in vocabulary.ids() {
            let given: Rows = input.rows(&vocabulary, id).map(<[Node]>::to_vec).collect();
            assert_eq!(added.remove(&vocabulary[id].name), Some(given));
        }
        let mut expanded = Expanded { vocabulary, input, heights: BTreeMap::new(), added };
        for height in 0..expanded.input.node_count() {
            let found = expanded
                .functions()
                .into_iter()
                .flat_map(|id| expanded.accessible_rows(id))
                .collect_vec();
            found
                .iter()
                .for_each(|row| _ = expanded.heights.entry(row[row.len() - 1]).or_insert(height));
        }
        tally.skips(NOTHING_ACCESSIBLE, expanded.heights.is_empty());
        inspect(&mut expanded);
        assert!(expanded.added.values().all(Rows::is_empty), "{:?}", expanded.added);
    });
}

#[test]
fn the_enumerator_lists_each_accessible_node_once_in_order_of_height() {
    on_random_structures(Expansion::Enumerator, |expanded| {
        let first = expanded.added.remove("first").unwrap().first().map(|row| row[0]);
        let mut next = expanded.take_pointer("next");
        let list = std::iter::successors(first, |node| next.remove(node)).collect_vec();
        assert!(next.is_empty());
        assert_eq!(list.iter().sorted().collect_vec(), expanded.heights.keys().collect_vec());
        assert!(list.iter().map(|node| expanded.heights[node]).is_sorted());
    });
}

#[test]
fn the_inverses_choose_a_tuple_for_each_value_of_each_function() {
    on_random_structures(Expansion::Inverses, |expanded| {
        for id in expanded.functions() {
            let (identifier, rows) =
                (expanded.vocabulary[id].clone(), expanded.accessible_rows(id));
            let inverses = (1..=identifier.arity)
                .map(|at| expanded.take_pointer(&format!("{}.inv{at}", identifier.name)));
            let (inverses, range) = (
                inverses.collect_vec(),
                rows.iter().map(|row| row[identifier.arity]).sorted().dedup().collect_vec(),
            );
            assert!(inverses.iter().all(|inverse| inverse.keys().eq(&range)));
            for value in range {
                assert!(rows.contains(
                    &inverses.iter().map(|inverse| inverse[&value]).chain([value]).collect_vec()
                ));
            }
        }
    });
}

#[test]
fn the_duplicate_has_each_accessible_entry() {
    on_random_structures(Expansion::Duplicate, |expanded| {
        for id in expanded.vocabulary.ids() {
            let copy = expanded.added.remove(&format!("{}'", expanded.vocabulary[id].name));
            assert_eq!(copy, Some(expanded.accessible_rows(id)));
        }
    });
}
