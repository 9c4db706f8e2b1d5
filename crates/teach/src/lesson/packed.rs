//! Long lists of small integers as text, at about a third of their size in JSON.

use serde::Serialize;

/// The first of 64 consecutive digits, `?` to `~`.
const ZERO: u8 = b'?';

/// A digit holds five bits of a number, lowest first, and a sixth says that more follow. A number's
/// lowest bit is its sign. `page/recording.js` reads them back.
#[derive(Default, Serialize)]
pub struct Packed(String);

impl Packed {
    pub fn push(&mut self, number: usize) {
        self.push_signed(number as i64);
    }

    pub fn push_signed(&mut self, number: i64) {
        let mut rest = number.unsigned_abs() << 1 | u64::from(number < 0);
        while rest >= 32 {
            self.0.push(char::from(ZERO + 32 + (rest % 32) as u8));
            rest /= 32;
        }
        self.0.push(char::from(ZERO + rest as u8));
    }
}
