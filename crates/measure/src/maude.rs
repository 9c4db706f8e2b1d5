//! REC definitions as a Maude module, and Maude's answers in our constructor form. Everything is
//! named by its number, which keeps clear of Maude's syntax.

use crate::support::Checked;
use itertools::Itertools;
use prstv_algebra::{Algebra, ConstructorId, Shape, SortId, Term, quote};
use prstv_expand::{
    Comparison, Definitions, Equation, Expr, ExprKind, FunctionId, Pattern, PatternKind,
};

pub fn script(definitions: &Definitions) -> Checked<String> {
    let algebra = &definitions.algebra;
    let operator = |name: String, from: &[SortId], to: SortId| {
        format!(
            "op {name} : {} -> S{} .",
            from.iter().map(|sort| format!("S{}", sort.0)).join(" "),
            to.0
        )
    };
    let mut lines = vec!["fmod PROBLEM is".to_owned()];
    lines.extend(algebra.sorts().map(|sort| format!("sort S{} .", sort.0)));
    let constructor =
        |c: ConstructorId| operator(format!("c{}", c.0), &algebra[c].fields, algebra[c].sort);
    lines.extend(algebra.constructors().map(constructor));
    for id in definitions.function_ids() {
        lines.push(operator(
            format!("f{}", id.0),
            &definitions[id].parameters,
            definitions[id].result,
        ));
    }
    for id in definitions.function_ids() {
        for written in definitions[id].equations() {
            lines.push(equation(definitions, id, written)?);
        }
    }
    lines.push("endfm".into());
    lines.push("set show command off .".into());
    for query in &definitions.queries {
        let function = query.function.ok_or("a query without a call")?;
        let values = definitions[function].parameters.iter().zip(&query.arguments);
        let values = values.map(|(&sort, &term)| value(definitions, sort, term));
        lines.push(format!("red {} .", applied('f', function.0, values.collect())));
    }
    Ok(lines.join("\n") + "\nquit\n")
}

fn applied(kind: char, number: u32, arguments: Vec<String>) -> String {
    match arguments[..] {
        [] => format!("{kind}{number}"),
        _ => format!("{kind}{number}({})", arguments.join(", ")),
    }
}

fn value(definitions: &Definitions, sort: SortId, term: Term) -> String {
    match (term, definitions.algebra[sort].shape) {
        (Term::Node(node), _) => {
            let (head, arguments) = definitions.terms.node(node);
            let parts = definitions.algebra[head].fields.iter().zip(arguments);
            applied(
                'c',
                head.0,
                parts.map(|(&sort, &term)| value(definitions, sort, term)).collect(),
            )
        }
        (Term::Small(n), Shape::Numeral { zero, successor }) => {
            format!(
                "{}c{}{}",
                format!("c{}(", successor.0).repeat(n as usize),
                zero.0,
                ")".repeat(n as usize)
            )
        }
        _ => unreachable!("a REC file writes its numerals out"),
    }
}

fn equation(definitions: &Definitions, id: FunctionId, equation: &Equation) -> Checked<String> {
    let mut variables = vec![String::new(); equation.variables.len()];
    let patterns = equation.patterns.iter().zip(&definitions[id].parameters);
    let left =
        patterns.map(|(p, &sort)| pattern(&definitions.algebra, p, sort, &mut variables)).collect();
    let sides = format!("{} = {}", applied('f', id.0, left), term(&equation.body, &variables)?);
    let mut conditions = Vec::new();
    for condition in &equation.conditions {
        let sign = if condition.comparison == Comparison::Unequal { "=/=" } else { "=" };
        conditions.push(format!(
            "{} {sign} {}",
            term(&condition.left, &variables)?,
            term(&condition.right, &variables)?
        ));
    }
    Ok(match conditions[..] {
        [] => format!("eq {sides} ."),
        _ => format!("ceq {sides} if {} .", conditions.join(" /\\ ")),
    })
}

fn pattern(
    algebra: &Algebra,
    written: &Pattern,
    sort: SortId,
    variables: &mut Vec<String>,
) -> String {
    let variable = match &written.kind {
        PatternKind::Constructor(head, below) => {
            let parts = below.iter().zip(&algebra[*head].fields);
            return applied(
                'c',
                head.0,
                parts.map(|(p, &sort)| pattern(algebra, p, sort, variables)).collect(),
            );
        }
        PatternKind::Variable(variable) => *variable,
        PatternKind::Wildcard => {
            variables.push(String::new());
            variables.len() - 1
        }
    };
    variables[variable] = format!("X{variable}:S{}", sort.0);
    variables[variable].clone()
}

fn term(written: &Expr, variables: &[String]) -> Checked<String> {
    let all = |terms: &[Expr]| {
        terms.iter().map(|part| term(part, variables)).collect::<Checked<Vec<String>>>()
    };
    match &written.kind {
        ExprKind::Variable(variable) => Ok(variables[*variable].clone()),
        ExprKind::Construct(head, arguments) => Ok(applied('c', head.0, all(arguments)?)),
        ExprKind::Call(callee, arguments) => Ok(applied('f', callee.0, all(arguments)?)),
        _ => Err("only the terms of REC files are converted".into()),
    }
}

/// The results in Maude's output, a line each, and how many rewrites it reports.
pub fn answers(algebra: &Algebra, output: &str) -> Checked<(String, u64)> {
    let (mut results, mut rewrites) = (String::new(), 0);
    for report in output.split("rewrites: ").skip(1) {
        rewrites += report.split_whitespace().next().unwrap_or("").parse::<u64>()?;
        let (_, result) = report.split_once("\nresult ").ok_or("Maude gave no result")?;
        let result =
            result.split_once(": ").map_or(result, |(_, term)| term).split(['=', 'B']).next();
        let compact: String = result.unwrap_or("").split_whitespace().collect();
        for part in compact.split('c').skip(1) {
            let digits = part.find(|c: char| !c.is_ascii_digit()).unwrap_or(part.len());
            results += &quote(&algebra[ConstructorId(part[..digits].parse()?)].name);
            results += &part[digits..];
        }
        results.push('\n');
    }
    Ok((results, rewrites))
}
