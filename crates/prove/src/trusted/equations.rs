//! The first-order equations of a function and of all that it calls.

use super::measures::recursion_under_measure;
use super::spelling::{lines, list, string};
use super::terms::Gallina;
use prstv_algebra::SortId;
use prstv_expand::{
    Comparison, Condition, Definitions, Equation, Expr, ExprKind, FunctionId, Pattern, PatternKind,
};
use prstv_syntax::FreshNames;
use rustc_hash::FxHashMap;

/// The Coq name of each function's own name.
pub type FunctionNames = FxHashMap<FunctionId, String>;

impl<'a> Gallina<'a> {
    /// Defines `the_algebra` and `the_equations` for these functions.
    pub fn for_functions(
        definitions: &'a Definitions,
        wanted: &[FunctionId],
    ) -> (Gallina<'a>, FunctionNames) {
        let functions = with_callees(definitions, wanted);
        let sorts = functions.iter().flat_map(|&id| sorts_in(definitions, id));
        let mut file = Gallina::new(&definitions.algebra, sorts);
        let (mut labels, mut names) = (FreshNames::default(), FunctionNames::default());
        for &id in &functions {
            let label = labels.take(&definitions[id].name);
            names.insert(id, file.name("fun", &label, string(&label)));
        }
        let entry = |id: &FunctionId| {
            let equations = definitions[*id].equations().iter();
            let equations =
                equations.map(|it| Writer::new(&file, &names, &it.variables).equation(it));
            format!("({}, {})", names[id], lines(equations, 2))
        };
        let all = lines(functions.iter().map(entry), 1);
        let measures: Vec<String> =
            functions.iter().filter_map(|&id| file.measure(definitions, &names, id)).collect();
        if measures.is_empty() {
            file.define("the_equations", "definitions", all);
        } else {
            file.define("the_written_equations", "definitions", all);
            file.define("the_measures", "measures", lines(measures, 1));
            let meaning = "with_measures the_measures the_written_equations";
            file.define("the_equations", "definitions", meaning);
        }
        (file, names)
    }
}

fn with_callees(definitions: &Definitions, wanted: &[FunctionId]) -> Vec<FunctionId> {
    let mut is_found = vec![false; definitions.functions.len()];
    let (mut found, mut pending) = (Vec::new(), wanted.to_vec());
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_found[id.index()], true) {
            found.push(id);
            let terms = definitions[id].equations().iter().flat_map(Equation::terms);
            pending.extend(terms.flat_map(Expr::callees));
            if let Some((measure, _)) = recursion_under_measure(definitions, id) {
                pending.extend(measure.bound.callees());
            }
        }
    }
    found
}

fn sorts_in(definitions: &Definitions, id: FunctionId) -> impl Iterator<Item = SortId> {
    let function = &definitions[id];
    let built = function.terms().flat_map(Expr::subterms).filter_map(|term| match term.kind {
        ExprKind::Construct(head, _) => Some(definitions.algebra[head].sort),
        ExprKind::Numeral(sort, _) => Some(sort),
        _ => None,
    });
    function.parameters.iter().copied().chain([function.result]).chain(built)
}

pub(super) struct Writer<'w> {
    file: &'w Gallina<'w>,
    functions: &'w FunctionNames,
    /// No two are the same, even where the source reuses a name.
    pub variables: Vec<String>,
}

impl<'w> Writer<'w> {
    pub fn new(file: &'w Gallina<'w>, functions: &'w FunctionNames, variables: &[String]) -> Self {
        let mut names = FreshNames::default();
        let variables = variables.iter().map(|name| string(&names.take(name))).collect();
        Writer { file, functions, variables }
    }

    fn equation(&self, Equation { patterns, conditions, body, .. }: &Equation) -> String {
        let conditions = list(conditions.iter().map(|it| format!("When {}", self.condition(it))));
        format!("Equation {} {conditions} ({})", self.patterns(patterns), self.term(body))
    }

    fn patterns(&self, patterns: &[Pattern]) -> String {
        list(patterns.iter().map(|pattern| match &pattern.kind {
            PatternKind::Variable(variable) => format!("Bind {}", self.variables[*variable]),
            PatternKind::Wildcard => "Wildcard".into(),
            PatternKind::Constructor(head, parts) => {
                format!("Shape {} {}", self.file.constructor(*head), self.patterns(parts))
            }
        }))
    }

    fn condition(&self, Condition { left, comparison, right }: &Condition) -> String {
        let how = match comparison {
            Comparison::Equal | Comparison::IsTrue => "Same",
            Comparison::Unequal => "Different",
        };
        format!("({}) {how} ({})", self.term(left), self.term(right))
    }

    pub fn term(&self, term: &Expr) -> String {
        let terms = |terms: &[Expr]| list(terms.iter().map(|term| self.term(term)));
        match &term.kind {
            ExprKind::Variable(variable) => format!("Use {}", self.variables[*variable]),
            ExprKind::Construct(head, parts) => {
                format!("Construct {} {}", self.file.constructor(*head), terms(parts))
            }
            ExprKind::Numeral(sort, value) => {
                let (zero, successor) = self.file.zero_and_successor(*sort);
                format!("Numeral {zero} {successor} {value}")
            }
            ExprKind::Call(callee, parts) => {
                format!("Apply {} {}", self.functions[callee], terms(parts))
            }
            ExprKind::Let(variable, bound, body) => {
                let variable = &self.variables[*variable];
                format!("LetIn {variable} ({}) ({})", self.term(bound), self.term(body))
            }
            ExprKind::If(test, yes, no) => {
                format!("IfThen {} ({}) ({})", self.condition(test), self.term(yes), self.term(no))
            }
        }
    }
}

impl Gallina<'_> {
    /// The function's entry in `the_measures`, if it has a measure that is used.
    fn measure(
        &self,
        definitions: &Definitions,
        names: &FunctionNames,
        id: FunctionId,
    ) -> Option<String> {
        let (measure, recursion) = recursion_under_measure(definitions, id)?;
        let writer = Writer::new(self, names, &measure.variables);
        let parameters = list(&writer.variables[..definitions[id].parameters.len()]);
        let (amount, (_, successor)) =
            (writer.term(&measure.bound), self.zero_and_successor(measure.sort));
        let recursion = list(recursion.iter().map(|member| &names[member]));
        Some(format!("({}, Measure {parameters} ({amount}) {successor} {recursion})", names[&id]))
    }

    /// The name of the function's copy whose last argument, a number of this sort, counts down.
    pub fn measured_name(&self, names: &FunctionNames, id: FunctionId, sort: SortId) -> String {
        format!("(Measures.measured {} {})", self.sort(sort), names[&id])
    }

    /// The name of the function that uses up one unit, and then calls that copy.
    pub fn deeper_name(&self, names: &FunctionNames, id: FunctionId, sort: SortId) -> String {
        format!("(Measures.deeper {} {})", self.sort(sort), names[&id])
    }
}
