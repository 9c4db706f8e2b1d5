//! Reads the `data` declarations, and reports their faults.

use crate::notation::{Notation, beyond_first_order};
use crate::sorts::declared::{Defaults, Sorts};
use crate::sorts::reader::{Parameters, SortReader};
use crate::sorts::terms::{Head, SortTerm};
use itertools::Itertools;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use prstv_algebra::{Algebra, SortId};
use prstv_read::ast::{Data, Module, Name, SortExpr, SortKind};
use prstv_syntax::{Diagnostic, Diagnostics, FreshNames, Span};
use rustc_hash::FxHashMap;
use std::sync::Arc;

type Constructors = Vec<(String, Vec<SortTerm>)>;

/// Why constants are made up for a sort. Sorts without constructors get theirs first, since that may
/// give other sorts a finite term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lack {
    Constructors,
    FiniteTerms,
}

pub fn declare_sorts(
    modules: &[Arc<Module>],
    notation: Notation,
    diagnostics: &mut Diagnostics,
) -> Sorts {
    let damaged = modules.iter().flat_map(|module| &module.damaged).cloned().collect();
    let mut sorts = Sorts { damaged, ..Sorts::default() };
    let declarations = sorts.declare(modules, notation, diagnostics);
    let mut constructors = sorts.read_constructors(modules, &declarations, diagnostics);
    sorts.refuse_endless(&mut constructors, diagnostics);
    constructors.extend(sorts.default_constructors());
    sorts.pad(modules, &declarations, &mut constructors, diagnostics);
    sorts.outline = sorts.defined(&constructors);
    sorts.fields = constructors.into_iter().flatten().map(|(_, fields)| fields).collect();
    sorts.prefer_declared_to_defaults();
    sorts
}

impl Sorts {
    fn add(&mut self, name: &str, parameters: Vec<String>, owners: Vec<usize>) -> SortId {
        self.parameters.push(parameters);
        self.owners.push(owners);
        self.outline.declare(name)
    }

    /// Gives each sort's first declaration.
    fn declare(
        &mut self,
        modules: &[Arc<Module>],
        notation: Notation,
        diagnostics: &mut Diagnostics,
    ) -> Vec<Data> {
        let (mut declarations, mut has_plain_list) = (Vec::<Data>::new(), false);
        // Imported modules come first, so that a clash is reported in the file that the user wrote.
        for (index, module) in modules.iter().enumerate().rev() {
            for data in &module.sorts {
                let mut data = data.clone();
                if notation == Notation::FirstOrder && !data.parameters.is_empty() {
                    diagnostics.push(beyond_first_order(data.name.span));
                } else if notation == Notation::Extended && !module.is_foreign() {
                    has_plain_list |= generalise_list_of_numbers(&mut data);
                }
                let Some(SortId(sort)) = self.outline.sort_named(&data.name.text) else {
                    let parameters = data.parameters.iter().map(|name| name.text.clone()).collect();
                    self.add(&data.name.text, parameters, vec![index]);
                    declarations.push(data);
                    continue;
                };
                let (earlier, owners) =
                    (&declarations[sort as usize], &mut self.owners[sort as usize]);
                if owners.contains(&index) || alternatives(earlier) != alternatives(&data) {
                    diagnostics.push(twice("sort", &data.name, earlier.name.span));
                }
                owners.push(index);
            }
        }
        self.declared = declarations.len();
        if notation == Notation::Extended {
            let nat = self.add("Nat", Vec::new(), Vec::new());
            let bool = self.add("Bool", Vec::new(), Vec::new());
            let list = self.add("List", vec!["a".into()], Vec::new());
            self.defaults = Some(Defaults { nat, bool, list });
        }
        if has_plain_list {
            self.plain_list = self.named("List", 1).zip(self.named("Nat", 0));
        }
        declarations
    }

    fn read_constructors(
        &self,
        modules: &[Arc<Module>],
        declarations: &[Data],
        diagnostics: &mut Diagnostics,
    ) -> Vec<Constructors> {
        let mut places = FxHashMap::<&str, Span>::default();
        let mut all = Vec::new();
        for (sort, data) in self.outline.sorts().zip(declarations) {
            if let Some(repeated) = data.parameters.iter().duplicates_by(|name| &name.text).next() {
                diagnostics.push(twice("sort parameter", repeated, data.name.span));
            }
            let mut reader = SortReader {
                sorts: self,
                format: modules[self.owners(sort)[0]].format,
                parameters: self.parameters(sort).to_vec(),
                new_parameters: Parameters::Fixed,
                diagnostics,
            };
            let mut own = Vec::new();
            for (name, fields) in &data.constructors {
                let stand_in = || SortTerm::general(sort, data.parameters.len());
                let fields = fields
                    .iter()
                    .map(|field| reader.data(field).unwrap_or_else(stand_in))
                    .collect();
                match places.insert(&name.text, name.span) {
                    Some(earlier) => reader.diagnostics.push(twice("constructor", name, earlier)),
                    None => own.push((name.text.clone(), fields)),
                }
            }
            all.push(own);
        }
        all
    }

    fn default_constructors(&self) -> Vec<Constructors> {
        let Some(Defaults { nat, list, .. }) = self.defaults else { return Vec::new() };
        let constant = |name: &str| (name.to_owned(), Vec::new());
        let cons = vec![SortTerm::bare(Head::Parameter(0)), SortTerm::general(list, 1)];
        vec![
            vec![constant("0"), ("S".into(), vec![SortTerm::general(nat, 0)])],
            vec![constant("false"), constant("true")],
            vec![constant("nil"), ("cons".into(), cons)],
        ]
    }

    /// Files that use each other then agree on their numbers, truth values and lists.
    fn prefer_declared_to_defaults(&mut self) {
        let (algebra, Some(built_in)) = (&self.outline, self.defaults) else { return };
        let is_plain = |sort: &SortId| self.parameters(*sort).is_empty();
        let nat = self.named("Nat", 0).filter(is_plain).filter(|&sort| algebra.is_numeral(sort));
        let bool =
            algebra.sorts().filter(is_plain).find(|&sort| algebra.truth_values(sort).is_some());
        let list = self.named("List", 1).filter(|&sort| self.is_general_list(sort));
        self.defaults = Some(Defaults {
            nat: nat.unwrap_or(built_in.nat),
            bool: bool.unwrap_or(built_in.bool),
            list: list.unwrap_or(built_in.list),
        });
    }

    /// A field that is a parameter, a tuple or another instance of its own sort gets a sort that
    /// has one constant, since none of those bears on the shape.
    fn defined(&self, constructors: &[Constructors]) -> Algebra {
        let mut algebra = self.outline.clone();
        let other = self.defaults.map(|defaults| defaults.bool);
        for (sort, own) in self.outline.sorts().zip(constructors) {
            let outline = |field: &SortTerm| {
                let is_parameter =
                    |(at, argument): (usize, &SortTerm)| argument.head == Head::Parameter(at);
                match field.head {
                    Head::Declared(named) if named != sort => named,
                    Head::Declared(_) if field.arguments.iter().enumerate().all(is_parameter) => {
                        sort
                    }
                    _ => other.unwrap_or(sort),
                }
            };
            let own = own
                .iter()
                .map(|(name, fields)| (name.clone(), fields.iter().map(outline).collect()));
            algebra.define(sort, own.collect());
        }
        algebra
    }

    /// Refuses a sort such as `Nest(a) = nil | cons(a, Nest((a, a)))`, which has endlessly many
    /// instances within it. There a parameter comes back to itself inside a larger sort.
    fn refuse_endless(&self, constructors: &mut [Constructors], diagnostics: &mut Diagnostics) {
        // For each parameter in a field: the parameter that it is passed to, and whether it grows.
        let flows = |owner: SortId, field: &SortTerm| {
            let mut flows = Vec::new();
            for applied in field.all() {
                let Head::Declared(sort) = applied.head else { continue };
                for (to, argument) in applied.arguments.iter().enumerate() {
                    for part in argument.all() {
                        if let Head::Parameter(from) = part.head {
                            flows.push(((owner, from), (sort, to), part.head != argument.head));
                        }
                    }
                }
            }
            flows
        };
        let (mut graph, mut nodes) = (DiGraph::<(SortId, usize), ()>::new(), FxHashMap::default());
        for (sort, own) in self.outline.sorts().zip(constructors.iter()) {
            for (from, to, _) in
                own.iter().flat_map(|(_, fields)| fields).flat_map(|f| flows(sort, f))
            {
                let [from, to] = [from, to]
                    .map(|each| *nodes.entry(each).or_insert_with(|| graph.add_node(each)));
                graph.add_edge(from, to, ());
            }
        }
        let mut cycle_of = FxHashMap::default();
        for (at, cycle) in kosaraju_scc(&graph).into_iter().enumerate() {
            cycle_of.extend(cycle.into_iter().map(|node| (graph[node], at)));
        }
        for (sort, own) in self.outline.sorts().zip(constructors) {
            for field in own.iter_mut().flat_map(|(_, fields)| fields) {
                if flows(sort, field)
                    .iter()
                    .any(|(from, to, grows)| *grows && cycle_of[from] == cycle_of[to])
                {
                    let name = &self.outline[sort].name;
                    let fault = format!(
                        "`{name}` holds ever larger instances of itself, so copying it would never end"
                    );
                    let hint = "where a sort holds itself, pass its parameters on as they are";
                    diagnostics.push(Diagnostic::fault(fault).at(field.span).hint(hint));
                    *field = SortTerm::general(sort, self.parameters(sort).len());
                }
            }
        }
    }

    /// Makes up constants for the sorts that have no finite term.
    fn pad(
        &mut self,
        modules: &[Arc<Module>],
        declarations: &[Data],
        constructors: &mut [Constructors],
        diagnostics: &mut Diagnostics,
    ) {
        let mut names = FreshNames::default();
        let functions = modules.iter().flat_map(|module| &module.signatures).map(|s| &s.name.text);
        for name in constructors.iter().flatten().map(|(name, _)| name).chain(functions) {
            names.take(name);
        }
        let had_errors = diagnostics.has_errors();
        for lack in [Lack::Constructors, Lack::FiniteTerms] {
            let lowest = self.defined(constructors).lowest_constructors();
            for (at, own) in constructors.iter_mut().enumerate() {
                if lowest[at].is_some() || (lack == Lack::Constructors && !own.is_empty()) {
                    continue;
                }
                let name = &declarations[at].name;
                let is_foreign = modules[self.owners[at][0]].is_foreign();
                self.has_placeholders |= !is_foreign;
                if !is_foreign && !had_errors {
                    diagnostics.push(no_finite_term(&name.text).at(name.span));
                }
                let stem = name.text.to_lowercase();
                let letters = match lack {
                    Lack::Constructors => &["a", "b", "c"][..],
                    Lack::FiniteTerms => &["a", "b"],
                };
                own.extend(
                    letters
                        .iter()
                        .map(|letter| (names.take(&format!("{stem}_{letter}")), Vec::new())),
                );
            }
        }
    }
}

/// Reads `data List = nil | cons(Nat, List)`, which the library has, as `List(a)` with `Nat` for `a`.
/// So the functions on one work on the other. Says whether this is that declaration.
fn generalise_list_of_numbers(data: &mut Data) -> bool {
    let is = |sort: &SortExpr, name: &str| sort.as_name().is_some_and(|own| own.text == name);
    let [(nil, none), (cons, fields)] = &mut data.constructors[..] else { return false };
    let [item, rest] = &mut fields[..] else { return false };
    let has_names = data.name.text == "List" && nil.text == "nil" && cons.text == "cons";
    if !(has_names
        && data.parameters.is_empty()
        && none.is_empty()
        && is(item, "Nat")
        && is(rest, "List"))
    {
        return false;
    }
    let parameter = Name { text: "a".into(), span: item.span };
    *item = parameter.clone().into();
    rest.kind = SortKind::Named(Name { text: "List".into(), span: rest.span }, vec![item.clone()]);
    data.parameters.push(parameter);
    true
}

/// A text that is the same for two declarations of one sort.
fn alternatives(data: &Data) -> Vec<String> {
    fn text(sort: &SortExpr, parameters: &[Name]) -> String {
        let (head, arguments) = match &sort.kind {
            SortKind::Named(name, arguments) => {
                match parameters.iter().position(|p| p.text == name.text) {
                    Some(at) => (at.to_string(), arguments),
                    None => (format!("{:?}", name.text), arguments),
                }
            }
            SortKind::Tuple(parts) | SortKind::Function(parts, _) => (String::new(), parts),
        };
        format!("{head}({})", arguments.iter().map(|argument| text(argument, parameters)).join(","))
    }
    let alternative = |(name, fields): &(Name, Vec<SortExpr>)| {
        let fields = fields.iter().map(|field| text(field, &data.parameters)).join(",");
        format!("{} {:?} {fields}", data.parameters.len(), name.text)
    };
    data.constructors.iter().map(alternative).sorted().collect()
}

pub fn no_finite_term(sort: &str) -> Diagnostic {
    Diagnostic::fault(format!("the sort `{sort}` has no finite term"))
        .hint("add a constructor to start from, such as the `z` of `z | s(Nat)`")
}

pub fn twice(what: &str, name: &Name, earlier: Span) -> Diagnostic {
    Diagnostic::fault(format!("the {what} `{}` is declared twice", name.text))
        .at(name.span)
        .also(earlier, "also declared here")
        .hint("remove or rename one of the two")
}
