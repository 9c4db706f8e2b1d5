//! The sorts: as they are declared, as inference sees them, and as instances without parameters.

pub mod data;
pub mod declared;
pub mod instances;
pub mod reader;
pub mod slots;
pub mod terms;
