//! Structures as JSON.

mod names;
mod tidy;

pub use names::NodeName;

use crate::{Id, Identifier, Kind, Node, Structure, Vocabulary};
use itertools::Itertools;
use names::NodeList;
use prstv_syntax::{
    Diagnostic, Diagnostics, FileId, FreshNames, Sources, Span, count, nearest, stray_fence,
};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;
use tidy::tidy;

const FORM: &str = r#"the form is {"nodes": ["a", "b"], "functions": {"z": [["a"]], "s": [["a", "b"]]}, "relations": {"E": [["a", "b"]]}}"#;

/// A structure with the names that its file gave the nodes.
#[derive(Clone, Debug)]
pub struct NamedStructure {
    pub structure: Structure,
    pub names: Vec<NodeName>,
    pub warnings: Diagnostics,
}

/// A structure file. Its parts stay unparsed JSON, so that a fault can point at its place in the
/// text.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a structure")]
struct File<'a> {
    #[serde(borrow)]
    nodes: Vec<&'a RawValue>,
    #[serde(borrow, default, deserialize_with = "every_member")]
    functions: Members<'a>,
    #[serde(borrow, default, deserialize_with = "every_member")]
    relations: Members<'a>,
}

type Members<'a> = Vec<(&'a RawValue, Vec<&'a RawValue>)>;

/// Reads an object as a list of its members. A map would silently drop one of two with the same
/// name.
fn every_member<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Members<'de>, D::Error> {
    struct Collector;
    impl<'de> Visitor<'de> for Collector {
        type Value = Members<'de>;
        fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            out.write_str("an object from identifiers to their rows")
        }
        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Members<'de>, A::Error> {
            std::iter::from_fn(|| map.next_entry().transpose()).collect()
        }
    }
    deserializer.deserialize_map(Collector)
}

/// Reads a structure from `text`, which must not be normalised, and adds it to the `sources`. An
/// identifier that `vocabulary` lacks is added to it, so that its entries pass through the run.
pub fn read_structure(
    file_name: &str,
    text: &str,
    sources: &mut Sources,
    vocabulary: &mut Vocabulary,
) -> Result<NamedStructure, Diagnostic> {
    let text = &tidy(text, |reading| serde_json::from_str::<File<'_>>(reading).is_ok());
    let file = sources.add(file_name, text);
    let parts: File<'_> =
        serde_json::from_str(text).map_err(|error| not_json(file, text, &error))?;
    let mut reader = Reader::new(file, text);
    let mut structure = Structure::empty(vocabulary);
    for raw in parts.nodes {
        let name = reader.node_name(raw)?;
        if reader.nodes.contains(&name) {
            return Err(reader
                .fault(raw, format!("the node {name} is listed twice"))
                .hint("list it once"));
        }
        reader.nodes.add(name, structure.add_node());
    }
    for (kind, members) in [(Kind::Function, parts.functions), (Kind::Relation, parts.relations)] {
        for (key, rows) in members {
            let spelled = reader.node_name(key)?;
            let name = spelled.text();
            let rows: Vec<(&RawValue, Vec<Node>)> = rows
                .into_iter()
                .map(|raw| Ok((raw, reader.row(raw)?)))
                .try_collect::<_, _, Diagnostic>()?;
            let id = reader.identifier(&spelled, vocabulary).unwrap_or_else(|| {
                let hint = match nearest(&name, vocabulary.names()) {
                    Some(near) => format!("it passes through untouched; did you mean `{near}`?"),
                    None => "it passes through untouched".into(),
                };
                let warning = Diagnostic::warning(format!("the program does not declare `{name}`"));
                reader.warnings.push(warning.at(reader.span(key)).hint(hint));
                structure.entries.push(Vec::new());
                let width = rows.first().map_or(1, |(_, row)| row.len().max(1));
                let arity = width - usize::from(kind == Kind::Function);
                let id = vocabulary.add(Identifier { name: name.clone(), kind, arity });
                reader.undeclared.insert(spelled.likeness(), id);
                id
            });
            if vocabulary[id].kind != kind {
                let fault =
                    format!("the program declares `{name}` as {}", vocabulary[id].describe());
                let hint = r#"move it between "functions" and "relations""#;
                return Err(reader.fault(key, fault).hint(hint));
            }
            for (raw, row) in rows {
                if reader.is_new_entry(id, &vocabulary[id], raw, &row)? {
                    structure.entries[id.index()].extend(row);
                }
            }
        }
    }
    Ok(NamedStructure { structure, names: reader.nodes.names, warnings: reader.warnings })
}

fn not_json(file: FileId, text: &str, error: &serde_json::Error) -> Diagnostic {
    let line: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = text.floor_char_boundary(line + error.column().saturating_sub(1));
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&message[..], |(start, _)| start);
    let (span, rest) = (Span::new(file, at..at), &text[at..]);
    if rest.starts_with("```") {
        return stray_fence(span);
    }
    let (cause, hint) = if text.trim().is_empty() {
        ("the file is empty", FORM)
    } else if rest.starts_with(['/', '#', '%']) {
        ("JSON has no comments", "remove it")
    } else {
        (message, FORM)
    };
    Diagnostic::fault(format!("this is not a structure in JSON: {cause}")).at(span).hint(hint)
}

struct Reader<'a> {
    file: FileId,
    text: &'a str,
    nodes: NodeList,
    /// The identifiers that the file has and the program does not declare, by their likeness.
    undeclared: FxHashMap<String, Id>,
    warnings: Diagnostics,
    /// The last node of each row read, by its identifier and arguments.
    rows: FxHashMap<(Id, Vec<Node>), Node>,
}

impl<'a> Reader<'a> {
    fn new(file: FileId, text: &'a str) -> Reader<'a> {
        let (nodes, undeclared, warnings, rows) = Default::default();
        Reader { file, text, nodes, undeclared, warnings, rows }
    }

    fn span(&self, raw: &RawValue) -> Span {
        let start = raw.get().as_ptr() as usize - self.text.as_ptr() as usize;
        Span::new(self.file, start..start + raw.get().len())
    }

    fn fault(&self, raw: &RawValue, message: impl Into<String>) -> Diagnostic {
        Diagnostic::fault(message).at(self.span(raw))
    }

    fn node_name(&self, raw: &RawValue) -> Result<NodeName, Diagnostic> {
        NodeName::of(raw)
            .ok_or_else(|| self.fault(raw, "a node is named by a string or a number").hint(FORM))
    }

    /// The program's text was normalised, so its identifiers are found by their likeness.
    fn identifier(&self, name: &NodeName, vocabulary: &Vocabulary) -> Option<Id> {
        let likeness = name.likeness();
        let alike = vocabulary.named(&likeness).or_else(|| self.undeclared.get(&likeness).copied());
        alike.or_else(|| vocabulary.named(&name.text()))
    }

    fn row(&mut self, raw: &RawValue) -> Result<Vec<Node>, Diagnostic> {
        let cells: Vec<&RawValue> = serde_json::from_str(raw.get())
            .map_err(|_| self.fault(raw, "a row is a list of nodes").hint(FORM))?;
        cells.into_iter().map(|cell| self.node(cell)).collect()
    }

    fn node(&mut self, cell: &RawValue) -> Result<Node, Diagnostic> {
        let name = self.node_name(cell)?;
        if let Some(node) = self.nodes.spelled(&name) {
            return Ok(node);
        }
        let Some(node) = self.nodes.resembling(&name) else {
            let unknown = self.fault(cell, format!("unknown node {name}"));
            return Err(unknown.hint(r#"add it to "nodes""#));
        };
        let listed = &self.nodes.names[node as usize];
        if listed.text() != name.text() {
            let guess = Diagnostic::warning(format!("{name} is read as the node {listed}"))
                .at(self.span(cell))
                .hint(r#"the two are spelled differently; copy the name from "nodes""#);
            self.warnings.push(guess);
        }
        Ok(node)
    }

    fn is_new_entry(
        &mut self,
        id: Id,
        identifier: &Identifier,
        raw: &RawValue,
        row: &[Node],
    ) -> Result<bool, Diagnostic> {
        let name = &identifier.name;
        if row.len() != identifier.width() {
            let (what, wanted) = (identifier.describe(), count(identifier.width(), "node"));
            let fault = format!("`{name}` is {what}, so each of its rows has {wanted}");
            return Err(self
                .fault(raw, fault)
                .hint("a row of a function is its arguments, then its value"));
        }
        let value = row[row.len() - 1];
        match self.rows.insert((id, row[..identifier.arity].to_vec()), value) {
            Some(earlier) if earlier != value => Err(self
                .fault(raw, format!("`{name}` already has another value for these arguments"))
                .hint("a function has one value at most; a relation may have many")),
            earlier => Ok(earlier.is_none()),
        }
    }
}

/// The JSON of `structure`. Nodes of the input keep their `names`, and new ones get fresh names.
pub fn write_structure(
    structure: &Structure,
    vocabulary: &Vocabulary,
    names: &[NodeName],
) -> String {
    let mut fresh = FreshNames::default();
    names.iter().for_each(|name| _ = fresh.take(&name.likeness()));
    let name = |&birth: &u64| match names.get(birth as usize) {
        Some(name) => name.to_string(),
        None => Value::from(fresh.take(&format!("n{birth}"))).to_string(),
    };
    let nodes: Vec<String> = structure.births.iter().map(name).collect();
    let members = |kind: Kind| {
        let member = |id: Id| {
            let row =
                |row: &[Node]| format!("[{}]", row.iter().map(|&n| &nodes[n as usize]).join(", "));
            let rows = structure.rows(vocabulary, id).sorted_unstable().map(row).join(", ");
            format!("\n    {}: [{rows}]", Value::from(vocabulary[id].name.as_str()))
        };
        let members =
            vocabulary.ids().filter(|&id| vocabulary[id].kind == kind).map(member).join(",");
        if members.is_empty() { "{}".into() } else { format!("{{{members}\n  }}") }
    };
    let (functions, relations) = (members(Kind::Function), members(Kind::Relation));
    let nodes = nodes.join(", ");
    format!(
        "{{\n  \"nodes\": [{nodes}],\n  \"functions\": {functions},\n  \"relations\": {relations}\n}}\n"
    )
}
