//! The algebra and its terms, and the Coq definitions that give them names.

use super::spelling::{list, plain_name, string};
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId};
use prstv_syntax::FreshNames;
use rustc_hash::FxHashMap;
use std::fmt::{Display, Write};

/// A Coq file that is being written.
pub struct Gallina<'a> {
    pub algebra: &'a Algebra,
    pub text: String,
    names: FreshNames,
    sorts: FxHashMap<SortId, String>,
    constructors: FxHashMap<ConstructorId, String>,
}

impl<'a> Gallina<'a> {
    /// Defines `the_algebra`: these sorts, those that their terms can hold, and their constructors.
    pub fn new(algebra: &'a Algebra, roots: impl IntoIterator<Item = SortId>) -> Gallina<'a> {
        let (text, names, sorts, constructors) = Default::default();
        let mut file = Gallina { algebra, text, names, sorts, constructors };
        // Two modules may use one name, and Coq tells sorts and constructors apart by name alone.
        let (mut sort_names, mut labels) = (FreshNames::default(), FreshNames::default());
        let (sorts, mut all) = (algebra.sorts_within(roots), Vec::new());
        for &sort in &sorts {
            let name = sort_names.take(&algebra[sort].name);
            let defined = file.name("sort", &name, string(&name));
            file.sorts.insert(sort, defined);
        }
        for &sort in &sorts {
            for &head in &algebra[sort].constructors {
                let label = labels.take(&algebra[head].name);
                let fields = list(algebra[head].fields.iter().map(|&field| file.sort(field)));
                let record = format!("Constructor {} {} {fields}", string(&label), file.sort(sort));
                let defined = file.name("con", &label, record);
                all.push(defined.clone());
                file.constructors.insert(head, defined);
            }
        }
        file.define("the_algebra", "algebra", list(all));
        file
    }

    /// Defines a new name that starts with `prefix` and looks like `wanted`.
    pub fn name(&mut self, prefix: &str, wanted: &str, value: impl Display) -> String {
        let name = self.names.take(&format!("{prefix}_{}", plain_name(wanted)));
        let _ = writeln!(self.text, "Definition {name} := {value}.");
        name
    }

    pub fn define(&mut self, name: &str, kind: &str, value: impl Display) {
        let _ = write!(self.text, "\nDefinition {name} : {kind} := {value}.\n\n");
    }

    pub fn sort(&self, sort: SortId) -> &str {
        &self.sorts[&sort]
    }

    pub fn constructor(&self, head: ConstructorId) -> &str {
        &self.constructors[&head]
    }

    pub fn zero_and_successor(&self, sort: SortId) -> (&str, &str) {
        let Shape::Numeral { zero, successor } = self.algebra[sort].shape else {
            unreachable!("a numeral has a sort of numbers");
        };
        (self.constructor(zero), self.constructor(successor))
    }
}
