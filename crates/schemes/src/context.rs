//! What is known of the equation around a recursive call, and so of the sizes of its arguments.

use prstv_algebra::Algebra;
use prstv_expand::{Equation, Expr, ExprKind, PatternKind, Variable};
use rustc_hash::{FxHashMap, FxHashSet};

/// An argument may be this much larger than all the patterns together, and still have a tally. Each
/// `let` can double a size, and the machine's clock needs a bound on what one call adds.
const MOST_GROWTH: i64 = 1000 + (1 << 32);

/// What becomes of an `if` or a `let` that stands within an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sight {
    /// Its size is unknown. The variable of a `let` around the call still stands for its value.
    Shallow,
    /// A `let` stands for its body, and an `if` for either of its branches.
    Deep,
}

pub struct Context<'a> {
    pub algebra: &'a Algebra,
    pub equation: &'a Equation,
    /// The argument that each variable of the patterns lies in.
    pub homes: FxHashMap<Variable, usize>,
    /// The size of each pattern, a variable counting as 1.
    pub sizes: Vec<i64>,
    sight: Sight,
    largest_tally: i64,
    /// The value of each variable of a `let`, and its tally. A value is counted once, however often
    /// it is used.
    aliases: FxHashMap<Variable, (&'a Expr, Option<Tally>)>,
}

/// Describes a term that, whichever way its `if`s go, consists of constructors and of the patterns'
/// variables, none of them twice.
#[derive(Clone, Default)]
pub struct Tally {
    /// The largest size that it can have, a variable counting as 1.
    pub size: i64,
    /// Every variable that it can hold.
    pub variables: FxHashSet<Variable>,
}

impl<'a> Context<'a> {
    pub fn new(algebra: &'a Algebra, equation: &'a Equation, sight: Sight) -> Context<'a> {
        let (mut homes, mut sizes) = (FxHashMap::default(), Vec::new());
        for (position, pattern) in equation.patterns.iter().enumerate() {
            let (mut size, mut pending) = (0, vec![pattern]);
            while let Some(pattern) = pending.pop() {
                size += 1;
                match &pattern.kind {
                    PatternKind::Constructor(_, arguments) => pending.extend(arguments),
                    PatternKind::Variable(variable) => _ = homes.insert(*variable, position),
                    PatternKind::Wildcard => {}
                }
            }
            sizes.push(size);
        }
        let largest_tally = sizes.iter().sum::<i64>() + MOST_GROWTH;
        let aliases = FxHashMap::default();
        let mut context =
            Context { algebra, equation, homes, sizes, sight, largest_tally, aliases };
        for term in equation.terms() {
            context.record_aliases(term);
        }
        context
    }

    /// Goes in the order of evaluation, so that each variable is recorded before it is used.
    fn record_aliases(&mut self, term: &'a Expr) {
        if let ExprKind::Let(variable, value, body) = &term.kind {
            self.record_aliases(value);
            self.aliases.insert(*variable, (self.resolve(value), self.tally(value)));
            self.record_aliases(body);
        } else {
            for part in term.parts() {
                self.record_aliases(part);
            }
        }
    }

    /// The term itself, or what it stands for if it is a `let` or the variable of one.
    pub fn resolve(&self, term: &'a Expr) -> &'a Expr {
        match &term.kind {
            ExprKind::Variable(variable) => {
                self.aliases.get(variable).map_or(term, |alias| alias.0)
            }
            ExprKind::Let(_, _, body) if self.sight == Sight::Deep => self.resolve(body),
            _ => term,
        }
    }

    /// `None` if the size of the term is unknown.
    pub fn tally(&self, term: &Expr) -> Option<Tally> {
        let tally = match &term.kind {
            ExprKind::Variable(variable) => match self.aliases.get(variable) {
                Some((_, tally)) => tally.clone()?,
                None => Tally { size: 1, variables: FxHashSet::from_iter([*variable]) },
            },
            ExprKind::Numeral(_, value) => Tally::closed(1 + i64::from(u32::try_from(value).ok()?)),
            ExprKind::Construct(_, arguments) => {
                let mut whole = Tally::closed(1);
                for argument in arguments {
                    whole = whole.beside(self.tally(argument)?)?;
                }
                whole
            }
            ExprKind::Call(..) => return None,
            ExprKind::Let(..) | ExprKind::If(..) if self.sight == Sight::Shallow => return None,
            ExprKind::Let(_, _, body) => self.tally(body)?,
            ExprKind::If(_, then, otherwise) => self.tally(then)?.or(self.tally(otherwise)?),
        };
        if tally.size <= self.largest_tally { Some(tally) } else { None }
    }

    /// What the value of `term` can be made of, itself included. The condition of an `if` is no
    /// part of its value, and neither are the arguments of a call.
    pub fn ingredients(&self, term: &'a Expr) -> Vec<&'a Expr> {
        let (mut found, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![term]);
        while let Some(term) = pending.pop() {
            let term = self.resolve(term);
            if !seen.insert(std::ptr::from_ref(term)) {
                continue;
            }
            found.push(term);
            match &term.kind {
                ExprKind::Construct(_, arguments) => pending.extend(arguments.iter().rev()),
                ExprKind::If(_, then, otherwise) => pending.extend([&**otherwise, then]),
                _ => {}
            }
        }
        found
    }
}

impl Tally {
    fn closed(size: i64) -> Tally {
        Tally { size, variables: FxHashSet::default() }
    }

    /// Of two parts of one term. `None` if a variable could be in both.
    fn beside(self, other: Tally) -> Option<Tally> {
        let count = self.variables.len() + other.variables.len();
        let variables = union(self.variables, other.variables);
        if variables.len() < count {
            return None;
        }
        Some(Tally { size: self.size + other.size, variables })
    }

    /// Of the two branches of an `if`.
    fn or(self, other: Tally) -> Tally {
        Tally { size: self.size.max(other.size), variables: union(self.variables, other.variables) }
    }
}

/// Moves the smaller set into the larger, so that a long list of variables is not copied at each cell.
fn union(a: FxHashSet<Variable>, b: FxHashSet<Variable>) -> FxHashSet<Variable> {
    let (mut larger, smaller) = if a.len() >= b.len() { (a, b) } else { (b, a) };
    larger.extend(smaller);
    larger
}

#[cfg(test)]
mod tests {
    use crate::{Analysis, Scheme};
    use prstv_expand::FunctionId;
    use prstv_expand::testing::checked;

    /// The scheme of `f`, which has this equation and one for all other cases.
    fn scheme(equation: &str) -> Scheme {
        let tree = "data Tree = leaf | node(Tree, Nat, Tree)";
        let (definitions, faults) = checked(&format!("{tree}\n{equation}\nf(_, _) = z"));
        assert!(!faults.has_errors(), "{faults:?}");
        Analysis::of(&definitions)[FunctionId(0)].scheme
    }

    #[test]
    fn an_if_shrinks_if_all_of_its_branches_do() {
        for equation in [
            "f(k, node(l, x, r)) = f(k, if k == x then l else r)",
            "f(k, node(l, x, r)) = f(k, if k == x then l else if k == z then leaf else r)",
            "f(k, node(l, x, r)) = let next = if k == x then l else r in f(k, next)",
            "f(k, node(l, x, r)) = f(k, if f(k, l) == x then l else r)",
            "f(k, cons(x, cons(y, ys))) = f(k, cons(if k == x then x else y, ys))",
            "f(k, s(s(n))) = f(k, s(if k == n then n else z))",
            "f(k, s(n)) = f(k, if k == n then n else n)",
        ] {
            assert_eq!(scheme(equation), Scheme::Substitution, "{equation}");
        }
        assert_eq!(scheme("f(s(m), s(n)) = f(if m == z then n else z, s(m))"), Scheme::Combined);
    }

    #[test]
    fn an_if_shrinks_only_if_every_branch_does() {
        for equation in [
            "f(k, s(n)) = f(k, if k == n then n else s(n))",
            "f(k, s(n)) = f(k, if k == n then s(n) else n)",
            "f(k, s(n)) = f(k, if k == n then n else k)",
            "f(k, s(n)) = f(k, if k == n then n else 1)",
            "f(k, s(n)) = f(k, if k == n then n else f(k, n))",
            "f(k, s(n)) = f(k, s(if k == n then n else z))",
            "f(k, s(n)) = let m = if k == n then n else s(n) in f(k, if k == z then n else m)",
            "f(k, s(n)) = f(k, let n = s(n) in n)",
            // The copies of `l` can outweigh all that is dropped.
            "f(k, node(node(l, x, m), y, r)) = f(k, node(l, x, if k == x then r else l))",
            "f(s(m), s(n)) = f(if m == z then m else n, if n == z then m else n)",
            // Each argument shrinks in one branch, as in Ackermann's function.
            "f(s(m), s(n)) = f(if m == n then m else s(m), if m == n then s(s(n)) else n)",
        ] {
            assert!(scheme(equation) > Scheme::Combined, "{equation}");
        }
    }

    #[test]
    fn a_let_is_seen_through_wherever_it_stands() {
        for equation in [
            "f(k, s(n)) = let m = n in f(k, m)",
            "f(k, s(n)) = f(k, let m = n in m)",
            "f(k, s(n)) = let a = (let b = n in b) in f(let c = k in c, a)",
            "f(k, s(s(n))) = f(k, s(let m = n in m))",
        ] {
            assert_eq!(scheme(equation), Scheme::Plain, "{equation}");
        }
    }

    #[test]
    fn a_recursion_that_fits_without_looking_inside_keeps_that_scheme() {
        assert_eq!(scheme("f(k, s(n)) = f(let m = k in m, n)"), Scheme::Substitution);
    }

    #[test]
    fn many_ifs_and_lets_do_not_multiply_the_work() {
        let chain = |first: &str, step: &str| {
            let lets = format!("let t = {step} in ").repeat(80);
            scheme(&format!("f(k, node(l, x, r)) = let t = {first} in {lets}f(k, t)"))
        };
        assert_eq!(
            chain("l", "if k == x then t else if k == z then t else r"),
            Scheme::Substitution
        );
        assert_eq!(chain("node(l, x, r)", "if k == x then t else t"), Scheme::Other);
        assert_eq!(chain("leaf", "node(t, z, t)"), Scheme::Other);
    }
}
