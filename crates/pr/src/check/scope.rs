//! What each name means in each module. A module's own function hides an imported one, so the
//! library can grow without breaking anyone's file.

use super::sorts::{build_algebra, twice};
use crate::FunctionId;
use crate::ast::{Data, Equation, Module, Name, Signature};
use fixedbitset::FixedBitSet;
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, SortId};
use prstv_syntax::{Diagnostic, Diagnostics, nearest};
use rustc_hash::{FxHashMap, FxHashSet};

/// All that a module says about one function.
pub struct Declared<'a> {
    pub name: &'a Name,
    pub module: usize,
    pub signature: Option<&'a Signature>,
    pub equations: Vec<&'a Equation>,
    pub measure: Option<&'a Equation>,
    pub is_partial: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Constructor(ConstructorId),
    Function(FunctionId),
    /// Functions of two imported modules.
    Ambiguous(FunctionId, FunctionId),
    Unknown,
}

pub struct Scope<'a> {
    pub modules: &'a [Module],
    pub algebra: Algebra,
    pub functions: Vec<Declared<'a>>,
    by_name: FxHashMap<&'a str, Vec<FunctionId>>,
    sort_owners: Vec<Vec<usize>>,
    /// For each module, itself and all that it imports, directly or not.
    visible: Vec<FixedBitSet>,
    damaged: FxHashSet<&'a str>,
}

impl<'a> Scope<'a> {
    pub fn new(
        modules: &'a [Module],
        given: Option<&Algebra>,
        diagnostics: &mut Diagnostics,
    ) -> Scope<'a> {
        let (algebra, sort_owners) = match given {
            Some(algebra) => (algebra.clone(), algebra.sorts().map(|_| vec![0]).collect()),
            None => build_algebra(modules, diagnostics),
        };
        let visible_from = |start: usize| {
            let (mut seen, mut pending) = (FixedBitSet::with_capacity(modules.len()), vec![start]);
            while let Some(module) = pending.pop() {
                if !seen.put(module) {
                    pending.extend(&modules[module].imports);
                }
            }
            seen
        };
        let mut scope = Scope {
            modules,
            algebra,
            functions: Vec::new(),
            by_name: FxHashMap::default(),
            sort_owners,
            visible: (0..modules.len()).map(visible_from).collect(),
            damaged: modules
                .iter()
                .flat_map(|module| &module.damaged)
                .map(String::as_str)
                .collect(),
        };
        (0..modules.len()).for_each(|module| scope.declare_functions(module, diagnostics));
        scope
    }

    fn declare_functions(&mut self, index: usize, diagnostics: &mut Diagnostics) {
        let module = &self.modules[index];
        let signatures = module.signatures.iter().map(|signature| &signature.name);
        let heads = signatures.chain(module.equations.iter().map(|equation| &equation.name));
        let mut own = FxHashMap::<&str, Option<usize>>::default();
        for name in heads.sorted_by_key(|name| name.span) {
            own.entry(&name.text).or_insert_with(|| self.declare(index, name, diagnostics));
        }
        let find = |name: &Name| own.get(name.text.as_str()).copied().flatten();
        for signature in &module.signatures {
            let earlier = find(&signature.name)
                .and_then(|at| self.functions[at].signature.replace(signature));
            if let Some(earlier) = earlier {
                diagnostics.push(twice("signature of", &signature.name, earlier.name.span));
            }
        }
        for equation in &module.equations {
            find(&equation.name)
                .into_iter()
                .for_each(|at| self.functions[at].equations.push(equation));
        }
        let marks = module.partial.iter().map(|name| (name, None));
        for (name, measure) in marks.chain(module.measures.iter().map(|m| (&m.name, Some(m)))) {
            match (find(name), measure) {
                (Some(at), None) => self.functions[at].is_partial = true,
                (Some(at), Some(measure)) => {
                    if let Some(earlier) = self.functions[at].measure.replace(measure) {
                        diagnostics.push(twice("measure of", name, earlier.name.span));
                    }
                }
                (None, _) if self.is_damaged(&name.text) => {}
                (None, _) => diagnostics.push(
                    Diagnostic::fault(format!("this file defines no function `{}`", name.text))
                        .at(name.span)
                        .hint(
                            nearest(&name.text, own.keys().copied())
                                .map_or("add its equations".into(), |near| {
                                    format!("did you mean `{near}`?")
                                }),
                        ),
                ),
            }
        }
    }

    fn declare(
        &mut self,
        module: usize,
        name: &'a Name,
        diagnostics: &mut Diagnostics,
    ) -> Option<usize> {
        let constructor = self.algebra.constructor_named(&name.text);
        if let Some(sort) =
            constructor.map(|c| self.algebra[c].sort).filter(|&s| self.declares(module, s))
        {
            let sort = &self.algebra[sort].name;
            diagnostics.push(
                Diagnostic::fault(format!("`{}` is a constructor of `{sort}`, so it cannot be defined", name.text))
                    .at(name.span)
                    .hint("the algebra is free: no equation holds between constructors; give the function another name"),
            );
            return None;
        }
        self.by_name.entry(&name.text).or_default().push(FunctionId(self.functions.len() as u32));
        let equations = Vec::new();
        self.functions.push(Declared {
            name,
            module,
            signature: None,
            equations,
            measure: None,
            is_partial: false,
        });
        Some(self.functions.len() - 1)
    }

    pub fn declares(&self, module: usize, sort: SortId) -> bool {
        self.sort_owners[sort.0 as usize].contains(&module)
    }

    /// Whether a sort had no finite term, so that constants were made up for it.
    pub fn has_placeholders(&self) -> bool {
        let is_padded = |data: &Data| {
            let sort = self.algebra.sort_named(&data.name.text);
            sort.is_some_and(|sort| self.algebra[sort].constructors.len() > data.constructors.len())
        };
        self.modules
            .iter()
            .filter(|module| !module.is_foreign)
            .flat_map(|m| &m.sorts)
            .any(is_padded)
    }

    pub fn sees(&self, module: usize, sort: SortId) -> bool {
        self.sort_owners[sort.0 as usize].iter().any(|&owner| self.visible[module].contains(owner))
    }

    pub fn is_damaged(&self, name: &str) -> bool {
        self.damaged.contains(name)
    }

    pub fn constructor(&self, module: usize, name: &str) -> Option<ConstructorId> {
        self.algebra.constructor_named(name).filter(|&c| self.sees(module, self.algebra[c].sort))
    }

    pub fn resolve(&self, module: usize, name: &str) -> Meaning {
        let home = |id: FunctionId| self.functions[id.index()].module;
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

    pub fn qualified(&self, id: FunctionId) -> String {
        let Declared { name, module, .. } = &self.functions[id.index()];
        format!("{}.{}", self.modules[*module].name, name.text)
    }

    pub fn label(&self, id: FunctionId) -> String {
        let name = &self.functions[id.index()].name.text;
        if self.resolve(0, name) == Meaning::Function(id) {
            name.clone()
        } else {
            self.qualified(id)
        }
    }

    /// The constructors and functions that `module` can name.
    pub fn names(&self, module: usize) -> impl Iterator<Item = &str> {
        let constructors = self.algebra.constructors().map(|c| &self.algebra[c]);
        let functions =
            self.functions.iter().filter(move |f| self.visible[module].contains(f.module));
        let constructors = constructors.filter(move |c| self.sees(module, c.sort));
        constructors.map(|c| c.name.as_str()).chain(functions.map(|f| f.name.text.as_str()))
    }
}
