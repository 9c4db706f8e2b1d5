//! The page that `prstv explain` writes.

use crate::failure::{Outcome, Shown};
use crate::work::{Mode, Work};
use prstv_driver::{GivenLimits, Loaded, Purpose};
use prstv_syntax::{Diagnostic, Sources};
use prstv_teach::{Lesson, Origin};

/// A lesson shows only the start of a long run, and a student's program may never end.
const MOST_WRITTEN_STEPS: u64 = 10_000_000;

pub fn page(work: &Work) -> Outcome<String> {
    match work.mode {
        Mode::Translate => of_term(work),
        Mode::Exercise => of_program(work),
    }
}

fn of_term(work: &Work) -> Outcome<String> {
    let Loaded { project, sources, .. } = work.load_with_term()?;
    let query = &project.queries().shown(&sources)?[0];
    let prepared = project.prepare(query, work.options(), Purpose::Reading).shown(&sources)?;
    let Some(translation) = &prepared.translation else {
        let idle = Diagnostic::usage("the term calls no function, so there is no run to explain");
        return Err(idle.hint("apply a function to it").into());
    };
    let limits = GivenLimits::default().for_program(&translation.program);
    let input = prepared.arguments().structure(&translation.program, limits).shown(&sources)?;
    project.check_room_for_lesson(query, limits).shown(&sources)?;
    let lesson = Lesson {
        title: &Lesson::title_for(&sources.text(query.span.file)[query.span.range()]),
        program: &translation.program,
        map: Some(&translation.map),
        origin: Origin::Translated(&project, query),
        input: &input,
        limits,
    };
    Ok(lesson.page().0)
}

fn of_program(work: &Work) -> Outcome<String> {
    let mut sources = Sources::default();
    let (program, arguments) = work.program_with_arguments(&mut sources)?;
    let limits = GivenLimits { steps: Some(MOST_WRITTEN_STEPS), nodes: None }.for_program(&program);
    let words = work.arguments_for(&program).join(" ");
    let lesson = Lesson {
        title: &Lesson::title_for(&format!("{} {words}", work.program.name)),
        program: &program,
        map: None,
        origin: Origin::Written(&sources),
        input: &arguments.structure(&program, limits).shown(&sources)?,
        limits,
    };
    Ok(lesson.page().0)
}
