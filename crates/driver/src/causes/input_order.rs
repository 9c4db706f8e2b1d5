//! A program may be right in all but the order of its inputs. No statement is to blame then.

use super::cause::{Cause, CauseKind};
use itertools::Itertools;
use prstv_stv::{Port, Program};
use prstv_verify::Confidence;

/// Every order of this many inputs is tried. Of more, only two are exchanged at a time.
const MOST_PERMUTED: usize = 4;
const MOST_ORDERS: usize = 30;

/// The cause, if the program `passes` with its inputs in another order.
pub fn wrong_input_order(program: &Program, passes: impl Fn(&Program) -> bool) -> Option<Cause> {
    let inputs = &program.inputs;
    let keeps_sorts =
        |order: &Vec<usize>| order.iter().zip(inputs).all(|(&at, own)| inputs[at].sort == own.sort);
    let mut reordered =
        other_orders(inputs.len()).filter(keeps_sorts).take(MOST_ORDERS).map(|order| {
            let mut other = program.clone();
            other.inputs = order.iter().map(|&at| inputs[at].clone()).collect();
            other
        });
    let right = reordered.find(passes)?;
    let name = |input: &Port| format!("`{}`", program.vocabulary[input.root].name);
    Some(Cause {
        kind: CauseKind::InputsExchanged,
        confidence: Confidence::Confirmed,
        message: "the program passes with its inputs exchanged".into(),
        hint: Some(format!(
            "arguments go to the inputs in the order of their lines, so declare {}",
            right.inputs.iter().map(name).join(", then ")
        )),
        place: None,
        related: None,
        step: 0,
    })
}

fn other_orders(count: usize) -> Box<dyn Iterator<Item = Vec<usize>>> {
    if count <= MOST_PERMUTED {
        return Box::new((0..count).permutations(count).skip(1));
    }
    Box::new((0..count).combinations(2).map(move |pair| {
        let mut order = (0..count).collect_vec();
        order.swap(pair[0], pair[1]);
        order
    }))
}
