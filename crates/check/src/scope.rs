//! What each name means in each module. A module's own function hides an imported one, so the
//! library can grow without breaking anyone's file.

use crate::names::{NameKind, Occurrences, Referent};
use crate::notation::Notation;
use crate::sorts::declared::Sorts;
use crate::tree::DefinitionId;
use fixedbitset::FixedBitSet;
use prstv_algebra::{ConstructorId, SortId};
use prstv_read::ast::{Data, Module, Name, SortKind};
use prstv_syntax::Span;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Constructor(ConstructorId),
    Function(DefinitionId),
    /// Functions of two imported modules.
    Ambiguous(DefinitionId, DefinitionId),
    Unknown,
}

#[derive(Default)]
pub struct Scope {
    /// In the extended notation, the last one is the prelude, and no other sees it.
    pub modules: Vec<Arc<Module>>,
    pub sorts: Sorts,
    /// How each module's names are read. A first-order module keeps their meanings beside others.
    pub notations: Vec<Notation>,
    /// Each function's name where it first stands, and its module.
    functions: Vec<(Name, usize)>,
    by_name: FxHashMap<String, Vec<DefinitionId>>,
    /// Where each sort and constructor is declared. One that was given or made up has no place.
    sort_spans: FxHashMap<SortId, Span>,
    constructor_spans: FxHashMap<ConstructorId, Span>,
    /// For each module, itself and all that it imports, directly or not.
    visible: Vec<FixedBitSet>,
}

impl Scope {
    /// A scope with no functions yet. The `extended` modules, and all that use them, are read in
    /// the extended notation.
    pub fn new(modules: &[Arc<Module>], sorts: Sorts, extended: &[usize]) -> Scope {
        let algebra = &sorts.outline;
        let visible_from = |start: usize| {
            let (mut seen, mut pending) = (FixedBitSet::with_capacity(modules.len()), vec![start]);
            while let Some(module) = pending.pop() {
                if !seen.put(module) {
                    pending.extend(&modules[module].imports);
                }
            }
            seen
        };
        let (mut sort_spans, mut constructor_spans) = (FxHashMap::default(), FxHashMap::default());
        // As in the algebra, an imported module's declaration counts before a repetition of it.
        for module in modules.iter().rev() {
            for Data { name, constructors, .. } in &module.sorts {
                if !module.has_inferred_sorts()
                    && let Some(sort) = algebra.sort_named(&name.text)
                {
                    sort_spans.entry(sort).or_insert(name.span);
                }
                for (name, _) in constructors {
                    if let Some(constructor) = algebra.constructor_named(&name.text) {
                        constructor_spans.entry(constructor).or_insert(name.span);
                    }
                }
            }
        }
        let visible: Vec<FixedBitSet> = (0..modules.len()).map(visible_from).collect();
        let notation = |(seen, module): (&FixedBitSet, &Arc<Module>)| {
            if !module.is_foreign() && extended.iter().any(|&other| seen.contains(other)) {
                Notation::Extended
            } else {
                Notation::FirstOrder
            }
        };
        Scope {
            modules: modules.to_vec(),
            sorts,
            notations: visible.iter().zip(modules).map(notation).collect(),
            functions: Vec::new(),
            by_name: FxHashMap::default(),
            sort_spans,
            constructor_spans,
            visible,
        }
    }

    pub fn is_prelude(&self, module: usize) -> bool {
        self.sorts.defaults.is_some() && module == self.modules.len() - 1
    }

    pub fn function_count(&self) -> usize {
        self.functions.len()
    }

    /// The names in `data` declarations, and the sorts in signatures.
    pub fn index_sorts_and_constructors(&self) -> Occurrences {
        let mut names = Occurrences::default();
        for module in &self.modules {
            let (mut sorts, mut pending) = (Vec::new(), Vec::new());
            for data in &module.sorts {
                sorts.push(&data.name);
                for (name, fields) in &data.constructors {
                    let constructor = self.sorts.outline.constructor_named(&name.text);
                    names.add(
                        name.span,
                        constructor.and_then(|c| self.referent(Meaning::Constructor(c))),
                    );
                    pending.extend(fields);
                }
            }
            for signature in &module.signatures {
                pending.extend(signature.parameters.iter().chain([&signature.result]));
            }
            while let Some(sort) = pending.pop() {
                match &sort.kind {
                    SortKind::Named(name, arguments) => {
                        sorts.push(name);
                        pending.extend(arguments);
                    }
                    SortKind::Tuple(parts) => pending.extend(parts),
                    SortKind::Function(takes, gives) => {
                        pending.extend(takes.iter().chain([&**gives]))
                    }
                }
            }
            if !module.has_inferred_sorts() {
                for name in sorts {
                    names.add(name.span, self.sort_referent(&name.text));
                }
            }
        }
        names
    }

    pub fn function_name(&self, id: DefinitionId) -> &str {
        &self.functions[id].0.text
    }

    pub fn sort_span(&self, sort: SortId) -> Option<Span> {
        self.sort_spans.get(&sort).copied()
    }

    pub fn add_function(&mut self, module: usize, name: &Name) {
        let id = self.functions.len();
        self.by_name.entry(name.text.clone()).or_default().push(id);
        self.functions.push((name.clone(), module));
    }

    /// The sort of this name, as the index of names records it.
    fn sort_referent(&self, name: &str) -> Option<Referent> {
        let declaration = *self.sort_spans.get(&self.sorts.outline.sort_named(name)?)?;
        Some(Referent { kind: NameKind::Sort, declaration })
    }

    /// The constructor or function that is meant, as the index of names records it.
    pub fn referent(&self, meaning: Meaning) -> Option<Referent> {
        let (kind, declaration) = match meaning {
            Meaning::Constructor(id) => (NameKind::Constructor, *self.constructor_spans.get(&id)?),
            Meaning::Function(id) => (NameKind::Function, self.functions[id].0.span),
            Meaning::Ambiguous(..) | Meaning::Unknown => return None,
        };
        Some(Referent { kind, declaration })
    }

    pub fn declares(&self, module: usize, sort: SortId) -> bool {
        self.sorts.owners(sort).contains(&module)
    }

    pub fn sees(&self, module: usize, sort: SortId) -> bool {
        self.sorts.owners(sort).iter().any(|&owner| self.visible[module].contains(owner))
    }

    pub fn is_damaged(&self, name: &str) -> bool {
        self.sorts.is_damaged(name)
    }

    pub fn constructor(&self, module: usize, name: &str) -> Option<ConstructorId> {
        self.sorts
            .outline
            .constructor_named(name)
            .filter(|&c| self.sees(module, self.sorts.outline[c].sort))
    }

    pub fn resolve(&self, module: usize, name: &str) -> Meaning {
        let home = |id: DefinitionId| self.functions[id].1;
        let named = |name: &str| {
            let all = self.by_name.get(name).into_iter().flatten().copied();
            all.filter(move |&id| self.visible[module].contains(home(id)))
        };
        if let Some(own) = named(name).find(|&id| home(id) == module) {
            return Meaning::Function(own);
        }
        if let Some(constructor) = self.constructor(module, name) {
            return Meaning::Constructor(constructor);
        }
        let hides =
            |a: usize, b: usize| self.visible[a].contains(b) && !self.visible[b].contains(a);
        let mut candidates =
            named(name).filter(|&id| !named(name).any(|other| hides(home(other), home(id))));
        match (candidates.next(), candidates.next(), name.split_once('.')) {
            (Some(first), Some(second), _) => Meaning::Ambiguous(first, second),
            (Some(only), ..) => Meaning::Function(only),
            (None, _, Some((prefix, name))) => named(name)
                .find(|&id| self.modules[home(id)].name == prefix)
                .map_or(Meaning::Unknown, Meaning::Function),
            (None, ..) => Meaning::Unknown,
        }
    }

    pub fn qualified(&self, id: DefinitionId) -> String {
        let (name, module) = &self.functions[id];
        format!("{}.{}", self.modules[*module].name, name.text)
    }

    pub fn label(&self, id: DefinitionId) -> String {
        let name = &self.functions[id].0.text;
        if self.resolve(0, name) == Meaning::Function(id) {
            name.clone()
        } else {
            self.qualified(id)
        }
    }

    /// The constructors and functions that `module` can name.
    pub fn names(&self, module: usize) -> impl Iterator<Item = &str> {
        let constructors = self.sorts.outline.constructors().map(|c| &self.sorts.outline[c]);
        let functions =
            self.functions.iter().filter(move |(_, home)| self.visible[module].contains(*home));
        let constructors = constructors.filter(move |c| self.sees(module, c.sort));
        constructors.map(|c| c.name.as_str()).chain(functions.map(|(name, _)| name.text.as_str()))
    }
}
