//! Corollary 8 (§6.4): an ST program that runs within a primitive recursive time becomes STV. It
//! counts the input's nodes, computes the time allowed, and gives that to each loop as its variant.

use super::enumerator::Symbol;
use super::expansion::expand;
use crate::builder::{Builder, defined};
use crate::helper::Helper;
use crate::outline::Single;
use crate::passes::{finish, rename_apart, renamed_port};
use crate::source_map::{Generated, PhaseKind, Role};
use itertools::Itertools;
use prstv_algebra::Shape;
use prstv_stv::{Action, Block, Id, Kind, Port, Program, count_in_note, quote};
use prstv_syntax::Diagnostic;

/// `time` is the translation of the function `time_name`, which bounds the passes of the program's
/// loops in the number of accessible input nodes.
pub fn clock(
    mut program: Program,
    time: &Generated,
    time_name: &str,
) -> Result<Generated, Diagnostic> {
    let Program { inputs, outputs, .. } = &time.program;
    let (Some(input), Some(output)) =
        (numeral(&time.program, inputs), numeral(&time.program, outputs))
    else {
        return Err(Diagnostic::fault(format!(
            "`{time_name}` is not a function from one number to a number"
        ))
        .hint("it takes the number of input nodes, as in `time : Nat -> Nat`"));
    };
    let body = std::mem::take(&mut program.body);
    let vocabulary = program.vocabulary.clone();
    let given: Vec<Id> = match &program.inputs[..] {
        [] => vocabulary.ids().filter(|&id| vocabulary[id].kind == Kind::Function).collect(),
        inputs => inputs.iter().flat_map(Port::ids).unique().collect(),
    };
    let mut results: Vec<Id> = match &program.outputs[..] {
        [] => vocabulary.ids().filter(|&id| vocabulary[id].arity == 0).collect(),
        outputs => outputs.iter().map(|output| output.root).collect(),
    };
    // The program's own notes tell how it ended, and a run that is cut short has not.
    results.extend(program.token_notes().map(|(token, _)| token));
    let results = results.into_iter().unique().collect_vec();
    let mut stv = Builder::extending(program);

    let symbol = |id: Id| Symbol {
        id,
        fields: vec![0; vocabulary[id].arity],
        inverses: Vec::new(),
        copy: None,
    };
    let (first, next) = (stv.helper(Single::Front), stv.helper(Single::Next));
    expand(&mut stv, given.into_iter().map(symbol).collect(), Some((first, next)))?;

    let (renaming, timing) = rename_apart(&mut stv, "time", time);
    let new = |id: Id| renaming[id.index()];
    let (root, zero, successor) =
        (renamed_port(&inputs[0], &renaming).root, new(input.0), new(input.1));
    stv.phase(
        PhaseKind::Count,
        "Count the nodes: T(n) has one for each node of the enumerator, and one more.",
    );
    let added = stv.helper(Helper::Added);
    stv.incept(zero);
    stv.assign(root, zero);
    let add_one = stv.block(|stv| {
        stv.incept(added);
        stv.extend(successor.of(root), added);
        stv.assign(root, added);
        stv.contract(added);
    });
    stv.consume_list(first, next, add_one);

    stv.phase(
        PhaseKind::Time,
        &format!("Compute the time allowed: the program for {}.", quote(time_name)),
    );
    stv.append(timing);

    let clock = Clock {
        hand: stv.token("hand", Role::Clock),
        ticks: new(output.1),
        spent: stv.pointer("spent", Role::Clock),
        late: stv.token("late", Role::Clock),
    };
    stv.phase(
        PhaseKind::Run,
        "Run the given program. The time allowed is the variant of its loops.",
    );
    stv.assign(clock.hand, new(output.0));
    let body = stv.adopt(body);
    let body = clock.around_loops(&mut stv, body);
    stv.append(body);

    stv.phase(
        PhaseKind::Collect,
        "Delete the time. If it ran out, there is no result, and the spent time stays to be counted.",
    );
    let behind = stv.token("behind", Role::Clock);
    let give_up = stv.block(|stv| results.iter().for_each(|&token| stv.contract(token)));
    let delete_time = stv.block(|stv| {
        stv.assign(behind, clock.spent.of(clock.hand));
        stv.delete_list(clock.hand, clock.ticks);
        stv.delete_list(behind, clock.spent);
    });
    stv.branch(defined(clock.late), give_up, delete_time);
    let opening = format!(
        "The corollary: an ST program under a clock. On an input of n nodes, its loops may make \
         {}(n) passes in all. If they need more, the token {} ends defined and the result undefined.",
        quote(time_name),
        quote(stv.name(clock.late)),
    );
    let note = format!(
        "the clock ran out: the passes that `{time_name}` allows on this input, {} in all, were \
         too few; give `clock` a larger `--time`",
        count_in_note(stv.name(clock.spent)),
    );
    let late = stv.name(clock.late).to_owned();
    let mut clocked = finish(stv.finish(), &[opening])?;
    // Finishing numbers the identifiers anew, and drops those that nothing needs.
    if let Some(late) = clocked.program.vocabulary.named(&late) {
        clocked.program.set_token_note(late, &note);
    }
    Ok(clocked)
}

/// The zero and the successor of the only port, if it is a numeral.
fn numeral(program: &Program, ports: &[Port]) -> Option<(Id, Id)> {
    let [port] = ports else { return None };
    let Shape::Numeral { zero, successor } = program.algebra[port.sort].shape else { return None };
    let id = |wanted| port.constructors.iter().find(|&&(c, _)| c == wanted).map(|&(_, id)| id);
    id(zero).zip(id(successor))
}

struct Clock {
    hand: Id,
    /// The successor function of the time allowed.
    ticks: Id,
    /// Leads back from the hand, with an entry for each tick that has been used.
    spent: Id,
    late: Id,
}

impl Clock {
    /// Gives the clock to each loop that has no variant. The others halt already, and the program
    /// may rely on where their variants stop them.
    fn around_loops(&self, stv: &mut Builder, block: Block) -> Block {
        let passed = stv.helper(Single::Passed);
        stv.block(|stv| {
            for mut statement in block {
                for inner in statement.blocks_mut() {
                    *inner = self.around_loops(stv, std::mem::take(inner));
                }
                let Action::Do { guard, variant: None, body } = statement.action else {
                    stv.append(vec![statement]);
                    continue;
                };
                stv.repeat(guard.clone(), &[self.ticks], |stv| {
                    stv.when(defined(self.ticks.of(self.hand)), |stv| {
                        stv.assign(passed, self.hand);
                        stv.assign(self.hand, self.ticks.of(passed));
                        stv.contract(self.ticks.of(passed));
                        stv.extend(self.spent.of(self.hand), passed);
                    });
                    stv.append(body);
                });
                stv.when(guard, |stv| stv.incept(self.late));
            }
        })
    }
}
