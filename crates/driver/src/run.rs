//! Runs a program, on terms or on any structure.

use crate::answer::{Answer, Cost, Value};
use crate::messages::{malformed, run_stopped};
use crate::program::Arguments;
use crate::settings::RunSettings;
use prstv_stv::{Limit, Limits, Port, Program, Run, Structure};
use prstv_syntax::{Diagnostic, Remedy};
use prstv_verify::{Finished, Output, Runner};

/// Gives a value for each output. Fails if the run reaches a limit, or is cancelled.
pub fn run_on_terms<'a>(
    program: &'a Program,
    arguments: Arguments,
    settings: RunSettings<'_>,
) -> Result<Answer<'a>, Diagnostic> {
    let limits = settings.limits.for_program(program);
    run_within(program, arguments, settings, limits).map_err(|limit| run_stopped(limit, limits))
}

/// The same under these `limits`, whatever those of the settings are.
pub(crate) fn run_within<'a>(
    program: &'a Program,
    Arguments { mut terms, values }: Arguments,
    settings: RunSettings<'_>,
    limits: Limits,
) -> Result<Answer<'a>, Limit> {
    let Finished { outputs, notes, leftover, input_size, steps, peak_size, peak_nodes } =
        Runner::new(program, settings.interpreter).on_terms_watched(
            &mut terms,
            &values,
            limits,
            settings.watch,
        )?;
    let value = |(port, output): (&Port, Output)| match output {
        Ok(Some(term)) => Value::Term(port.sort, term),
        Ok(None) => {
            let root = &program.vocabulary[port.root].name;
            let missing =
                format!("the result is undefined: the root `{root}` denotes no node at the end");
            Value::Undefined(Diagnostic::fault(missing).hint(Remedy::Trace))
        }
        Err(why) => Value::Malformed(malformed(&why)),
    };
    Ok(Answer {
        algebra: &program.algebra,
        form: settings.form,
        terms,
        values: program.outputs.iter().zip(outputs).map(value).collect(),
        cost: Some(Cost { input_size, steps, peak_size, peak_nodes }),
        translation: None,
        leftover_nodes: leftover,
        notes,
    })
}

/// Gives all of the final structure. Fails if the run reaches a limit, or is cancelled.
pub fn run_on_structure(
    program: &Program,
    input: Structure,
    settings: RunSettings<'_>,
) -> Result<(Structure, Cost), Diagnostic> {
    let (input_size, limits) =
        (input.size(&program.vocabulary), settings.limits.for_program(program));
    let Run { structure, steps, peak_size, peak_nodes } =
        Runner::new(program, settings.interpreter)
            .on_structure_watched(input, limits, settings.watch)
            .map_err(|limit| run_stopped(limit, limits))?;
    Ok((structure, Cost { input_size, steps, peak_size, peak_nodes }))
}

#[cfg(test)]
mod tests {
    use super::run_on_structure;
    use crate::testing::assert_reports_until_cancelled;
    use crate::{RunSettings, read_program};
    use prstv_read::File;
    use prstv_stv::Structure;
    use prstv_syntax::Sources;
    use prstv_verify::Interpreter;

    #[test]
    fn both_interpreters_report_progress_and_can_be_cancelled() {
        let endless = File::new("endless.stv", "token a\na ⇓; do [!a] { a := a }");
        let program = read_program(&endless, &mut Sources::default()).unwrap();
        for interpreter in [Interpreter::Fast, Interpreter::Plain] {
            assert_reports_until_cancelled("the run was cancelled", |watch| {
                let settings = RunSettings { interpreter, watch, ..RunSettings::default() };
                run_on_structure(&program, Structure::empty(&program.vocabulary), settings).err()
            });
        }
    }
}
