//! The progress bar. It shows only on a terminal, and is erased when it is dropped.

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use prstv_driver::Row;

const UNITS_PER_ROW: u64 = 1 << 20;

pub struct Progress(ProgressBar);

impl Progress {
    pub fn of_rows(rows: usize) -> Progress {
        let style = ProgressStyle::with_template("verifying {bar:40} {percent}%");
        let bar =
            ProgressBar::new(rows as u64 * UNITS_PER_ROW).with_finish(ProgressFinish::AndClear);
        Progress(bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())))
    }

    /// Counts a row as done if none of its cases was run.
    pub fn pass_over(&self, row: &Row) {
        if !row.verdict.was_compared() {
            self.advance(1.0);
        }
    }

    /// Moves the bar on by `share`, a fraction of one row.
    pub fn advance(&self, share: f64) {
        self.0.inc((share * UNITS_PER_ROW as f64) as u64);
    }
}
