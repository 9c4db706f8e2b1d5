//! A recording that is played forwards, so that terms of STV can be evaluated at each step.

use crate::run::{Edit, Entry, Guide, Label, Recording};
use prstv_stv::{Id, Kind, Term};
use rustc_hash::FxHashMap;

pub struct Playback<'a> {
    pub guide: &'a Guide<'a>,
    pub recording: &'a Recording,
    /// The last step that was played.
    pub step: usize,
    values: FxHashMap<(Id, &'a [usize]), usize>,
    /// A node keeps its label after it is deleted.
    labels: FxHashMap<usize, usize>,
}

impl<'a> Playback<'a> {
    pub fn at_input(guide: &'a Guide<'a>, recording: &'a Recording) -> Playback<'a> {
        let (values, labels) = Default::default();
        let mut playback = Playback { guide, recording, step: 0, values, labels };
        playback.apply_edits();
        playback
    }

    pub fn advance(&mut self) {
        self.step += 1;
        self.apply_edits();
    }

    /// Those of the last step that was played.
    pub fn edits(&self) -> &'a [Edit] {
        self.recording.edits(self.step..self.step + 1)
    }

    fn apply_edits(&mut self) {
        for &edit in self.edits() {
            match edit {
                Edit::AddEntry(entry) => self.values.extend(self.graph_row(entry)),
                Edit::RemoveEntry(entry) => {
                    if let Some((address, _)) = self.graph_row(entry) {
                        self.values.remove(&address);
                    }
                }
                Edit::Relabel { node, label } => _ = self.labels.insert(node, label),
                Edit::AddNode(_) | Edit::RemoveNode(_) => {}
            }
        }
    }

    /// `None` for an entry of a relation.
    fn graph_row(&self, entry: usize) -> Option<((Id, &'a [usize]), usize)> {
        let Entry { id, nodes } = &self.recording.entries[entry];
        let (&value, arguments) = nodes.split_last()?;
        let is_function = self.guide.program.vocabulary[*id].kind == Kind::Function;
        is_function.then_some(((*id, arguments), value))
    }

    pub fn node(&self, term: &Term) -> Option<usize> {
        let arguments: Option<Vec<usize>> = term.arguments.iter().map(|a| self.node(a)).collect();
        let values: &FxHashMap<(Id, &[usize]), usize> = &self.values;
        values.get(&(term.head, &arguments?[..])).copied()
    }

    /// `None` if the node denotes no term.
    pub fn label(&self, node: usize) -> Option<&'a Label> {
        self.labels.get(&node).map(|&label| &self.recording.labels[label])
    }

    /// The node's term, or else its number.
    pub fn text(&self, node: usize) -> String {
        self.label(node).map_or_else(|| format!("#{node}"), |label| label.full.clone())
    }

    /// The name and the node of each of these tokens that is defined.
    pub fn tokens(&self, tokens: impl IntoIterator<Item = Id>) -> Vec<(String, usize)> {
        let name = |id: Id| self.guide.program.vocabulary[id].name.clone();
        tokens.into_iter().filter_map(|id| Some((name(id), self.node(&id.into())?))).collect()
    }
}
