//! From the bytes of a file to clean text, whatever editor saved it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::str::Utf8Chunk;
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The largest source file that is read.
pub const MAX_SOURCE_BYTES: u64 = 64 << 20;

/// Reads UTF-8, UTF-16 or Windows-1252. Gives `None` for a file that is not text.
pub fn decode(bytes: &[u8]) -> Option<String> {
    decode_verbatim(bytes).map(|text| normalise(&text))
}

/// Like [`decode`], but keeps every character as it is.
pub fn decode_verbatim(bytes: &[u8]) -> Option<String> {
    let (mut text, encoding, mut damaged) = guess_encoding(bytes).decode(bytes);
    if damaged && encoding == UTF_8 {
        // A UTF-8 file was edited as Windows-1252. Only its invalid bytes are read in that
        // encoding.
        let mend = |chunk: Utf8Chunk<'_>| {
            chunk.valid().to_owned() + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
        };
        (text, damaged) = (bytes.utf8_chunks().map(mend).collect::<String>().into(), false);
    }
    if damaged || text.contains('\0') { None } else { Some(text.into_owned()) }
}

/// Tells UTF-8 with a few stray bytes from Windows-1252. In Windows-1252, few non-ASCII bytes
/// happen to form valid UTF-8, and in practice they never form an arrow or a mathematical sign.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let others =
        || bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
    let invalid: usize = bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum();
    invalid == 0
        || others().any(|c| matches!(c, '\u{2000}'..='\u{2bff}'))
        || others().count() > invalid
}

fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    // Sources are mostly ASCII, so UTF-16 shows as a zero in every other byte.
    let zeros = |offset: usize| bytes.iter().skip(offset).step_by(2).filter(|&&b| b == 0).count();
    if let Some((marked, _)) = Encoding::for_bom(bytes) {
        marked
    } else if zeros(1) > bytes.len() / 8 {
        UTF_16LE
    } else if zeros(0) > bytes.len() / 8 {
        UTF_16BE
    } else if is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

/// Removes the differences that a reader cannot see: line ends, kinds of space, ligatures and
/// decomposed accents.
pub fn normalise(text: &str) -> String {
    let mut clean = String::with_capacity(text.len());
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\r' if characters.peek() == Some(&'\n') => {}
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => clean.push('\n'),
            '\n' | '\t' => clean.push(character),
            '\u{c}' | '\u{1a}' | '\u{ad}' | '\u{200b}' | '\u{2060}' | '\u{feff}' => {}
            '\u{fb00}'..='\u{fb06}' => clean.extend(character.nfkc()),
            _ if character.is_whitespace() => clean.push(' '),
            _ => clean.push(character),
        }
    }
    if is_nfc_quick(clean.chars()) == IsNormalized::Yes { clean } else { clean.nfc().collect() }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "data É = é\n";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let files = [
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [b"\xff\xfe", &little[..]].concat(),
            little,
            big,
            b"data\xa0\xc9 = \xe9\r\n".to_vec(),
            "data E\u{301} = e\u{301}\r".into(),
        ];
        for file in files {
            assert_eq!(decode(&file).as_deref(), Some(text));
        }
    }

    #[test]
    fn a_stray_byte_in_utf8_is_read_alone() {
        for mark in ["", "\u{feff}"] {
            let file = [mark.as_bytes(), b"% Zo\xeb \xe9t\xe9\n", "c ⇓".as_bytes()].concat();
            assert_eq!(decode(&file).as_deref(), Some("% Zoë été\nc ⇓"));
        }
        assert_eq!(decode(b"\xab\xa0caf\xe9\xa0\xbb").as_deref(), Some("« café »"));
    }

    #[test]
    fn a_binary_file_is_not_text() {
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"), None);
    }
}
