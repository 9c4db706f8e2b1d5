//! Follows the recording of a translation through the tasks of its source map, and notes each
//! moment at which a step of the proof is complete.

use super::calls::Calls;
use super::playback::Playback;
use crate::run::{Edit, Guide, Recording, Site};
use prstv_expand::{Definitions, StandsFor};
use prstv_stv::{Action, Revision, Term};
use prstv_translate::{PhaseKind, Role, Task, TaskId, TaskKind};

/// Calls go by their positions in [`Calls::all`].
pub enum Event<'a> {
    /// With the roots of the inputs.
    Input(Vec<(String, usize)>),
    /// With the phase, which says what was started.
    Started(usize),
    Found(usize),
    Copied {
        task: &'a Task,
        copy: Option<usize>,
    },
    /// The subterms for a call's scan are listed.
    Listed(usize),
    /// A machine has made the first pass of a call, and come to this equation.
    Entered {
        call: usize,
        equation: Option<usize>,
    },
    /// `call` has its value. So have the calls out to `outermost`, which ended with a call.
    Ended {
        call: usize,
        outermost: usize,
    },
    /// With the root of the output, if it is defined.
    Collected(Vec<(String, usize)>),
    /// The recording ends before the run does.
    Cut,
}

pub struct History<'a> {
    pub playback: Playback<'a>,
    pub calls: Calls<'a>,
    /// Each with the step that completes it.
    pub events: Vec<(usize, Event<'a>)>,
    /// The tasks that the last step was part of, outermost first.
    tasks: Vec<TaskId>,
    frame: Option<Term>,
    definitions: &'a Definitions,
}

impl<'a> History<'a> {
    pub fn of(
        guide: &'a Guide<'a>,
        recording: &'a Recording,
        definitions: &'a Definitions,
    ) -> History<'a> {
        let (program, playback) = (guide.program, Playback::at_input(guide, recording));
        let inputs = playback.tokens(program.inputs.iter().map(|input| input.root));
        let frame = program.vocabulary.ids().find(|&id| guide.role(id) == Role::CurrentFrame);
        let mut history = History {
            playback,
            calls: Calls::default(),
            events: vec![(0, Event::Input(inputs))],
            tasks: Vec::new(),
            frame: frame.map(Term::from),
            definitions,
        };
        let mut before = None;
        for step in &recording.steps {
            let site = guide.sites[step.statement];
            history.go_from(before.replace(site), site);
            history.play(site);
        }
        let last = match recording.cut {
            Some(_) => Event::Cut,
            None => {
                Event::Collected(history.playback.tokens(program.outputs.iter().map(|o| o.root)))
            }
        };
        history.note(last);
        history
    }

    /// A step completes one event. The end of a call counts before any other, and else the first.
    fn note(&mut self, mut event: Event<'a>) {
        let now = self.playback.step;
        if let Some((_, earlier)) = self.events.pop_if(|(step, _)| *step == now) {
            event = match (earlier, event) {
                (Event::Ended { call, .. }, Event::Ended { outermost, .. }) => {
                    Event::Ended { call, outermost }
                }
                (_, ended @ Event::Ended { .. }) => ended,
                (earlier, _) => earlier,
            };
        }
        self.events.push((now, event));
    }

    fn node(&self, term: &Option<Term>) -> Option<usize> {
        self.playback.node(term.as_ref()?)
    }

    /// Between two steps, some tasks and perhaps a phase end, and other tasks begin.
    fn go_from(&mut self, before: Option<Site<'_>>, next: Site<'_>) {
        let guide = self.playback.guide;
        let mut tasks: Vec<TaskId> =
            std::iter::successors(next.task, |&id| guide.task(id).within).collect();
        // To the reader, matching a pattern is part of the equation that holds it.
        tasks.retain(|&id| match guide.task(id).kind {
            TaskKind::Call(callee) | TaskKind::Enter(callee) => {
                self.definitions[callee].written.stands_for != StandsFor::Pattern
            }
            _ => true,
        });
        tasks.reverse();
        let kept = self.tasks.iter().zip(&tasks).take_while(|(old, new)| old == new).count();
        for id in self.tasks.split_off(kept).into_iter().rev() {
            self.end_task(guide.task(id));
        }
        let kind = |site: Site<'_>| guide.phases[site.phase].kind;
        if let Some(before) = before.filter(|before| before.phase != next.phase) {
            match (kind(before), self.calls.innermost()) {
                (Some(PhaseKind::Start), None) => self.note(Event::Started(before.phase)),
                (Some(PhaseKind::Enumerate), Some(call)) => self.note(Event::Listed(call)),
                _ => {}
            }
            if next.task.is_none() && kind(next) == Some(PhaseKind::Collect) {
                self.abandon_calls();
            }
        }
        tasks[kept..].iter().for_each(|&id| self.begin_task(guide.task(id)));
        self.tasks = tasks;
    }

    fn begin_task(&mut self, task: &'a Task) {
        let (TaskKind::Call(function)
        | TaskKind::Clause { function, .. }
        | TaskKind::Enter(function)) = task.kind
        else {
            return;
        };
        if let TaskKind::Call(_) = task.kind {
            self.calls.note_source(task.caller);
        }
        let arguments = task.arguments.iter().map(|argument| self.node(argument)).collect();
        let (caller, base) = (self.calls.innermost(), self.node(&self.frame));
        let call = self.calls.begin((function, task), arguments, self.playback.step + 1, base);
        if let (TaskKind::Clause { .. }, Some(caller)) = (task.kind, caller) {
            self.calls.all[caller].passes.push(call);
        }
    }

    fn end_task(&mut self, task: &'a Task) {
        let (step, value) = (self.playback.step, self.node(&task.value));
        match task.kind {
            TaskKind::TakeIn | TaskKind::HandOver => self.note(Event::Copied { task, copy: value }),
            TaskKind::Call(_) | TaskKind::Clause { .. } => {
                // The last pass of a scan has told the value already.
                let ended = self.calls.end(step, value);
                if let Some(call) = ended.filter(|&call| self.calls.all[call].passes.is_empty()) {
                    self.note(Event::Ended { call, outermost: call });
                }
            }
            TaskKind::Enter(_) => {
                let is_own = |&call: &usize| call + 1 == self.calls.all.len();
                if let Some(call) = self.calls.innermost().filter(is_own) {
                    self.note(Event::Entered { call, equation: self.calls.all[call].equation });
                }
            }
            TaskKind::Return => {
                let frame = self.node(&self.frame);
                let ended = std::iter::from_fn(|| self.calls.end_in_frame(frame, step, value));
                let ended: Vec<usize> = ended.collect();
                if let (Some(&call), Some(&outermost)) = (ended.first(), ended.last()) {
                    self.note(Event::Ended { call, outermost });
                }
            }
        }
    }

    /// A machine that meets an undefined value halts with its calls open.
    fn abandon_calls(&mut self) {
        let step = self.playback.step;
        let ended: Vec<usize> = std::iter::from_fn(|| self.calls.end(step, None)).collect();
        if let (Some(&call), Some(&outermost)) = (ended.first(), ended.last()) {
            self.note(Event::Ended { call, outermost });
        }
    }

    fn play(&mut self, site: Site<'_>) {
        let guide = self.playback.guide;
        self.playback.advance();
        // After a return, these statements run on behalf of a call that has ended.
        let is_return = site.task.is_some_and(|id| guide.task(id).kind == TaskKind::Return);
        let is_own_return = || {
            self.calls.innermost().map(|call| self.calls.all[call].base)
                == Some(self.node(&self.frame))
        };
        if !matches!(site.statement.action, Action::Do { .. }) && (!is_return || is_own_return()) {
            self.calls.note_source(site.source);
        }
        if let Action::Revise(Revision::Assign(slot, _)) = &site.statement.action
            && guide.role(slot.head) == Role::Frame
            && let (Some(call), Some(node)) = (self.calls.innermost(), self.playback.node(slot))
        {
            self.calls.all[call].saved.push((self.playback.step, slot.head, node));
        }
        if guide.phases[site.phase].kind == Some(PhaseKind::EnumerateAndInvert) {
            self.note_found_node();
        }
    }

    /// An enumerator has found a node once it has given it all of its inverses.
    fn note_found_node(&mut self) {
        let Playback { guide, recording, .. } = self.playback;
        for edit in self.playback.edits() {
            if let Edit::AddEntry(entry) = *edit
                && guide.role(recording.entries[entry].id) == Role::Inverse
            {
                let node = recording.entries[entry].nodes[0];
                self.events
                    .pop_if(|(_, event)| matches!(*event, Event::Found(last) if last == node));
                self.note(Event::Found(node));
            }
        }
    }
}
