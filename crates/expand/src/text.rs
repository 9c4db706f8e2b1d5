//! The expanded patterns, equations and functions as text.

use crate::{
    Body, Comparison, Condition, Definitions, Equation, Expr, ExprKind, Function, Pattern,
    PatternKind,
};
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, Family, Shape, SortId, quote};
use std::sync::Arc;

/// From this many successors on, a numeral or `n+3` is easier to read than the constructors.
const SUGAR_FROM: usize = 3;

/// A pattern or a term, as far as printing needs to know it.
trait Tree: Sized {
    fn constructor(&self) -> Option<(ConstructorId, &[Self])>;
}

impl Tree for Pattern {
    fn constructor(&self) -> Option<(ConstructorId, &[Self])> {
        if let PatternKind::Constructor(head, arguments) = &self.kind {
            Some((*head, arguments))
        } else {
            None
        }
    }
}

impl Tree for Expr {
    fn constructor(&self) -> Option<(ConstructorId, &[Self])> {
        if let ExprKind::Construct(head, arguments) = &self.kind {
            Some((*head, arguments))
        } else {
            None
        }
    }
}

struct Writer<'a> {
    algebra: &'a Algebra,
    functions: &'a [Arc<Function>],
    variables: &'a [String],
    /// The text that stands for each of the last variables.
    values: Vec<String>,
    /// Whether nothing around the term at hand fixes its sort.
    is_open: bool,
    out: String,
}

impl Writer<'_> {
    fn applied<T>(&mut self, name: &str, arguments: &[T], write: fn(&mut Self, &T)) {
        self.out += &quote(name);
        self.arguments(arguments, write);
    }

    fn arguments<T>(&mut self, arguments: &[T], write: fn(&mut Self, &T)) {
        let was_open = std::mem::take(&mut self.is_open);
        for (at, argument) in arguments.iter().enumerate() {
            self.out += if at == 0 { "(" } else { ", " };
            write(self, argument);
        }
        self.is_open = was_open;
        self.out += if arguments.is_empty() { "" } else { ")" };
    }

    /// Writes a term whose place does not fix its sort.
    fn open(&mut self, term: &Expr, write: fn(&mut Self, &Expr)) {
        let was_open = std::mem::replace(&mut self.is_open, true);
        write(self, term);
        self.is_open = was_open;
    }

    fn constructed<T: Tree>(
        &mut self,
        head: ConstructorId,
        arguments: &[T],
        write: fn(&mut Self, &T),
    ) {
        let algebra = self.algebra;
        let sort = &algebra[algebra[head].sort];
        match (&sort.family, sort.shape, arguments) {
            (Family::Tuple, ..) => return self.arguments(arguments, write),
            (Family::Instance(_), Shape::List { .. }, []) => return self.out += "[]",
            (Family::Instance(_), Shape::List { .. }, [first, rest]) => {
                let is_cons = |(head, parts): (ConstructorId, &[T])| {
                    !parts.is_empty()
                        && matches!(algebra[algebra[head].sort].shape, Shape::List { .. })
                };
                if first.constructor().is_some_and(is_cons) {
                    self.arguments(std::slice::from_ref(first), write);
                } else {
                    write(self, first);
                }
                self.out += " :: ";
                return write(self, rest);
            }
            _ => {}
        }
        if let (Shape::Numeral { .. }, [first]) = (algebra[algebra[head].sort].shape, arguments)
            && !(self.is_open && has_several_numeral_sorts(algebra))
        {
            let (mut inner, mut successors) = (first, 1);
            while let Some((_, [below])) = inner.constructor() {
                (inner, successors) = (below, successors + 1);
            }
            if successors >= SUGAR_FROM
                && inner.constructor().is_some()
                && self.is_numeral(successors)
                && !algebra.counts_from_other_than_zero(algebra[head].sort)
            {
                return self.out += &successors.to_string();
            } else if successors >= SUGAR_FROM {
                write(self, inner);
                return self.out += &format!("+{successors}");
            }
        }
        self.applied(&algebra[head].name, arguments, write);
    }

    /// Whether these digits would read back as a numeral, and not as a name.
    fn is_numeral(&self, value: usize) -> bool {
        let digits = value.to_string();
        self.algebra.constructor_named(&digits).is_none()
            && !self.functions.iter().any(|f| f.name == digits)
    }

    fn pattern(&mut self, pattern: &Pattern) {
        match &pattern.kind {
            PatternKind::Variable(variable) => self.out += &quote(&self.variables[*variable]),
            PatternKind::Wildcard => self.out.push('_'),
            PatternKind::Constructor(head, arguments) => {
                self.constructed(*head, arguments, Self::pattern)
            }
        }
    }

    /// A term where `let` and `if`, which reach as far right as they can, must be closed off.
    fn operand(&mut self, term: &Expr) {
        let is_open = matches!(term.kind, ExprKind::Let(..) | ExprKind::If(..));
        self.out += if is_open { "(" } else { "" };
        self.term(term);
        self.out += if is_open { ")" } else { "" };
    }

    fn term(&mut self, term: &Expr) {
        match &term.kind {
            ExprKind::Variable(variable) => {
                match (variable + self.values.len()).checked_sub(self.variables.len()) {
                    Some(at) => self.out += &self.values[at],
                    None => self.out += &quote(&self.variables[*variable]),
                }
            }
            ExprKind::Construct(head, arguments) => {
                self.constructed(*head, arguments, Self::operand)
            }
            ExprKind::Numeral(_, value) => self.out += &value.to_string(),
            ExprKind::Call(callee, arguments) => {
                self.applied(&self.functions[callee.index()].name, arguments, Self::term)
            }
            ExprKind::Let(variable, value, body) => {
                self.out += &format!("let {} = ", quote(&self.variables[*variable]));
                self.open(value, Self::term);
                self.out += " in ";
                self.term(body);
            }
            ExprKind::If(test, then, otherwise) => {
                self.out += "if ";
                self.condition(test);
                self.out += " then ";
                self.term(then);
                self.out += " else ";
                self.term(otherwise);
            }
        }
    }

    fn condition(&mut self, Condition { left, comparison, right }: &Condition) {
        self.open(left, Self::operand);
        self.out += match comparison {
            Comparison::Equal => " == ",
            Comparison::Unequal => " != ",
            Comparison::IsTrue => return,
        };
        self.open(right, Self::operand);
    }
}

/// If so, a numeral whose place does not fix its sort is ambiguous, and its outermost constructor
/// must be written.
fn has_several_numeral_sorts(algebra: &Algebra) -> bool {
    algebra.sorts().filter(|&sort| algebra.is_numeral(sort)).nth(1).is_some()
}

fn writer<'a>(definitions: &'a Definitions, variables: &'a [String]) -> Writer<'a> {
    Writer {
        algebra: &definitions.algebra,
        functions: &definitions.functions,
        variables,
        values: Vec::new(),
        is_open: false,
        out: String::new(),
    }
}

pub fn pattern_text(algebra: &Algebra, pattern: &Pattern, variables: &[String]) -> String {
    let mut writer = Writer {
        algebra,
        functions: &[],
        variables,
        values: Vec::new(),
        is_open: false,
        out: String::new(),
    };
    writer.pattern(pattern);
    writer.out
}

/// One equation, on one line.
pub fn expanded_equation(
    definitions: &Definitions,
    function: &Function,
    equation: &Equation,
) -> String {
    equation_sides(definitions, function, equation).join(" = ")
}

/// The left side, and the right side with its conditions.
pub fn equation_sides(
    definitions: &Definitions,
    function: &Function,
    equation: &Equation,
) -> [String; 2] {
    let mut writer = writer(definitions, &equation.variables);
    writer.applied(&function.name, &equation.patterns, Writer::pattern);
    let left = std::mem::take(&mut writer.out);
    writer.term(&equation.body);
    for (at, condition) in equation.conditions.iter().enumerate() {
        writer.out += if at == 0 { "  when " } else { ", " };
        writer.condition(condition);
    }
    [left, writer.out]
}

pub fn expanded_signature(algebra: &Algebra, function: &Function) -> String {
    let parameters = function.parameters.iter().map(|&sort| algebra.sort_text(sort)).collect_vec();
    signature_of(&quote(&function.name), &parameters, &algebra.sort_text(function.result))
}

pub fn signature_of(name: &str, parameters: &[String], result: &str) -> String {
    let arrow = if parameters.is_empty() { "" } else { " -> " };
    format!("{name} : {}{arrow}{result}", parameters.join(", "))
}

/// `measure gcd(x, y) = add(x, y)`
fn expanded_measure(definitions: &Definitions, function: &Function) -> Option<String> {
    let measure = function.measure.as_ref()?;

    let mut writer = writer(definitions, &measure.variables);
    let parameter = |at: usize| {
        let kind = if measure.variables[at] == "_" {
            PatternKind::Wildcard
        } else {
            PatternKind::Variable(at)
        };
        Pattern { kind, span: measure.span }
    };
    let parameters: Vec<Pattern> = (0..function.parameters.len()).map(parameter).collect();
    writer.applied(&function.name, &parameters, Writer::pattern);
    writer.out += " = ";
    writer.open(&measure.bound, Writer::term);
    Some(format!("measure {}", writer.out))
}

/// A function's signature, measure and equations, a line each.
pub fn function_text(definitions: &Definitions, function: &Function) -> String {
    let signature = expanded_signature(&definitions.algebra, function);
    let mut lines = vec![match &function.body {
        Body::Extern { path, .. } => format!("extern {signature} = \"{path}\""),
        _ if function.is_complete => signature,
        _ => format!("partial {signature}"),
    }];
    lines.extend(expanded_measure(definitions, function));
    lines.extend(function.equations().iter().map(|equation| {
        let text = expanded_equation(definitions, function, equation);
        if equation.is_reachable { text } else { format!("# Never reached: {text}") }
    }));
    lines.join("\n") + "\n"
}

/// The right side of an equation, with these texts in place of its variables.
pub fn body_with_values(
    definitions: &Definitions,
    equation: &Equation,
    values: Vec<String>,
) -> String {
    let mut writer = writer(definitions, &equation.variables);
    writer.values = values;
    writer.term(&equation.body);
    writer.out
}

/// A sort's declaration, with the end of its line.
pub fn sort_text(algebra: &Algebra, sort: SortId) -> String {
    let declaration = algebra.declaration(sort, quote) + "\n";
    if declaration.chars().count() > 101 && !declaration.contains('`') {
        return declaration.replace(" | ", "\n    | ");
    }
    declaration
}
