//! The ARI format of the Termination Problem Database, for plain term rewriting systems.

use super::names::quotable;
use crate::ast::{Equation, Expr, ExprKind, Module, Name};
use crate::files::Format;
use logos::Logos;
use prstv_syntax::{Diagnostic, Diagnostics, FileId, Span, admit_nesting, count, too_deep};
use rustc_hash::FxHashMap;

const FORMS: &str = "a file holds `(format TRS)`, `(fun name arity)` and `(rule left right)`";
const MAX_ARITY: usize = 10_000;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n]+")]
#[logos(skip(r";[^\n]*", allow_greedy = true))]
enum Token {
    #[regex(r#"[^ \t\n();|"][^ \t\n();|]*"#)]
    #[regex(r#"\|[^|]*\||"[^"]*""#)]
    Atom,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
}

enum Tree {
    Atom(Name),
    List(Vec<Tree>, Span),
}

/// Reads a system. The module has symbols and rules, but no sorts yet.
pub fn read_ari(file: FileId, text: &str, diagnostics: &mut Diagnostics) -> Module {
    let mut module = Module { format: Format::Ari, ..Module::default() };
    let trees =
        match read_trees(file, text).and_then(|trees| check_format(file, &trees).map(|()| trees)) {
            Ok(trees) => trees,
            Err(fault) => {
                diagnostics.push(fault);
                return module;
            }
        };
    let (mut symbols, mut arities, mut rules) = (Vec::new(), FxHashMap::default(), Vec::new());
    for tree in &trees {
        match tree.entry() {
            Some(("format" | "meta-info", _)) => {}
            Some(("fun", [Tree::Atom(name), Tree::Atom(arity)])) => match arity.text.parse() {
                Ok(arity @ ..=MAX_ARITY) if !arities.contains_key(&name.text) => {
                    arities.insert(name.text.clone(), arity);
                    symbols.push((name.clone(), arity));
                }
                Ok(..=MAX_ARITY) => diagnostics.push(
                    Diagnostic::fault(format!("`{}` is declared twice", name.text))
                        .at(name.span)
                        .hint("remove one `fun`"),
                ),
                _ => diagnostics.push(
                    Diagnostic::fault(format!("expected an arity from 0 to {MAX_ARITY}"))
                        .at(arity.span)
                        .hint(FORMS),
                ),
            },
            Some(("rule", [left, right])) => rules.push((left, right, tree.span())),
            Some(("rule", [left, right, Tree::Atom(key), Tree::Atom(cost)]))
                if key.text == ":cost" =>
            {
                if cost.text.is_empty() || !cost.text.bytes().all(|byte| byte.is_ascii_digit()) {
                    diagnostics.push(
                        Diagnostic::warning(format!(
                            "the cost `{}` is no natural number",
                            cost.text
                        ))
                        .at(cost.span)
                        .hint("write one, as in `:cost 0`; no cost changes a result here"),
                    );
                }
                rules.push((left, right, tree.span()))
            }
            _ => diagnostics.push(
                Diagnostic::fault("this is no entry of a plain TRS").at(tree.span()).hint(FORMS),
            ),
        }
    }
    for (left, right, span) in rules {
        match rule(left, right, span, &arities) {
            Ok(equation) => module.equations.push(equation),
            Err(fault) => diagnostics.push(*fault),
        }
    }
    Module { symbols, ..module }
}

impl Tree {
    fn span(&self) -> Span {
        match self {
            Tree::Atom(name) => name.span,
            Tree::List(_, span) => *span,
        }
    }

    fn entry(&self) -> Option<(&str, &[Tree])> {
        let Tree::List(items, _) = self else { return None };
        let [Tree::Atom(head), rest @ ..] = &items[..] else { return None };
        Some((&head.text, rest))
    }
}

fn read_trees(file: FileId, text: &str) -> Result<Vec<Tree>, Diagnostic> {
    let (mut open, mut items): (Vec<(Vec<Tree>, Span)>, Vec<Tree>) = Default::default();
    for (token, range) in Token::lexer(text).spanned() {
        let (spelling, span) = (&text[range.clone()], Span::new(file, range));
        match token {
            Ok(Token::Atom) => {
                items.push(Tree::Atom(Name { text: quotable(spelling.trim_matches('|')), span }))
            }
            Ok(Token::Open) if !admit_nesting(open.len() + 1) => return Err(too_deep(span)),
            Ok(Token::Open) => open.push((std::mem::take(&mut items), span)),
            Ok(Token::Close) => {
                let stray =
                    || Diagnostic::fault("this `)` closes nothing").at(span).hint("remove it");
                let (outer, opening) = open.pop().ok_or_else(stray)?;
                let inner = std::mem::replace(&mut items, outer);
                items.push(Tree::List(inner, opening.to(span)));
            }
            Err(()) => {
                return Err(Diagnostic::fault("this quotation is never closed")
                    .at(span)
                    .hint("a quoted name is `|name|`"));
            }
        }
    }
    match open.first() {
        Some(&(_, opening)) => Err(Diagnostic::fault("this `(` is never closed")
            .at(opening)
            .hint("add the missing `)`")),
        None => Ok(items),
    }
}

fn check_format(file: FileId, trees: &[Tree]) -> Result<(), Diagnostic> {
    let format = trees
        .iter()
        .find_map(|tree| Some((tree.entry().filter(|e| e.0 == "format")?.1, tree.span())));
    match format {
        Some(([Tree::Atom(name)], _)) if name.text == "TRS" => Ok(()),
        Some(([Tree::Atom(name), options @ ..], span)) => {
            let options = if options.is_empty() { "" } else { " with options" };
            Err(Diagnostic::fault(format!(
                "the ARI format `{}`{options} is not supported",
                name.text
            ))
            .at(span)
            .hint(
                "only plain term rewriting systems, `(format TRS)`, define functions by equations",
            ))
        }
        _ => Err(Diagnostic::fault("the file does not state its format")
            .at(Span::new(file, 0..0))
            .hint("an ARI file starts with `(format TRS)`")),
    }
}

fn rule(
    left: &Tree,
    right: &Tree,
    span: Span,
    arities: &FxHashMap<String, usize>,
) -> Result<Equation, Box<Diagnostic>> {
    let ExprKind::Apply(name, patterns) = term(left, arities)?.kind else {
        let fault = Diagnostic::fault(
            "the left side of this rule is a variable, so it would rewrite every term",
        )
        .at(left.span())
        .hint("no function of the file has a value under such a rule; remove it");
        return Err(Box::new(fault.hint("if it is a constant, declare it with `(fun name 0)`")));
    };
    Ok(Equation { name, patterns, body: term(right, arities)?, conditions: Vec::new(), span })
}

fn term(tree: &Tree, arities: &FxHashMap<String, usize>) -> Result<Expr, Box<Diagnostic>> {
    let span = tree.span();
    let fail =
        |message: String, hint: &str| Err(Box::new(Diagnostic::fault(message).at(span).hint(hint)));
    let (name, arguments) = match tree {
        Tree::Atom(name) => (name, &[][..]),
        Tree::List(items, _) => match &items[..] {
            [Tree::Atom(name), arguments @ ..] => (name, arguments),
            _ => return fail("a term starts with a name".into(), "write `(f x y)`"),
        },
    };
    let kind = match arities.get(&name.text) {
        None if arguments.is_empty() => ExprKind::Variable(name.text.clone()),
        None => {
            return fail(
                format!("`{}` is not declared", name.text),
                "declare it with `(fun name arity)`",
            );
        }
        Some(&arity) if arity != arguments.len() => {
            let message = format!(
                "`{}` takes {}, but is given {}",
                name.text,
                count(arity, "argument"),
                arguments.len()
            );
            return fail(message, "mend the term, or the arity in its `fun`");
        }
        Some(_) => {
            let mut terms = Vec::with_capacity(arguments.len());
            for argument in arguments {
                terms.push(term(argument, arities)?);
            }
            ExprKind::Apply(name.clone(), terms)
        }
    };
    Ok(Expr { kind, span })
}
