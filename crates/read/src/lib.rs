//! Reads `.pr`, REC and ARI files, with all the files that they use, and formats `.pr` text.
//!
//! Invariant: reading never depends on what a name means, and it always gives a module. A
//! declaration that does not parse is reported and left out, and the syntax tree keeps every byte.

pub mod ast;
mod excerpt;
mod files;
mod foreign;
mod load;
mod quoting;
mod syntax;
mod text;

pub use ast::WrittenTerm;
pub use excerpt::excerpt;
pub use files::{File, Files, Format, NoFiles};
pub use foreign::with_inferred_sorts;
pub use load::Modules;
pub use syntax::{
    Kind as SyntaxKind, Node as SyntaxNode, SyntaxTree, Token as SyntaxToken, is_digits,
};
pub use text::{format, read_term};
