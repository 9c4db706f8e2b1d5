//! The arithmetic and the sizes that a bound on the steps is computed with. Each is defined once.

use super::draft::Draft;
use super::tuples::in_a_name;
use itertools::Itertools;
use prstv_algebra::SortId;
use prstv_expand::{Expr, ExprKind, FunctionId};
use rustc_hash::FxHashMap;

/// Which constructors of a term are counted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Size {
    All,
    /// Those of the term's own sort that no constructor of another sort stands above.
    OwnSort,
}

#[derive(Default)]
pub struct Counting {
    sum: Option<FunctionId>,
    product: Option<FunctionId>,
    sizes: FxHashMap<(SortId, Size), FunctionId>,
}

impl Counting {
    pub fn sum(&mut self, draft: &mut Draft, terms: Vec<Expr>, constant: u64) -> Expr {
        let (numbers, mut terms) = (draft.numbers(), terms);
        let is_small = constant <= 8;
        if terms.is_empty() || !is_small {
            let numeral = if is_small { 0 } else { constant };
            terms.push(draft.term(ExprKind::Numeral(numbers.sort, numeral.into())));
        }
        let mut sum = terms.pop().expect("there is a term");
        while let Some(term) = terms.pop() {
            let add = self.add(draft);
            sum = draft.call(add, vec![term, sum]);
        }
        for _ in 0..if is_small { constant } else { 0 } {
            sum = draft.build(numbers.successor, vec![sum]);
        }
        sum
    }

    pub fn multiple(&mut self, draft: &mut Draft, factor: u64, term: Expr) -> Expr {
        if factor == 1 {
            return term;
        }
        let (add, numbers) = (self.add(draft), draft.numbers());
        let product = *self.product.get_or_insert_with(|| {
            let step = |draft: &Draft, y, earlier| draft.call(add, vec![y, earlier]);
            operator(draft, "product_of", |draft, _| draft.build(numbers.zero, vec![]), step)
        });
        draft.call(product, vec![draft.term(ExprKind::Numeral(numbers.sort, factor.into())), term])
    }

    fn add(&mut self, draft: &mut Draft) -> FunctionId {
        let successor = draft.numbers().successor;
        let step = |draft: &Draft, _, earlier| draft.build(successor, vec![earlier]);
        *self.sum.get_or_insert_with(|| operator(draft, "sum_of", |_, y| y, step))
    }

    /// The total size of these terms, plus the `constant`.
    pub fn total(
        &mut self,
        draft: &mut Draft,
        terms: Vec<(Expr, SortId)>,
        size: Size,
        constant: u64,
    ) -> Expr {
        let (mut sizes, mut constant) = (Vec::new(), constant);
        for (term, sort) in terms {
            if sort == draft.numbers().sort {
                // A number has one constructor more than its value.
                constant += 1;
                sizes.push(term);
            } else {
                let function = self.size(draft, sort, size);
                sizes.push(draft.call(function, vec![term]));
            }
        }
        self.sum(draft, sizes, constant)
    }

    fn size(&mut self, draft: &mut Draft, sort: SortId, size: Size) -> FunctionId {
        if let Some(&function) = self.sizes.get(&(sort, size)) {
            return function;
        }
        let (numbers, name) = (draft.numbers(), in_a_name(&draft.definitions.algebra, sort));
        let name = format!("{}_of_{name}", if size == Size::All { "size" } else { "nodes" });
        let function = draft.declare(&name, vec![sort], numbers.sort);
        self.sizes.insert((sort, size), function);
        let mut equations = Vec::new();
        for head in draft.definitions.algebra[sort].constructors.clone() {
            let (mut names, mut patterns, mut parts) = (Vec::new(), Vec::new(), Vec::new());
            for (at, &field) in draft.definitions.algebra[head].fields.iter().enumerate() {
                if size == Size::OwnSort && field != sort {
                    patterns.push(draft.any());
                } else {
                    let part = draft.variable(&mut names, &format!("x{}", at + 1));
                    patterns.push(draft.bind(part));
                    parts.push((draft.read(part), field));
                }
            }
            let body = self.total(draft, parts, size, 1);
            equations.push(draft.equation(&names, vec![draft.matching(head, patterns)], body));
        }
        draft.define(function, equations);
        function
    }
}

/// f(0, y) = base(y), and f(x + 1, y) = step(y, f(x, y)).
fn operator(
    draft: &mut Draft,
    name: &str,
    base: impl Fn(&Draft, Expr) -> Expr,
    step: impl Fn(&Draft, Expr, Expr) -> Expr,
) -> FunctionId {
    let (numbers, mut names) = (draft.numbers(), Vec::new());
    let function = draft.declare(name, vec![numbers.sort; 2], numbers.sort);
    let [x, y] = ["x", "y"].map(|name| draft.variable(&mut names, name));
    let earlier = draft.call(function, draft.read_all(&[x, y]));
    let cases = [
        (draft.matching(numbers.zero, vec![]), base(draft, draft.read(y))),
        (
            draft.matching(numbers.successor, vec![draft.bind(x)]),
            step(draft, draft.read(y), earlier),
        ),
    ];
    let equations =
        cases.map(|(first, body)| draft.equation(&names, vec![first, draft.bind(y)], body));
    draft.define(function, equations.into_iter().collect_vec());
    function
}
