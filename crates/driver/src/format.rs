//! Formats a file of either language. It only has to parse, and may have other faults.

use prstv_read::File;
use prstv_stv::{Printer, parse};
use prstv_syntax::{Diagnostics, Sources};

pub fn format_definitions(file: &File, sources: &mut Sources) -> Result<String, Diagnostics> {
    prstv_read::format(sources.add(&file.name, &file.text), &file.text)
}

/// The program keeps the notation that it is written in.
pub fn format_program(file: &File, sources: &mut Sources) -> Result<String, Diagnostics> {
    let (program, notation) = parse(sources.add(&file.name, &file.text), &file.text)?;
    Ok(Printer::new(&program, notation).listing().text)
}
