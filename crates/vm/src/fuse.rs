//! Makes linked code cheaper to run: fewer instructions are fetched for the same steps.

use crate::code::{Code, Edge, Operation};
use crate::layout::Register;

/// A switch has a target for each combination of this many marks at most.
const WIDEST_SWITCH: u32 = 14;

pub fn fuse(code: &mut Code) {
    thread_jumps(&mut code.operations);
    let plain = code.operations.clone();
    let (mut is_in_switch, mut next_unfused) = (vec![false; plain.len()], 0);
    for at in 0..plain.len() {
        let fused = match plain[at] {
            Operation::Mark { .. } if at < next_unfused => None,
            Operation::Mark { set, .. } => {
                let marks = mark_all(set, &plain[at..], &mut code.tuples);
                if let Some(Operation::MarkAll { count, .. }) = marks {
                    next_unfused = at + count as usize;
                }
                marks
            }
            _ if is_in_switch[at] => None,
            first => switch(&plain, at, &mut is_in_switch, &mut code.switches)
                .or_else(|| pair(first, *plain.get(at + 1)?)),
        };
        code.operations[at] = fused.unwrap_or(plain[at]);
    }
}

/// A jump to a jump goes straight on, and a jump to the end of a pass ends the pass itself. So
/// leaving nested branches costs nothing.
fn thread_jumps(operations: &mut [Operation]) {
    for at in (0..operations.len()).rev() {
        let mut operation = operations[at];
        for edge in operation.edges() {
            if let Operation::Jump(next) = operations[edge.to as usize] {
                *edge = edge.then(next);
            }
        }
        if let Operation::Jump(jump) = operation
            && let repeat @ Operation::RepeatIfDefined { .. } = operations[jump.to as usize]
        {
            operation = repeat;
            operation.edges().for_each(|edge| *edge = jump.then(*edge));
        }
        operations[at] = operation;
    }
}

fn pair(first: Operation, second: Operation) -> Option<Operation> {
    use Operation::*;
    Some(match (first, second) {
        (Load(first), Load(second)) => LoadTwice(first, second),
        (Load(load), Move { to, from }) => LoadAndMove { load, to, from },
        (Move { to, from }, Move { to: then_to, from: then_from }) => {
            MoveTwice { to: [to, then_to], from: [from, then_from] }
        }
        (Unmark { set, at }, Load(load)) => UnmarkAndLoad { set, at, load },
        (Load(load), JumpIfUnequal { left, right, edge }) => {
            LoadAndJumpIfUnequal { load, left, right, edge }
        }
        (Load(load), JumpIfDefined { node, edge }) if node == load.to => {
            LoadAndJumpIfDefined { load, edge }
        }
        _ => return None,
    })
}

/// One instruction for the marks of the same set with which `operations` starts.
fn mark_all(set: u32, operations: &[Operation], tuples: &mut Vec<Register>) -> Option<Operation> {
    let marked = |operation: &Operation| match *operation {
        Operation::Mark { set: own, at } if own == set => Some(at),
        _ => None,
    };
    let registers: Vec<Register> = operations.iter().map_while(marked).collect();
    let (tuple, count) = (tuples.len() as u32, registers.len() as u32);
    if count < 2 {
        return None;
    }
    tuples.extend(registers);
    Some(Operation::MarkAll { set, tuple, count })
}

/// A test of a mark: the set, the register, and where it leads if the mark is absent or present.
fn mark_test(operations: &[Operation], at: u32) -> Option<(u32, Register, [Edge; 2])> {
    let onward = Edge { to: at + 1, steps: 0 };
    match operations[at as usize] {
        Operation::JumpIfMarked { set, at, edge } => Some((set, at, [onward, edge])),
        Operation::JumpIfUnmarked { set, at, edge } => Some((set, at, [edge, onward])),
        _ => None,
    }
}

/// Replaces the tree of tests that starts at `root`, all on the marks of one node, by one jump
/// through a table. The tests that it takes in are noted in `is_in_switch`.
fn switch(
    operations: &[Operation],
    root: usize,
    is_in_switch: &mut [bool],
    switches: &mut Vec<Edge>,
) -> Option<Operation> {
    let (first_set, register, _) = mark_test(operations, root as u32)?;
    let (mut low, mut high, mut tests, mut pending) =
        (first_set, first_set, Vec::new(), vec![root as u32]);
    while let Some(at) = pending.pop() {
        if let Some((set, tested, edges)) = mark_test(operations, at)
            && tested == register
            && high.max(set) - low.min(set) < WIDEST_SWITCH
            && !std::mem::replace(&mut is_in_switch[at as usize], true)
        {
            (low, high) = (low.min(set), high.max(set));
            tests.push(at);
            pending.extend(edges.map(|edge| edge.to));
        }
    }
    // A table far larger than its tree would make the code grow faster than the program.
    let entries = 1 << (high - low + 1);
    if tests.len() < 2 || entries > 32 * tests.len() {
        return None;
    }
    tests.sort_unstable();
    let first = switches.len() as u32;
    switches.extend((0..entries).map(|marks| {
        let mut edge = Edge { to: root as u32, steps: 0 };
        while let Some((set, _, edges)) = mark_test(operations, edge.to)
            && tests.binary_search(&edge.to).is_ok()
        {
            edge = edge.then(edges[marks >> (set - low) & 1]);
        }
        edge
    }));
    Some(Operation::Switch { at: register, shift: low, mask: entries as u32 - 1, first })
}

#[cfg(test)]
mod tests {
    use crate::compile::{Coverage, tests::compiled};
    use insta::assert_snapshot;

    fn fused(text: &str) -> String {
        let mut code = compiled(text, Coverage::Ignored);
        super::fuse(&mut code);
        code.listing()
    }

    #[test]
    fn the_second_of_a_pair_stays_for_jumps_that_lead_to_it() {
        assert_snapshot!(fused("token a, b\npointer f\nif [!a] { a := f(a) } { }; b := f(b)"), @r"
        0 (1) JumpIfUndefined { node: 0, edge: Edge { to: 2, steps: -1 } }
        1 (2) LoadTwice(Load { to: 0, pointer: 0, at: 0 }, Load { to: 1, pointer: 0, at: 1 })
        2 (3) Load(Load { to: 1, pointer: 0, at: 1 })
        3 (3) Halt
        ");
    }

    #[test]
    fn tests_of_one_nodes_marks_become_a_switch() {
        let text = "token a\nrelation P/1, Q/1\nif [P(a)] { a ↑ } { if [Q(a)] { a ⇑ } { } }";
        assert_snapshot!(fused(text), @r"
        0 (1) Switch { at: 0, shift: 0, mask: 3, first: 0 }
        1 (2) Move { to: 0, from: 1 }
        2 (2) Jump(Edge { to: 5, steps: -2 })
        3 (3) JumpIfUnmarked { set: 1, at: 0, edge: Edge { to: 5, steps: -1 } }
        4 (4) Delete { node: 0 }
        5 (4) Halt
        ");
    }
}
