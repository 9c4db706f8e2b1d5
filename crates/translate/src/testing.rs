//! What the tests beside each pass have in common.

use crate::ir::Unit;
use crate::lower::{Inline, lower};
use crate::source_map::{Generated, Part, Role};
use crate::{Externs, InputForm, Options, Style, Translation, translate};
use itertools::Itertools;
use prstv_expand::{Definitions, FunctionId, testing::checked};
use prstv_schemes::Analysis;
use prstv_stv::{Notation, Printer, Program, statements};
use prstv_syntax::Sources;

/// Equations over numbers and lists. The function under test is `f`.
pub struct Example {
    definitions: Definitions,
    analysis: Analysis,
    externs: Externs,
}

impl Example {
    pub fn new(equations: &str) -> Example {
        let (definitions, faults) = checked(equations);
        assert!(!faults.has_errors(), "{faults:?}");
        Example { analysis: Analysis::of(&definitions), definitions, externs: Externs::default() }
    }

    fn function(&self) -> FunctionId {
        self.definitions.function_named("f").unwrap()
    }

    pub fn unit(&self) -> Unit<'_> {
        self.unit_with(Inline::Nothing)
    }

    pub fn unit_with(&self, inline: Inline) -> Unit<'_> {
        let routines = lower(&self.definitions, &self.analysis, self.function(), inline);
        Unit::new(&self.definitions.algebra, &self.externs, InputForm::Bare, routines)
    }

    fn translation(&self, options: Options) -> Translation {
        translate(&self.definitions, &self.analysis, &self.externs, self.function(), options)
            .unwrap()
    }

    pub fn listing_with(&self, options: Options) -> String {
        Printer::new(&self.translation(options).program, Notation::Paper).listing().text
    }

    /// The source map of the translation: a line for each stretch of statements with one provenance.
    pub fn provenances(&self, style: Style) -> String {
        let Translation { program, map, .. } = self.translation(Options::in_style(style));
        let code = statements(&program.body).filter(|statement| statement.is_code());
        let line = |provenance: crate::Provenance| {
            let (phase, source) =
                (&map.phases()[provenance.phase.unwrap()], provenance.source.unwrap());
            let function = &self.definitions[source.function].name;
            let part = match source.part {
                Part::Equation(at) => format!("{function}, equation {}", at + 1),
                Part::Whole | Part::Measure => function.clone(),
            };
            format!("{part:17}{}", phase.description)
        };
        code.map(|statement| map.provenance(statement)).map(line).dedup().join("\n")
    }
}

/// A written program, in which the identifiers named count as helpers.
pub fn with_helpers(text: &str, helpers: &[&str]) -> Generated {
    let (program, _) = prstv_stv::parse(Sources::default().add("", text), text).unwrap();
    let mut generated = Generated::written(program);
    for name in helpers {
        let id = generated.program.vocabulary.named(name).unwrap();
        generated.map.roles[id.index()] = Role::Scratch;
    }
    generated
}

/// The listing without its header.
pub fn code_of(generated: &Generated) -> String {
    let program = Program { header: Vec::new(), ..generated.program.clone() };
    Printer::new(&program, Notation::Paper).listing().text
}
