//! The random files are only as good as their reach, so this counts where they put each construct.

use super::open;
use super::random_functions::random_file;
use crate::property::check;
use itertools::iproduct;
use prstv_check::tree::{CaseKind, LambdaKind, Node, NodeKind, Role};
use std::collections::BTreeSet;
use std::sync::Mutex;

const CONSTRUCTS: [&str; 8] =
    ["operator", "bounded", "combinator", "case", "let", "if", "lambda", "call"];
const POSITIONS: [&str; 9] =
    ["right side", "condition", "bound", "loop", "subject", "arm", "test", "lambda", "argument"];

fn construct(node: &Node) -> Option<&'static str> {
    Some(match node.kind {
        NodeKind::Operator(_) => "operator",
        NodeKind::Bounded(..) => "bounded",
        NodeKind::Applied => "combinator",
        NodeKind::Case(CaseKind::Case) => "case",
        NodeKind::Let(_) | NodeKind::Case(CaseKind::Let) => "let",
        NodeKind::If => "if",
        NodeKind::Lambda(LambdaKind::Written) => "lambda",
        NodeKind::Call(_) => "call",
        _ => return None,
    })
}

fn position(parent: &Node, part: usize) -> Option<&'static str> {
    Some(match (&parent.kind, part) {
        (NodeKind::Bounded(..), 0) => "bound",
        (NodeKind::Bounded(..), _) => "loop",
        (NodeKind::Case(_), 0) => "subject",
        (NodeKind::Case(_), _) => "arm",
        (NodeKind::If, 0) => "test",
        (NodeKind::Lambda(_), _) => "lambda",
        (NodeKind::Call(_), _) => "argument",
        _ => return None,
    })
}

#[test]
fn the_random_files_put_each_construct_in_each_position() {
    let seen = Mutex::new(BTreeSet::new());
    check(
        1200,
        |choices| random_file(choices).text(),
        |text, _| {
            let tree = open(text).loaded.project.definitions.tree;
            let written = tree.definitions.iter().filter(|each| each.role == Role::Function);
            for clause in written.flat_map(|definition| &definition.clauses) {
                let mut places = vec![("right side", &clause.body)];
                places.extend(clause.conditions.iter().map(|condition| ("condition", condition)));
                for parent in clause.roots().flat_map(Node::all) {
                    places.extend(
                        parent
                            .parts
                            .iter()
                            .enumerate()
                            .filter_map(|(at, part)| Some((position(parent, at)?, part))),
                    );
                }
                for (position, node) in places {
                    seen.lock()
                        .unwrap()
                        .extend(node.all().filter_map(construct).map(|found| (found, position)));
                }
            }
        },
    );
    let seen = seen.into_inner().unwrap();
    let missing: Vec<_> =
        iproduct!(CONSTRUCTS, POSITIONS).filter(|pair| !seen.contains(pair)).collect();
    assert_eq!(missing, []);
}
