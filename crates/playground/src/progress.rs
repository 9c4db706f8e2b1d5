//! How far a long job has come.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    /// All the steps of a run so far.
    Steps(u64),
    /// A further share of a verification's cases.
    Cases(f64),
}

pub type OnProgress<'a> = &'a (dyn Fn(Progress) + Sync);
