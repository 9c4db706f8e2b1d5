//! The sorts in a REC file's `VARS`. A rule's sorts are inferred without them, so a rule that they
//! make ill-sorted would pass in silence.

use crate::ast::{Equation, Expr, ExprKind, Module, Name, SortExpr};
use prstv_syntax::{Diagnostic, Diagnostics};
use rustc_hash::{FxHashMap, FxHashSet};

/// Each variable, with the sort in each of its declarations.
pub type Variables = FxHashMap<String, Vec<Name>>;

/// The sorts of an operation's arguments, and of its result.
type Profile<'a> = (&'a [SortExpr], Option<&'a Name>);

struct Declared<'a> {
    variables: &'a Variables,
    /// `None` for a name that is declared twice.
    profiles: FxHashMap<&'a str, Option<Profile<'a>>>,
}

pub fn warn_of_ill_sorted(module: &Module, variables: &Variables, diagnostics: &mut Diagnostics) {
    let operations =
        module.signatures.iter().map(|it| (&it.name, (&it.parameters[..], it.result.as_name())));
    let constructors = module.sorts.iter().flat_map(|data| {
        data.constructors.iter().map(|(name, fields)| (name, (&fields[..], Some(&data.name))))
    });
    let mut declared = Declared { variables, profiles: FxHashMap::default() };
    for (name, profile) in operations.chain(constructors) {
        declared.profiles.entry(&name.text).and_modify(|it| *it = None).or_insert(Some(profile));
    }
    module.equations.iter().for_each(|rule| declared.check(rule, diagnostics));
}

impl<'a> Declared<'a> {
    fn profile(&self, name: &Name) -> Profile<'a> {
        self.profiles.get(&name.text[..]).copied().flatten().unwrap_or_default()
    }

    /// The declarations in a variable's own file hide those in other files.
    fn sorts(&self, term: &Expr) -> Vec<&'a Name> {
        match &term.kind {
            ExprKind::Apply(name, _) => Vec::from_iter(self.profile(name).1),
            ExprKind::Variable(name) => {
                let all = self.variables.get(name).into_iter().flatten();
                let (own, others): (Vec<_>, _) = all.partition(|it| it.span.file == term.span.file);
                if own.is_empty() { others } else { own }
            }
            _ => Vec::new(),
        }
    }

    fn check(&self, rule: &'a Equation, diagnostics: &mut Diagnostics) {
        let arguments = |name: &Name, terms: &'a [Expr]| {
            terms.iter().zip(self.profile(name).0.iter().map(SortExpr::as_name)).rev()
        };
        let mut pending: Vec<_> = rule.conditions.iter().map(|term| (term, None)).collect();
        pending.push((&rule.body, self.profile(&rule.name).1));
        pending.extend(arguments(&rule.name, &rule.patterns));
        let mut reported = FxHashSet::default();
        while let Some((term, wanted)) = pending.pop() {
            match (&term.kind, wanted) {
                (ExprKind::Apply(name, terms), _) => pending.extend(arguments(name, terms)),
                (ExprKind::Compare { sides, .. }, _) => {
                    for (side, other) in sides.iter().zip(sides.iter().rev()) {
                        let sorts = self.sorts(other);
                        pending.push((side, sorts.first().copied().filter(|_| sorts.len() == 1)));
                    }
                }
                (ExprKind::Variable(name), Some(wanted)) => {
                    let sorts = self.sorts(term);
                    if let Some(given) = sorts.last()
                        && sorts.iter().all(|sort| sort.text != wanted.text)
                        && reported.insert(name)
                    {
                        let message = format!(
                            "`{name}` has the sort `{}` in VARS, but stands where a `{}` belongs",
                            given.text, wanted.text
                        );
                        diagnostics.push(Diagnostic::warning(message).at(term.span).hint(
                            "the rule is read by the sorts of its operations; mend it, or VARS",
                        ));
                    }
                }
                _ => {}
            }
        }
    }
}
