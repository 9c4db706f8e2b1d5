//! Some editors leave signs such as `[` or `|` unescaped in a URI, which `lsp_types` refuses. Such a
//! URI is escaped on its way in, and gets the editor's spelling back on its way out.

use crate::uri;
use serde_json::Value;
use std::collections::HashMap;

#[derive(Default)]
pub struct Spellings {
    by_escaped: HashMap<String, String>,
}

impl Spellings {
    pub fn escape(&mut self, params: &mut Value) {
        if let Some(given) = params["textDocument"]["uri"].as_str() {
            match uri::mended(given) {
                Some(escaped) => self.by_escaped.insert(escaped, given.into()),
                None => self.by_escaped.remove(given),
            };
        }
        respell(params, &uri::mended);
    }

    pub fn restore(&self, value: &mut Value) {
        if !self.by_escaped.is_empty() {
            respell(value, &|escaped| self.by_escaped.get(escaped).cloned());
        }
    }
}

/// A URI is the value of a field `uri`, or a key in the `changes` of an edit.
fn respell(value: &mut Value, other: &dyn Fn(&str) -> Option<String>) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| respell(item, other)),
        Value::Object(fields) => {
            for (key, field) in fields {
                match (key.as_str(), field) {
                    ("uri", Value::String(uri)) => *uri = other(uri).unwrap_or_else(|| uri.clone()),
                    ("changes", Value::Object(changes)) => {
                        let all = std::mem::take(changes).into_iter();
                        changes.extend(all.map(|(uri, edits)| (other(&uri).unwrap_or(uri), edits)));
                    }
                    (_, field) => respell(field, other),
                }
            }
        }
        _ => {}
    }
}
