//! Structures as pictures. Every place is settled here, once for a whole run, so the lesson's page
//! and the three formats of figures only draw.

mod ancestry;
mod drawing;
mod figure;
mod geometry;
mod layout;
mod packing;
mod routes;
mod stroke;

pub use drawing::{Drawing, Instant, Moments};
pub use figure::{Figure, FigureFormat, render_figures};
pub use geometry::Point;
pub use layout::Layout;
pub use routes::{Route, routes};
