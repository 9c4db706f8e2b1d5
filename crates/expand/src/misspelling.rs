//! A slip in a function's name splits its equations between two functions, and so shows as a
//! missing case.

use prstv_algebra::quote;
use prstv_check::Tree;
use prstv_check::tree::{DefinitionId, Node, Role};
use prstv_syntax::{Diagnostic, Diagnostics, Severity, nearest};
use rustc_hash::FxHashSet;

/// Reports that these functions lack a case, or else the slip that would explain it.
pub fn report_incomplete(
    tree: &Tree,
    incomplete: Vec<(DefinitionId, Diagnostic)>,
    diagnostics: &mut Diagnostics,
) {
    if incomplete.is_empty() {
        return;
    }
    let calls = tree
        .definitions
        .iter()
        .filter(|each| each.role == Role::Function)
        .flat_map(|each| each.nodes());
    let called: FxHashSet<DefinitionId> = calls.filter_map(Node::callee).collect();
    let lacking: FxHashSet<DefinitionId> = incomplete.iter().map(|(id, _)| *id).collect();
    let is_slip = |&(slip, meant): &(DefinitionId, DefinitionId)| {
        let (Some(own), Some(other)) = (tree.definitions.get(slip), tree.definitions.get(meant))
        else {
            return false;
        };
        let (name, other_name) = (own.name.text.as_str(), other.name.text.as_str());
        // `f1` and `f2` are how one names two functions.
        let stem = |name: &str| {
            name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '\'').to_owned()
        };
        (own.role, own.module, own.arity, own.clauses.len())
            == (other.role, other.module, other.arity, 1)
            && !called.contains(&slip)
            && (called.contains(&meant) || (lacking.contains(&slip) && meant < slip))
            && stem(name) != stem(other_name)
            && name.chars().count() > 2
            && nearest(name, [other_name]).is_some()
    };
    let mut explained = FxHashSet::default();
    for (id, fault) in incomplete {
        let neighbours = [id + 1, id.wrapping_sub(1)].into_iter();
        let mut pairs = neighbours.flat_map(|other| [(other, id), (id, other)]);
        match pairs.find(is_slip).filter(|_| fault.severity > Severity::Warning) {
            None => diagnostics.push(fault),
            Some((_, meant)) if !lacking.contains(&meant) => {
                diagnostics.push(fault.did_you_mean(&tree.definitions[meant].name.text, quote));
            }
            Some((slip, meant)) if explained.insert(slip) => {
                let (slip, meant) = (&tree.definitions[slip].name, &tree.definitions[meant].name);
                let fault = Diagnostic::fault(format!(
                    "`{}` lacks a case, and this equation defines another function, `{}`",
                    meant.text, slip.text
                ));
                let fault = fault
                    .at(slip.span)
                    .did_you_mean(&meant.text, quote)
                    .also(meant.span, "this one lacks a case");
                diagnostics.push(fault.hint("if they are two functions, add the missing equations, or mark each that lacks some as `partial`"));
            }
            Some(_) => {}
        }
    }
}
