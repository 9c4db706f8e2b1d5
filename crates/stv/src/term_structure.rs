//! From a term `w` to its structure T(w), and back.

use crate::accessible::{Entry, accessible_entries};
use crate::{Id, Limit, Limits, Node, Port, Program, Structure, quote};
use prstv_algebra::{ConstructorId, Shape, SortId, Term, Terms};
use rustc_hash::FxHashMap;

/// T(x1) ⊕ … ⊕ T(xn): one node for each distinct subterm of each argument, with the constructors
/// and the root tokens. Only an input that is declared `with inverses` has anything more.
pub fn input_structure(
    program: &Program,
    terms: &Terms,
    arguments: &[Term],
    max_nodes: u64,
) -> Result<Structure, Limit> {
    let algebra = &program.algebra;
    let mut structure = Structure::empty(&program.vocabulary);
    for (port, &argument) in program.inputs.iter().zip(arguments) {
        let census = terms.census(algebra, port.sort, argument);
        let total = census.values().sum::<u64>() + structure.node_count() as u64;
        if total > max_nodes.min(Limits::MOST_NODES) {
            return Err(Limit::Nodes);
        }
        let ids: FxHashMap<ConstructorId, Id> = port.constructors.iter().copied().collect();
        let mut add = |constructor: ConstructorId, arguments: &[Node]| {
            let node = structure.add_node();
            structure.entries[ids[&constructor].index()].extend(arguments.iter().chain([&node]));
            node
        };
        // The numerals of one sort are a single chain of consecutive nodes.
        let mut zeros = FxHashMap::<SortId, Node>::default();
        for sort in algebra.sorts_within([port.sort]) {
            if let (Shape::Numeral { zero, successor }, Some(&n)) =
                (algebra[sort].shape, census.get(&sort))
            {
                let first = add(zero, &[]);
                (1..n).fold(first, |before, _| add(successor, &[before]));
                zeros.insert(sort, first);
            }
        }
        let mut nodes = FxHashMap::<u32, Node>::default();
        let node_of = |nodes: &FxHashMap<u32, Node>, sort: SortId, term: Term| match term {
            Term::Node(node) => nodes[&node],
            Term::Small(value) => zeros[&sort] + value,
            Term::Big(_) => unreachable!("such a chain is past the limit"),
        };
        for node in terms.nodes_within(&[argument]) {
            let (head, arguments) = terms.node(node);
            let fields = algebra[head].fields.iter().zip(arguments);
            let arguments: Vec<Node> = fields.map(|(&s, &t)| node_of(&nodes, s, t)).collect();
            nodes.insert(node, add(head, &arguments));
        }
        structure.entries[port.root.index()] = vec![node_of(&nodes, port.sort, argument)];
    }
    fill_inverses(program, &mut structure);
    Ok(structure)
}

/// Gives each input that is declared `with inverses` those of its constructors' entries, unless it
/// has some already. Where two entries have the same value, the first is taken.
pub fn fill_inverses(program: &Program, structure: &mut Structure) {
    for port in &program.inputs {
        let Some(inverses) = &port.inverses else { continue };
        if port.inverse_ids().any(|id| !structure.entries[id.index()].is_empty()) {
            continue;
        }
        for (head, id) in &port.constructors {
            let mut is_inverted = vec![false; structure.node_count()];
            let mut graphs = vec![Vec::new(); inverses[head].len()];
            for row in structure.rows(&program.vocabulary, *id) {
                let value = row[row.len() - 1];
                if !std::mem::replace(&mut is_inverted[value as usize], true) {
                    for (graph, &argument) in graphs.iter_mut().zip(row) {
                        graph.extend([value, argument]);
                    }
                }
            }
            for (inverse, graph) in inverses[head].iter().zip(graphs) {
                structure.entries[inverse.index()] = graph;
            }
        }
    }
}

/// Why the nodes below a root are no term structure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Malformed {
    pub reason: String,
    pub remedy: Option<String>,
}

impl Malformed {
    fn new(reason: String) -> Malformed {
        Malformed { reason, remedy: None }
    }
}

#[derive(Clone, Copy)]
enum Reading {
    Unseen,
    /// Its arguments are being read.
    Open,
    Read(Term),
}

/// The term that the root of `port` denotes, and how many nodes it has. `None` if the root is
/// undefined.
pub fn read_term(
    program: &Program,
    port: &Port,
    structure: &Structure,
    terms: &mut Terms,
) -> Result<Option<(Term, usize)>, Malformed> {
    let Some(root) = structure.token(port.root) else { return Ok(None) };
    let vocabulary = &program.vocabulary;
    let all = (0..).zip(&port.constructors).flat_map(|(constructor, &(_, id))| {
        (0..structure.rows(vocabulary, id).len() as u32).map(move |row| (constructor, row))
    });
    read_root(&Reader::new(program, port, structure, all), root, terms).or_else(|fault| {
        // The fault may lie only in entries that no term reaches, and those are no part of a term.
        let accessible = accessible_entries(program, port, structure).into_iter();
        read_root(&Reader::new(program, port, structure, accessible), root, terms).or(Err(fault))
    })
}

fn read_root(
    reader: &Reader<'_>,
    root: Node,
    terms: &mut Terms,
) -> Result<Option<(Term, usize)>, Malformed> {
    let Reader { program, port, structure, .. } = *reader;
    let mut readings = vec![Reading::Unseen; structure.node_count()];
    let mut pending = vec![(root, port.sort, false)];
    let (mut count, mut arguments) = (0, Vec::new());
    while let Some((node, sort, ready)) = pending.pop() {
        let (head, below) = reader.entry_for(node, sort)?;
        match readings[node as usize] {
            Reading::Read(_) => {}
            Reading::Open if !ready => {
                let entry = reader.spell(node, 0);
                return Err(Malformed::new(format!(
                    "it has a cycle through {entry} = {}",
                    reader.name(node)
                )));
            }
            Reading::Open => {
                arguments.clear();
                arguments.extend(below.iter().filter_map(|&node| match readings[node as usize] {
                    Reading::Read(term) => Some(term),
                    _ => None,
                }));
                readings[node as usize] =
                    Reading::Read(terms.build(&program.algebra, head, &arguments));
                count += 1;
            }
            Reading::Unseen => {
                readings[node as usize] = Reading::Open;
                pending.push((node, sort, true));
                let fields = below.iter().zip(&program.algebra[head].fields);
                pending.extend(fields.map(|(&node, &sort)| (node, sort, false)));
            }
        }
    }
    match readings[root as usize] {
        Reading::Read(term) => Ok(Some((term, count))),
        _ => unreachable!("the root is the last node to be read"),
    }
}

struct Reader<'a> {
    program: &'a Program,
    port: &'a Port,
    structure: &'a Structure,
    /// For each node, the first entry whose value it is.
    first: Vec<Option<Entry>>,
    /// Another such entry, for each node that has several. A term structure has no such node.
    second: FxHashMap<Node, Entry>,
}

impl<'a> Reader<'a> {
    /// A reader that sees only these `entries`.
    fn new(
        program: &'a Program,
        port: &'a Port,
        structure: &'a Structure,
        entries: impl Iterator<Item = Entry>,
    ) -> Reader<'a> {
        let (mut first, mut second) = (vec![None; structure.node_count()], FxHashMap::default());
        for entry @ (constructor, row) in entries {
            let id = port.constructors[constructor as usize].1;
            let width = program.vocabulary[id].width();
            let value = structure.entries[id.index()][(row as usize + 1) * width - 1];
            match &mut first[value as usize] {
                Some(_) => _ = second.insert(value, entry),
                free => *free = Some(entry),
            }
        }
        Reader { program, port, structure, first, second }
    }

    fn open(&self, (constructor, row): Entry) -> (ConstructorId, Id, &'a [Node]) {
        let (head, id) = self.port.constructors[constructor as usize];
        let arity = self.program.vocabulary[id].arity;
        (head, id, &self.structure.entries[id.index()][row as usize * (arity + 1)..][..arity])
    }

    /// The one constructor entry whose value is `node`.
    fn entry_for(
        &self,
        node: Node,
        sort: SortId,
    ) -> Result<(ConstructorId, &'a [Node]), Malformed> {
        let Program { algebra, vocabulary, .. } = self.program;
        let Some(entry) = self.first[node as usize] else {
            let root = &vocabulary[self.port.root].name;
            let which = if self.structure.token(self.port.root) == Some(node) {
                format!("the root `{root}`")
            } else {
                format!("node {}, below the root,", self.name(node))
            };
            return Err(Malformed {
                reason: format!("{which} is the value of no constructor of `{root}`"),
                remedy: Some(self.how_outputs_are_read()),
            });
        };
        if self.second.contains_key(&node) {
            let addresses = format!("{} and {}", self.spell(node, 0), self.spell(node, 1));
            let cycle = if self.reaches_itself(node) { "it has a cycle, and " } else { "" };
            return Err(Malformed::new(format!(
                "{cycle}node {} has two addresses, {addresses}",
                self.name(node)
            )));
        }
        let (head, _, arguments) = self.open(entry);
        if algebra[head].sort != sort {
            let (found, wanted) = (&algebra[algebra[head].sort].name, &algebra[sort].name);
            let entry = self.spell(node, 0);
            return Err(Malformed::new(format!(
                "{entry} has the sort {found}, where {wanted} is needed"
            )));
        }
        Ok((head, arguments))
    }

    /// For a node that none of the port's constructors made. Often an input's did.
    fn how_outputs_are_read(&self) -> String {
        const MOST_NAMED: usize = 6;
        let Program { algebra, vocabulary, inputs, .. } = self.program;
        let name = |id: Id| quote(&vocabulary[id].name);
        let own = self.port.constructors.iter().map(|&(_, id)| format!("`{}`", name(id)));
        let mut own: Vec<String> = own.take(MOST_NAMED + 1).collect();
        own.iter_mut().skip(MOST_NAMED).for_each(|last| *last = "…".into());
        let rule = format!("an output is read through its own constructors, {}", own.join(", "));
        let has_own_name = inputs.iter().all(|input| input.root != self.port.root);
        let holds_sort = |input: &&Port| {
            input.constructors.iter().any(|&(head, _)| algebra[head].sort == self.port.sort)
        };
        match inputs.iter().find(holds_sort).filter(|_| has_own_name) {
            Some(input) => format!(
                "{rule}; build it with those, or name it after an input to reuse that one's: \
                 `output {} : {}`",
                name(input.root),
                quote(&algebra[self.port.sort].name)
            ),
            None => format!("{rule}; make each of its nodes the value of one"),
        }
    }

    fn entries(&self, node: Node) -> impl Iterator<Item = Entry> {
        self.first[node as usize].into_iter().chain(self.second.get(&node).copied())
    }

    fn reaches_itself(&self, start: Node) -> bool {
        let (mut seen, mut pending) = (vec![false; self.first.len()], vec![start]);
        while let Some(node) = pending.pop() {
            let below = self.entries(node).flat_map(|entry| self.open(entry).2).copied();
            pending.extend(below.filter(|&n| !std::mem::replace(&mut seen[n as usize], true)));
        }
        seen[start as usize]
    }

    fn name(&self, node: Node) -> String {
        format!("#{}", self.structure.births[node as usize])
    }

    /// The first or second entry whose value is `node`, as `out.s(#3)`.
    fn spell(&self, node: Node, which: usize) -> String {
        let Some(entry) = self.entries(node).nth(which) else { return self.name(node) };
        let (_, id, arguments) = self.open(entry);
        let name = &self.program.vocabulary[id].name;
        let arguments: Vec<String> = arguments.iter().map(|&node| self.name(node)).collect();
        if arguments.is_empty() {
            name.clone()
        } else {
            format!("{name}({})", arguments.join(", "))
        }
    }
}
