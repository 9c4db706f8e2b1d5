//! The report as text.

use super::row::{Language, Row};
use itertools::Itertools;
use prstv_stv::Limit;
use prstv_syntax::{count, printable};

/// How many places a line lists. The JSON has all of them.
const LISTED: usize = 8;

pub fn table(rows: &[Row]) -> String {
    let name = |row: &Row| printable(row.program.as_ref().unwrap_or(&row.function));
    let headings =
        if rows[0].program.is_some() { ["program", "language"] } else { ["function", "style"] };
    let width = rows.iter().map(|row| name(row).chars().count()).fold(8, usize::max).min(60);
    let [first, second] = headings;
    let mut lines =
        vec![format!("{first:width$}  {second:8}  agreed  undefined  stopped  verdict")];
    for row in rows {
        let kind = match (row.style, row.language) {
            (Some(style), _) => style.to_owned(),
            (None, Some(language)) => language.to_string(),
            (None, None) => String::new(),
        };
        let counts = if row.verdict.was_compared() {
            format!("{:6}  {:9}  {:7}", row.cases.agreed, row.cases.undefined, row.cases.stopped)
        } else {
            " ".repeat(26)
        };
        lines.push(format!("{:width$}  {kind:8}  {counts}  {}", name(row), row.verdict));
        lines.extend(details(row).iter().map(|detail| format!("    {detail}")));
    }
    let verdicts = rows.iter().counts_by(|row| row.verdict).into_iter().sorted();
    let agreed: usize = rows.iter().map(|row| row.cases.agreed).sum();
    let verdicts = verdicts.map(|(verdict, number)| format!("{number} {verdict}")).join(", ");
    lines.push(format!(
        "{verdicts}: STV and direct evaluation agreed on {}.\n",
        count(agreed, "case")
    ));
    lines.join("\n")
}

fn details(row: &Row) -> Vec<String> {
    let place = row.place.as_ref().map_or(String::new(), |place| format!("{place}: "));
    let mut lines = Vec::from_iter(row.reason.as_ref().map(|why| printable(&(place + why))));
    if row.language == Some(Language::St) {
        lines.push("only ST: a loop has no variant, so it ran under the step limit".into());
    }
    if let Some(mismatch) = &row.mismatch {
        lines.extend([
            format!(
                "{}; the smallest is {}",
                count(row.cases.mismatched, "mismatch"),
                mismatch.call
            ),
            format!("  the equations give  {}", mismatch.expected),
            format!("  the program gives   {}", mismatch.found),
            format!("  to repeat it        {}", mismatch.repeat),
        ]);
        return lines;
    }
    if let Some(call) = &row.first_stopped {
        let cases = count(row.cases.program_stopped, "case");
        let option = if row.limit == Some(Limit::Steps) { "--max-steps" } else { "--max-nodes" };
        lines.push(format!(
            "the program reached a limit in {cases}, first on {call}; see `{option}`"
        ));
        if row.cases.untried > 0 {
            lines.push(format!(
                "so it was not tried on {}",
                count(row.cases.untried, "further case")
            ));
            return lines;
        }
    } else if row.cases.agreed == 0 && row.cases.stopped > 0 {
        lines.push("direct evaluation finished no case; see `--max-equations`".into());
    }
    if row.cases.agreed > 0 && row.cases.undefined == row.cases.agreed {
        lines.push("warning: no case had a defined result".into());
    }
    if row.cases.with_leftovers > 0 {
        let cases = count(row.cases.with_leftovers, "case");
        lines.push(format!("warning: it leaves nodes outside its result in {cases}"));
    }
    let equations =
        row.unreached_equations.iter().map(|e| format!("{}:{}", printable(&e.file), e.line));
    lines.extend(listed("equations that no case reached:", equations.collect()));
    let branches = row.unreached_branches.iter().map(|branch| {
        format!("{}{}", branch.line, if branch.guard_holds { "" } else { " (else)" })
    });
    lines.extend(listed("STV branches that no case reached, by line:", branches.collect()));
    lines
}

fn listed(heading: &str, places: Vec<String>) -> Option<String> {
    if places.is_empty() {
        return None;
    }
    let mut line = format!("{heading} {}", places.iter().take(LISTED).join(", "));
    if places.len() > LISTED {
        line += &format!(" and {} more", places.len() - LISTED);
    }
    Some(line)
}
