//! Where in the structure each operand of the intermediate language is found.

use super::store::Store;
use crate::builder::Builder;
use crate::ir::{Operand, OperandId, RoutineId, Routines};
use crate::source_map::Role;
use prstv_stv::{Id, Kind, Term};
use rustc_hash::FxHashMap;

/// How the tokens of locals are named.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TokenNames {
    /// `mul.t1`. A routine that is written within another must not disturb its tokens.
    PerRoutine,
    /// `t1`, for all routines. A call overwrites them, so the caller saves those that it needs.
    Shared,
}

pub struct Bindings<'a> {
    routines: &'a Routines,
    names: TokenNames,
    terms: FxHashMap<OperandId, Term>,
    tokens: FxHashMap<(Option<RoutineId>, &'a str), Id>,
}

impl<'a> Bindings<'a> {
    pub fn new(routines: &'a Routines, names: TokenNames) -> Bindings<'a> {
        Bindings { routines, names, terms: FxHashMap::default(), tokens: FxHashMap::default() }
    }

    /// From here on, the operand is found at `term`.
    pub fn bind(&mut self, id: OperandId, term: Term) {
        self.terms.insert(id, term);
    }

    /// From here on, `local` is found in its token.
    pub fn bind_to_token(&mut self, stv: &mut Builder, local: OperandId) -> Term {
        let token = Term::from(self.token(stv, local));
        self.bind(local, token.clone());
        token
    }

    /// Makes an identifier that exists already the token of `local`.
    pub fn adopt_token(&mut self, local: OperandId, token: Id) {
        self.tokens.insert(self.token_key(local), token);
    }

    pub fn token(&mut self, stv: &mut Builder, local: OperandId) -> Id {
        let key @ (owner, name) = self.token_key(local);
        *self.tokens.entry(key).or_insert_with(|| {
            let prefix = owner.map_or(String::new(), |id| format!("{}.", self.routines[id].name));
            stv.fresh(&(prefix + name), Kind::Function, 0, Role::Variable)
        })
    }

    fn token_key(&self, local: OperandId) -> (Option<RoutineId>, &'a str) {
        let Operand::Local { name, routine, .. } = &self.routines.operands[local] else {
            unreachable!("only a local has a token");
        };
        match self.names {
            TokenNames::PerRoutine => (Some(*routine), name),
            TokenNames::Shared => (None, name),
        }
    }

    /// A field is found through an inverse, and a closed term at a token of the store.
    pub fn term(&mut self, stv: &mut Builder, store: &mut Store<'_>, id: OperandId) -> Term {
        if let Some(bound) = self.terms.get(&id) {
            return bound.clone();
        }
        let operands = &self.routines.operands;
        match &operands[id] {
            Operand::Field(whole, head, position) => {
                store.inverse(stv, *head, *position).of(self.term(stv, store, *whole))
            }
            Operand::Closed(head, parts) => {
                let parts = parts.iter().map(|&part| self.term(stv, store, part).head).collect();
                let name = operands.names.get(&id).map(String::as_str);
                let token = store.closed(stv, *head, parts, name);
                self.bind(id, token.into());
                token.into()
            }
            Operand::Local { .. } => unreachable!("a local is bound before it is read"),
        }
    }
}
