//! How a program meets the function that it computes: the form of its inputs, and the fitting of a
//! user's program to a function's sorts.

use prstv_algebra::{Algebra, SortId, quote};
use prstv_expand::{Function, FunctionId};
use prstv_stv::{Port, Program};
use prstv_syntax::{Diagnostic, count};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

/// What the structures of a program's inputs have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InputForm {
    /// Only the constructors and the root, so that the program must find the nodes by probing.
    #[default]
    Bare,
    WithInverses,
}

/// The STV program of each `extern` function, as [`fit_to_function`] gives it.
pub type Externs = FxHashMap<FunctionId, Program>;

/// The algebra under the names that a program for this function has for its sorts and constructors.
pub fn algebra_for<'a>(algebra: &'a Algebra, function: &Function) -> Cow<'a, Algebra> {
    algebra.with_distinct_names(function.parameters.iter().copied().chain([function.result]))
}

/// The same program over `algebra`. Constructors are matched by name; sorts may have other names.
pub fn fit_to_function(
    program: &Program,
    algebra: &Algebra,
    function: &Function,
) -> Result<Program, Diagnostic> {
    let (name, renamed) = (&function.name, algebra_for(algebra, function));
    let sort_name = |sort: SortId| quote(&renamed[sort].name);
    let (wanted, given) = (function.parameters.len(), program.inputs.len());
    if wanted != given || program.outputs.len() != 1 {
        let inputs = (1..).zip(&function.parameters);
        let lines: String =
            inputs.map(|(at, &s)| format!("`input x{at} : {}`, ", sort_name(s))).collect();
        let has =
            format!("{} and {}", count(given, "input"), count(program.outputs.len(), "output"));
        let needs = count(wanted, "input");
        return Err(Diagnostic::fault(format!(
            "the program has {has}, but `{name}` needs {needs} and 1 output"
        ))
        .hint(format!("declare {lines}`output r : {}`", sort_name(function.result))));
    }
    let fit = |port: &Port, sort: SortId| {
        let pairs_in =
            |algebra: &Algebra| algebra.correspondence(sort, &program.algebra, port.sort);
        let pairs =
            pairs_in(algebra).or_else(|_| pairs_in(&renamed)).map_err(|(ours, theirs)| {
                let root = &program.vocabulary[port.root].name;
                let found = program.algebra.declaration(theirs, quote);
                Diagnostic::fault(format!(
                    "the program's `{root}` has `{found}`, which does not fit `{name}`"
                ))
                .hint(format!("`{name}` has `{}` there", renamed.declaration(ours, quote)))
            })?;
        let ids: FxHashMap<_, _> = port.constructors.iter().copied().collect();
        let inverses = port.inverses.as_ref().map(|inverses| {
            pairs.iter().map(|(ours, theirs)| (*ours, inverses[theirs].clone())).collect()
        });
        let mut constructors: Vec<_> =
            pairs.into_iter().map(|(ours, theirs)| (ours, ids[&theirs])).collect();
        constructors.sort();
        Ok::<Port, Diagnostic>(Port { root: port.root, sort, constructors, inverses })
    };
    let inputs =
        program.inputs.iter().zip(&function.parameters).map(|(port, &sort)| fit(port, sort));
    Ok(Program {
        algebra: algebra.clone(),
        vocabulary: program.vocabulary.clone(),
        inputs: inputs.collect::<Result<_, _>>()?,
        outputs: vec![fit(&program.outputs[0], function.result)?],
        header: Vec::new(),
        body: program.body.clone(),
    })
}
