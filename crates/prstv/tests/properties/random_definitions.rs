//! Random algebras, with random definitions in every scheme, as `.pr` text.

use fastrand::Rng;
use itertools::Itertools;
use prstv_pr::Scheme;

const NAT: usize = 0;
const BOOL: usize = 1;

pub struct Function {
    pub name: String,
    /// The scheme that it was written in. It may turn out to have an easier one.
    pub scheme: Scheme,
    parameters: Vec<usize>,
    result: usize,
}

#[derive(Clone)]
struct Variable {
    name: String,
    sort: usize,
    /// The argument that it lies in, and whether it is a proper part of that.
    home: Option<(usize, bool)>,
}

struct Writer<'a> {
    random: &'a mut Rng,
    /// For each sort, its constructors. The first is a constant.
    sorts: Vec<Vec<(String, Vec<usize>)>>,
    functions: Vec<Function>,
    /// Where the functions that may recur with the current one start.
    group: usize,
    variables: Vec<Variable>,
}

pub fn random_definitions(random: &mut Rng) -> (String, Vec<Function>) {
    let named = |pairs: [(&str, &[usize]); 2]| {
        pairs.map(|(name, fields)| (name.into(), fields.into())).to_vec()
    };
    let mut sorts =
        vec![named([("z", &[]), ("s", &[NAT])]), named([("true", &[]), ("false", &[])])];
    let count = random.usize(3..=5);
    for sort in 2..count {
        let constructor = |at: usize| {
            let arity = if at == 0 { 0 } else { [0, 1, 1, 2, 2, 3][random.usize(..6)] };
            let field = |_| if random.bool() { sort } else { random.usize(..count) };
            (format!("c{sort}_{at}"), (0..arity).map(field).collect())
        };
        sorts.push((0..1 + sort % 2 + count % 3).map(constructor).collect());
    }
    let mut writer =
        Writer { random, sorts, functions: Vec::new(), group: 0, variables: Vec::new() };
    let mut lines = (0..count).map(|sort| writer.data(sort)).collect_vec();
    for _ in 0..writer.random.usize(1..=4) {
        writer.declare_group();
        lines.extend(
            (writer.group..writer.functions.len()).flat_map(|at| writer.define(at)).collect_vec(),
        );
    }
    (lines.join("\n") + "\n", writer.functions)
}

fn applied(name: &str, arguments: Vec<String>) -> String {
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}

impl Writer<'_> {
    fn data(&self, sort: usize) -> String {
        let alternative = |(name, fields): &(String, Vec<usize>)| {
            applied(name, fields.iter().map(|f| format!("S{f}")).collect())
        };
        format!("data S{sort} = {}", self.sorts[sort].iter().map(alternative).join(" | "))
    }

    fn any_sort(&mut self) -> usize {
        self.random.usize(..self.sorts.len())
    }

    fn declare_group(&mut self) {
        use Scheme::*;
        let schemes = [Explicit, Plain, Plain, Fixed, Fixed, Substitution, Combined, Measure];
        let scheme = schemes[self.random.usize(..schemes.len())];
        let members = if scheme > Plain { self.random.usize(1..=2) } else { 1 };
        let others = (0..self.random.usize(..=2)).map(|_| self.any_sort()).collect_vec();
        let (shared, result) = (self.any_sort(), self.any_sort());
        self.group = self.functions.len();
        for _ in 0..members {
            let first = if scheme == Combined { vec![shared; 2] } else { vec![self.any_sort()] };
            let (name, parameters) =
                (format!("f{}", self.functions.len()), [first, others.clone()].concat());
            self.functions.push(Function { name, scheme, parameters, result });
        }
    }

    fn define(&mut self, at: usize) -> Vec<String> {
        let Function { name, scheme, parameters, result } = &self.functions[at];
        let (name, scheme, parameters, result) =
            (name.clone(), *scheme, parameters.clone(), *result);
        let sorts = parameters.iter().map(|sort| format!("S{sort}")).join(", ");
        let mut lines = vec![format!("partial {name} : {sorts} -> S{result}")];
        let left_side = |this: &mut Self, depth: usize| {
            this.variables.clear();
            let depth = |at: usize| {
                if at > 0 && matches!(scheme, Scheme::Plain | Scheme::Fixed) { 0 } else { depth }
            };
            let patterns = parameters
                .iter()
                .enumerate()
                .map(|(at, &sort)| this.pattern(sort, depth(at), (at, false)));
            applied(&name, patterns.collect())
        };
        if scheme == Scheme::Measure {
            lines.push(format!(
                "measure {} = {}",
                left_side(self, 0),
                self.term(NAT, 1, Scheme::Explicit)
            ));
        }
        for _ in 0..self.random.usize(1..=4) {
            let depth = if scheme == Scheme::Plain { 1 } else { self.random.usize(1..=3) };
            let equation = format!("{} = {}", left_side(self, depth), self.term(result, 3, scheme));
            let conditions = (0..[0, 0, 0, 1, 1, 2][self.random.usize(..6)])
                .map(|_| self.condition(2, scheme))
                .join(", ");
            lines.push(if conditions.is_empty() {
                equation
            } else {
                format!("{equation} when {conditions}")
            });
        }
        if self.random.usize(..5) > 0 {
            lines.push(format!(
                "{} = {}",
                left_side(self, 0),
                self.term(result, 1, Scheme::Explicit)
            ));
        }
        lines
    }

    fn bind(&mut self, sort: usize, home: Option<(usize, bool)>) -> String {
        // Names that repeat from one function to the next test the machine's shared tokens.
        let is_free = |name: &String| self.variables.iter().all(|variable| variable.name != *name);
        let name = (self.random.usize(..3)..).map(|at| format!("x{at}")).find(is_free).unwrap();
        self.variables.push(Variable { name: name.clone(), sort, home });
        name
    }

    fn pattern(&mut self, sort: usize, depth: usize, home: (usize, bool)) -> String {
        if depth == 0 || self.random.usize(..if home.1 { 2 } else { 5 }) == 0 {
            return self.bind(sort, Some(home));
        }
        let (name, fields) = self.random.choice(&self.sorts[sort]).unwrap().clone();
        applied(
            &name,
            fields.iter().map(|&field| self.pattern(field, depth - 1, (home.0, true))).collect(),
        )
    }

    fn variable(&mut self, fits: impl Fn(&Variable) -> bool) -> Option<String> {
        let fitting = self.variables.iter().filter(|variable| fits(variable)).collect_vec();
        self.random.choice(fitting).map(|variable| variable.name.clone())
    }

    fn condition(&mut self, depth: usize, scheme: Scheme) -> String {
        let sort = self.any_sort();
        match self.random.usize(..3) {
            0 => self.term(BOOL, depth, scheme),
            sign => format!(
                "{} {} {}",
                self.term(sort, depth, scheme),
                ["", "==", "!="][sign],
                self.term(sort, 1, scheme)
            ),
        }
    }

    fn term(&mut self, sort: usize, depth: usize, scheme: Scheme) -> String {
        let terms = |this: &mut Self, sorts: &[usize]| {
            sorts.iter().map(|&s| this.term(s, depth - 1, scheme)).collect()
        };
        let written = match if depth == 0 { 0 } else { self.random.usize(..12) } {
            0 | 1 => None,
            2..=4 => {
                let (name, fields) = self.random.choice(&self.sorts[sort]).unwrap().clone();
                Some(applied(&name, terms(self, &fields)))
            }
            5 | 6 => {
                let earlier =
                    self.functions[..self.group].iter().filter(|f| f.result == sort).collect_vec();
                let callee =
                    self.random.choice(earlier).map(|f| (f.name.clone(), f.parameters.clone()));
                callee.map(|(name, parameters)| applied(&name, terms(self, &parameters)))
            }
            7 => {
                let condition = self.condition(depth - 1, scheme);
                let branches: Vec<String> = terms(self, &[sort, sort]);
                Some(format!("(if {condition} then {} else {})", branches[0], branches[1]))
            }
            8 => {
                let bound = self.any_sort();
                let (value, name) = (self.term(bound, depth - 1, scheme), self.bind(bound, None));
                let body = self.term(sort, depth - 1, scheme);
                self.variables.pop();
                Some(format!("(let {name} = {value} in {body})"))
            }
            _ => self.recursive_call(sort, depth, scheme),
        };
        written.or_else(|| self.variable(|v| v.sort == sort)).unwrap_or_else(|| match sort {
            NAT => format!("s({})", [0, 1, 2, 3, 19][self.random.usize(..5)]),
            _ => self.sorts[sort][0].0.clone(),
        })
    }

    fn recursive_call(&mut self, sort: usize, depth: usize, scheme: Scheme) -> Option<String> {
        let callee =
            self.random.choice(&self.functions[self.group..]).filter(|f| f.result == sort)?;
        let (name, parameters) = (callee.name.clone(), callee.parameters.clone());
        let first = parameters[0];
        let mut arguments = match scheme {
            Scheme::Explicit => return None,
            Scheme::Measure => Vec::new(),
            Scheme::Combined => {
                let side = self.random.usize(..2);
                let smaller = self.variable(|v| v.sort == first && v.home == Some((side, true)))?;
                let other = self.variable(|v| {
                    v.sort == first && v.home.is_some_and(|home| home.0 == 1 - side)
                })?;
                if self.random.bool() { vec![smaller, other] } else { vec![other, smaller] }
            }
            _ => vec![self.variable(|v| v.sort == first && v.home == Some((0, true)))?],
        };
        for (at, &sort) in parameters.iter().enumerate().skip(arguments.len()) {
            arguments.push(match scheme {
                Scheme::Plain | Scheme::Fixed => self.variable(|v| v.home == Some((at, false)))?,
                _ => self.term(sort, depth - 1, scheme),
            });
        }
        Some(applied(&name, arguments))
    }
}
