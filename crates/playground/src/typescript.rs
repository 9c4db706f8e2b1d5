//! Derives the page's TypeScript types from the requests and the replies.

use crate::Request;
use crate::failure::Failure;
use crate::replies::Answer;
use std::collections::BTreeMap;
use std::path::Path;
use ts_rs::{Config, TS, TypeVisitor};

const OPENING: &str = "\
// Derived from the Rust types of crates/playground by `cargo test -p prstv-playground`. Do not edit.
// Places are in UTF-16 code units, and lines count from 1.
";

/// Each declaration, by the name of its type.
#[derive(Default)]
struct Declarations(BTreeMap<String, String>);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        let config = Config::new().with_large_int("number");
        // A type that TypeScript has itself, such as an array, has no path.
        if T::output_path().is_some() {
            let text = format!("\n{}export {}", T::docs().unwrap_or_default(), T::decl(&config));
            let lines = text.lines().map(|line| format!("{}\n", line.trim_end()));
            self.0.insert(T::ident(&config), lines.collect());
            T::visit_dependencies(self);
        }
    }
}

#[test]
fn the_committed_typescript_is_that_of_the_rust_types() {
    let mut all = Declarations::default();
    all.visit::<Request>();
    all.visit::<Answer>();
    all.visit::<Failure>();
    let derived = all.0.into_values().fold(OPENING.to_owned(), |text, next| text + &next);
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../playground/src/derived.ts");
    if !std::fs::read_to_string(&path).is_ok_and(|text| text.lines().eq(derived.lines())) {
        std::fs::write(&path, derived).unwrap();
        panic!("playground/src/derived.ts was stale; it has been rewritten, so commit it");
    }
}
