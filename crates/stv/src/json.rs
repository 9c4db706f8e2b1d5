//! Structures as JSON.

use crate::{Id, Identifier, Kind, Node, Structure, Vocabulary};
use itertools::Itertools;
use prstv_syntax::{Diagnostic, FileId, FreshNames, Span, count, nearest};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;
use std::borrow::Cow;

const FORM: &str = r#"the form is {"nodes": ["a", "b"], "functions": {"z": [["a"]], "s": [["a", "b"]]}, "relations": {"E": [["a", "b"]]}}"#;

/// A structure with the names that its file gave the nodes.
#[derive(Clone, Debug)]
pub struct NamedStructure {
    pub structure: Structure,
    pub names: Vec<Value>,
    /// The identifiers that the file has and the program does not declare.
    pub undeclared: Vec<Diagnostic>,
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

/// Reads a structure. An identifier that `vocabulary` lacks is added to it, so that its entries
/// pass through the run.
pub fn read_structure(
    file: FileId,
    text: &str,
    vocabulary: &mut Vocabulary,
) -> Result<NamedStructure, Diagnostic> {
    let is_typeset = text.contains(['“', '”']) && serde_json::from_str::<IgnoredAny>(text).is_err();
    let text = &*if is_typeset { Cow::Owned(with_plain_quotes(text)) } else { text.into() };
    let parts: File<'_> =
        serde_json::from_str(text).map_err(|error| not_json(file, text, &error))?;
    let mut reader = Reader { file, text, nodes: FxHashMap::default(), rows: FxHashMap::default() };
    let structure = Structure::empty(vocabulary);
    let mut named = NamedStructure { structure, names: Vec::new(), undeclared: Vec::new() };
    for raw in parts.nodes {
        let name = reader.node_name(raw)?;
        if reader.nodes.insert(key_of(&name), named.structure.add_node()).is_some() {
            return Err(reader
                .fault(raw, format!("the node {name} is listed twice"))
                .hint("list it once"));
        }
        named.names.push(name);
    }
    for (kind, members) in [(Kind::Function, parts.functions), (Kind::Relation, parts.relations)] {
        for (key, rows) in members {
            let name = key_of(&reader.node_name(key)?);
            let rows: Vec<(&RawValue, Vec<Node>)> = rows
                .into_iter()
                .map(|raw| Ok((raw, reader.row(raw)?)))
                .try_collect::<_, _, Diagnostic>()?;
            let id = vocabulary.named(&name).unwrap_or_else(|| {
                let hint = match nearest(&name, vocabulary.names()) {
                    Some(near) => format!("it passes through untouched; did you mean `{near}`?"),
                    None => "it passes through untouched".into(),
                };
                let warning = Diagnostic::warning(format!("the program does not declare `{name}`"));
                named.undeclared.push(warning.at(reader.span(key)).hint(hint));
                named.structure.entries.push(Vec::new());
                let width = rows.first().map_or(1, |(_, row)| row.len().max(1));
                let arity = width - usize::from(kind == Kind::Function);
                vocabulary.add(Identifier { name: name.clone(), kind, arity })
            });
            if vocabulary[id].kind != kind {
                let fault =
                    format!("the program declares `{name}` as {}", vocabulary[id].describe());
                let hint = r#"move it between "functions" and "relations""#;
                return Err(reader.fault(key, fault).hint(hint));
            }
            for (raw, row) in rows {
                if reader.is_new_entry(id, &vocabulary[id], raw, &row)? {
                    named.structure.entries[id.index()].extend(row);
                }
            }
        }
    }
    Ok(named)
}

/// Replaces curly quotes by plain ones. A curly quote is two bytes longer, so two spaces are added
/// outside the string, and a fault is still reported at its place in the original text.
fn with_plain_quotes(text: &str) -> String {
    let (mut plain, mut is_open) = (String::new(), false);
    for character in text.chars() {
        let is_quote = matches!(character, '"' | '“' | '”') && !plain.ends_with('\\');
        is_open ^= is_quote;
        match character {
            '“' | '”' if is_quote => plain += if is_open { "  \"" } else { "\"  " },
            _ => plain.push(character),
        }
    }
    plain
}

fn not_json(file: FileId, text: &str, error: &serde_json::Error) -> Diagnostic {
    let line: usize =
        text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = text.floor_char_boundary(line + error.column().saturating_sub(1));
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&message[..], |(start, _)| start);
    Diagnostic::fault(format!("this is not a structure in JSON: {message}"))
        .at(Span::new(file, at..at))
        .hint(FORM)
}

/// The text by which a node is looked up. The names `1` and `"1"` give the same node.
fn key_of(name: &Value) -> String {
    name.as_str().map_or_else(|| name.to_string(), str::to_owned)
}

struct Reader<'a> {
    file: FileId,
    text: &'a str,
    nodes: FxHashMap<String, Node>,
    /// The last node of each row read, by its identifier and arguments.
    rows: FxHashMap<(Id, Vec<Node>), Node>,
}

impl Reader<'_> {
    fn span(&self, raw: &RawValue) -> Span {
        let start = raw.get().as_ptr() as usize - self.text.as_ptr() as usize;
        Span::new(self.file, start..start + raw.get().len())
    }

    fn fault(&self, raw: &RawValue, message: impl Into<String>) -> Diagnostic {
        Diagnostic::fault(message).at(self.span(raw))
    }

    fn node_name(&self, raw: &RawValue) -> Result<Value, Diagnostic> {
        match serde_json::from_str(raw.get()) {
            Ok(name @ (Value::String(_) | Value::Number(_))) => Ok(name),
            _ => Err(self.fault(raw, "a node is named by a string or a number").hint(FORM)),
        }
    }

    fn row(&self, raw: &RawValue) -> Result<Vec<Node>, Diagnostic> {
        let cells: Vec<&RawValue> = serde_json::from_str(raw.get())
            .map_err(|_| self.fault(raw, "a row is a list of nodes").hint(FORM))?;
        let node = |cell: &RawValue| {
            let name = self.node_name(cell)?;
            self.nodes.get(&key_of(&name)).copied().ok_or_else(|| {
                self.fault(cell, format!("unknown node {name}")).hint(r#"add it to "nodes""#)
            })
        };
        cells.into_iter().map(node).collect()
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
pub fn write_structure(structure: &Structure, vocabulary: &Vocabulary, names: &[Value]) -> String {
    let mut fresh = FreshNames::default();
    names.iter().for_each(|name| _ = fresh.take(&key_of(name)));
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
