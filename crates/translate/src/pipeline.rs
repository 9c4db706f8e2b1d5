//! The translation of a function, as a chain of passes:
//!
//! equations → routines → STV in one of three styles → a pruned and checked program

use crate::budget::{TooLarge, check_written_out};
use crate::constructions::completeness::{literal_program, shared_outline, shared_program};
use crate::interface::{Externs, InputForm, algebra_for};
use crate::ir::Unit;
use crate::lower::{Inline, lower};
use crate::machine::{Garbage, machine_outline, machine_program, tower_height};
use crate::outline::Outline;
use crate::passes::finish;
use crate::source_map::{Generated, SourceMap};
use crate::style::{Options, Style, choose_style};
use prstv_expand::{Definitions, Function, FunctionId, signature_text};
use prstv_schemes::Analysis;
use prstv_stv::Program;
use prstv_syntax::{Diagnostic, Remedy};

const WITH_INVERSES: &str = "It assumes that each input x comes with its inverses: x.C.invK takes a \
    node that the constructor C made to its K-th argument. The paper's program builds them first.";

pub struct Translation {
    pub program: Program,
    pub map: SourceMap,
    pub style: Style,
}

/// A program from T(x1) ⊕ … ⊕ T(xn) to exactly T(f(x1, …, xn)), checked against the variant rule.
pub fn translate(
    definitions: &Definitions,
    analysis: &Analysis,
    externs: &Externs,
    function: FunctionId,
    options: Options,
) -> Result<Translation, Diagnostic> {
    if let Some(refusal) = analysis.refusal(definitions, function) {
        return Err(refusal);
    }
    let inputs = options.inputs.unwrap_or_default();
    let algebra = &*algebra_for(&definitions.algebra, &definitions[function]);
    let lower = |inline| {
        Unit::new(algebra, externs, inputs, lower(definitions, analysis, function, inline))
    };
    let style = choose_style(definitions, analysis, function, options, || lower(Inline::Nothing))?;
    let machine = |unit: &Unit<'_>, garbage| {
        machine_program(
            unit,
            tower_height(unit, analysis.clock_level(definitions, function)),
            garbage,
        )
    };
    let generated = match style {
        Style::Literal => literal(&lower(Inline::Nothing)),
        Style::Shared => shared(&lower(Inline::Nothing)),
        Style::Machine if options.optimise => {
            Ok(machine(&lower(Inline::ShortLoops), Garbage::CollectedBetweenPasses))
        }
        Style::Machine => Ok(machine(&lower(Inline::SmallFunctions), Garbage::KeptToTheEnd)),
    };
    let generated = generated.map_err(|TooLarge| too_large(&definitions[function], style))?;
    let mut opening = vec![signature_text(definitions, function), style.description()];
    if inputs == InputForm::WithInverses {
        opening.push(WITH_INVERSES.into());
    }
    let Generated { program, map } = finish(generated, &opening)?;
    Ok(Translation { program, map, style })
}

/// The outline of what [`translate`] gives for a function that needs no extern: in the machine style
/// without `optimise`, or else in the shared style.
pub fn outline_of(
    definitions: &Definitions,
    analysis: &Analysis,
    function: FunctionId,
    inputs: InputForm,
    style: Style,
) -> Outline {
    let algebra = algebra_for(&definitions.algebra, &definitions[function]);
    let externs = Externs::default();
    let lower = |inline| {
        Unit::new(&algebra, &externs, inputs, lower(definitions, analysis, function, inline))
    };
    if style != Style::Machine {
        return shared_outline(&lower(Inline::Nothing));
    }
    let unit = lower(Inline::SmallFunctions);
    machine_outline(&unit, tower_height(&unit, analysis.clock_level(definitions, function)))
}

fn literal(unit: &Unit<'_>) -> Result<Generated, TooLarge> {
    check_written_out(unit)?;
    literal_program(unit)
}

fn shared(unit: &Unit<'_>) -> Result<Generated, TooLarge> {
    check_written_out(unit)?;
    Ok(shared_program(unit))
}

fn too_large(function: &Function, style: Style) -> Diagnostic {
    let (name, style) = (&function.label, style.name());
    Diagnostic::fault(format!(
        "in the {style} style, `{name}` is too large, since every call is written out"
    ))
    .at(function.span)
    .hint(Remedy::MachineStyle { merit: "whose size is linear in the source" })
}

impl From<Translation> for Generated {
    fn from(Translation { program, map, .. }: Translation) -> Generated {
        Generated { program, map }
    }
}
