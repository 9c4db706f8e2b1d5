//! Answers the playground's requests. Each job is the driver's, so the page and the command give
//! the same results.

mod editing;
#[cfg(target_family = "wasm")]
mod exports;
mod failure;
mod hints;
mod lesson;
mod listing;
mod marking;
mod progress;
mod replies;
mod running;
mod samples;
#[cfg(test)]
mod tests;
#[cfg(test)]
mod typescript;
mod utf16;
mod work;

use editing::Documents;
use failure::{Failure, Outcome};
use progress::OnProgress;
pub use progress::Progress;
use prstv_syntax::Diagnostic;
use replies::Answer;
use serde::Deserialize;
use work::{Pane, Work};

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "job", rename_all = "lowercase")]
enum Request {
    Analyse { work: Work, pane: Pane },
    Hover { work: Work, pane: Pane, offset: usize },
    Complete { work: Work, pane: Pane, offset: usize },
    Format { work: Work, pane: Pane },
    Translate { work: Work },
    Derive { work: Work },
    Starter { work: Work },
    Sample { work: Work },
    Decode { bytes: Vec<u8> },
    Run { work: Work },
    Lesson { work: Work },
    Verify { work: Work },
}

#[derive(Default)]
pub struct Playground {
    documents: Documents,
}

impl Playground {
    /// The request and the reply are JSON.
    pub fn answer(&mut self, request: &[u8], on_progress: OnProgress<'_>) -> String {
        let request = serde_json::from_slice(request).map_err(|why| {
            let unread =
                Diagnostic::usage(format!("the page sent a request that is unknown: {why}"));
            Failure::from(unread.hint("reload the page"))
        });
        match request.and_then(|request| self.perform(request, on_progress)) {
            Ok(answer) => serde_json::to_string(&answer),
            Err(failure) => serde_json::to_string(&failure),
        }
        .expect("a reply has no map")
    }

    fn perform(&mut self, request: Request, on_progress: OnProgress<'_>) -> Outcome<Answer> {
        let documents = &mut self.documents;
        Ok(match request {
            Request::Analyse { work, pane } => Answer::Analyse(documents.analyse(&work, pane)),
            Request::Hover { work, pane, offset } => {
                Answer::Hover(documents.hover(&work, pane, offset))
            }
            Request::Complete { work, pane, offset } => {
                Answer::Complete(documents.complete(&work, pane, offset))
            }
            Request::Format { work, pane } => Answer::Format(editing::format(&work, pane)?),
            Request::Translate { work } => {
                Answer::Translate(listing::translate(&work, documents.workspace(&work)?)?)
            }
            Request::Derive { work } => Answer::Derive(listing::strict_form(&work)?),
            Request::Starter { work } => {
                Answer::Starter(listing::starter(&work, documents.workspace(&work)?)?)
            }
            Request::Sample { work } => {
                let project = &documents.workspace(&work)?.loaded.project;
                Answer::Sample(samples::call(project, work.function(project)?).unwrap_or_default())
            }
            Request::Decode { bytes } => Answer::Decode(decode(&bytes)?),
            Request::Run { work } => Answer::Run(running::run(&work, on_progress)?),
            Request::Lesson { work } => Answer::Lesson(lesson::page(&work)?),
            Request::Verify { work } => Answer::Verify(marking::verify(&work, on_progress)?),
        })
    }
}

fn decode(bytes: &[u8]) -> Outcome<String> {
    let binary =
        || Diagnostic::usage("this file is not text").hint("save it as plain text, in UTF-8");
    Ok(prstv_syntax::decode(bytes).ok_or_else(binary)?)
}
