//! Finds what each name means.

mod combinators;
mod names;
mod operators;
mod sizes;
mod terms;

pub use names::has_default_meaning;

use crate::declared::Declared;
use crate::names::Occurrences;
use crate::notation::Notation;
use crate::scope::Scope;
use crate::tree::Variable;
use crate::tree::{CallForm, Clause, Definition, DefinitionId, Node, NodeKind, Role};
use prstv_read::Format;
use prstv_read::ast::{Equation, Expr, ExprKind, Name};
use prstv_syntax::{Diagnostic, Diagnostics, FreshNames, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// What the reading of a later term needs to know of the definitions.
#[derive(Clone, Default)]
pub struct Resolved {
    /// How many arguments each function takes; `None` where a fault hides that.
    arities: FxHashMap<DefinitionId, Option<usize>>,
    /// How many constructors the literals take when they are spelled out.
    spelled_out: usize,
}

pub struct Resolver<'a> {
    scope: &'a Scope,
    declared: &'a [Declared<'a>],
    names: &'a mut Occurrences,
    diagnostics: &'a mut Diagnostics,
    pub resolved: Resolved,
    /// Whether the text is an argument of an STV program, which has only constructors and literals.
    pub reads_value: bool,
    /// Each call of a name that is both a variable and a function there. The two notations take it
    /// differently.
    pub doubtful_calls: Vec<DoubtfulCall>,
    /// The arity of each combinator that was met, by its place.
    combinator_arities: FxHashMap<Span, combinators::Arity>,
    /// The modules with a fault. The first-order attempt reads no further in them.
    faulty: FxHashSet<usize>,
    module: usize,
    /// `None` in a query.
    function: Option<DefinitionId>,
    source: Arc<str>,
    defect: Option<Diagnostic>,
    variables: Variables<'a>,
}

pub struct DoubtfulCall {
    pub name: Name,
    /// Where the variable is bound.
    pub variable: Span,
    pub caller: DefinitionId,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    Pattern,
    Term,
}

/// The variables of the clause at hand.
#[derive(Default)]
struct Variables<'a> {
    names: Vec<String>,
    taken: FreshNames,
    in_scope: FxHashMap<&'a str, Binding>,
    /// Each name that was bound, with the binding that it hid.
    hidden: Vec<(&'a str, Option<Binding>)>,
    /// The variables from this one on belong to the pattern at hand.
    first_of_pattern: Variable,
}

#[derive(Clone, Copy)]
struct Binding {
    variable: Variable,
    span: Span,
    holds: Holds,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Holds {
    Term,
    TermOrFunction,
}

impl<'a> Resolver<'a> {
    pub fn new(
        scope: &'a Scope,
        declared: &'a [Declared<'a>],
        resolved: Resolved,
        names: &'a mut Occurrences,
        diagnostics: &'a mut Diagnostics,
    ) -> Resolver<'a> {
        let (combinator_arities, faulty, source, variables) = Default::default();
        Resolver {
            scope,
            declared,
            names,
            diagnostics,
            resolved,
            reads_value: false,
            doubtful_calls: Vec::new(),
            combinator_arities,
            faulty,
            module: 0,
            function: None,
            source,
            defect: None,
            variables,
        }
    }

    pub fn function(&mut self, id: DefinitionId) -> Definition {
        let (scope, declared) = (self.scope, &self.declared[id]);
        let module = &scope.modules[declared.module];
        (self.module, self.function) = (declared.module, Some(id));
        self.source = module.source.as_ref().map(|(_, text)| text.clone()).unwrap_or_default();
        let program = declared.signature.and_then(|signature| signature.program.clone());
        self.check_equations_exist(declared, program.is_some());
        let (mut clauses, mut measure) = (Vec::new(), None);
        if scope.sorts.notation() == Notation::Extended || !self.faulty.contains(&self.module) {
            for equation in &declared.equations {
                self.equation(id, equation, &mut clauses);
            }
            measure = declared.measure.map(|measure| self.measure(measure));
        }
        let form = CallForm::of(&declared.name.text).filter(|_| scope.is_prelude(self.module));
        Definition {
            name: declared.name.clone(),
            role: form.map_or(Role::Function, Role::Prelude),
            module: self.module,
            source: self.source.clone(),
            arity: self.arity_of(id),
            clauses,
            measure,
            program,
            is_partial: declared.is_partial,
            defect: self.defect.take(),
            size: 0,
        }
        .numbered()
    }

    /// A closed term of the main module, as a function without arguments.
    pub fn query(&mut self, term: &'a Expr, source: Arc<str>) -> Definition {
        (self.module, self.function, self.source) = (0, None, source.clone());
        let body = self.term(term, 0);
        Definition {
            name: Name { text: "term".into(), span: term.span },
            role: Role::Query,
            module: 0,
            source,
            arity: Some(0),
            clauses: vec![self.clause(term.span, Vec::new(), Vec::new(), body, term.span)],
            measure: None,
            program: None,
            is_partial: false,
            defect: self.defect.take(),
            size: 0,
        }
        .numbered()
    }

    fn check_equations_exist(&mut self, declared: &Declared<'_>, is_extern: bool) {
        let Name { text: name, span } = declared.name;
        let may_be_empty = is_extern || declared.is_partial || self.is_foreign();
        match declared.equations.first() {
            _ if self.is_damaged(name) => self.spoil(),
            Some(equation) if is_extern => self.report(
                Diagnostic::fault(format!("`{name}` is `extern`, so it cannot have equations"))
                    .at(equation.name.span)
                    .hint("remove the equations, or the `extern` line"),
            ),
            None if !may_be_empty => self.report(
                Diagnostic::fault(format!("`{name}` has a signature but no equations"))
                    .at(*span)
                    .hint("add them, and check that they spell its name the same way"),
            ),
            _ => {}
        }
    }

    fn equation(&mut self, id: DefinitionId, written: &'a Equation, clauses: &mut Vec<Clause>) {
        if written.patterns.is_empty()
            && written.conditions.is_empty()
            && self.is_extended()
            && self.is_function_for(id, &written.body)
        {
            return clauses.extend(self.point_free(id, written));
        }
        let signature = self.declared[id].signature;
        let mut patterns = Vec::new();
        for (at, pattern) in written.patterns.iter().enumerate() {
            let sort = signature.and_then(|signature| signature.parameters.get(at));
            let holds = match sort.map(|sort| &sort.kind) {
                None | Some(prstv_read::ast::SortKind::Function(..)) => Holds::TermOrFunction,
                Some(_) => Holds::Term,
            };
            patterns.push(self.pattern(pattern, holds, 0));
        }
        let conditions = written.conditions.iter().map(|each| self.condition(each, 0)).collect();
        let body = self.term(&written.body, 0);
        let body = self.refuse_function_as_result(written, body);
        clauses.push(self.clause(written.name.span, patterns, conditions, body, written.span));
    }

    /// Its first variables are the function's arguments, so each `_` gets one too.
    fn measure(&mut self, written: &'a Equation) -> Clause {
        let mut patterns = Vec::new();
        for pattern in &written.patterns {
            patterns.push(match pattern.kind {
                ExprKind::Wildcard => Node::leaf(NodeKind::Bind(self.fresh("_")), pattern.span),
                _ => self.pattern(pattern, Holds::TermOrFunction, 0),
            });
        }
        let is_plain =
            |pattern: &&Node| matches!(pattern.kind, NodeKind::Bind(_) | NodeKind::Faulty);
        if let Some(pattern) = patterns.iter().find(|pattern| !is_plain(pattern)) {
            let fault = Diagnostic::fault("a measure has variables on its left side, not patterns");
            let hint = "for a measure by cases, define a function and call it";
            self.report(fault.at(pattern.span).hint(hint));
        }
        let body = self.term(&written.body, 0);
        self.clause(written.name.span, patterns, Vec::new(), body, written.span)
    }

    /// Ends the clause at hand.
    fn clause(
        &mut self,
        head: Span,
        patterns: Vec<Node>,
        conditions: Vec<Node>,
        body: Node,
        span: Span,
    ) -> Clause {
        let variables = std::mem::take(&mut self.variables).names.into();
        Clause { head, patterns, conditions, body, variables, span, is_point_free: false }
    }

    /// A variable that no name in the text refers to.
    fn fresh(&mut self, name: &str) -> Variable {
        self.variables.names.push(name.into());
        self.variables.names.len() - 1
    }

    /// Runs `read`, and then forgets the names that it bound.
    fn scoped<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.variables.hidden.len();
        self.variables.first_of_pattern = self.variables.names.len();
        let result = read(self);
        self.forget_names_since(before);
        result
    }

    #[inline(never)]
    fn forget_names_since(&mut self, count: usize) {
        let Variables { hidden, in_scope, .. } = &mut self.variables;
        for (name, binding) in hidden.drain(count..).rev() {
            match binding {
                Some(binding) => in_scope.insert(name, binding),
                None => in_scope.remove(name),
            };
        }
    }

    /// Whether a declaration of this name did not parse. That never bears on the prelude.
    fn is_damaged(&self, name: &str) -> bool {
        self.scope.is_damaged(name) && !self.scope.is_prelude(self.module)
    }

    fn format(&self) -> Format {
        self.scope.modules[self.module].format
    }

    /// Whether the text at hand is a rule of a REC or ARI file.
    fn is_foreign(&self) -> bool {
        self.format() != Format::Pr && self.function.is_some()
    }

    /// Whether names have the meanings of the extended notation here.
    fn is_extended(&self) -> bool {
        match self.function {
            Some(_) => self.scope.notations[self.module] == Notation::Extended,
            None => self.reads_value || self.scope.sorts.notation() == Notation::Extended,
        }
    }

    fn report(&mut self, fault: Diagnostic) {
        self.spoil();
        self.diagnostics.push(fault);
    }

    #[inline(never)]
    fn faulty(&mut self, fault: Diagnostic, span: Span) -> Node {
        self.report(fault.at(span));
        Node::leaf(NodeKind::Faulty, span)
    }

    /// Keeps the current function from the later checks, which would only repeat its fault.
    fn spoil(&mut self) {
        self.faulty.insert(self.module);
        self.defect = Some(crate::tree::reported_fault());
    }

    /// For a rule that is a fault in `.pr` but legal in REC and ARI. There it only makes its own
    /// function unusable.
    fn refuse(&mut self, fault: Diagnostic) {
        if self.is_foreign() {
            self.defect.get_or_insert(fault);
        } else {
            self.report(fault);
        }
    }
}
