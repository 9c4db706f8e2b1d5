//! Messages as bytes. `lsp_server` can read them too, but it allocates whatever length a header
//! claims, and cannot go on after a malformed message.

use crate::surrogates::without_lone_surrogates;
use lsp_server::{ErrorCode, Message};
use prstv_syntax::MAX_SOURCE_BYTES;
use serde_json::{Value, json};
use std::io::{self, BufRead, Read, Write};

/// Room for the largest source, with JSON's escapes.
const MAX_MESSAGE_BYTES: u64 = 4 * MAX_SOURCE_BYTES;

pub type Incoming = Result<Message, Malformed>;

#[derive(Debug)]
pub struct Malformed {
    /// As it was sent, or null.
    id: Value,
    code: ErrorCode,
    reason: String,
}

impl Malformed {
    fn unreadable(reason: String) -> Malformed {
        Malformed { id: Value::Null, code: ErrorCode::ParseError, reason }
    }

    /// An `lsp_server::Response` cannot hold such an id.
    pub fn reject(&self, output: &mut impl Write) -> io::Result<()> {
        let error = json!({ "code": self.code as i32, "message": self.reason });
        let body = json!({ "jsonrpc": "2.0", "id": self.id, "error": error }).to_string();
        write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
        output.flush()
    }
}

/// `None` once the input has ended or failed.
pub fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let length = match read_header(input)?.parse::<u64>() {
        Ok(length) if length <= MAX_MESSAGE_BYTES => length,
        _ => {
            let reason = format!("Content-Length must be a number up to {MAX_MESSAGE_BYTES}");
            return Some(Err(Malformed::unreadable(reason)));
        }
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    // Vim sends a buffer's invalid bytes as they are.
    Some(parse(&without_lone_surrogates(&String::from_utf8_lossy(&body))))
}

/// The value of `Content-Length`. All before it is skipped, such as the rest of a message whose
/// length was wrong.
fn read_header(input: &mut impl BufRead) -> Option<String> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(MAX_MESSAGE_BYTES).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = Some(value.trim().to_owned());
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}

fn parse(body: &str) -> Incoming {
    let value: Value =
        serde_json::from_str(body).map_err(|error| Malformed::unreadable(error.to_string()))?;
    let id = value.get("id").cloned().unwrap_or_default();
    let invalid = |id, reason: &str| {
        Err(Malformed { id, code: ErrorCode::InvalidRequest, reason: reason.into() })
    };
    if !value.is_object() {
        return invalid(id, "a message must be an object");
    }
    match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if !id.is_null() => {
            invalid(id, "an id must be a string or a 32-bit integer")
        }
        Ok(message) => Ok(message),
        Err(_) => invalid(id, "this is no request, response or notification"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn framed(body: &[u8]) -> Vec<u8> {
        [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat()
    }

    #[test]
    fn the_message_after_a_malformed_one_is_read() {
        let cases = [
            (framed(b"{"), -32700),
            (framed("[".repeat(100_000).as_bytes()), -32700),
            (framed(br#"["exit"]"#), -32600),
            (framed(br#"{"id": 1}"#), -32600),
            (framed(br#"{"id": 1.5, "method": "shutdown"}"#), -32600),
            (b"Content-Length: 99999999999999\r\n\r\n{}".to_vec(), -32700),
            (b"Content-Length: many\r\n\r\n{}".to_vec(), -32700),
            (b"Content-Length: 3\r\n\r\n{\"id\": 1}".to_vec(), -32700),
        ];
        for (malformed, code) in cases {
            let bytes = [malformed, framed(br#"{"method": "exit"}"#)].concat();
            let input = &mut &bytes[..];
            assert_eq!(read(input).unwrap().unwrap_err().code as i32, code);
            assert!(matches!(read(input), Some(Ok(Message::Notification(_)))));
            assert!(read(input).is_none());
        }
    }

    #[test]
    fn an_invalid_byte_does_not_lose_its_message() {
        let bytes = framed(b"{\"method\": \"a\xff\"}");
        let Some(Ok(Message::Notification(read))) = read(&mut &bytes[..]) else { panic!() };
        assert_eq!(read.method, "a\u{fffd}");
    }
}
