//! Small values, to suggest for a box that is empty.

use prstv_algebra::{Algebra, Build, Form, Printer, Sampler, Shape, SortId, Term, Terms};
use prstv_driver::Project;
use prstv_expand::FunctionId;

const MOST_BYTES: usize = 200;

/// The chosen function on small arguments, unless even those are long.
pub fn call(project: &Project, id: FunctionId) -> Option<String> {
    let (algebra, function) = (&project.definitions.algebra, &project.definitions[id]);
    let (terms, values) = small_terms(algebra, &function.parameters)?;
    let printer = Printer::new(algebra, &terms, Form::Literals);
    whole(printer.call(&function.label, &function.parameters, &values, MOST_BYTES))
}

pub fn value(algebra: &Algebra, sort: SortId) -> Option<String> {
    let (terms, values) = small_terms(algebra, &[sort])?;
    whole(Printer::new(algebra, &terms, Form::Literals).abridged(sort, values[0], MOST_BYTES))
}

fn whole(text: String) -> Option<String> {
    (!text.contains('…')).then_some(text)
}

fn small_terms(algebra: &Algebra, sorts: &[SortId]) -> Option<(Terms, Vec<Term>)> {
    if algebra.lowest_constructors().contains(&None) {
        return None;
    }
    let (mut sampler, mut terms) = (Sampler::new(algebra, 1), Terms::default());
    let small = |(at, &sort): (usize, &SortId)| {
        let size = if matches!(algebra[sort].shape, Shape::Numeral { .. }) { 3 } else { 5 };
        sampler.forget();
        sampler.term(&mut terms, sort, size + at % 2, Build::Wide)
    };
    let values = sorts.iter().enumerate().map(small).collect();
    Some((terms, values))
}
