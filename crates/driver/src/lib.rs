//! Reads files and chains the other crates. The command line and the library both stand on it.

mod disk;
mod forecast;
mod messages;
mod program;
mod project;

pub use disk::{Disk, open_definitions, read_file, read_standard_input};
pub use forecast::Method;
pub use messages::{malformed, mismatch_lines, run_stopped, unprintable};
pub use program::{read_arguments, read_program};
pub use project::Project;
