//! Programs that take a binary tree apart by its inverses.

use super::chains::{NUMBERS, applied, grow};
use super::nested::{UP, counting};
use super::{Choices, Written};

/// Where a traversal has the results for the subtrees of `here`.
const RESULTS: [&str; 2] = ["r(left(here))", "r(right(here))"];

#[derive(Clone, Copy, PartialEq)]
enum Tree {
    Bare,
    /// With a number between the subtrees.
    Labelled,
}

impl Tree {
    fn chosen(choices: &mut Choices<'_>) -> Tree {
        choices.among(&[Tree::Bare, Tree::Labelled])
    }

    fn data(self) -> &'static str {
        match self {
            Tree::Bare => "data Tree = leaf | node(Tree, Tree)\n",
            Tree::Labelled => "data Nat = z | s(Nat)\ndata Tree = leaf | node(Tree, Nat, Tree)\n",
        }
    }

    fn data_with_numbers(self) -> String {
        let numbers = if self == Tree::Bare { NUMBERS.declaration() } else { String::new() };
        numbers + self.data()
    }

    /// The inverses that lead to the left and the right subtree.
    fn sides(self) -> [&'static str; 2] {
        ["t.node.inv1", if self == Tree::Bare { "t.node.inv2" } else { "t.node.inv3" }]
    }

    /// A node in a definition, whose label is `x`.
    fn term(self, [left, right]: [&str; 2]) -> String {
        format!("node({left}, {}{right})", if self == Tree::Bare { "" } else { "x, " })
    }

    /// A node in a program, whose label is that of `here`.
    fn address(self, [left, right]: [&str; 2]) -> String {
        let label = if self == Tree::Bare { "" } else { "t.node.inv2(here), " };
        format!("t.node({left}, {label}{right})")
    }

    /// The declarations of a program from a tree to a tree.
    fn header(self) -> String {
        format!("{}input t : Tree with inverses\noutput t : Tree\n", self.data())
    }

    /// Visits each subterm once, and does `finish` there after its subtrees. A subterm counts as
    /// visited if the `mark` is defined at it.
    fn traversal(self, mark: &str, finish: &str) -> String {
        let [left, right] = self.sides();
        let enter = |side: &str, kept: &str| {
            format!(
                "{kept}(here) ↓ {side}(here); {side}(here) ↑;\n\
                 if [¬!{mark}({kept}(here))] {{\nup({kept}(here)) ↓ here; here := {kept}(here)\n}}\n"
            )
        };
        // The loop builds `up`, so a pass that goes up consumes the entry that made the node.
        let made = self.address(["left(here)", "right(here)"]);
        format!(
            "here := t;\ndo [¬!{mark}(t)] [{left}, {right}, t.node] {{\n\
             if [!{left}(here)] {{\n{}}} else {{\nif [!{right}(here)] {{\n{}}} else {{\n\
             {made} ↑;\n{finish}here := up(here)\n}}\n}}\n}};\n",
            enter(left, "left"),
            enter(right, "right")
        )
    }
}

/// Does `each` with `here` at each node along one side.
fn descending(side: &str, each: &str) -> String {
    format!(
        "here := t;\ndo [!{side}(here)] [{side}] {{\n\
         next := {side}(here); {side}(here) ↑;\n{each}here := next\n}};\n"
    )
}

pub(super) fn depth_of_a_side(choices: &mut Choices<'_>) -> Written {
    let (tree, side) = (Tree::chosen(choices), choices.between(0, 1));
    let (start, weight) = (NUMBERS.word(choices, 0, 1), NUMBERS.word(choices, 1, 2));
    let data = tree.data_with_numbers();
    let definition = format!(
        "{data}\nf(leaf) = {}\nf({}) = {}\n",
        applied(&start, "z"),
        tree.term(["l", "r"]),
        applied(&weight, ["f(l)", "f(r)"][side])
    );
    let program = format!(
        "{data}input t : Tree with inverses\noutput out : Nat\ntoken here, next\n\n{}{}{}",
        NUMBERS.opening(),
        grow("out", &start),
        descending(tree.sides()[side], &grow("out", &weight))
    );
    Written { definition, program }
}

/// Reverses one side as if it were a list, whose items are the other subtrees.
pub(super) fn reversed_side(choices: &mut Choices<'_>) -> Written {
    let (tree, side) = (Tree::chosen(choices), choices.between(0, 1));
    let order = choices.among(&[[0, 1], [1, 0]]);
    let (variables, other) = (["l", "r"], format!("{}(here)", tree.sides()[1 - side]));
    let definition = format!(
        "{}\ng(leaf, d) = d\ng({}, d) = g({}, {})\n\nf(t) = g(t, leaf)\n",
        tree.data(),
        tree.term(variables),
        variables[side],
        tree.term(order.map(|at| ["d", variables[1 - side]][at]))
    );
    let node = tree.address(order.map(|at| ["done", "other"][at]));
    let each = format!("other := {other};\n{node} ⇓;\ndone := {node};\n");
    let program = format!(
        "{}token here, next, other, done\n\ndone := t.leaf;\n{}t := done\n",
        tree.header(),
        descending(tree.sides()[side], &each)
    );
    Written { definition, program }
}

/// Builds a node, and makes it the result for the subterm `at`.
fn building(node: &str, at: &str) -> String {
    format!("{node} ⇓;\nr({at}) ↓ {node};\n")
}

/// Lists the subterms, and then rebuilds each from the results for its subtrees.
pub(super) fn by_an_enumerator(choices: &mut Choices<'_>) -> Written {
    let (tree, order) = (Tree::chosen(choices), choices.among(&[[1, 0], [0, 1]]));
    let sprout = match tree {
        Tree::Bare => ("node(leaf, leaf)", building("t.node(t.leaf, t.leaf)", "t.leaf")),
        Tree::Labelled => (
            "node(leaf, z, leaf)",
            format!("t.z ⇓;\n{}", building("t.node(t.leaf, t.z, t.leaf)", "t.leaf")),
        ),
    };
    let (leaf, opening) = choices.among(&[("leaf", "r(t.leaf) ↓ t.leaf;\n".into()), sprout]);
    let definition = format!(
        "{}\nf(leaf) = {leaf}\nf({}) = {}\n",
        tree.data(),
        tree.term(["l", "r"]),
        tree.term(order.map(|at| ["f(l)", "f(r)"][at]))
    );
    let program = format!(
        "{}token here, next, last\npointer left, right, up, before, after, r\n\n\
         last := t.leaf; before(last) ↓ last;\n{}{opening}here := t.leaf;\n\
         do [!after(here)] [after] {{\nnext := after(here); after(here) ↑; here := next;\n{}}};\n\
         t := r(t)\n",
        tree.header(),
        tree.traversal("before", "before(here) ↓ last; after(last) ↓ here; last := here;\n"),
        building(&tree.address(order.map(|at| RESULTS[at])), "here")
    );
    Written { definition, program }
}

/// One loop builds the result as it leaves each node. It consumes the input's constructor, so the
/// result has its own.
pub(super) fn by_a_table(choices: &mut Choices<'_>) -> Written {
    let (tree, order) = (Tree::chosen(choices), choices.among(&[[1, 0], [0, 1]]));
    let (leaf, opening) = choices.among(&[
        ("tip", "r(t.leaf) ↓ out.tip;\n".to_owned()),
        ("fork(tip, tip)", building("out.fork(out.tip, out.tip)", "t.leaf")),
    ]);
    let data = format!("{}data Shape = tip | fork(Shape, Shape)\n", tree.data());
    let [first, second] = order.map(|at| ["f(l)", "f(r)"][at]);
    let definition = format!(
        "{data}\nf(leaf) = {leaf}\nf({}) = fork({first}, {second})\n",
        tree.term(["l", "r"])
    );
    let [first, second] = order.map(|at| RESULTS[at]);
    let program = format!(
        "{data}input t : Tree with inverses\noutput out : Shape\n\
         token here\npointer left, right, up, r\n\nout.tip ⇓;\n{opening}{}out := r(t)\n",
        tree.traversal("r", &building(&format!("out.fork({first}, {second})"), "here"))
    );
    Written { definition, program }
}

/// Adds up the results for the subtrees, as it leaves each node.
pub(super) fn count(choices: &mut Choices<'_>) -> Written {
    let (tree, (leaf, node)) = (Tree::chosen(choices), choices.among(&[(1, 0), (0, 1), (1, 1)]));
    let data = tree.data_with_numbers();
    let definition = format!(
        "{data}\ng(z, y) = y\ng(s(n), y) = s(g(n, y))\n\nf(leaf) = {}\nf({}) = {}\n",
        applied(&vec!["s"; leaf], "z"),
        tree.term(["l", "r"]),
        applied(&vec!["s"; node], "g(f(l), f(r))")
    );
    let [left, right] = RESULTS;
    let sum = counting("below", left, UP) + &UP.repeat(node);
    let program = format!(
        "{data}input t : Tree with inverses\noutput out : Nat\n\
         token here, j\npointer left, right, up, r, below, kept\n\n{}{}r(t.leaf) ↓ out;\n{}",
        NUMBERS.opening(),
        UP.repeat(leaf),
        tree.traversal("r", &format!("out := {right};\n{sum}r(here) ↓ out;\n"))
    );
    Written { definition, program }
}
