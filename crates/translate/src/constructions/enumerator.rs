//! Theorem 2 (§5.1) and Theorem 3 (§5.2): a monotone enumerator and quasi-inverses, built together.
//!
//! No statement lists a function's entries, so nodes are found by probing. Each listed node is taken
//! in turn, and every function is tried on the tuples of taken nodes that hold it. The list comes
//! out in order of height.
//!
//! The paper's main loop has no variant. Here each pass removes the entry by which its node was
//! found, and that contraction lets the loop go on. The inverses let a caller put the entry back.

use crate::builder::{Builder, all, defined, equal, holds};
use crate::helper::Helper;
use crate::outline::Single;
use itertools::Itertools;
use prstv_stv::{Guard, Id, Kind, Revision, Term};

/// An identifier of the structure.
pub struct Symbol {
    pub id: Id,
    /// For each argument, the stratum that it lies in.
    pub fields: Vec<usize>,
    /// Empty for a token or a relation.
    pub inverses: Vec<Id>,
    /// Receives every entry that is found.
    pub copy: Option<Id>,
}

/// The nodes of some sorts, which share a list. Its symbols take arguments only from itself and
/// from earlier strata. Listing one stratum after another spares the probes on ill-sorted tuples.
pub struct Stratum {
    pub first: Id,
    pub symbols: Vec<Symbol>,
}

/// What may be assumed of the structure.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Assumption {
    /// Each node is the value of one entry.
    Free,
    Arbitrary,
    /// Arbitrary; and each node that is the value of two entries is to be put in this set.
    MarkAmbiguous(Id),
}

pub struct Enumerator<'a> {
    strata: &'a [Stratum],
    assumption: Assumption,
    pub next: Id,
    pub last: Id,
    /// The node that the current pass has taken.
    pub cursor: Id,
    /// In an arbitrary structure, it holds of every node of the list.
    pub listed: Id,
    /// Holds of the nodes of tokens. No entry found those, so their passes contract this instead.
    start: Id,
    found: Id,
    /// One for each level of nested probing.
    pub walkers: Vec<Walker>,
}

/// Visits each taken node, to supply one argument of a probe. A walk consumes the marks `ahead` and
/// leaves the marks `behind`; a second loop then moves them back.
pub struct Walker {
    pub token: Id,
    pub ahead: Id,
    behind: Id,
}

impl<'a> Enumerator<'a> {
    pub fn new(stv: &mut Builder, strata: &'a [Stratum], next: Id, assumption: Assumption) -> Self {
        let levels = strata.iter().enumerate().flat_map(|(own, stratum)| {
            let level = move |s: &Symbol| s.fields.len() - usize::from(s.fields.contains(&own));
            stratum.symbols.iter().map(level)
        });
        let walker = |level: usize| Walker {
            token: stv.helper(Helper::Walker(level)),
            ahead: stv.helper(Helper::Ahead(level)),
            behind: stv.helper(Helper::Behind(level)),
        };
        let walkers = (0..levels.max().unwrap_or(0)).map(walker).collect();
        Enumerator {
            strata,
            assumption,
            next,
            last: stv.helper(Single::Last),
            cursor: stv.helper(Single::Here),
            listed: stv.helper(Single::Listed),
            start: stv.helper(Single::Start),
            found: stv.helper(Single::Found),
            walkers,
        }
    }

    /// Lists the accessible nodes of one stratum. Those before it must be listed already.
    pub fn list(&self, stv: &mut Builder, own: usize) {
        let Stratum { first, symbols } = &self.strata[own];
        let (tokens, others): (Vec<&Symbol>, Vec<&Symbol>) =
            symbols.iter().partition(|symbol| symbol.fields.is_empty());
        // Symbols with the same fields are probed in the same nest of loops.
        let mut families: Vec<Vec<&Symbol>> = Vec::new();
        for (_, family) in &others.iter().sorted_by_key(|s| &s.fields).chunk_by(|s| &s.fields) {
            families.push(family.copied().collect());
        }
        stv.new_line();
        // A symbol with no argument in this stratum is probed once, before the main loop.
        let seeds = || families.iter().filter(|family| !family[0].fields.contains(&own));
        if tokens.len() != 1 || seeds().count() > 0 {
            stv.contract(self.last);
        }
        for (at, token) in tokens.iter().enumerate() {
            self.list_token(stv, own, token, at == 0);
        }
        for family in seeds() {
            self.probe_tuples(stv, own, family, None, &mut Vec::new());
        }

        let functions = || others.iter().filter(|symbol| !symbol.inverses.is_empty());
        let mut variant: Vec<Id> = functions().map(|function| function.id).collect();
        if !tokens.is_empty() {
            variant.insert(0, self.start);
        }
        stv.assign(self.cursor, *first);
        stv.repeat(defined(self.cursor), &variant, |stv| {
            if !tokens.is_empty() {
                stv.unmark(self.start, self.cursor);
            }
            functions().for_each(|function| stv.contract(self.finding_entry(function)));
            stv.new_line();
            self.walkers_over(own).for_each(|walker| stv.mark(walker.ahead, self.cursor));
            for family in &families {
                for position in family[0].fields.iter().positions(|&field| field == own) {
                    self.probe_tuples(stv, own, family, Some(position), &mut Vec::new());
                }
            }
            stv.assign(self.cursor, self.next.of(self.cursor));
        });
    }

    /// The walkers that some probe sends over the nodes of `stratum`.
    fn walkers_over(&self, stratum: usize) -> impl Iterator<Item = &Walker> {
        let mut is_used = vec![false; self.walkers.len()];
        for (own, Stratum { symbols, .. }) in self.strata.iter().enumerate().skip(stratum) {
            for Symbol { fields, .. } in symbols {
                let mut taken =
                    fields.iter().positions(|&field| field == own).map(Some).collect_vec();
                if taken.is_empty() {
                    taken.push(None);
                }
                for taken in taken {
                    let walked = fields.iter().enumerate().filter(|&(at, _)| Some(at) != taken);
                    walked
                        .positions(|(_, &field)| field == stratum)
                        .for_each(|l| is_used[l] = true);
                }
            }
        }
        self.walkers.iter().zip(is_used).filter_map(|(walker, is_used)| is_used.then_some(walker))
    }

    /// The entry of `function` whose value is the cursor, as its inverses give it.
    pub fn finding_entry(&self, function: &Symbol) -> Term {
        function.id.of_all(function.inverses.iter().map(|inverse| inverse.of(self.cursor)))
    }

    fn list_token(&self, stv: &mut Builder, own: usize, token: &Symbol, is_first: bool) {
        if let Some(copy) = token.copy {
            stv.extend(copy, token.id);
        }
        if let Assumption::MarkAmbiguous(ambiguous) = self.assumption {
            stv.when(holds(self.listed, token.id), |stv| stv.mark(ambiguous, token.id));
        }
        let is_checked = self.assumption != Assumption::Free;
        let mut is_new = vec![defined(token.id)];
        if is_checked {
            is_new.push(!holds(self.listed, token.id));
        }
        stv.when(all(is_new), |stv| {
            stv.mark(self.start, token.id);
            if is_checked {
                stv.mark(self.listed, token.id);
            }
            stv.extend(self.strata[own].first, token.id);
            if is_first { stv.assign(self.last, token.id) } else { self.append(stv, token.id) }
        });
    }

    fn append(&self, stv: &mut Builder, node: Id) {
        stv.extend(self.next.of(self.last), node);
        stv.assign(self.last, node);
    }

    /// Tries symbols with the same fields on each tuple that starts with `tuple` and has the
    /// cursor at the position `taken`.
    fn probe_tuples(
        &self,
        stv: &mut Builder,
        own: usize,
        family: &[&Symbol],
        taken: Option<usize>,
        tuple: &mut Vec<Id>,
    ) {
        let position = tuple.len();
        let Some(&field) = family[0].fields.get(position) else {
            return family.iter().for_each(|symbol| self.probe(stv, own, symbol, tuple));
        };
        let mut go_on = |stv: &mut Builder, token: Id| {
            tuple.push(token);
            self.probe_tuples(stv, own, family, taken, tuple);
            tuple.pop();
        };
        if taken == Some(position) {
            return go_on(stv, self.cursor);
        }
        let level = position - usize::from(taken.is_some_and(|taken| taken < position));
        let Walker { token, ahead, behind } = self.walkers[level];
        for (from, to) in [(ahead, behind), (behind, ahead)] {
            stv.new_line();
            stv.assign(token, self.strata[field].first);
            stv.repeat(holds(from, token), &[from], |stv| {
                if from == ahead {
                    go_on(stv, token);
                }
                stv.unmark(from, token);
                stv.mark(to, token);
                stv.assign(token, self.next.of(token));
            });
        }
    }

    fn probe(&self, stv: &mut Builder, own: usize, symbol: &Symbol, tuple: &[Id]) {
        let applied = |id: Id| id.of_all(tuple.iter().map(|&token| token.into()));
        if stv.program.vocabulary[symbol.id].kind == Kind::Relation {
            return stv.when(Guard::Holds(applied(symbol.id)), |stv| {
                if let Some(copy) = symbol.copy {
                    stv.revise(Revision::ExtendRelation(applied(copy)));
                }
            });
        }
        let found = self.found;
        let own_fields = symbol.fields.iter().filter(|&&field| field == own).count();
        stv.when(defined(applied(symbol.id)), |stv| {
            stv.assign(found, applied(symbol.id));
            if let Some(copy) = symbol.copy {
                stv.extend(applied(copy), found);
            }
            let inverses =
                || symbol.inverses.iter().map(|i| i.of(found)).zip(tuple.iter().copied());
            if let Assumption::MarkAmbiguous(ambiguous) = self.assumption {
                let is_same = all(inverses().map(|(inverse, argument)| equal(inverse, argument)));
                stv.when(all([holds(self.listed, found), !is_same]), |s| s.mark(ambiguous, found));
            }
            inverses().for_each(|(inverse, argument)| stv.extend(inverse, argument));
            let append = |stv: &mut Builder| {
                if own_fields == 0 {
                    stv.extend(self.strata[own].first, found);
                }
                self.append(stv, found);
            };
            // In a free structure a node is found only once, unless its tuple can hold the cursor
            // twice: such a tuple is probed once for each of those places.
            if self.assumption == Assumption::Free && own_fields < 2 {
                stv.new_line();
                return append(stv);
            }
            stv.when(!holds(self.listed, found), |stv| {
                stv.mark(self.listed, found);
                append(stv);
            });
        });
    }
}
