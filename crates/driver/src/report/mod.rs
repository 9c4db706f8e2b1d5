//! What a verification found, for people to read and as JSON.

mod explanation;
mod row;
mod table;

pub use row::{ProgramOrigin, Row, RowVerdict};
pub use table::table;
