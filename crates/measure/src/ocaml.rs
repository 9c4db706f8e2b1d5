//! REC definitions as an OCaml program that prints its results in our constructor form. Compiled to
//! machine code, that is about as fast as the equations can run. Everything is named by its number.

use crate::support::Checked;
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId, Term, quote};
use prstv_expand::{
    Comparison, Condition, Definitions, Equation, Expr, ExprKind, FunctionId, Pattern, PatternKind,
};
use std::path::{Path, PathBuf};
use std::process::Command;

/// Compiles the program in `folder`, and gives the executable.
pub fn compile(definitions: &Definitions, folder: &Path) -> Checked<PathBuf> {
    std::fs::write(folder.join("problem.ml"), program(definitions)?)?;
    let script = "ulimit -s unlimited && ocamlopt -w -a -inline 100 -o problem problem.ml";
    let finished = Command::new("sh").args(["-c", script]).current_dir(folder).output()?;
    if !finished.status.success() {
        return Err(String::from_utf8_lossy(&finished.stderr).into());
    }
    Ok(folder.join("problem"))
}

fn program(definitions: &Definitions) -> Checked<String> {
    let algebra = &definitions.algebra;
    let types = algebra.sorts().map(|sort| type_of(algebra, sort)).join("\nand ");
    let printers = algebra.sorts().map(|sort| printer(algebra, sort)).join("\nand ");
    let functions: Vec<String> =
        definitions.function_ids().map(|id| function(definitions, id)).try_collect()?;
    let mut text = format!(
        "type {types}\nlet rec {printers}\nlet rec {}\n\
         let rec times n f x = if n = 0 then x else times (n - 1) f (f x)\n",
        functions.join("\nand ")
    );
    for query in &definitions.queries {
        let id = query.function.ok_or("a query without a call")?;
        let values = definitions[id].parameters.iter().zip(&query.arguments);
        let values = values.map(|(&sort, &term)| value(definitions, sort, term)).join(", ");
        text += &format!("let () = p{} (f{} ({values})); print_char '\\n'\n", query.sort.0, id.0);
    }
    Ok(text)
}

fn type_of(algebra: &Algebra, sort: SortId) -> String {
    let variant = |&head: &ConstructorId| match &algebra[head].fields[..] {
        [] => format!("C{}", head.0),
        fields => {
            format!("C{} of {}", head.0, fields.iter().map(|s| format!("t{}", s.0)).join(" * "))
        }
    };
    format!("t{} = {}", sort.0, algebra[sort].constructors.iter().map(variant).join(" | "))
}

fn printer(algebra: &Algebra, sort: SortId) -> String {
    let arm = |&head: &ConstructorId| {
        let (name, fields) = (quote(&algebra[head].name), &algebra[head].fields);
        let left = built(head, (0..fields.len()).map(|at| format!("x{at}")).collect());
        let mut parts = fields.iter().enumerate().map(|(at, sort)| format!("p{} x{at}", sort.0));
        match parts.join("; print_char ','; ") {
            parts if parts.is_empty() => format!("{left} -> print_string {name:?}"),
            parts => format!("{left} -> print_string {:?}; {parts}; print_char ')'", name + "("),
        }
    };
    format!("p{} = function {}", sort.0, algebra[sort].constructors.iter().map(arm).join(" | "))
}

fn built(head: ConstructorId, parts: Vec<String>) -> String {
    if parts.is_empty() {
        format!("C{}", head.0)
    } else {
        format!("C{}({})", head.0, parts.join(", "))
    }
}

fn function(definitions: &Definitions, id: FunctionId) -> Checked<String> {
    let parameters = (0..definitions[id].parameters.len()).map(|at| format!("a{at}")).join(", ");
    let arms: String = definitions[id].equations().iter().map(arm).try_collect()?;
    Ok(format!("f{} ({parameters}) = match ({parameters}) with{arms} | _ -> assert false", id.0))
}

fn arm(Equation { patterns, conditions, body, .. }: &Equation) -> Checked<String> {
    let test = |Condition { left, comparison, right }: &Condition| -> Checked<String> {
        let is_constant = matches!(&right.kind, ExprKind::Construct(_, parts) if parts.is_empty());
        let (left, right) = (shared_term(left)?, shared_term(right)?);
        // A constant is an immediate value, and `compare` skips the parts that are shared.
        let equal = match is_constant {
            true => format!("{left} == {right}"),
            false => format!("compare {left} {right} = 0"),
        };
        Ok(if *comparison == Comparison::Unequal { format!("not ({equal})") } else { equal })
    };
    let tests: Vec<String> = conditions.iter().map(test).try_collect()?;
    let guard =
        if tests.is_empty() { String::new() } else { format!(" when {}", tests.join(" && ")) };
    Ok(format!(
        "\n  | ({}){guard} -> {}",
        patterns.iter().map(pattern).join(", "),
        shared_term(body)?
    ))
}

fn pattern(written: &Pattern) -> String {
    match &written.kind {
        PatternKind::Constructor(head, parts) => built(*head, parts.iter().map(pattern).collect()),
        PatternKind::Variable(variable) => format!("x{variable}"),
        PatternKind::Wildcard => "_".into(),
    }
}

/// A call that a term repeats is made once, as in prstv and in Maude.
fn shared_term(written: &Expr) -> Checked<String> {
    let mut calls = Vec::new();
    let whole = term(written, &mut calls)?;
    let lets: String =
        calls.iter().enumerate().map(|(at, call)| format!("let y{at} = {call} in ")).collect();
    Ok(format!("({lets}{whole})"))
}

/// Each call stands as a variable, and is put in `calls` unless it is there.
fn term(written: &Expr, calls: &mut Vec<String>) -> Checked<String> {
    let parts: Vec<String> =
        written.parts().into_iter().map(|part| term(part, calls)).try_collect()?;
    match &written.kind {
        ExprKind::Variable(variable) => Ok(format!("x{variable}")),
        ExprKind::Construct(head, _) => Ok(built(*head, parts)),
        ExprKind::Call(callee, _) => {
            let call = format!("f{} ({})", callee.0, parts.join(", "));
            let position = calls.iter().position(|known| *known == call).unwrap_or_else(|| {
                calls.push(call);
                calls.len() - 1
            });
            Ok(format!("y{position}"))
        }
        _ => Err("only the terms of REC files are converted".into()),
    }
}

fn value(definitions: &Definitions, sort: SortId, term: Term) -> String {
    match (term, definitions.algebra[sort].shape) {
        (Term::Node(node), _) => {
            let (head, parts) = definitions.terms.node(node);
            let parts = definitions.algebra[head].fields.iter().zip(parts);
            built(head, parts.map(|(&sort, &part)| value(definitions, sort, part)).collect())
        }
        (Term::Small(number), Shape::Numeral { zero, successor }) => {
            format!("times {number} (fun x -> C{} x) C{}", successor.0, zero.0)
        }
        _ => unreachable!("a REC file writes its numerals out"),
    }
}
