//! Reads off a ranking how deep the calls of its recursion can nest.

use super::trusted::Transitions;
use super::witness::{Meaning, Sizes, Witness};
use crate::calls::Recursion;
use prstv_algebra::Algebra;
use prstv_expand::FunctionId;
use prstv_syntax::Work;

/// No chain of calls, the first included, is longer than `factor` times a sum: that of `constant`
/// and of the `arguments`' sizes. A term's size is the number of its constructors.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Depth {
    pub factor: u64,
    pub arguments: Vec<usize>,
    pub constant: u64,
}

/// `None` unless `entry` is a head, and one ranking is linear in the sizes of its arguments.
pub fn depth(
    recursion: &Recursion<'_>,
    witness: &Witness,
    entry: FunctionId,
    work: &Work,
) -> Option<Depth> {
    let ([stage], definitions) = (&witness.stages[..], recursion.definitions) else { return None };
    let ranking = stage.ranking.get(&entry).filter(|_| !witness.unfolded.contains(&entry))?;
    let most = most_for_a_constructor(&definitions.algebra, &stage.sizes)?;
    let (mut weights, mut arguments, mut heaviest) = (ranking.weights.iter(), Vec::new(), 1);
    for (at, &sort) in definitions[entry].parameters.iter().enumerate() {
        let mut total = 0u64;
        for (norm, &weight) in stage.sizes.of(sort).iter().zip(&mut weights) {
            let unit = if norm.meaning == Meaning::Number { 1 } else { most };
            total = total.checked_add(unit.checked_mul(weight.try_into().unwrap_or(0))?)?;
        }
        if total > 0 {
            arguments.push(at);
            heaviest = heaviest.max(total);
        }
    }
    // Between two falls no route is taken twice, and a route passes no function twice. The ranking
    // may fall once from 0, and the last route belongs to no transition.
    let routes = Transitions::of(recursion, &witness.unfolded, work).ok()?.routes.len() as u64;
    let factor =
        heaviest.checked_mul(routes.max(1))?.checked_mul(recursion.functions.len() as u64)?;
    Some(Depth { factor, arguments, constant: ranking.constant.try_into().unwrap_or(0) + 3 })
}

/// The most that one constructor adds to a size; `None` if some size counts a field twice.
fn most_for_a_constructor(algebra: &Algebra, sizes: &Sizes) -> Option<u64> {
    let mut most = 1;
    for (&head, rule) in sizes.norms.values().flatten().flat_map(|norm| &norm.rules) {
        let mut weights = rule.weights.iter();
        for &field in &algebra[head].fields {
            if weights.by_ref().take(sizes.of(field).len()).sum::<u32>() > 1 {
                return None;
            }
        }
        most = most.max(rule.constant.into());
    }
    Some(most)
}
