//! Reads `.stv`. After a fault the parser skips to the next statement, so that one run reports
//! every fault.

mod body;
mod habits;
mod header;
mod parser;

use crate::{Notation, Program};
use parser::Parser;
use prstv_syntax::{Diagnostics, FileId};

/// The program in `text`, and the notation that it uses. This does not check the variant rule.
pub fn parse(file: FileId, text: &str) -> Result<(Program, Notation), Diagnostics> {
    let mut parser = Parser::new(file, text);
    parser.header();
    parser.program.body = parser.body();
    if parser.diagnostics.has_errors() {
        return Err(parser.diagnostics);
    }
    Ok((parser.program, parser.notation))
}

/// A program with no body, and with those declarations of `text` that can be read.
pub fn parse_header(file: FileId, text: &str) -> Program {
    let mut parser = Parser::new(file, text);
    parser.header();
    parser.program
}

/// For tests: `body` as a program with the tokens `a`, `b`, the pointers `f`, `g` and the set `R`.
#[cfg(test)]
pub(crate) fn example(body: &str) -> Result<Program, Diagnostics> {
    let text = format!("token a, b\npointer f, g\nrelation R/1\n\n{body}");
    Ok(parse(prstv_syntax::Sources::default().add("example.stv", &text), &text)?.0)
}

#[cfg(test)]
mod tests {
    use super::example;
    use crate::{Action, Guard, Id};

    #[test]
    fn both_notations_give_the_same_revisions() {
        let actions = |body: &str| -> Vec<String> {
            example(body).unwrap().body.iter().map(|s| format!("{:?}", s.action)).collect()
        };
        assert_eq!(
            actions("f(a) ↓ b; f(g(a)) ↑; R ↓ (a); R ↑ (a); a ⇓; a ⇑"),
            actions("f a <- b; drop f g a; R <- (a); drop R(a); new a; delete a"),
        );
    }

    #[test]
    fn negation_binds_tighter_than_conjunction_and_that_than_disjunction() {
        let program = example("if [¬!a ∧ !b ∨ !a] { }").unwrap();
        let Action::If { guard, .. } = &program.body[0].action else { panic!("it is an `if`") };
        let [a, b] = [Id(0), Id(1)].map(|token| Guard::Defined(token.into()));
        assert_eq!(*guard, Guard::Or(vec![Guard::And(vec![!a.clone(), b]), a]));
    }

    #[test]
    fn a_fault_hides_neither_those_in_its_blocks_nor_later_ones() {
        let faults = example("if [a == b] { c ⇓ };\nf(a, b) ↑").unwrap_err();
        let messages: Vec<&str> = faults.iter().map(|fault| fault.message.as_str()).collect();
        let arity = "`f` takes 1 argument, but is given 2";
        assert_eq!(messages, ["expected `=`, found `==`", "`c` is not declared", arity]);
    }
}
