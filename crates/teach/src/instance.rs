//! An equation with its variables filled in, as in `add(2, 3) = s(add(1, 3)) = 5`.

use prstv_check::print::Phrase;
use serde::Serialize;

pub const BYTES_OF_A_VALUE: usize = 80;
pub const BYTES_OF_A_TERM: usize = 2_000;

#[derive(Serialize)]
pub struct Instance {
    pub call: String,
    /// `None` if no equation is known, or if its right side is the call or the value itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub body: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<String>,
}

impl Instance {
    /// It keeps so many `bytes` of each term. None of them takes in the next.
    pub fn of(call: Phrase, body: Option<Phrase>, value: Option<Phrase>, bytes: usize) -> Instance {
        let text = |phrase: Phrase| phrase.closed_off().text(bytes);
        let (call, value) = (text(call), value.map(text));
        let body = body.map(text).filter(|body| *body != call && Some(body) != value.as_ref());
        Instance { call, body, value }
    }

    pub fn sides(self) -> Vec<String> {
        [self.call].into_iter().chain(self.body).chain(self.value).collect()
    }
}
