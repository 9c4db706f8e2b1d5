//! Resolves one name: a variable, a constructor, a function, or a name that the defaults give.

use super::Position;
use super::{Binding, DoubtfulCall, Holds, Resolver};
use crate::advice;
use crate::names::{NameKind, Referent};
use crate::scope::Meaning;
use crate::tree::Variable;
use crate::tree::{Callee, Combinator, DefinitionId, Increment, Node, NodeKind};
use prstv_algebra::{TERM_KEYWORDS, quote};
use prstv_read::Format;
use prstv_read::ast::{Expr, Name};
use prstv_read::is_digits;
use prstv_syntax::{Diagnostic, Span, character_name, count, nearest, plain_spelling};

/// What a name means where the file gives it no meaning, with its number of arguments. The
/// constructors work as literals do, on any sort of the right shape.
pub fn default_meaning(name: &str) -> Option<(NodeKind, usize)> {
    Some(match name {
        "S" => (NodeKind::Successors(1, Increment::Named), 1),
        "nil" => (NodeKind::List, 0),
        "cons" => (NodeKind::Cons, 2),
        "true" => (NodeKind::Truth(true), 0),
        "false" => (NodeKind::Truth(false), 0),
        "not" => (NodeKind::Not, 1),
        _ => return None,
    })
}

pub fn has_default_meaning(name: &str) -> bool {
    name == "Z" || default_meaning(name).is_some()
}

pub const WHY_NO_MINIMISATION: &str = "unbounded minimisation may search for ever, so it is not \
    primitive recursive; give the search a bound, as in `least[y <= n] f(x, y) == 0`";

const DEFAULT_NAMES: [&str; 5] = ["S", "nil", "cons", "true", "false"];

/// What a name means, given as a term with arguments.
pub enum Applied {
    Variable,
    /// `Z`, the combinator.
    Zero,
    Node(NodeKind),
}

impl<'a> Resolver<'a> {
    #[inline(never)]
    pub(super) fn application(
        &mut self,
        name: &'a Name,
        arguments: &'a [Expr],
        span: Span,
        depth: usize,
    ) -> Node {
        match self.head_of_term(name, arguments.len()) {
            Applied::Variable => self.variable(&name.text, span, Position::Term, Holds::Term),
            Applied::Zero => {
                let zero = NodeKind::Combinator(Combinator::Zero { arity: 1 });
                let mut parts = self.terms(arguments, depth);
                parts.insert(0, Node::leaf(zero, name.span));
                Node::new(NodeKind::Applied, parts, span)
            }
            Applied::Node(kind @ (NodeKind::Call(_) | NodeKind::Faulty)) => {
                let mut parts = Vec::with_capacity(arguments.len());
                for argument in arguments {
                    parts.push(self.argument(argument, depth));
                }
                Node::new(kind, parts, span)
            }
            Applied::Node(kind) => Node::new(kind, self.terms(arguments, depth), span),
        }
    }

    #[inline(never)]
    pub(super) fn head_of_term(&mut self, name: &Name, given: usize) -> Applied {
        let (scope, text) = (self.scope, name.text.as_str());
        let meaning = scope.resolve(self.module, text);
        match self.variables.in_scope.get(text).copied() {
            Some(_) if given == 0 && !self.is_foreign() => return Applied::Variable,
            // With a variable `s`, the term `s(s)` is its successor.
            Some(binding)
                if binding.holds == Holds::TermOrFunction
                    && !matches!(meaning, Meaning::Constructor(_)) =>
            {
                if let (Meaning::Function(_), Some(caller)) = (meaning, self.function) {
                    let (name, variable) = (name.clone(), binding.span);
                    self.doubtful_calls.push(DoubtfulCall { name, variable, caller });
                }
                if self.is_extended() {
                    self.index_variable(name.span, binding);
                    return Applied::Node(NodeKind::Apply(binding.variable, 0));
                }
            }
            _ => {}
        }
        if text == "Z" && given == 1 && meaning == Meaning::Unknown && self.is_extended() {
            return Applied::Zero;
        }
        Applied::Node(self.global(name, meaning, given))
    }

    /// `None` if the name is a variable.
    #[inline(never)]
    pub(super) fn head_of_pattern(&mut self, name: &Name, given: usize) -> Option<NodeKind> {
        let (scope, text) = (self.scope, name.text.as_str());
        let meaning = match scope.constructor(self.module, text) {
            Some(constructor) => Meaning::Constructor(constructor),
            None => scope.resolve(self.module, text),
        };
        let is_constant = match meaning {
            Meaning::Constructor(c) => scope.sorts.outline[c].fields.is_empty(),
            Meaning::Unknown => default_meaning(text).is_some_and(|(_, arity)| arity == 0),
            _ => false,
        };
        let may_be_damaged_constant =
            scope.modules[self.module].damaged.iter().take(1000).any(|own| own == text);
        if given == 0 && !self.is_foreign() && !may_be_damaged_constant {
            if !is_constant {
                return None;
            }
            if meaning == Meaning::Unknown && !self.is_extended() {
                self.diagnostics.push(undeclared_constant(name));
                return None;
            }
        }
        let kind = self.global(name, meaning, given);
        if matches!(kind, NodeKind::Call(_) | NodeKind::Not) {
            self.refuse(
                Diagnostic::fault(format!("the function `{text}` stands inside a pattern"))
                    .at(name.span)
                    .hint(advice::keep_function_out_of_pattern(self.format())),
            );
        }
        Some(kind)
    }

    fn global(&mut self, name: &Name, meaning: Meaning, given: usize) -> NodeKind {
        self.names.add(name.span, self.scope.referent(meaning));
        match meaning {
            Meaning::Constructor(constructor) => {
                return NodeKind::Construct(constructor, name.span);
            }
            Meaning::Function(id) => return self.call_of(id, name.span),
            _ if self.is_damaged(&name.text) => self.spoil(),
            Meaning::Unknown
                if self.is_extended()
                    && let Some((kind, arity)) = default_meaning(&name.text) =>
            {
                if arity == given {
                    return kind;
                }
                let (text, takes) = (&name.text, count(arity, "argument"));
                let form = ["", "(x)", "(x, xs)"][arity];
                let fault =
                    Diagnostic::fault(format!("`{text}` takes {takes}, but is given {given}"));
                self.report(fault.at(name.span).hint(format!("its form is `{text}{form}`")));
            }
            _ => self.report(self.unresolved(name, meaning, given)),
        }
        NodeKind::Faulty
    }

    pub(super) fn call_of(&self, definition: DefinitionId, span: Span) -> NodeKind {
        NodeKind::Call(Box::new(Callee { definition, span, sorts: None }))
    }

    #[inline(never)]
    pub(super) fn variable(
        &mut self,
        name: &'a str,
        span: Span,
        position: Position,
        holds: Holds,
    ) -> Node {
        let kind = match (self.variables.in_scope.get(name).copied(), position) {
            (Some(binding), Position::Term) => {
                self.index_variable(span, binding);
                NodeKind::Variable(binding.variable)
            }
            (None, Position::Term) => {
                self.refuse(
                    Diagnostic::fault(format!(
                        "the variable `{name}` is not on the rule's left side"
                    ))
                    .at(span)
                    .hint("a function's result can depend only on its arguments"),
                );
                NodeKind::Faulty
            }
            (Some(binding), Position::Pattern)
                if binding.variable >= self.variables.first_of_pattern =>
            {
                let mut fault =
                    Diagnostic::fault(format!("the variable `{name}` stands twice on a left side"));
                if self.format() == Format::Pr && matches!(name, "Z" | "O" | "Zero" | "zero") {
                    fault = fault.hint("for zero, write `0`");
                }
                self.refuse(fault.at(span).hint(advice::compare_variables(self.format(), name)));
                NodeKind::Faulty
            }
            (_, Position::Pattern) => NodeKind::Bind(self.bind(name, span, holds)),
        };
        Node::leaf(kind, span)
    }

    #[inline(never)]
    pub(super) fn bind(&mut self, name: &'a str, span: Span, holds: Holds) -> Variable {
        let shown = if self.format() == Format::Pr { name.into() } else { self.tidy(name) };
        if self.format() == Format::Pr
            && let Some(warning) = arithmetic_as_name(name, span)
        {
            self.diagnostics.push(warning);
        }
        let binding = Binding { variable: self.fresh(&shown), span, holds };
        self.index_variable(span, binding);
        let hidden = self.variables.in_scope.insert(name, binding);
        self.variables.hidden.push((name, hidden));
        binding.variable
    }

    /// A name for `@x` or `O"1` that needs no backquotes, and that `.pr` reads as a variable.
    fn tidy(&mut self, name: &str) -> String {
        let kept = name
            .replace('"', "''")
            .replace(|c: char| !c.is_alphanumeric() && c != '\'' && c != '_', "");
        let mut tidy =
            if kept.starts_with(char::is_alphabetic) { kept } else { format!("x{kept}") };
        while TERM_KEYWORDS.contains(&tidy.as_str())
            || self.variables.taken.is_taken(&tidy)
            || self.scope.resolve(self.module, &tidy) != Meaning::Unknown
        {
            tidy.push('\'');
        }
        self.variables.taken.take(&tidy)
    }

    fn index_variable(&mut self, span: Span, binding: Binding) {
        self.names
            .add(span, Some(Referent { kind: NameKind::Variable, declaration: binding.span }));
    }

    fn unresolved(&self, Name { text, span }: &Name, meaning: Meaning, given: usize) -> Diagnostic {
        let scope = self.scope;
        if let Meaning::Ambiguous(first, second) = meaning {
            let hint =
                format!("write `{}` or `{}`", scope.qualified(first), scope.qualified(second));
            return Diagnostic::fault(format!("two modules define `{text}`")).at(*span).hint(hint);
        }
        let mut fault = Diagnostic::fault(format!("unknown name `{text}`")).at(*span);
        if self.diagnostics.is_full() {
            return fault;
        }
        if self.variables.in_scope.contains_key(text.as_str()) {
            return fault
                .hint(format!("`{text}` is a variable for a term here, so it takes no arguments"));
        }
        if text.split_once('.').is_some_and(|(whole, part)| is_digits(whole) && is_digits(part)) {
            return fault.hint("numbers are whole: 0, 1, 2, …");
        }
        if self.is_extended()
            && let Some(spelling) = self.our_spelling(text, given)
        {
            return fault.hint(spelling);
        }
        if let Some(plain) = plain_spelling(text).filter(|plain| plain != text) {
            let signs = text
                .chars()
                .filter(|c| !c.is_ascii())
                .map(character_name)
                .collect::<Vec<_>>()
                .join(" and ");
            // Beside another `^`, a power without parentheses would group differently.
            let whole = if plain.contains('^') { format!("({plain})") } else { plain.clone() };
            return fault
                .hint(format!("this is typeset with {signs}; in plain characters it is `{plain}`"))
                .respell(*span, &whole);
        }
        let defaults =
            DEFAULT_NAMES.into_iter().filter(|name| self.is_extended() && name.len() > 1);
        let known =
            self.variables.in_scope.keys().copied().chain(scope.names(self.module)).chain(defaults);
        if let Some(near) = nearest(text, known) {
            fault = fault.did_you_mean(near, quote);
        }
        if self.function.is_some()
            && !self.is_foreign()
            && let Some(module) = prstv_library::module_declaring(text)
        {
            fault = fault.hint(format!("the library has it: add `use {module}`"));
            let start = Span::new(span.file, 0..0);
            fault = fault.fix(format!("Add use {module}"), start, format!("use {module}\n"));
        }
        if let Some(foreign) = text.chars().find(|c| !c.is_ascii()) {
            fault = fault.hint(format!("it is spelled with {}", character_name(foreign)));
        }
        if fault.hints.is_empty() {
            let some: Vec<&str> = scope.names(self.module).take(8).collect();
            fault = fault.hint(match self.function {
                Some(_) => advice::declare_name(self.format()).into(),
                None if some.is_empty() => "the file declares nothing".into(),
                None => format!("the known names begin with: {}", some.join(", ")),
            });
        }
        fault
    }

    /// The hint for a name that textbooks or other languages have built in.
    fn our_spelling(&self, name: &str, given: usize) -> Option<String> {
        let is_primed_variable = |stem: &&str| self.variables.in_scope.contains_key(stem);
        if let Some(stem) = name.strip_suffix('\'').filter(is_primed_variable) {
            return Some(format!("the successor of `{stem}` is `{stem} + 1`, or `S({stem})`"));
        }
        let primed = format!("{name}'");
        if self.variables.in_scope.contains_key(primed.as_str()) {
            return Some(format!(
                "`{primed}` is a variable of its own; the successor of `{name}` is `{name} + 1`, or `S({name})`"
            ));
        }
        if name.starts_with('λ') {
            return Some("a lambda is written `x => t`, or `(x, y) => t`".into());
        }
        if name.contains("..") {
            return Some("there are no ranges; `sum[i <= n] …` and the other bounded operators count, and `use seq` has `range`".into());
        }
        let factor = name.trim_start_matches(|c: char| c.is_ascii_digit());
        if factor.len() < name.len()
            && (factor.is_empty() || self.variables.in_scope.contains_key(factor))
        {
            let number = &name[..name.len() - factor.len()];
            return Some(format!(
                "a product needs its sign: `{number} * {}`",
                if factor.is_empty() { "(…)" } else { factor }
            ));
        }
        let has_numerals = || {
            self.scope.sorts.outline.sorts().take(self.scope.sorts.declared).any(|sort| {
                self.scope.sorts.outline.is_numeral(sort) && self.scope.sees(self.module, sort)
            })
        };
        Some(match (name, given) {
            ("otherwise", 0) => "for all other cases, write a last equation without `when`".into(),
            ("Pr" | "Rec" | "Cn", _) => {
                format!("a combinator takes square brackets: `{name}[f, g]`")
            }
            ("sum" | "prod" | "all" | "exists" | "least", 2..) => {
                format!("a bounded operator takes its range in square brackets: `{name}[i <= n] …`")
            }
            ("P", 0 | 2) => "the i-th of n arguments is `P[i, n]`".into(),
            ("Mn", _) => WHY_NO_MINIMISATION.into(),
            ("Z", 0) if !has_numerals() => {
                "the number zero is `0`; `Z` is the function that always gives it".into()
            }
            ("s" | "succ" | "Succ" | "suc" | "Suc", 1) if !has_numerals() => {
                "the successor is `S(n)`, or `n + 1`".into()
            }
            ("fst" | "snd", 1) => "take a pair apart with a pattern: `let (a, b) = p in …`".into(),
            _ => return None,
        })
    }
}

/// A release took such a name as a variable, and so it stays one.
fn undeclared_constant(Name { text, span }: &Name) -> Diagnostic {
    let declaration = if text == "nil" { "write `[]`" } else { "add `use bool`" };
    Diagnostic::warning(format!(
        "no sort here declares `{text}`, so it is a variable that matches anything"
    ))
    .at(*span)
    .hint(format!("if you meant the constant, {declaration}; else rename the variable"))
}

/// A warning for a variable whose name reads as a number, a product or a power: `𝟎`, `2n` or `n²`.
fn arithmetic_as_name(name: &str, span: Span) -> Option<Diagnostic> {
    let plain = plain_spelling(name).unwrap_or_else(|| name.into());
    if !plain.starts_with(|c: char| c.is_ascii_digit()) && !plain.contains(" ^ ") {
        return None;
    }
    let message = format!("`{name}` is the name of a variable here, so it matches anything");
    let warning = Diagnostic::warning(message).at(span);
    if !is_digits(&plain) {
        return Some(warning.hint(
            "a pattern cannot multiply: for an even number write `f(n) = … when n % 2 == 0`, \
             and `n / 2` for its half; for a variable, rename it",
        ));
    }
    // A file without numerals may call a variable `0`, and the check of its cases speaks of that.
    (plain != name)
        .then(|| warning.hint(format!("for the number, write `{plain}`")).respell(span, &plain))
}
