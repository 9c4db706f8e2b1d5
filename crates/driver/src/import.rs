//! Gives any file of definitions as `.pr` text.

use crate::project::Project;
use itertools::Itertools;
use prstv_expand::{FunctionId, export, export_expanded};
use prstv_read::Format;
use prstv_syntax::{Diagnostics, Sources};

impl Project {
    /// The text, and why some functions are left out of it. A `.pr` file is given as it stands.
    pub fn import(&self, sources: &Sources) -> (String, Diagnostics) {
        if self.modules.main_format == Format::Pr {
            return (sources.text(self.modules.main_file).to_string(), Diagnostics::default());
        }
        (
            export(&self.definitions, &|id| self.analysis[id].unusable),
            self.left_out(self.definitions.function_ids()),
        )
    }

    /// The first-order file that these definitions expand to, and why any function is left out.
    pub fn expand(&self) -> (String, Diagnostics) {
        let own = self.definitions.own_functions().into_iter();
        (export_expanded(&self.definitions, &|id| self.analysis[id].unusable), self.left_out(own))
    }

    fn left_out(&self, functions: impl Iterator<Item = FunctionId>) -> Diagnostics {
        let mut left_out = Diagnostics::default();
        let culprits = functions.filter_map(|id| self.analysis[id].unusable);
        for culprit in culprits.unique() {
            if let Err(why) = self.check_usable(culprit) {
                left_out.push(why.hint("it is left out, with all that calls it"));
            }
        }
        left_out
    }
}
