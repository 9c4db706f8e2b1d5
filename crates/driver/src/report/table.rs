//! The report as text.

use super::explanation::{CauseText, StopText};
use super::row::{LoopPlace, Row, SmallMeasureText};
use itertools::Itertools;
use prstv_syntax::{count, printable};
use prstv_verify::Confidence;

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
    if let (Some(LoopPlace { line, .. }), None) = (&row.loop_without_variant, &row.reason) {
        lines.push(format!(
            "only ST: the loop on line {line} has no variant, so it ran under the step limit"
        ));
    }
    if let Some(SmallMeasureText { function, cases, call }) = &row.small_measure {
        lines.push(printable(&format!(
            "warning: the measure of `{function}` is too small, which leaves {} undefined; the \
             smallest is {call}",
            count(*cases, "case")
        )));
    }
    if let Some(mismatch) = &row.mismatch {
        let caveat =
            if mismatch.is_shrinking_cut_short { " found before the search ran out" } else { "" };
        lines.extend([
            format!(
                "{}; the smallest{caveat} is {}",
                count(row.cases.mismatched, "mismatch"),
                mismatch.call
            ),
            labelled("the equations give", &mismatch.expected),
            labelled("the program gives", &mismatch.found),
        ]);
        lines.extend(row.causes.iter().flat_map(cause_lines));
        lines.push(labelled("to repeat it", &mismatch.repeat));
        lines.extend(lesson_lines(row));
        lines.extend(row.stops.iter().map(stop_line));
        return lines;
    }
    lines.extend(row.stops.iter().map(stop_line));
    if row.cases.untried > 0 {
        lines.push(format!("so it was not tried on {}", count(row.cases.untried, "further case")));
    }
    lines.extend(row.causes.iter().flat_map(cause_lines).chain(lesson_lines(row)));
    if row.cases.untried > 0 {
        return lines;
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

fn labelled(label: &str, text: &str) -> String {
    format!("  {label:18}  {text}")
}

fn cause_lines(cause: &CauseText) -> Vec<String> {
    let label =
        if cause.confidence == Confidence::Possible { "where to look" } else { "likely cause" };
    let place = cause.line.zip(cause.statement.as_ref());
    let place = place.map(|(line, statement)| format!("line {line}: {statement}"));
    let texts = place.iter().chain([&cause.message]).chain(&cause.hint);
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    labels.zip(texts).map(|(label, text)| labelled(label, &printable(text))).collect()
}

fn lesson_lines(row: &Row) -> impl Iterator<Item = String> {
    let command = row.explain.iter().map(|command| labelled("to step through it", command));
    command.chain(row.causes.first().map(|cause| labelled("then open", &cause.open)))
}

fn stop_line(stop: &StopText) -> String {
    let option = stop.option.map_or(String::new(), |option| format!("; see `{option}`"));
    format!("{} in {}, first on {}{option}", stop.message, count(stop.cases, "case"), stop.first)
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
