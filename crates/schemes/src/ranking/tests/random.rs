//! Runs random accepted recursions, and holds their witnesses to the calls that are really made.

use crate::Evidence;
use crate::ranking::Ranked;
use crate::ranking::trusted::{Linear, Transitions, Yardstick};
use crate::ranking::witness::{Sizes, Stage, Witness};
use crate::{Analysis, Scheme};
use crate::{calls::Recursion, context::Sight};
use fastrand::Rng;
use itertools::{Itertools, iproduct};
use prstv_algebra::{Algebra, Shape, SortId, Term, Terms};
use prstv_check::print::Operand;
use prstv_eval::{Budget, Counting, Evaluator, NoExterns, Stop};
use prstv_expand::testing::checked_file;
use prstv_expand::{Definitions, FunctionId};
use prstv_syntax::Work;

const HELPERS: &str = "
sub(x, 0) = x
sub(0, y) = 0
sub(x + 1, y + 1) = sub(x, y)
le(0, y) = true
le(x + 1, 0) = false
le(x + 1, y + 1) = le(x, y)
half(n + 2) = half(n) + 1
half(n) = 0
partial previous
previous(n + 1) = n
count : List(Nat) -> Nat
count([]) = 0
count(_ :: xs) = count(xs) + 1
below(p, []) = []
below(p, x :: xs) = if x < p then x :: below(p, xs) else below(p, xs)
rest : List(Nat) -> List(Nat)
rest([]) = []
rest(_ :: xs) = xs
";

/// Writes a recursion `f(x, y, l)` over two numbers and a list. Most of them do not halt.
struct Writer(Rng);

impl Writer {
    /// One of the `forms`, with a random number for `N`, list for `L`, test for `T` and call for `C`.
    fn fill(&mut self, forms: &[&str], depth: usize) -> String {
        let form = forms[self.0.usize(..forms.len())];
        let part = |letter: char| match letter {
            'N' if depth == 0 => self.fill(&["x", "x", "y", "y", "0", "1", "2"], 0),
            'N' => self.fill(&NUMBERS, depth - 1),
            'L' if depth == 0 => "l".into(),
            'L' => self.fill(&["l", "rest(L)", "below(N, L)", "(N :: L)", "[]"], depth - 1),
            'T' => self.fill(&TESTS, depth.saturating_sub(1)),
            'C' => self.fill(&CALLS, 1),
            other => other.into(),
        };
        form.chars().map(part).collect()
    }

    fn recursion(&mut self) -> String {
        let mut lines = vec!["f : Nat, Nat, List(Nat) -> Nat".to_owned()];
        let early =
            ["f(0, y, l) = y", "f(x, 0, l) = x", "f(x, y, []) = x", "f(x, y, l) = N when T"];
        let middle = [
            "f(x + 1, y, l) = C",
            "f(x, y + 1, l) = C",
            "f(x, y, y2 :: l) = C",
            "f(x, y, l) = C when T",
            "f(x, y, l) = C when T, T",
        ];
        let last = [
            "f(x, y, l) = N",
            "f(x, y, l) = if T then C else N",
            "f(x, y, l) = if T then N else C + 1",
            "f(x, y, l) = if T then N else if T then C else C",
            "f(x, y, l) = if T then C + C else N",
            "f(x, y, l) = if x == 0 or y == 0 then N else if T then f(x - 1, N + y, L) else f(x, N, L)",
            "f(x, y, l) = if x == 0 then N else if y < 5 then f(x, y + 1, L) else f(half(x), N * y, L)",
            "f(x, y, l) = g(T, x, y, l)\ng(true, x, y, l) = C\ng(false, x, y, l) = N",
        ];
        for forms in [&early[..], &middle] {
            lines.extend((0..self.0.usize(..3)).map(|_| self.fill(forms, 1)).collect_vec());
        }
        lines.push(self.fill(&last, 1));
        lines.join("\n")
    }
}

const NUMBERS: [&str; 14] = [
    "N",
    "N",
    "(N + 1)",
    "(N - 1)",
    "(N - N)",
    "(N + N)",
    "(N * N)",
    "(N / N)",
    "(N % N)",
    "sub(N, N)",
    "half(N)",
    "previous(N)",
    "count(l)",
    "(if T then N else N)",
];
const TESTS: [&str; 10] = [
    "N < N",
    "x < y",
    "N <= N",
    "le(N, N)",
    "N == N",
    "x != 0",
    "y > 0",
    "l != []",
    "(x > 0 and y > 0)",
    "not le(y, x)",
];
const CALLS: [&str; 9] = [
    "f(N, y, l)",
    "f(x, N, l)",
    "f(N, N, L)",
    "f(x, y, L)",
    "f(x + 1, y, l)",
    "f(x - 1, N, L)",
    "f(y, N, l)",
    "f(f(N, y, l), y, l)",
    "f(N, f(x, N, l), l)",
];

fn sizes_of(
    algebra: &Algebra,
    terms: &mut Terms,
    sizes: &Sizes,
    values: &[(SortId, Term)],
) -> Vec<Linear> {
    let mut all = Vec::new();
    for &(sort, term) in values {
        let (head, fields) = match (term, algebra[sort].shape) {
            (Term::Node(node), _) => (terms.node(node).0, terms.node(node).1.to_vec()),
            (_, Shape::Numeral { zero, successor }) => {
                terms.subtract(term, 1).map_or((zero, vec![]), |below| (successor, vec![below]))
            }
            _ => unreachable!(),
        };
        let fields = algebra[head].fields.iter().copied().zip(fields).collect_vec();
        let below = sizes_of(algebra, terms, sizes, &fields);
        let rules =
            sizes.of(sort).iter().map(|norm| norm.rules.get(&head).cloned().unwrap_or_default());
        all.extend(rules.map(|rule| rule.form().at(&below).unwrap()));
    }
    all
}

/// A call that the evaluator has made.
struct Application {
    function: FunctionId,
    arguments: Vec<Term>,
    depth: usize,
    result: Option<Term>,
}

/// `None` if it passes a function.
fn on_terms(call: prstv_eval::Application) -> Option<Application> {
    let term =
        |operand: &Operand| if let Operand::Value(term) = operand { Some(*term) } else { None };
    let arguments = call.arguments.iter().map(term).collect::<Option<_>>()?;
    Some(Application {
        function: FunctionId(call.definition as u32),
        arguments,
        depth: call.depth,
        result: call.result,
    })
}

/// Checks one call's facts, and gives its rank in each stage.
fn ranks(
    definitions: &Definitions,
    terms: &mut Terms,
    witness: &Witness,
    call: &Application,
) -> Vec<i64> {
    let function = &definitions[call.function];
    let sorts = function.parameters.iter().chain([&function.result]).copied();
    let values = sorts.zip(call.arguments.iter().copied().chain(call.result)).collect_vec();
    let rank = |stage: &Stage| {
        let sizes = sizes_of(&definitions.algebra, terms, &stage.sizes, &values);
        let holds = |form: &Linear| form.at(&sizes).unwrap().constant >= 0;
        for fact in
            stage.facts.get(&call.function).into_iter().flatten().filter(|_| call.result.is_some())
        {
            assert!(
                !fact.given.iter().all(holds) || fact.then.iter().all(holds),
                "{fact:?} {sizes:?}"
            );
        }
        stage.ranking.get(&call.function).map_or(0, |form| form.at(&sizes).unwrap().constant)
    };
    witness.stages.iter().map(rank).collect()
}

/// Whether the checker finds the first ranking to fall in every transition.
fn always_falls(definitions: &Definitions, Ranked { witness, functions, .. }: &Ranked) -> bool {
    let (recursion, work) =
        (Recursion::new(definitions, functions, Sight::Shallow), Work::new(1 << 30));
    let Some(Stage { sizes, facts, ranking }) = witness.stages.first() else { return false };
    Transitions::of(&recursion, &witness.unfolded, &work).unwrap().all.iter().all(|transition| {
        let step = transition.measure(Yardstick { definitions, sizes, facts }, &work).unwrap();
        step.is_falling(ranking, &work).unwrap()
    })
}

/// Along each chain of calls to heads, a single ranking never rises. The ranks fall in every call
/// where the checker says so, and otherwise before the routes run out. The last call of a chain is
/// exempt, since nothing depends on it. Gives the number of calls that were compared.
fn check_trace(
    definitions: &Definitions,
    analysis: &Analysis,
    terms: &mut Terms,
    trace: &[Application],
    f: FunctionId,
) -> usize {
    let component = analysis.component(f);
    let Evidence::Ranked(ranked) = &component.evidence else { panic!() };
    let is_head =
        |id: &FunctionId| component.functions.contains(id) && !ranked.witness.unfolded.contains(id);
    let always_falls = always_falls(definitions, ranked);
    let (mut chain, mut compared) = (Vec::<(usize, Vec<i64>)>::new(), 0);
    for call in trace {
        let ranks = ranks(definitions, terms, &ranked.witness, call);
        chain.retain(|(depth, _)| *depth < call.depth);
        if !is_head(&call.function) {
            continue;
        }
        if let [.., (_, caller), (_, callee)] = &chain[..] {
            compared += 1;
            assert!(ranked.scheme != Scheme::Ranked || callee <= caller, "it rises: {chain:?}");
            assert!(!always_falls || (callee < caller && caller[0] >= 0), "it stalls: {chain:?}");
            let without_a_fall = chain.iter().filter(|(_, earlier)| earlier <= callee).count();
            assert!(without_a_fall <= MOST_ROUTES, "it does not fall: {chain:?}");
        }
        chain.push((call.depth, ranks));
    }
    compared
}

/// The most recursive calls that a written recursion has, plus one.
const MOST_ROUTES: usize = 9;

#[test]
fn the_witness_falls_in_every_real_run() {
    let count = std::env::var("PRSTV_CASES").map_or(500, |cases| cases.parse().unwrap());
    let (mut schemes, mut compared) = (Vec::new(), 0);
    for seed in 0..count {
        let source = Writer(Rng::with_seed(seed)).recursion();
        let (definitions, faults) = checked_file(&format!("{source}\n{HELPERS}"));
        assert!(!faults.has_errors(), "{source}: {faults:?}");
        let (analysis, f) = (Analysis::of(&definitions), definitions.function_named("f").unwrap());
        let Evidence::Ranked(ranked) = &analysis.component(f).evidence else { continue };
        schemes.push(ranked.scheme);
        println!("{source}\n");
        let (algebra, mut terms) = (&definitions.algebra, Terms::default());
        let [nil, cons] = algebra[definitions[f].parameters[2]].constructors[..] else { panic!() };
        for (x, y, items) in
            iproduct!([0u32, 1, 2, 3, 14], [0u32, 1, 2, 5, 13], [&[][..], &[0u32, 2, 1]])
        {
            let mut list = terms.build(algebra, nil, &[]);
            for &item in items {
                let item = terms.numeral(item.into());
                list = terms.build(algebra, cons, &[item, list]);
            }
            let arguments = [terms.numeral(x.into()), terms.numeral(y.into()), list];
            let mut evaluator =
                Evaluator::new(&definitions.tree, &definitions.sorts, &NoExterns, Counting::Unary);
            evaluator.trace_limit = 300;
            let outcome = evaluator.call(
                &mut terms,
                definitions[f].source(),
                &arguments,
                Budget { steps: 300, nodes: 300 },
            );
            assert!(!matches!(outcome, Err(Stop::Depth)));
            let is_small = |call: &Application| {
                let mut values = call.arguments.iter().chain(&call.result);
                values.all(|&term| terms.value(term).is_none_or(|number| number.bits() < 8))
            };
            let trace = evaluator
                .into_trace()
                .applications
                .into_iter()
                .filter_map(on_terms)
                .take_while(is_small)
                .collect_vec();
            compared += check_trace(&definitions, &analysis, &mut terms, &trace, f);
        }
    }
    let counts = schemes.into_iter().map(Scheme::name).counts();
    println!("{counts:?}, {compared} calls");
    assert!(
        counts["ranked"] > 20 && counts["lexicographic"] > 5 && compared > 2000,
        "{counts:?} {compared}"
    );
}
