//! Gives any file of definitions as `.pr` text.

use crate::project::Project;
use itertools::Itertools;
use prstv_pr::{Format, export};
use prstv_syntax::{Diagnostics, Sources};

impl Project {
    /// The text, and why some functions are left out of it. A `.pr` file is given as it stands.
    pub fn import(&self, sources: &Sources) -> (String, Diagnostics) {
        let mut left_out = Diagnostics::default();
        if self.modules.main_format == Format::Pr {
            return (sources.text(self.modules.main_file).to_string(), left_out);
        }
        let culprits = self.definitions.function_ids().filter_map(|id| self.analysis[id].unusable);
        for culprit in culprits.unique() {
            if let Err(why) = self.check_usable(culprit) {
                left_out.push(why.hint("it is left out, with all that calls it"));
            }
        }
        (export(&self.definitions, &self.analysis), left_out)
    }
}
