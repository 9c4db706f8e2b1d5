//! Passes the arguments of a call. The callee's parameters may be the very tokens that the
//! arguments are read from, as in `f(x, y) = f(y, x)`.

use crate::builder::Builder;
use crate::source_map::Role;
use prstv_stv::{Id, Term};
use rustc_hash::FxHashMap;

/// Assignments that give each token its value, as if all at once. A token is written only when no other value
/// still reads it. Where all that remain wait for each other, one value is held in a spare token.
pub fn one_by_one(stv: &mut Builder, mut moves: Vec<(Id, Term)>) -> Vec<(Id, Term)> {
    let mut readers = FxHashMap::<Id, usize>::default();
    for (target, value) in &moves {
        value.visit(&mut |id| *readers.entry(id).or_default() += usize::from(id != *target));
    }
    let (mut held, mut ordered) = (0, Vec::new());
    while !moves.is_empty() {
        let is_free = |(target, _): &(Id, Term)| readers.get(target).is_none_or(|&n| n == 0);
        let free = moves.iter().position(is_free);
        let (target, value) = moves.remove(free.unwrap_or(0));
        value.visit(&mut |id| *readers.entry(id).or_default() -= usize::from(id != target));
        if free.is_some() {
            ordered.push((target, value));
        } else {
            held += 1;
            let spare = stv.token(&format!("held{held}"), Role::Variable);
            ordered.push((spare, value));
            readers.insert(spare, 1);
            moves.push((target, spare.into()));
        }
    }
    ordered
}

#[cfg(test)]
mod tests {
    use crate::builder::Builder;
    use crate::source_map::Role;
    use crate::testing::code_of;

    #[test]
    fn a_token_is_read_before_it_is_written_and_a_swap_takes_a_spare() {
        let mut stv = Builder::default();
        let [x, y, z] = ["x", "y", "z"].map(|name| stv.token(name, Role::Variable));
        let moves = vec![(x, y.into()), (y, x.into()), (z, x.into())];
        for (target, value) in super::one_by_one(&mut stv, moves) {
            stv.assign(target, value);
        }
        assert_eq!(code_of(&stv.finish()), "z := x;  held1 := y;  y := x;  x := held1\n");
    }
}
