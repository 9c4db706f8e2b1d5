//! From the lossless tree to definitions as written.

use crate::ast::{Data, Equation, Expr, ExprKind, Module, Name, Signature, Use};
use crate::syntax::{Kind, Node, SyntaxTree, Token, is_digits};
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

fn tokens(node: &Node, kind: Kind) -> impl Iterator<Item = Token> + use<> {
    node.children_with_tokens()
        .filter_map(|part| part.into_token())
        .filter(move |t| t.kind() == kind)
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
            module.damaged.extend(all.take(if is("data") { usize::MAX } else { 1 }));
            return None;
        }
        if is("partial") {
            let subject =
                node.first_child().map_or_else(|| names.clone(), |left| self.names(&left));
            module.partial.extend(subject.into_iter().next());
        }
        match node.kind() {
            Kind::Use => {
                module.uses.extend(self.quoted(node).map(Use::File));
                module.uses.extend(names.into_iter().map(Use::Library));
            }
            Kind::Data => {
                let alternative = |node: Node| {
                    let mut names = self.names(&node);
                    (names.remove(0), names.into_iter().map(Name::into).collect())
                };
                let constructors = node.children().map(alternative).collect();
                module.sorts.push(Data { constructors, ..Data::named(names.pop()?) });
            }
            Kind::Signature | Kind::Extern => {
                let (result, name) = (names.pop()?, names.remove(0));
                let program = self.quoted(node);
                let (parameters, result) = (names.into_iter().map(Name::into).collect(), result.into());
                module.signatures.push(Signature { name, parameters, result, program });
            }
            Kind::Equation => module.equations.push(self.equation(node)?),
            Kind::Measure => module.measures.push(self.equation(node)?),
            _ => {}
        }
        Some(())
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

    fn terms(&self, nodes: impl Iterator<Item = Node>) -> Option<Vec<Expr>> {
        let mut terms = Vec::with_capacity(1);
        for node in nodes {
            terms.push(self.term(node)?);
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
            Kind::Comparison => {
                let is_equal = tokens(node, Kind::Equal).next().is_some();
                ExprKind::Compare { is_equal, sides: parts.try_into().ok()? }
            }
            _ => return None,
        };
        Some(Expr { kind, span: self.span(node.text_range()) })
    }
}
