//! Tells the text of a generated program from a written one.

use prstv_stv::Program;

/// How a line of each generator's opening comment starts. The released ones start alike.
const OPENINGS: [&str; 5] = [
    "In the literal style:",
    "In the shared style:",
    "In the machine style:",
    "The corollary: an ST program under a clock.",
    "A Turing transducer, as an ST program.",
];

pub fn is_generated(program: &Program) -> bool {
    let opening = program.header.iter().take_while(|line| line.declaration.is_none());
    let mut comments = opening.filter_map(|line| line.comment.as_deref());
    comments.any(|comment| OPENINGS.iter().any(|start| comment.trim_start().starts_with(start)))
}
