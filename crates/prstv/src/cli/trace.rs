//! The options of `run` that show its steps.

use super::console::Outcome;
use clap::{Args, ValueEnum};
use prstv_driver::{run_stopped, with_style_hint};
use prstv_stv::{Limits, Program, Structure};
use prstv_teach::{Authorship, TraceFormat, trace};
use std::io::{self, BufWriter, Write};
use std::ops::RangeInclusive;

#[derive(Args)]
pub struct TraceOptions {
    /// Show each step on standard error; `--trace=json` as a line of JSON
    #[arg(long, value_name = "FORMAT", num_args = 0..=1, require_equals = true, default_missing_value = "text")]
    trace: Option<FormatName>,
    /// Trace only these steps, counted from 1: `10..20`, `10..`, `..20` or `15`
    #[arg(long, value_name = "RANGE", value_parser = range, requires = "trace")]
    trace_steps: Option<RangeInclusive<u64>>,
    /// Print the trace on standard output, in place of the result
    #[arg(long, requires = "trace", conflicts_with = "stats")]
    pub trace_only: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FormatName {
    Text,
    Json,
}

fn range(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (first, last) = text.split_once("..").unwrap_or((text, text));
    let end = |number: &str, default| match number {
        "" if !text.is_empty() => Ok(default),
        _ => number.parse().or(Err("write it as 10..20, 10.., ..20 or 15")),
    };
    match end(first, 1)?..=end(last, u64::MAX)? {
        steps if *steps.end() == 0 => Err("steps count from 1"),
        steps if steps.is_empty() => Err("its first step is after its last"),
        steps => Ok(steps),
    }
}

impl TraceOptions {
    pub fn is_wanted(&self) -> bool {
        self.trace.is_some()
    }

    pub fn show(
        &self,
        program: &Program,
        authorship: Authorship<'_>,
        run: (&Structure, Limits),
    ) -> Outcome<()> {
        let format = match self.trace {
            None => return Ok(()),
            Some(FormatName::Text) => TraceFormat::Text,
            Some(FormatName::Json) => TraceFormat::JsonLines,
        };
        let steps = self.trace_steps.clone().unwrap_or(1..=u64::MAX);
        let out: Box<dyn Write> =
            if self.trace_only { Box::new(io::stdout()) } else { Box::new(io::stderr()) };
        let map = match authorship {
            Authorship::Generated(map) => Some(map),
            Authorship::Written(_) => None,
        };
        let stopped = trace(program, authorship, run, (format, steps), &mut BufWriter::new(out))?;
        // Without `--trace-only` the program is run again for its result, and that run reports the limit.
        match stopped {
            Some(limit) if self.trace_only => {
                Err(with_style_hint(run_stopped(limit, run.1), map).into())
            }
            _ => Ok(()),
        }
    }
}
