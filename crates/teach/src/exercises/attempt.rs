//! What each kind of exercise is given to draw on, and what it gives back.

use super::sheet::Block;
use fastrand::Rng;
use prstv_driver::Project;
use prstv_pr::FunctionId;

/// One try at an exercise.
pub struct Attempt<'a> {
    pub random: &'a mut Rng,
    pub pool: &'a Pool<'a>,
    pub level: usize,
    /// The exercise's place on the sheet, from 1.
    pub number: usize,
    /// Grows with each failure, so that a file of large definitions still gets a sheet.
    pub patience: usize,
}

/// A question and its answer.
pub type Posed = (Vec<Block>, Vec<Block>);

impl Attempt<'_> {
    /// The limit for this level, stretched by the failures so far.
    pub fn allowing(&self, by_level: [usize; 3]) -> usize {
        by_level[self.level - 1] * (12 + self.patience) / 12
    }
}

/// The functions that exercises may be about.
pub struct Pool<'a> {
    pub project: &'a Project,
    pub functions: Vec<FunctionId>,
    /// Whether invented definitions may be mixed in.
    pub invents: bool,
}

impl<'a> Pool<'a> {
    /// Only the functions of these definitions.
    pub fn of_given(project: &'a Project) -> Pool<'a> {
        let mut functions = project.definitions.own_functions();
        functions.retain(|&id| {
            project.check_usable(id).is_ok() && project.check_first_order(id).is_ok()
        });
        Pool { project, functions, invents: false }
    }

    /// The library's functions, with invented ones mixed in.
    pub fn of_library(library: &'a Project) -> Pool<'a> {
        Pool { invents: true, ..Pool::of_given(library) }
    }
}
