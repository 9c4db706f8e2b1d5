//! From the lossless tree to definitions as written.

use super::operators::{bounded_operator, infix_operator};
use super::parser::declares_sort;
use crate::ast::{
    Bounded, Data, Equation, Expr, ExprKind, Module, Name, Range, Signature, SortExpr, SortKind,
    Use,
};
use crate::syntax::{Kind, Node, SyntaxTree, Token, is_digits};
use itertools::Itertools;
use prstv_syntax::{FileId, Span, name_of_token};
use rowan::TextRange;

pub fn module(tree: SyntaxTree) -> Module {
    let mut module = Module::default();
    for declaration in tree.root().children() {
        Lowering { file: tree.file }.declaration(&declaration, &mut module);
    }
    Module { tree: Some(tree), ..module }
}

pub fn term(tree: &SyntaxTree) -> Option<Expr> {
    Lowering { file: tree.file }.term(tree.root().first_child()?)
}

fn own_tokens(node: &Node) -> impl Iterator<Item = Token> + use<> {
    node.children_with_tokens().filter_map(|part| part.into_token())
}

fn tokens(node: &Node, kind: Kind) -> impl Iterator<Item = Token> + use<> {
    own_tokens(node).filter(move |token| token.kind() == kind)
}

fn has(node: &Node, kind: Kind) -> bool {
    tokens(node, kind).next().is_some()
}

/// Gives `None` only for a damaged node, whose fault is already reported.
struct Lowering {
    file: FileId,
}

impl Lowering {
    fn span(&self, range: TextRange) -> Span {
        Span::new(self.file, range.into())
    }

    fn names(&self, node: &Node) -> Vec<Name> {
        let name = |token: Token| Name {
            text: name_of_token(token.text()),
            span: self.span(token.text_range()),
        };
        tokens(node, Kind::Name).map(name).collect()
    }

    fn quoted(&self, node: &Node) -> Option<Name> {
        let token = tokens(node, Kind::Text).next()?;
        let text = token.text().trim_matches(['"', '“', '”']).into();
        Some(Name { text, span: self.span(token.text_range()) })
    }

    fn declaration(&self, node: &Node, module: &mut Module) -> Option<()> {
        let mut names = self.names(node);
        let keyword = tokens(node, Kind::Keyword).next();
        let is = |word: &str| keyword.as_ref().is_some_and(|token| token.text() == word);
        if node.kind() == Kind::Damaged {
            let all = node.descendants_with_tokens().filter_map(|part| part.into_token());
            let all =
                all.filter(|token| token.kind() == Kind::Name).map(|t| name_of_token(t.text()));
            let is_sort = keyword.is_some_and(|token| declares_sort(token.text()));
            module.damaged.extend(all.take(if is_sort { usize::MAX } else { 1 }));
            return None;
        }
        if is("partial") {
            let subject = match node.kind() {
                Kind::Equation => self.names(&node.first_child()?),
                _ => names.clone(),
            };
            module.partial.extend(subject.into_iter().next());
        }
        match node.kind() {
            Kind::Use => {
                module.uses.extend(self.quoted(node).map(Use::File));
                module.uses.extend(names.into_iter().map(Use::Library));
            }
            Kind::Data => {
                let alternative = |node: Node| (self.names(&node).remove(0), self.sorts(&node));
                let constructors = node.children().map(alternative).collect();
                let name = names.remove(0);
                module.sorts.push(Data { name, parameters: names, constructors });
            }
            Kind::Signature | Kind::Extern => {
                let mut parameters = self.sorts(node);
                let (name, result, program) = (names.pop()?, parameters.pop()?, self.quoted(node));
                module.signatures.push(Signature { name, parameters, result, program });
            }
            Kind::Equation => module.equations.push(self.equation(node)?),
            Kind::Measure => module.measures.push(self.equation(node)?),
            _ => {}
        }
        Some(())
    }

    /// The sorts that are the children of `node`.
    fn sorts(&self, node: &Node) -> Vec<SortExpr> {
        let mut sorts = Vec::new();
        for child in node.children() {
            let parts = self.sorts(&child);
            sorts.extend(self.assemble_sort(&child, parts));
        }
        sorts
    }

    #[inline(never)]
    fn assemble_sort(&self, node: &Node, mut parts: Vec<SortExpr>) -> Option<SortExpr> {
        let kind = match node.kind() {
            Kind::NamedSort => SortKind::Named(self.names(node).pop()?, parts),
            Kind::SortGroup if parts.len() == 1 => return parts.pop(),
            Kind::SortGroup => SortKind::Tuple(parts),
            Kind::FunctionSort => {
                let result = parts.pop()?;
                SortKind::Function(parts, Box::new(result))
            }
            _ => return None,
        };
        Some(SortExpr { kind, span: self.span(node.text_range()) })
    }

    fn equation(&self, node: &Node) -> Option<Equation> {
        let mut parts = node.children();
        let left = parts.next()?;
        Some(Equation {
            name: self.names(&left).pop()?,
            patterns: self.terms(left.children())?,
            body: self.term(parts.next()?)?,
            conditions: self.terms(parts)?,
            span: self.span(node.text_range()),
        })
    }

    /// An arm gives two terms: its pattern and its body.
    fn terms(&self, nodes: impl Iterator<Item = Node>) -> Option<Vec<Expr>> {
        let mut terms = Vec::with_capacity(1);
        for node in nodes {
            if node.kind() == Kind::Arm {
                terms.extend(self.terms(node.children())?);
            } else {
                terms.push(self.term(node)?);
            }
        }
        Some(terms)
    }

    fn term(&self, node: Node) -> Option<Expr> {
        let parts = self.terms(node.children())?;
        self.assemble(&node, parts)
    }

    /// Kept out of `term`, so that each level of that recursion takes little stack.
    #[inline(never)]
    fn assemble(&self, node: &Node, mut parts: Vec<Expr>) -> Option<Expr> {
        let name = self.names(node).pop();
        let kind = match node.kind() {
            Kind::Apply if parts.is_empty() && is_digits(&node.text().to_string()) => {
                ExprKind::Digits(name?.text)
            }
            Kind::Apply => ExprKind::Apply(name?, parts),
            Kind::Literal => {
                self.quoted(node).map_or(ExprKind::Wildcard, |name| ExprKind::Text(name.text))
            }
            Kind::List => ExprKind::List(parts),
            Kind::Sum => ExprKind::Plus(Box::new(parts.pop()?), name?.text),
            Kind::Group => return parts.pop(),
            Kind::LetIn => {
                let [value, body] = parts.try_into().ok()?;
                ExprKind::Let(name?, Box::new(value), Box::new(body))
            }
            Kind::IfThenElse => ExprKind::If(parts.try_into().ok()?),
            Kind::Comparison => ExprKind::Compare {
                is_equal: has(node, Kind::Equal),
                sides: parts.try_into().ok()?,
            },
            Kind::Binary => {
                let operator = own_tokens(node).find_map(|token| infix_operator(token.kind()))?;
                ExprKind::Binary(operator, parts.try_into().ok()?)
            }
            Kind::Negation => ExprKind::Not(Box::new(parts.pop()?)),
            Kind::Tuple => ExprKind::Tuple(parts),
            Kind::LetPatternIn => ExprKind::LetPattern(parts.try_into().ok()?),
            Kind::CaseOf => {
                let examined = Box::new(parts.remove(0));
                let arms = parts.into_iter().tuples().map(|(pattern, body)| [pattern, body]);
                ExprKind::Case(examined, arms.collect())
            }
            Kind::Lambda => {
                let body = Box::new(parts.pop()?);
                ExprKind::Lambda(parts, body)
            }
            Kind::Bounded => {
                let operator = bounded_operator(tokens(node, Kind::Quantifier).next()?.text())?;
                let range = if has(node, Kind::Less) { Range::Below } else { Range::UpTo };
                let [bound, body] = parts.try_into().ok()?;
                let bounded = Bounded { operator, variable: name?, range, bound, body };
                ExprKind::Bounded(Box::new(bounded))
            }
            Kind::Combinator => ExprKind::Combinator(name?, parts),
            Kind::Applied => ExprKind::Applied(Box::new(parts.remove(0)), parts),
            _ => return None,
        };
        Some(Expr { kind, span: self.span(node.text_range()) })
    }
}
