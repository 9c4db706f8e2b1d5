//! The definitions that a derivation has made so far, and the means to add to them.

use super::tuples::declaration;
use crate::derived::{Derived, Line, Section};
use prstv_algebra::{ConstructorId, Shape, SortId, TERM_KEYWORDS};
use prstv_expand::{
    Body, Definitions, Equation, Expr, ExprKind, Function, FunctionId, Pattern, PatternKind,
    Variable, check_cases, equation_sides, expanded_signature,
};
use prstv_syntax::{FreshNames, Span};
use rustc_hash::FxHashSet;
use std::sync::Arc;

pub struct Draft {
    pub(crate) definitions: Definitions,
    pub(crate) root: FunctionId,
    parts: Vec<Part>,
    /// The names of functions, constructors and the source's variables.
    names: FreshNames,
    /// The names that no new variable may have.
    global: FxHashSet<String>,
    span: Span,
}

#[derive(Default)]
struct Part {
    comment: Option<String>,
    sorts: Vec<SortId>,
    functions: Vec<FunctionId>,
}

/// The numbers that count steps and sizes.
#[derive(Clone, Copy)]
pub struct Numbers {
    pub sort: SortId,
    pub zero: ConstructorId,
    pub successor: ConstructorId,
}

impl Draft {
    /// Starts with the `sorts` alone. The `needed` functions keep their names.
    pub(super) fn new(
        definitions: Definitions,
        sorts: Vec<SortId>,
        needed: &[FunctionId],
        root: FunctionId,
    ) -> Draft {
        let algebra = &definitions.algebra;
        let constructors = sorts.iter().flat_map(|&sort| &algebra[sort].constructors);
        let global: FxHashSet<String> = (constructors.map(|&id| algebra[id].name.clone()))
            .chain(needed.iter().map(|&id| definitions[id].name.clone()))
            .chain(TERM_KEYWORDS.map(String::from))
            .collect();
        let equations = needed.iter().flat_map(|&id| definitions[id].equations());
        let variables: FxHashSet<&String> = equations.flat_map(|it| &it.variables).collect();
        let mut names = FreshNames::default();
        for name in global.iter().chain(variables) {
            if !names.is_taken(name) {
                names.take(name);
            }
        }
        let (span, parts) = (definitions[root].span, vec![Part { sorts, ..Part::default() }]);
        Draft { definitions, root, parts, names, global, span }
    }

    /// What is defined from here on stands under this comment.
    pub(super) fn begin(&mut self, comment: Option<String>) {
        self.parts.push(Part { comment, ..Part::default() });
    }

    pub(super) fn name(&self, function: FunctionId) -> String {
        self.definitions[function].name.clone()
    }

    fn fresh(&mut self, wanted: &str) -> String {
        let name = self.names.take(wanted);
        self.global.insert(name.clone());
        name
    }

    fn part(&mut self) -> &mut Part {
        self.parts.last_mut().expect("a draft starts with a part")
    }

    pub(super) fn declare_sort(&mut self, wanted: &str) -> SortId {
        let mut name = wanted.to_owned();
        while self.definitions.algebra.sort_named(&name).is_some() {
            name.push('\'');
        }
        let sort = self.definitions.algebra.declare(&name);
        self.part().sorts.push(sort);
        sort
    }

    pub(super) fn define_sort(
        &mut self,
        sort: SortId,
        constructors: Vec<(String, Vec<SortId>)>,
    ) -> Vec<ConstructorId> {
        let named = constructors.into_iter().map(|(name, fields)| (self.fresh(&name), fields));
        let named = named.collect();
        self.definitions.algebra.define(sort, named);
        self.definitions.algebra[sort].constructors.clone()
    }

    /// The file's own numbers, which are declared now if it has none.
    pub(super) fn numbers(&mut self) -> Numbers {
        let algebra = &self.definitions.algebra;
        for &sort in &self.parts[0].sorts {
            if let Shape::Numeral { zero, successor } = algebra[sort].shape
                && algebra.misleading_start(sort).is_none()
            {
                return Numbers { sort, zero, successor };
            }
        }
        let sort = self.declare_sort("Count");
        let heads = self.define_sort(sort, vec![("z".into(), vec![]), ("s".into(), vec![sort])]);
        self.part().sorts.pop();
        self.parts[0].sorts.push(sort);
        Numbers { sort, zero: heads[0], successor: heads[1] }
    }

    pub(super) fn declare(
        &mut self,
        name: &str,
        parameters: Vec<SortId>,
        result: SortId,
    ) -> FunctionId {
        let function =
            Function::without_equations(&self.fresh(name), self.span, parameters, result);
        self.definitions.functions.push(Arc::new(function));
        FunctionId(self.definitions.functions.len() as u32 - 1)
    }

    /// Gives a function these equations, without showing it in the file.
    pub(super) fn set(&mut self, id: FunctionId, equations: Vec<Equation>) {
        let function = Arc::make_mut(&mut self.definitions.functions[id.index()]);
        (function.body, function.measure, function.is_complete) =
            (Body::Equations(equations), None, false);
    }

    /// Gives a function those of these equations that can apply, and shows it in the file.
    pub(super) fn define(&mut self, id: FunctionId, equations: Vec<Equation>) {
        self.set(id, equations);
        let function = Arc::make_mut(&mut self.definitions.functions[id.index()]);
        check_cases(&self.definitions.algebra, function);
        function.body = Body::Equations(function.reachable_equations().cloned().collect());
        self.part().functions.push(id);
    }

    /// Shows a function with the equations that it has.
    pub(super) fn keep(&mut self, id: FunctionId) {
        self.define(id, self.equations(id));
    }

    pub(super) fn equations(&self, id: FunctionId) -> Vec<Equation> {
        self.definitions[id].reachable_equations().cloned().collect()
    }

    /// Adds a variable to those of an equation.
    pub(super) fn variable(&self, variables: &mut Vec<String>, wanted: &str) -> Variable {
        let mut name = wanted.to_owned();
        while variables.contains(&name) || self.global.contains(&name) {
            name.push('\'');
        }
        variables.push(name);
        variables.len() - 1
    }

    /// A variable for each parameter, named as in the function's equations where they name it.
    pub(super) fn parameters(&self, variables: &mut Vec<String>, id: FunctionId) -> Vec<Variable> {
        let function = &self.definitions[id];
        let mut parameters = Vec::new();
        for at in 0..function.parameters.len() {
            let written = function.equations().iter().find_map(|it| match it.patterns[at].kind {
                PatternKind::Variable(variable) => Some(it.variables[variable].clone()),
                _ => None,
            });
            let name = written.filter(|name| !variables.contains(name));
            parameters.push(self.variable(variables, &name.unwrap_or(format!("x{}", at + 1))));
        }
        parameters
    }

    pub(super) fn equation(
        &self,
        variables: &[String],
        patterns: Vec<Pattern>,
        body: Expr,
    ) -> Equation {
        Equation::new(patterns, body, variables.to_vec(), self.span)
    }

    pub(super) fn term(&self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.span }
    }

    pub(super) fn read(&self, variable: Variable) -> Expr {
        self.term(ExprKind::Variable(variable))
    }

    pub(super) fn read_all(&self, variables: &[Variable]) -> Vec<Expr> {
        variables.iter().map(|&variable| self.read(variable)).collect()
    }

    pub(super) fn call(&self, function: FunctionId, arguments: Vec<Expr>) -> Expr {
        self.term(ExprKind::Call(function, arguments))
    }

    pub(super) fn build(&self, head: ConstructorId, fields: Vec<Expr>) -> Expr {
        self.term(ExprKind::Construct(head, fields))
    }

    pub(super) fn bind(&self, variable: Variable) -> Pattern {
        Pattern { kind: PatternKind::Variable(variable), span: self.span }
    }

    pub(super) fn bind_all(&self, variables: &[Variable]) -> Vec<Pattern> {
        variables.iter().map(|&variable| self.bind(variable)).collect()
    }

    pub(super) fn any(&self) -> Pattern {
        Pattern { kind: PatternKind::Wildcard, span: self.span }
    }

    pub(super) fn matching(&self, head: ConstructorId, fields: Vec<Pattern>) -> Pattern {
        Pattern { kind: PatternKind::Constructor(head, fields), span: self.span }
    }

    /// The comment of the construction that this function is the first of.
    pub(crate) fn comment_on(&self, function: FunctionId) -> Option<String> {
        self.parts.iter().find(|part| part.functions.first() == Some(&function))?.comment.clone()
    }

    pub fn derived(&self) -> Derived {
        let definitions = &self.definitions;
        let mut sections = Vec::new();
        for Part { comment, sorts, functions } in &self.parts {
            let declared = sorts.iter().filter_map(|&sort| declaration(&definitions.algebra, sort));
            let mut lines: Vec<Line> = declared.map(Line::Declaration).collect();
            for function in functions.iter().map(|&id| &definitions[id]) {
                if !lines.is_empty() {
                    lines.push(Line::Blank);
                }
                let partial = if function.is_complete { "" } else { "partial " };
                let signature = expanded_signature(&definitions.algebra, function);
                lines.push(Line::Declaration(format!("{partial}{signature}")));
                let sides =
                    |equation| Line::Equation(equation_sides(definitions, function, equation));
                lines.extend(function.equations().iter().map(sides));
            }
            if !lines.is_empty() {
                sections.push(Section { comment: comment.clone(), lines });
            }
        }
        Derived { function: self.name(self.root), sections }
    }
}
