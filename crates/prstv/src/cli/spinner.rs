//! Shows that a long run or evaluation is still going, and how far it has come.

use super::console::Console;
use indicatif::{ProgressBar, ProgressStyle};
use prstv_syntax::Watch;
use std::cell::OnceCell;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// Work that ends sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);

/// Does `work` under a line such as "running: 1,000,000 steps". The line shows only on a terminal,
/// and is erased afterwards. A warning from the work is shown at once, and can have no place in a file.
pub fn with_spinner<T>(activity: &str, unit: &str, work: impl FnOnce(Watch<'_>) -> T) -> T {
    let (start, spinner) = (Instant::now(), OnceCell::new());
    let make = || {
        let line = format!("{{spinner}} {activity}: {{human_pos}} {unit} so far; Ctrl-C stops it");
        let style = ProgressStyle::with_template(&line).expect("the template is well formed");
        ProgressBar::new_spinner().with_style(style)
    };
    let show = |steps: u64| {
        if start.elapsed() >= PATIENCE {
            spinner.get_or_init(make).set_position(steps);
        }
        ControlFlow::Continue(())
    };
    let warn = |warning| {
        let report = || Console::default().report(warning);
        match spinner.get() {
            Some(spinner) => spinner.suspend(report),
            None => report(),
        };
    };
    let outcome = work(Watch::new(&show).with_warnings(&warn));
    if let Some(spinner) = spinner.get() {
        spinner.finish_and_clear();
    }
    outcome
}
