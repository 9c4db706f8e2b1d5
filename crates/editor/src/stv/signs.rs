//! What each sign and keyword of a program means.

use prstv_stv::{Kind, Token};

/// The form and the meaning. `revised` is the kind of the identifier that a revision is about.
pub fn meaning(token: Token, revised: Kind) -> Option<(&'static str, &'static str)> {
    Some(match (token, revised) {
        (Token::Down, Kind::Relation) => {
            ("R ↓ (a, b)    R <- (a, b)", "Extension: adds the tuple.")
        }
        (Token::Up | Token::Drop, Kind::Relation) => {
            ("R ↑ (a, b)    drop R(a, b)", "Contraction: removes the tuple.")
        }
        (Token::Down, _) => (
            "f(a) ↓ b    f(a) <- b",
            "Extension: makes b the value of f(a). It does nothing if f(a) is defined, or if a or b is not.",
        ),
        (Token::Up | Token::Drop, _) => ("f(a) ↑    drop f(a)", "Contraction: removes the entry."),
        (Token::DoubleDown | Token::New, _) => {
            ("c ⇓    new c", "Inception: makes a new node for c. It does nothing if c is defined.")
        }
        (Token::DoubleUp | Token::Delete, _) => {
            ("c ⇑    delete c", "Deletion: removes the node, and every entry that holds it.")
        }
        (Token::Assign, _) => (
            "f(a) := b",
            "Assignment: a contraction, then an extension by the value that b had before.",
        ),
        (Token::Bang, _) => ("!a", "Holds if a is defined."),
        (Token::Equals, _) => ("a = b", "Holds if both are defined, and are the same node."),
        (Token::Not, _) => ("¬g    not g", "Holds if the guard g does not."),
        (Token::And, _) => ("g ∧ h    g and h", "Holds if both guards do."),
        (Token::Or, _) => ("g ∨ h    g or h", "Holds if either guard does."),
        (Token::If | Token::Else, _) => (
            "if [g] { … } else { … }",
            "Runs the first block if the guard holds, or else the second.",
        ),
        (Token::Do, _) => (
            "do [g] [f, R] { … }",
            "A loop with the variant f, R, which its body cannot extend. A pass starts if the guard \
             holds and the pass before, if any, removed an entry of the variant. Without a variant, \
             it is a loop of ST.",
        ),
        (Token::Data, _) => ("data S = c | d(S, T)", "Declares a sort."),
        (Token::Input, _) => (
            "input x : S",
            "Declares the root token x, and x.c for each constructor. The argument arrives in these.",
        ),
        (Token::Output, _) => (
            "output r : S",
            "Declares the root token r, and r.c for each constructor. The result is read from these.",
        ),
        (Token::Tokens, _) => ("token a, b", "Declares functions of arity 0."),
        (Token::Pointers, _) => ("pointer p, q", "Declares functions of arity 1."),
        (Token::Functions, _) => {
            ("function f/2", "Declares partial functions, each with its arity.")
        }
        (Token::Relations, _) => ("relation R/1", "Declares relations, each with its arity."),
        _ => return None,
    })
}
