//! Fits the sorts of an ARI file to the literals in a term, as if their constructors were written.
//! The rules of `append` say nothing of the elements, so only the term can make them numbers.

use super::ari_classes::{Classes, Slot, Symbol};
use crate::ast::{Expr, ExprKind};
use itertools::Itertools;

/// Numbers and lists are both chains of one constructor that end in a constant.
#[derive(Clone, Copy)]
struct Chain {
    link_arity: usize,
    /// These decide where the rules leave several constants possible.
    usual_ends: &'static [&'static str],
}

const NUMBER: Chain = Chain { link_arity: 1, usual_ends: &["0", "z", "zero"] };
const LIST: Chain = Chain { link_arity: 2, usual_ends: &["nil", "empty", "[]"] };

/// A literal that could stand for several constructors is left for the checker to report.
pub fn fit_literals(classes: &mut Classes<'_>, term: &Expr) {
    fit(classes, term, None);
}

fn fit(classes: &mut Classes<'_>, term: &Expr, place: Option<Slot>) {
    match &term.kind {
        ExprKind::Apply(name, arguments) => {
            let Some(symbol) = classes.symbol(&name.text) else { return };
            classes.join(symbol.result, place.unwrap_or(symbol.result));
            for (slot, argument) in symbol.arguments().zip(arguments) {
                fit(classes, argument, Some(slot));
            }
        }
        ExprKind::Digits(digits) => match (classes.symbol(digits), place) {
            (Some(constant), Some(place)) if constant.arity == 0 => {
                if !is_complete(classes, place, NUMBER) {
                    classes.join(constant.result, place);
                }
            }
            (Some(constant), None) if constant.arity == 0 => {}
            _ => _ = fit_chain(classes, place, NUMBER),
        },
        ExprKind::Plus(inner, _) => {
            let successor = fit_chain(classes, place, NUMBER);
            fit(classes, inner, successor.map(|successor| successor.result));
        }
        ExprKind::List(elements) => {
            let first = fit_chain(classes, place, LIST).and_then(|cons| cons.arguments().next());
            for element in elements {
                fit(classes, element, first);
            }
        }
        ExprKind::Text(text) => fit_word(classes, text, place),
        _ => {}
    }
}

fn members<'a>(classes: &Classes<'a>, place: Slot) -> Vec<Symbol<'a>> {
    let is_member = |symbol: &Symbol<'_>| classes.of(symbol.result) == classes.of(place);
    classes.constructors.iter().copied().filter(is_member).collect()
}

/// Whether the class of `place` has the chain's two constructors, and no other.
fn is_complete(classes: &Classes<'_>, place: Slot, chain: Chain) -> bool {
    members(classes, place).iter().map(|symbol| symbol.arity).sorted().eq([0, chain.link_arity])
}

/// Gives `place` the chain's shape if that can be done in just one way, and gives the link.
fn fit_chain<'a>(
    classes: &mut Classes<'a>,
    place: Option<Slot>,
    chain: Chain,
) -> Option<Symbol<'a>> {
    let is_link = |symbol: &Symbol<'_>| symbol.arity == chain.link_arity;
    let own = place.map_or(Vec::new(), |place| members(classes, place));
    let link = if own.iter().all(|symbol| symbol.arity == 0) {
        let links = classes.constructors.iter().copied().filter(is_link).collect_vec();
        let complete = links.iter().copied().filter(|link| {
            is_complete(classes, link.result, chain)
                && classes.of(link.result + link.arity) == classes.of(link.result)
        });
        only(complete).or_else(|| only(links.iter().copied()))?
    } else {
        only(own.iter().copied().filter(|symbol| symbol.arity > 0)).filter(is_link)?
    };
    let rest = link.result + link.arity;
    let constants =
        |symbols: Vec<Symbol<'a>>| symbols.into_iter().filter(|symbol| symbol.arity == 0);
    let near = constants([own, members(classes, link.result), members(classes, rest)].concat());
    let near = near.unique_by(|symbol| symbol.result).collect_vec();
    let end = if near.is_empty() {
        let all = || constants(classes.constructors.clone());
        let is_usual =
            |symbol: &Symbol<'_>| chain.usual_ends.contains(&&*symbol.name.to_lowercase());
        only(all().filter(is_usual)).or_else(|| only(all()))?
    } else {
        only(near)?
    };
    for slot in [rest, end.result].into_iter().chain(place) {
        classes.join(link.result, slot);
    }
    Some(link)
}

fn fit_word(classes: &mut Classes<'_>, text: &str, mut place: Option<Slot>) {
    for letter in text.chars().unique() {
        if let Some(letter) = classes.symbol(&letter.to_string())
            && letter.arity == 1
            && !classes.is_function(letter.name)
        {
            let word = *place.get_or_insert(letter.result);
            classes.join(word, letter.result);
            classes.join(word, letter.result + 1);
        }
    }
    let is_constant = |symbol: &Symbol<'_>| symbol.arity == 0;
    if let Some(word) = place
        && !members(classes, word).iter().any(is_constant)
        && let Some(empty) = only(classes.constructors.iter().copied().filter(is_constant))
    {
        classes.join(word, empty.result);
    }
}

fn only<'a>(symbols: impl IntoIterator<Item = Symbol<'a>>) -> Option<Symbol<'a>> {
    symbols.into_iter().exactly_one().ok()
}
