//! Where the program of a lesson came from.

use prstv_driver::Project;
use prstv_expand::Query;
use prstv_stv::{Notation, Printer, Program, statements};
use prstv_syntax::Sources;

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// The program is the translation of the query's function.
    Translated(&'a Project, &'a Query),
    /// The program's text is among these sources.
    Written(&'a Sources),
}

impl Origin<'_> {
    /// The line of each statement: in the user's own file, or else in the listing.
    pub(super) fn statement_lines(self, program: &Program) -> Vec<usize> {
        let printed = Printer::new(program, Notation::Paper).listing().line_numbers();
        let Origin::Written(sources) = self else { return printed };
        let own = statements(&program.body).zip(printed);
        own.map(|(statement, line)| statement.span.map_or(line, |span| sources.line(span)))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::Origin;
    use prstv_syntax::Sources;

    #[test]
    fn a_written_program_keeps_the_lines_of_its_file() {
        let (text, mut sources) = ("token a\nnew a;\ndo [!a] { drop a }", Sources::default());
        let (program, _) = prstv_stv::parse(sources.add("a.stv", text), text).unwrap();
        assert_eq!(Origin::Written(&sources).statement_lines(&program), [2, 3, 3]);
    }
}
