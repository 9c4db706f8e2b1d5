//! What a certificate proves.

use prstv_expand::{Definitions, FunctionId};
use prstv_stv::Program;

/// That `program`, which is over the algebra of the `definitions`, computes `function`.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    pub definitions: &'a Definitions,
    pub function: FunctionId,
    pub program: &'a Program,
}
