//! The places of an ARI file's symbols, in classes that must share a sort.

use crate::ast::{Expr, ExprKind, Module};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

/// The result or one argument of a symbol.
pub type Slot = usize;

/// A symbol has a slot for its result, and then one for each argument.
#[derive(Clone, Copy)]
pub struct Symbol<'a> {
    pub name: &'a str,
    pub result: Slot,
    pub arity: usize,
}

impl Symbol<'_> {
    pub fn arguments(self) -> impl Iterator<Item = Slot> {
        self.result + 1..=self.result + self.arity
    }
}

pub struct Classes<'a> {
    symbols: FxHashMap<&'a str, Symbol<'a>>,
    functions: FxHashSet<&'a str>,
    /// The symbols that head no rule, in the order of the file.
    pub constructors: Vec<Symbol<'a>>,
    same: UnionFind<Slot>,
    variables: FxHashMap<&'a str, Slot>,
}

impl<'a> Classes<'a> {
    /// The finest classes under which the rules are well sorted.
    pub fn of_rules(module: &'a Module) -> Classes<'a> {
        let functions: FxHashSet<&str> =
            module.equations.iter().map(|rule| &rule.name.text[..]).collect();
        let (mut symbols, mut constructors, mut slots) = (FxHashMap::default(), Vec::new(), 0);
        for (name, arity) in &module.symbols {
            let symbol = Symbol { name: &name.text, result: slots, arity: *arity };
            symbols.insert(symbol.name, symbol);
            if !functions.contains(symbol.name) {
                constructors.push(symbol);
            }
            slots += arity + 1;
        }
        let (same, variables) = (UnionFind::new(slots), FxHashMap::default());
        let mut classes = Classes { symbols, functions, constructors, same, variables };
        for rule in &module.equations {
            classes.variables.clear();
            let function = classes.symbols[rule.name.text.as_str()];
            for (slot, pattern) in function.arguments().zip(&rule.patterns) {
                classes.fit(pattern, Some(slot));
            }
            classes.fit(&rule.body, Some(function.result));
        }
        classes
    }

    /// Joins the classes that the symbols of `term` need joined. Literals are passed over.
    pub fn fit(&mut self, term: &'a Expr, place: Option<Slot>) {
        let (name, arguments) = match &term.kind {
            ExprKind::Apply(name, arguments) => (&name.text, &arguments[..]),
            ExprKind::Digits(name) => (name, &[][..]),
            ExprKind::Variable(name) => {
                if let Some(place) = place {
                    self.same.union(place, *self.variables.entry(name).or_insert(place));
                }
                return;
            }
            _ => return,
        };
        let Some(symbol) = self.symbol(name) else { return };
        self.join(symbol.result, place.unwrap_or(symbol.result));
        for (slot, argument) in symbol.arguments().zip(arguments) {
            self.fit(argument, Some(slot));
        }
    }

    pub fn symbol(&self, name: &str) -> Option<Symbol<'a>> {
        self.symbols.get(name).copied()
    }

    pub fn is_function(&self, name: &str) -> bool {
        self.functions.contains(name)
    }

    pub fn join(&mut self, a: Slot, b: Slot) {
        self.same.union(a, b);
    }

    /// The slot that stands for the whole class of this one.
    pub fn of(&self, slot: Slot) -> Slot {
        self.same.find(slot)
    }

    /// The class of a symbol's result, and then those of its arguments.
    pub fn of_symbol(&self, name: &str) -> Vec<Slot> {
        let symbol = self.symbols[name];
        [symbol.result].into_iter().chain(symbol.arguments()).map(|slot| self.of(slot)).collect()
    }
}
