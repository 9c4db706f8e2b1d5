//! The trusted definitions in `proofs/Statement` agree with the plain interpreter, the direct evaluator
//! and the term structures that runs start from.

use super::clock::{MEASURED, with_numbers};
use super::{assert_accepted, assertion, cases};
use crate::choices::Choices;
use crate::random_definitions::{RandomDefinitions, random_definitions};
use crate::random_programs::{Language, RandomRun, Width, random_run};
use crate::support::load;
use itertools::Itertools;
use prstv_algebra::{Listing, SortId, Term, Terms};
use prstv_eval::{Budget, Evaluator, Stop};
use prstv_prove::trusted::{Gallina, Identifiers, list};
use prstv_stv::plain::{self, Effect};
use prstv_stv::{
    Bound, Limits, Program, Structure, check_variants, input_structure, loop_without_variant,
};
use prstv_translate::{InputForm, Options};
use prstv_verify::ExternRunners;

/// Both sides number nodes in the order of their births, but Coq may use a number again. So
/// `same_structure` compares each node's rank.
const OPENING: &str = r#"
From Prstv Require Import Statement.Claim Statement.Time.
Open Scope string_scope.
Open Scope nat_scope.
Open Scope bool_scope.
Definition same_entries (a b : list entry) :=
  let within a b := forallb (fun e => existsb (fun d => is_at (symbol e) (key e) d && (image d =? image e)) b) a in
  within a b && within b a.
Definition same_structure (S expected : structure) :=
  let rank a := length (filter (fun b => b <? a) (nodes S)) in
  (length (nodes S) =? length (nodes expected)) &&
  same_entries (map (fun e => Entry (symbol e) (map rank (key e)) (rank (image e))) (entries S)) (entries expected).
Definition ends_as P S expected revisions peak :=
  match run 2000 P S with
  | Some (final, events) =>
      same_structure final expected && (length events =? revisions) && (list_max (map size (S :: map after events)) =? peak)
  | None => false
  end.
Definition same_result a b := match a, b with Some v, Some w => same_value v w | None, None => true | _, _ => false end.
Fixpoint address_in (p : port) (v : value) : address :=
  let made := find (fun '(c, _) => same_constructor c (head v)) (constructors p) in
  Address (match made with Some (_, f) => f | None => "" end) (map (address_in p) (arguments v)).
Definition is_T S ports xs :=
  let name p v := match denotation S (address_in p v) with Some a => a | None => 0 end in
  same_entries (entries S) (flat_map (fun '(p, x) => entries_of_T p (name p) x) (combine ports xs)).
"#;

fn structure(ids: &Identifiers, program: &Program, structure: &Structure) -> String {
    let vocabulary = &program.vocabulary;
    let entries = vocabulary.ids().flat_map(|id| {
        structure.rows(vocabulary, id).map(move |row| {
            let (key, value) = row.split_at(vocabulary[id].arity);
            format!("Entry {} {} {}", ids.name(id), list(key), value.first().unwrap_or(&row[0]))
        })
    });
    format!("(Structure (seq 0 {}) {})", structure.node_count(), list(entries))
}

/// `None` if it holds a number that is too large to write in unary.
fn value(file: &Gallina<'_>, terms: &Terms, sort: SortId, term: Term) -> Option<String> {
    match term {
        Term::Small(number @ ..1000) => {
            let (zero, successor) = file.zero_and_successor(sort);
            Some(format!("(numeral {zero} {successor} {number})"))
        }
        Term::Small(_) | Term::Big(_) => None,
        Term::Node(node) => {
            let (head, parts) = terms.node(node);
            let parts = values(file, terms, &file.algebra[head].fields, parts)?;
            Some(format!("(Node {} {parts})", file.constructor(head))).filter(|it| it.len() < 5000)
        }
    }
}

fn values(file: &Gallina<'_>, terms: &Terms, sorts: &[SortId], all: &[Term]) -> Option<String> {
    let each = sorts.iter().zip(all).map(|(&sort, &term)| value(file, terms, sort, term));
    Some(list(each.collect::<Option<Vec<String>>>()?))
}

#[test]
#[ignore = "needs Coq"]
fn programs_run_as_on_the_plain_interpreter_and_have_the_same_rule_and_bound() {
    let any_run = |mut choices: Choices| {
        let language = choices.one_of([Language::St, Language::Stv]);
        random_run(choices.part(), Width::Narrow, language, Limits { steps: 1000, nodes: 100 })
    };
    let (mut parts, mut runs, mut bounds) = (Vec::new(), 0, 0);
    for (seed, RandomRun { program, input, limits }) in cases(1000, any_run) {
        let mut file = Gallina::new(&program.algebra, []);
        let ids = file.identifiers(&program);
        file.define("P", "program", ids.block(&program.body, 0));
        let is_stv =
            loop_without_variant(&program).is_none() && !check_variants(&program).has_errors();
        let mut tests = vec![format!("Bool.eqb (obeys_variant_rule P) {is_stv}")];
        let mut revisions = 0;
        let run = plain::observe(&program, &input, limits, &mut |_, effect, _| {
            revisions += usize::from(matches!(effect, Effect::Revised(_)));
        });
        if let Ok(run) = run {
            let [start, end] = [&input, &run.structure].map(|it| structure(&ids, &program, it));
            tests.push(format!("ends_as P {start} {end} {revisions} {}", run.peak_size));
            tests.push(format!("(steps 2000 P {start} =? {})", run.steps));
            runs += 1;
        }
        let bound = Bound::of(&program).ok().and_then(|bound| bound.at(&2u32.into()));
        if let Some(bound) = bound.filter(|bound| bound.bits() <= 10) {
            tests.push(format!("(bound P 2 =? {bound})"));
            bounds += 1;
        }
        parts.push(file.text + &assertion(&format!("seed {seed}"), &tests.join(" && ")));
    }
    println!("{runs} runs and {bounds} bounds");
    assert!(runs > 800 && bounds > 300);
    assert_accepted(OPENING, &parts);
}

#[derive(Debug, Default)]
struct Calls {
    defined: usize,
    undefined: usize,
}

/// Compares each function of the `text` on its `count` smallest inputs, and one input structure.
fn comparison(text: &str, seed: u64, count: usize, calls: &mut Calls) -> String {
    let project = load(text);
    let definitions = &project.definitions;
    let externs = ExternRunners::new(&project.externs, Limits::default());
    let functions = definitions.function_ids().collect_vec();
    let (mut file, names) = Gallina::for_functions(definitions, &functions);
    let mut tests = vec!["true".to_owned()];
    for &id in &functions {
        let (function, mut terms) = (&definitions[id], Terms::default());
        let sorts = &function.parameters;
        let inputs = Listing::smallest(&definitions.algebra, &mut terms, sorts, count);
        for arguments in &inputs {
            let mut evaluator = Evaluator::new(
                &definitions.tree,
                &definitions.sorts,
                &externs,
                prstv_eval::Counting::Unary,
            );
            let budget = Budget { steps: 200, nodes: 1000 };
            let result = match evaluator.call(&mut terms, function.source(), arguments, budget) {
                Ok(result) => value(&file, &terms, function.result, result).map(Some),
                Err(Stop::Undefined(_)) => Some(None),
                Err(_) => None,
            };
            let Some(result) = result else { continue };
            *if result.is_some() { &mut calls.defined } else { &mut calls.undefined } += 1;
            let result = result.map_or("None".into(), |value| format!("(Some {value})"));
            let arguments = values(&file, &terms, sorts, arguments).unwrap();
            // Under a measure, a call is two calls deep.
            let call = format!("apply the_equations 402 {} {arguments}", names[&id]);
            tests.push(format!("same_result ({call}) {result}"));
        }
        if Some(&id) == functions.last() {
            let form = [InputForm::Bare, InputForm::WithInverses][seed as usize % 2];
            let options = Options { inputs: Some(form), ..Options::default() };
            let program = project.translate(id, options).unwrap().program;
            let (ids, arguments) = (file.identifiers(&program), inputs.last().unwrap());
            let input = input_structure(&program, &terms, arguments, 1000).unwrap();
            let ports = list(program.inputs.iter().map(|port| file.port(&ids, port)));
            let arguments = values(&file, &terms, sorts, arguments).unwrap();
            tests.push(format!("is_T {} {ports} {arguments}", structure(&ids, &program, &input)));
        }
    }
    file.text + &assertion(&format!("seed {seed}"), &tests.join(" && "))
}

#[test]
#[ignore = "needs Coq"]
fn equations_give_what_direct_evaluation_gives_and_inputs_are_the_same_structures() {
    let mut calls = Calls::default();
    let compare =
        |(seed, case): (u64, RandomDefinitions)| comparison(&case.text, seed, 12, &mut calls);
    let parts = cases(150, random_definitions).map(compare).collect_vec();
    println!("{calls:?}");
    assert!(calls.defined > 2000 && calls.undefined > 200);
    assert_accepted(OPENING, &parts);
}

#[test]
#[ignore = "needs Coq"]
fn measures_cut_a_recursion_off_where_direct_evaluation_does() {
    let mut calls = Calls::default();
    let compare = |(seed, text): (u64, &str)| comparison(&with_numbers(text), seed, 30, &mut calls);
    let parts = (0..).zip(MEASURED).map(compare).collect_vec();
    println!("{calls:?}");
    assert!(calls.defined > 100 && calls.undefined > 100);
    assert_accepted(OPENING, &parts);
}
