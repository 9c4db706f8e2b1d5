//! Tests a derived file: that it is strict, and gives its original's values on the smallest inputs.

use crate::memory::Memory;
use crate::project::Project;
use itertools::Itertools;
use prstv_algebra::{Algebra, Form, Listing, Printer, SortId, Term, Terms};
use prstv_eval::{Budget, Counting, Evaluator, NoExterns, Stop};
use prstv_expand::FunctionId;
use prstv_read::File;
use prstv_schemes::Scheme;
use prstv_syntax::{Diagnostics, Sources};
use std::collections::HashMap;

#[derive(Clone, Copy, Debug, Default)]
pub struct Agreement {
    pub agreed: usize,
    /// The cases in which a limit stopped either side.
    pub stopped: usize,
}

impl Project {
    /// Fails with a description of the first thing that is wrong with the `derived` text.
    pub fn compare_derived(
        &self,
        function: FunctionId,
        derived: &str,
        cases: usize,
        budget: Budget,
    ) -> Result<Agreement, String> {
        let (mut sources, mut faults) = (Sources::default(), Diagnostics::default());
        let other = Project::load(
            File::new("derived.pr", derived),
            None,
            &Memory::default(),
            &mut sources,
            &mut faults,
        );
        if faults.has_errors() {
            return Err(faults.render(&sources, false));
        }
        other.check_strict()?;
        let (ours, theirs) = (&self.definitions, &other.definitions);
        let copy = theirs.function_named(&ours[function].name).map_err(|fault| fault.message)?;
        let [mut first, mut second] = [ours, theirs]
            .map(|it| Evaluator::new(&it.tree, &it.sorts, &NoExterns, Counting::Direct));
        let (mut terms, mut agreement) = (Terms::default(), Agreement::default());
        let mut carrier =
            Carrier { from: &ours.algebra, to: &theirs.algebra, done: HashMap::new() };
        for input in Listing::smallest(&ours.algebra, &mut terms, &ours[function].parameters, cases)
        {
            let given = input
                .iter()
                .zip(&theirs[copy].parameters)
                .map(|(&it, &sort)| carrier.carry(&mut terms, it, sort))
                .collect_vec();
            let wanted = value_of(first.call(&mut terms, ours[function].source(), &input, budget));
            let found = wanted.and_then(|_| {
                value_of(second.call(&mut terms, theirs[copy].source(), &given, budget))
            });
            let (Some(wanted), Some(found)) = (wanted, found) else {
                agreement.stopped += 1;
                continue;
            };
            if wanted.map(|value| carrier.carry(&mut terms, value, theirs[copy].result)) != found {
                let printer = Printer::new(&ours.algebra, &terms, Form::Literals);
                let call =
                    printer.call(&ours[function].name, &ours[function].parameters, &input, 200);
                return Err(format!("the values of {call} differ"));
            }
            agreement.agreed += 1;
        }
        Ok(agreement)
    }

    /// Fails unless each recursion is plain, or is simultaneous over several sorts.
    pub fn check_strict(&self) -> Result<(), String> {
        for component in &self.analysis.components {
            let sort =
                |&id: &FunctionId| self.definitions[id].parameters[component.shrinking(id)[0]];
            let is_simultaneous = component.scheme() == Scheme::Fixed
                && !component.functions.iter().map(sort).all_equal();
            if component.scheme() > Scheme::Plain && !is_simultaneous {
                let name = &self.definitions[component.functions[0]].name;
                return Err(format!("`{name}` is {}", component.scheme().name()));
            }
        }
        Ok(())
    }
}

/// `None` if a limit was reached, and else the value if there is one.
fn value_of(outcome: Result<Term, Stop>) -> Option<Option<Term>> {
    match outcome {
        Ok(value) => Some(Some(value)),
        Err(Stop::Undefined(_)) => Some(None),
        Err(_) => None,
    }
}

/// Takes terms to another algebra, whose constructors have the same places in their sorts.
struct Carrier<'a> {
    from: &'a Algebra,
    to: &'a Algebra,
    /// A term may be exponentially larger than its nodes.
    done: HashMap<u32, Term>,
}

impl Carrier<'_> {
    fn carry(&mut self, terms: &mut Terms, term: Term, sort: SortId) -> Term {
        let (Term::Node(node), from, to) = (term, self.from, self.to) else { return term };
        if let Some(&known) = self.done.get(&node) {
            return known;
        }
        let (head, fields) = terms.node(node);
        let place =
            from[from[head].sort].constructors.iter().take_while(|&&own| own != head).count();
        let (head, fields) = (to[sort].constructors[place], fields.to_vec());
        let fields = fields.into_iter().zip(&to[head].fields);
        let fields = fields.map(|(field, &sort)| self.carry(terms, field, sort)).collect_vec();
        let carried = terms.build(to, head, &fields);
        self.done.insert(node, carried);
        carried
    }
}
