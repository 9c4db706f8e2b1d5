//! Where the program of a lesson came from.

use prstv_driver::Project;
use prstv_pr::Query;

#[derive(Clone, Copy)]
pub enum Origin<'a> {
    /// The program is the translation of the query's function.
    Translated(&'a Project, &'a Query),
    Written,
}
