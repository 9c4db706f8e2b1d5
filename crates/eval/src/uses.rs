//! A general definition has a *use* for each choice of its sorts. The sorts decide which
//! constructors its literals stand for, and this looks that up once for each node.

use crate::outcome::{Counting, Stop};
use crate::repeats::repeated_calls;
use num_bigint::BigUint;
use prstv_algebra::{ConstructorId, Shape, SortId};
use prstv_check::tree::{Combinator, Definition, DefinitionId, Node, NodeKind};
use prstv_check::{Bindings, SortTable, TooLarge, Tree};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// A recursion whose sorts grow has ever more uses. Together they may have this many nodes.
const MOST_NODES: usize = 50_000_000;

pub type UseId = u32;

pub struct Use<'a> {
    pub id: DefinitionId,
    pub definition: &'a Definition,
    pub sorts: Rc<[SortId]>,
    /// `None` until it is first called.
    pub start: Option<Start>,
}

/// Where the entries for a use begin, in [`Uses::meanings`] and in [`Uses::clauses`].
#[derive(Clone, Copy)]
pub struct Start {
    pub meanings: u32,
    pub clauses: u32,
}

pub struct ClauseState {
    /// How many locals it needs: its variables, and then what its repeated calls keep.
    pub locals: usize,
    pub is_applied: bool,
}

/// What a node stands for in one use.
#[derive(Clone, Copy)]
pub enum Meaning {
    /// Its kind says all.
    Plain,
    Number(u32),
    /// A position in [`Uses::large_numbers`].
    LargeNumber(u32),
    /// So many successors of its part.
    Successors(u32),
    /// For a lambda with one pattern, the constructor of the tuple that it takes.
    Constructor(ConstructorId),
    List {
        nil: ConstructorId,
        cons: ConstructorId,
    },
    TruthValues {
        yes: ConstructorId,
        no: ConstructorId,
    },
    Word(SortId),
    Call {
        callee: UseId,
        /// Where among the clause's locals it keeps its last arguments, and then its result.
        kept: Option<u32>,
    },
    /// The `Pr` of `h = Pr[f, g]`.
    OwnRecurrence,
}

pub struct Uses<'a> {
    pub tree: &'a Tree,
    pub table: SortTable,
    pub all: Vec<Use<'a>>,
    ids: FxHashMap<(DefinitionId, Rc<[SortId]>), UseId>,
    pub meanings: Vec<Meaning>,
    /// Those of each use, its measure last.
    pub clauses: Vec<ClauseState>,
    pub large_numbers: Vec<BigUint>,
}

impl<'a> Uses<'a> {
    pub fn new(tree: &'a Tree, table: SortTable) -> Uses<'a> {
        let (all, ids, meanings, clauses, large_numbers) = Default::default();
        Uses { tree, table, all, ids, meanings, clauses, large_numbers }
    }

    pub fn of(&mut self, id: DefinitionId, sorts: &[SortId]) -> UseId {
        *self.ids.entry((id, sorts.into())).or_insert_with_key(|(_, sorts)| {
            let definition = &self.tree.definitions[id];
            self.all.push(Use { id, definition, sorts: sorts.clone(), start: None });
            self.all.len() as UseId - 1
        })
    }

    #[cold]
    pub fn prepare(&mut self, used: UseId, counting: Counting) -> Result<Start, Stop> {
        let Use { id, definition, ref sorts, .. } = self.all[used as usize];
        let (mut bindings, first) = (self.tree.bindings(id, sorts), self.meanings.len());
        if first > MOST_NODES {
            return Err(Stop::Sorts);
        }
        for node in definition.nodes() {
            let meaning =
                self.meaning(definition, node, &mut bindings).map_err(|TooLarge| Stop::Sorts)?;
            self.meanings.push(meaning);
        }
        let start = Start { meanings: first as u32, clauses: self.clauses.len() as u32 };
        for clause in definition.clauses.iter().chain(&definition.measure) {
            for pattern in &clause.patterns {
                fold_numbers(&mut self.meanings[first..], pattern);
            }
            let mut locals = clause.variables.len();
            for calls in repeated_calls(clause, counting) {
                let mut places = FxHashMap::default();
                for call in calls {
                    let Meaning::Call { callee, kept } = &mut self.meanings[first + call.number]
                    else {
                        continue;
                    };
                    *kept = Some(*places.entry(*callee).or_insert_with(|| {
                        let place = locals as u32;
                        locals += call.parts.len() + 1;
                        place
                    }));
                }
            }
            self.clauses.push(ClauseState { locals, is_applied: false });
        }
        self.all[used as usize].start = Some(start);
        Ok(start)
    }

    fn meaning(
        &mut self,
        definition: &Definition,
        node: &Node,
        bindings: &mut Bindings,
    ) -> Result<Meaning, TooLarge> {
        let slot = match &node.kind {
            NodeKind::Call(callee) => {
                let sorts = self.tree.sorts_of_call(&mut self.table, bindings, callee)?;
                return Ok(Meaning::Call {
                    callee: self.of(callee.definition, &sorts),
                    kept: None,
                });
            }
            NodeKind::Combinator(Combinator::Recurrence { .. })
                if definition.recurrence().is_some_and(|own| own.number == node.number) =>
            {
                return Ok(Meaning::OwnRecurrence);
            }
            NodeKind::Successors(times, _) => return Ok(Meaning::Successors(*times as u32)),
            NodeKind::Bind(_) | NodeKind::Variable(_) | NodeKind::Wildcard => {
                return Ok(Meaning::Plain);
            }
            NodeKind::Lambda(_) => node.parts[0].slot,
            _ => node.slot,
        };
        let sort = self.tree.sort(&mut self.table, bindings, slot)?;
        let (sorts, algebra) = (&self.tree.scope.sorts, &self.table.algebra);
        let is_own = |declared: ConstructorId| {
            self.table.declaration(sort) == Some(sorts.outline[declared].sort)
        };
        Ok(match (&node.kind, algebra[sort].shape) {
            (NodeKind::Construct(declared, _) | NodeKind::Digits(_, Some(declared)), shape)
                if is_own(*declared) =>
            {
                match shape {
                    Shape::Numeral { .. } if node.parts.is_empty() => Meaning::Number(0),
                    Shape::Numeral { .. } => Meaning::Successors(1),
                    _ => Meaning::Constructor(self.table.constructor(sorts, sort, *declared)),
                }
            }
            (NodeKind::Digits(digits, _), _) => {
                digits.parse().map(Meaning::Number).unwrap_or_else(|_| {
                    self.large_numbers.push(digits.parse().expect("they are digits"));
                    Meaning::LargeNumber(self.large_numbers.len() as u32 - 1)
                })
            }
            (NodeKind::Text(_), _) => Meaning::Word(sort),
            (NodeKind::Tuple | NodeKind::Lambda(_), Shape::Tuple) => {
                Meaning::Constructor(algebra[sort].constructors[0])
            }
            (_, Shape::List { nil, cons }) => Meaning::List { nil, cons },
            _ => algebra
                .truth_values(sort)
                .map_or(Meaning::Plain, |(yes, no)| Meaning::TruthValues { yes, no }),
        })
    }
}

/// Makes a pattern such as `s(s(z))` mean its number, so that one comparison matches it.
fn fold_numbers(meanings: &mut [Meaning], pattern: &Node) {
    pattern.parts.iter().for_each(|part| fold_numbers(meanings, part));
    if let Meaning::Successors(times) = meanings[pattern.number]
        && let Meaning::Number(number) = meanings[pattern.parts[0].number]
        && let Some(sum) = number.checked_add(times)
    {
        meanings[pattern.number] = Meaning::Number(sum);
    }
}
