//! The witness that a machine's clock is long enough for all inputs. `proofs/Clock/Enough.v` checks
//! it, so nothing here is trusted.

use crate::trusted::{FunctionNames, Gallina, lines, list};
use itertools::Itertools;
use prstv_expand::{Definitions, FunctionId};
use prstv_schemes::{Analysis, Standing, Version, standings};

/// A Coq term of type `Enough.witness`. `None` if the function needs something for which only
/// `docs/clock.md` has an argument.
pub fn witness(
    file: &Gallina<'_>,
    definitions: &Definitions,
    analysis: &Analysis,
    function: FunctionId,
    names: &FunctionNames,
) -> Option<String> {
    let entry = |Standing { function: id, version, level, credit, weights }| {
        let own = &definitions[id];
        let (name, count) = match version {
            Version::Plain => (names[&id].clone(), None),
            Version::Measured(sort) => (file.measured_name(names, id, sort), Some(sort)),
            Version::Deeper(sort) => (file.deeper_name(names, id, sort), Some(sort)),
        };
        let takes = list(own.parameters.iter().copied().chain(count).map(|sort| file.sort(sort)));
        let unreached = list(own.equations().iter().positions(|it| !it.is_reachable));
        let (returns, weights) = (file.sort(own.result), list(weights));
        format!(
            "({name}, Clock.Sorts.Signature {takes} {returns} {unreached}%nat, \
             Clock.Shrinking.Standing {level} {credit} {weights}%N)"
        )
    };
    Some(lines(standings(definitions, analysis, function)?.into_iter().map(entry), 1))
}
