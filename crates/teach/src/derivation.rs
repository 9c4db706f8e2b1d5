//! An evaluation as a lecturer writes it on the board: each call, the right side of its equation,
//! and its value.

use crate::instance::Instance;
use crate::markup::render;
use minijinja::context;
use prstv_driver::Tracing;
use prstv_eval::Line;
use prstv_syntax::printable;
use std::io::{self, Write};

/// Deeper calls get no further indent, so that a long recursion does not take quadratic room.
const DEEPEST_INDENT: usize = 20;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DerivationFormat {
    Text,
    JsonLines,
    Latex,
}

impl DerivationFormat {
    pub fn tracing(self) -> Tracing {
        let (lines, bytes_of_a_value) = match self {
            DerivationFormat::Text => (10_000, 1_000),
            DerivationFormat::JsonLines => (10_000, 100_000),
            DerivationFormat::Latex => (1_000, 80),
        };
        Tracing { lines, bytes_of_a_value, marks_sorts: self == DerivationFormat::JsonLines }
    }
}

pub fn write_derivation(
    lines: Vec<Line>,
    format: DerivationFormat,
    out: &mut impl Write,
) -> io::Result<()> {
    let (bytes, mut rows) = (10 * format.tracing().bytes_of_a_value, Vec::new());
    for Line { depth, call, instance, value } in lines {
        if format == DerivationFormat::JsonLines {
            let (call, instance, value) =
                (call.text(bytes), instance.text(bytes), value.map(|value| value.text(bytes)));
            writeln!(
                out,
                "{}",
                serde_json::json!({ "depth": depth, "call": call, "instance": instance, "value": value })
            )?;
            continue;
        }
        let (indent, terms) =
            (depth.min(DEEPEST_INDENT), Instance::of(call, Some(instance), value, bytes).sides());
        match format {
            DerivationFormat::Latex => rows.push(context! { indent, terms }),
            _ => writeln!(out, "{}{}", "  ".repeat(indent), printable(&terms.join(" = ")))?,
        }
    }
    if format == DerivationFormat::Latex {
        out.write_all(render("derivation.tex", context! { rows }).as_bytes())?;
    }
    out.flush()
}
