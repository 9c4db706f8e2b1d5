//! Random algebras, with random definitions in every scheme, as `.pr` text.

use crate::choices::Choices;
use itertools::Itertools;
use prstv_schemes::Scheme;
use prstv_verify::Settings;
use std::collections::BTreeSet;
use std::fmt::{self, Display};

/// A sort is its position in [`Writer::sorts`].
type Sort = usize;
const NAT: Sort = 0;
const BOOL: Sort = 1;

pub struct RandomDefinitions {
    pub text: String,
    pub functions: Vec<Function>,
    /// For the inputs that a property tries the functions on.
    pub seed: u64,
}

#[derive(Clone)]
pub struct Function {
    pub name: String,
    /// The scheme that it was written in. It may turn out to have an easier one.
    pub scheme: Scheme,
    parameters: Vec<Sort>,
    result: Sort,
}

#[derive(Clone)]
struct Constructor {
    name: String,
    fields: Vec<Sort>,
}

struct Variable {
    name: String,
    sort: Sort,
    /// `None` if a `let` binds it.
    home: Option<Home>,
}

/// Where on the left side of an equation a pattern stands.
#[derive(Clone, Copy, PartialEq)]
struct Home {
    argument: usize,
    is_proper_part: bool,
}

struct Writer {
    /// For each sort, its constructors. The first is a constant.
    sorts: Vec<Vec<Constructor>>,
    mentioned_sorts: BTreeSet<Sort>,
    functions: Vec<Function>,
    /// The functions from this position on form the current group, and may call each other.
    group: usize,
    variables: Vec<Variable>,
}

impl RandomDefinitions {
    /// How thoroughly each function is verified.
    pub fn settings(&self) -> Settings {
        let (smallest, seed) = (Some(20), self.seed);
        Settings { smallest, random: 10, seed, equations: 300, ..Settings::default() }
    }
}

impl Display for RandomDefinitions {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Settings { smallest, random, seed, equations, .. } = self.settings();
        let cases = format!("--cases {} --random {random} --seed {seed}", smallest.unwrap());
        writeln!(
            out,
            "--- case.pr\n{}$ verify case.pr {cases} --max-equations {equations}",
            self.text
        )
    }
}

pub fn random_definitions(mut choices: Choices) -> RandomDefinitions {
    let mut writer = Writer {
        sorts: random_sorts(choices.part()),
        mentioned_sorts: BTreeSet::new(),
        functions: Vec::new(),
        group: 0,
        variables: Vec::new(),
    };
    let groups = choices.parts(1..=4).into_iter().flat_map(|part| writer.group(part)).collect_vec();
    let text = [writer.data(choices.part()), groups].concat().join("\n") + "\n";
    RandomDefinitions { text, functions: writer.functions, seed: choices.below(1000) as u64 }
}

/// The numbers, the truth values, and one to three further sorts.
fn random_sorts(mut choices: Choices) -> Vec<Vec<Constructor>> {
    let constructor = |name: &str, fields| Constructor { name: name.into(), fields };
    let mut sorts = vec![
        vec![constructor("z", vec![]), constructor("s", vec![NAT])],
        vec![constructor("true", vec![]), constructor("false", vec![])],
    ];
    let count = choices.within(3..=5);
    for sort in 2..count {
        let mut constructors = vec![constructor(&format!("c{sort}_0"), vec![])];
        for mut part in choices.parts(0..=3) {
            let most = part.one_of([1, 2, 3, 3]);
            let field = |mut part: Choices| if part.one_in(2) { sort } else { part.below(count) };
            let fields = part.parts(most / 3..=most).into_iter().map(field).collect();
            constructors.push(constructor(&format!("c{sort}_{}", constructors.len()), fields));
        }
        sorts.push(constructors);
    }
    sorts
}

fn applied(name: &str, arguments: Vec<String>) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}

fn sort_names(sorts: &[Sort]) -> Vec<String> {
    sorts.iter().map(|sort| format!("S{sort}")).collect()
}

impl Writer {
    /// The declarations of the sorts. Shrinking drops those that nothing needs.
    fn data(&self, mut choices: Choices) -> Vec<String> {
        let is_wanted = |sort: &Sort| choices.keeps() || self.mentioned_sorts.contains(sort);
        let mut pending = (0..self.sorts.len()).filter(is_wanted).collect_vec();
        let mut declared = BTreeSet::new();
        while let Some(sort) = pending.pop() {
            if declared.insert(sort) {
                pending.extend(self.sorts[sort].iter().flat_map(|c| &c.fields));
            }
        }
        let alternative = |c: &Constructor| applied(&c.name, sort_names(&c.fields));
        let declaration = |sort: Sort| {
            format!("data S{sort} = {}", self.sorts[sort].iter().map(alternative).join(" | "))
        };
        declared.into_iter().map(declaration).collect()
    }

    fn any_sort(&self, choices: &mut Choices) -> Sort {
        choices.below(self.sorts.len())
    }

    /// The lines of one or two functions in one scheme, which may call each other.
    fn group(&mut self, mut choices: Choices) -> Vec<String> {
        use Scheme::*;
        let scheme =
            choices.one_of([Explicit, Plain, Plain, Fixed, Fixed, Substitution, Combined, Measure]);
        let others = choices.parts(0..=2).iter_mut().map(|part| self.any_sort(part)).collect_vec();
        let (shared, result) = (self.any_sort(&mut choices), self.any_sort(&mut choices));
        let mut members = choices.parts(1..=if scheme > Plain { 2 } else { 1 });
        self.group = self.functions.len();
        for member in &mut members {
            let own = self.any_sort(member);
            let mut parameters = if scheme == Combined { vec![shared; 2] } else { vec![own] };
            parameters.extend(&others);
            self.mentioned_sorts.extend(parameters.iter().chain([&result]));
            let name = format!("f{}", self.functions.len());
            self.functions.push(Function { name, scheme, parameters, result });
        }
        let functions = self.functions[self.group..].to_vec();
        functions.iter().zip(members).flat_map(|(f, choices)| self.function(choices, f)).collect()
    }

    fn function(&mut self, mut choices: Choices, function: &Function) -> Vec<String> {
        let Function { name, scheme, parameters, result } = function;
        let sorts = sort_names(parameters).join(", ");
        let mut lines = vec![format!("partial {name} : {sorts} -> S{result}")];
        let (measure, fallback) = (choices.part(), choices.part());
        if *scheme == Scheme::Measure {
            lines.push(format!("measure {}", self.unconditional(measure, function, NAT)));
        }
        let has_fallback = choices.below(5) > 0;
        for part in choices.parts(1..=4) {
            lines.push(self.equation(part, function));
        }
        if has_fallback {
            lines.push(self.unconditional(fallback, function, *result));
        }
        lines
    }

    /// An equation that matches every call, and makes no recursive one.
    fn unconditional(&mut self, mut choices: Choices, function: &Function, sort: Sort) -> String {
        let left = self.left_side(choices.part(), function, 0);
        format!("{left} = {}", self.term(choices.part(), sort, 1, Scheme::Explicit))
    }

    fn equation(&mut self, mut choices: Choices, function: &Function) -> String {
        let scheme = function.scheme;
        let depth = choices.within(1..=if scheme == Scheme::Plain { 1 } else { 3 });
        let left = self.left_side(choices.part(), function, depth);
        let right = self.term(choices.part(), function.result, 3, scheme);
        let most = choices.one_of([0, 1, 2, 2]);
        let conditions = choices.parts(0..=most).into_iter();
        let conditions = conditions.map(|part| self.condition(part, 2, scheme)).join(", ");
        let when = if conditions.is_empty() { "" } else { " when " };
        format!("{left} = {right}{when}{conditions}")
    }

    fn left_side(&mut self, mut choices: Choices, function: &Function, depth: usize) -> String {
        self.variables.clear();
        let passes_others_on = matches!(function.scheme, Scheme::Plain | Scheme::Fixed);
        let pattern = |(argument, &sort): (usize, &Sort)| {
            let depth = if argument > 0 && passes_others_on { 0 } else { depth };
            self.pattern(choices.part(), sort, depth, Home { argument, is_proper_part: false })
        };
        applied(&function.name, function.parameters.iter().enumerate().map(pattern).collect())
    }

    fn bind(&mut self, choices: &mut Choices, sort: Sort, home: Option<Home>) -> String {
        // Names that repeat from one function to the next test the machine's shared tokens.
        let is_free = |name: &String| self.variables.iter().all(|variable| variable.name != *name);
        let name = (choices.below(3)..).map(|at| format!("x{at}")).find(is_free).unwrap();
        self.variables.push(Variable { name: name.clone(), sort, home });
        name
    }

    fn constructor(&self, choices: &mut Choices, sort: Sort) -> Constructor {
        choices.pick(&self.sorts[sort]).unwrap().clone()
    }

    fn pattern(&mut self, mut choices: Choices, sort: Sort, depth: usize, home: Home) -> String {
        if choices.below(if home.is_proper_part { 2 } else { 5 }) == 0 || depth == 0 {
            return self.bind(&mut choices.part(), sort, Some(home));
        }
        let Constructor { name, fields } = self.constructor(&mut choices, sort);
        let home = Home { is_proper_part: true, ..home };
        let parts =
            fields.iter().map(|&field| self.pattern(choices.part(), field, depth - 1, home));
        applied(&name, parts.collect())
    }

    fn variable(&self, choices: &mut Choices, fits: impl Fn(&Variable) -> bool) -> Option<String> {
        let fitting = self.variables.iter().filter(|variable| fits(variable)).collect_vec();
        choices.pick(&fitting).map(|variable| variable.name.clone())
    }

    fn condition(&mut self, mut choices: Choices, depth: usize, scheme: Scheme) -> String {
        let Some(sign) = choices.one_of([None, Some("=="), Some("!=")]) else {
            return self.term(choices.part(), BOOL, depth, scheme);
        };
        let sort = self.any_sort(&mut choices);
        let left = self.term(choices.part(), sort, depth, scheme);
        format!("{left} {sign} {}", self.term(choices.part(), sort, 1, scheme))
    }

    fn term(&mut self, mut choices: Choices, sort: Sort, depth: usize, scheme: Scheme) -> String {
        self.mentioned_sorts.insert(sort);
        let (leaf, compound) = (choices.part(), choices.part());
        if depth > 0
            && let Some(term) = self.compound_term(compound, sort, depth - 1, scheme)
        {
            return term;
        }
        self.leaf(leaf, sort)
    }

    /// A variable if there is one of this sort, and else a closed term.
    fn leaf(&self, mut choices: Choices, sort: Sort) -> String {
        match self.variable(&mut choices, |variable| variable.sort == sort) {
            Some(variable) => variable,
            None if sort == NAT => format!("s({})", choices.one_of([0, 1, 2, 3, 19])),
            None => self.sorts[sort][0].name.clone(),
        }
    }

    /// A term whose subterms nest at most `depth` deep; `None` if the chosen form does not fit
    /// here.
    fn compound_term(
        &mut self,
        mut choices: Choices,
        sort: Sort,
        depth: usize,
        scheme: Scheme,
    ) -> Option<String> {
        let (form, mut subterms) = (choices.below(12), choices.part());
        // Puts `outside` around subterms of these sorts. Shrinking may leave one subterm instead.
        let mut around =
            |this: &mut Self, sorts: &[Sort], outside: &dyn Fn(Vec<String>) -> String| {
                let mut terms = Vec::new();
                for &inner in sorts {
                    let term = this.term(subterms.part(), inner, depth, scheme);
                    if !subterms.keeps() && inner == sort {
                        return term;
                    }
                    terms.push(term);
                }
                outside(terms)
            };
        match form {
            0 | 1 => None,
            2..=4 => {
                let Constructor { name, fields } = self.constructor(&mut choices, sort);
                Some(around(self, &fields, &|terms| applied(&name, terms)))
            }
            5 | 6 => {
                let earlier = self.functions[..self.group].iter().filter(|f| f.result == sort);
                let callee = (*choices.pick(&earlier.collect_vec())?).clone();
                Some(around(self, &callee.parameters, &|terms| applied(&callee.name, terms)))
            }
            7 => {
                let test = self.condition(choices.part(), depth, scheme);
                let branch =
                    |terms: Vec<_>| format!("(if {test} then {} else {})", terms[0], terms[1]);
                Some(around(self, &[sort, sort], &branch))
            }
            8 if choices.keeps() => {
                let bound = self.any_sort(&mut choices);
                let value = self.term(choices.part(), bound, depth, scheme);
                let name = self.bind(&mut choices, bound, None);
                let body = self.term(subterms.part(), sort, depth, scheme);
                self.variables.pop();
                Some(format!("(let {name} = {value} in {body})"))
            }
            8 => Some(self.term(subterms.part(), sort, depth, scheme)),
            _ => self.recursive_call(choices.part(), sort, depth, scheme),
        }
    }

    /// A call within the current group that keeps to the scheme, if the variables allow one.
    fn recursive_call(
        &mut self,
        mut choices: Choices,
        sort: Sort,
        depth: usize,
        scheme: Scheme,
    ) -> Option<String> {
        let callee = choices.pick(&self.functions[self.group..])?.clone();
        if callee.result != sort {
            return None;
        }
        let first = callee.parameters[0];
        let is_proper_part_of = |argument| {
            let home = Some(Home { argument, is_proper_part: true });
            move |variable: &Variable| variable.sort == first && variable.home == home
        };
        let mut arguments = match scheme {
            Scheme::Explicit => return None,
            Scheme::Measure => Vec::new(),
            Scheme::Combined => {
                let side = choices.below(2);
                let smaller = self.variable(&mut choices, is_proper_part_of(side))?;
                let other = self.variable(&mut choices, |v| {
                    v.sort == first && v.home.is_some_and(|home| home.argument == 1 - side)
                })?;
                if choices.one_in(2) { vec![other, smaller] } else { vec![smaller, other] }
            }
            _ => vec![self.variable(&mut choices, is_proper_part_of(0))?],
        };
        for (argument, &sort) in callee.parameters.iter().enumerate().skip(arguments.len()) {
            let whole = Some(Home { argument, is_proper_part: false });
            arguments.push(match scheme {
                Scheme::Plain | Scheme::Fixed => {
                    self.variable(&mut choices, |v| v.home == whole)?
                }
                _ => self.term(choices.part(), sort, depth, scheme),
            });
        }
        Some(applied(&callee.name, arguments))
    }
}
