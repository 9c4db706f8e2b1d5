//! A bar that shows only on a terminal, and goes when it is dropped.

use super::row::{REFUSED, Row, SKIPPED};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const UNITS_A_ROW: u64 = 1 << 20;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn of_rows(rows: usize) -> Progress {
        let style = ProgressStyle::with_template("verifying {bar:40} {percent}%");
        let bar = ProgressBar::new(rows as u64 * UNITS_A_ROW).with_finish(ProgressFinish::AndClear);
        Progress(bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
    }

    /// Counts a row as done if none of its cases was run.
    pub fn pass_over(&self, row: &Row) {
        if matches!(row.verdict, REFUSED | SKIPPED) {
            self.advance(1.0);
        }
    }

    /// By a share of one row.
    pub fn advance(&self, share: f64) {
        self.0.inc((share * UNITS_A_ROW as f64) as u64);
    }
}
