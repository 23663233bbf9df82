//! Bytes to text, however an editor, a shell or a web page saved them.

use std::borrow::Cow;

/// UTF-8 or UTF-16, with or without a byte-order mark, with line ends made `\n`. Anything else is
/// read as Latin-1, which keeps every figure and the non-breaking space.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match utf16_order(bytes) {
        Some(read) => {
            let units = bytes.as_chunks().0.iter().map(|&pair| read(pair));
            char::decode_utf16(units)
                .map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
                .collect()
        }
        None => match str::from_utf8(bytes) {
            Ok(text) => Cow::Borrowed(text),
            Err(_) => bytes
                .utf8_chunks()
                .flat_map(|chunk| {
                    chunk
                        .valid()
                        .chars()
                        .chain(chunk.invalid().iter().map(|&byte| char::from(byte)))
                })
                .collect(),
        },
    };
    if !text.contains(['\r', '\u{feff}', '\u{1a}', '\u{1b}']) {
        return text;
    }
    let mut after_return = false;
    let plain = without_colours(&text).flat_map(str::chars).filter_map(|c| {
        let was_after_return = std::mem::replace(&mut after_return, c == '\r');
        match c {
            '\r' | '\n' if was_after_return && c == '\n' => None,
            '\r' => Some('\n'),
            // A byte-order mark, and DOS's end of file.
            '\u{feff}' | '\u{1a}' => None,
            _ => Some(c),
        }
    });
    plain.collect()
}

/// The pieces between a terminal's colour codes, as `git diff` and `grep` leave them in a file.
fn without_colours(text: &str) -> impl Iterator<Item = &str> {
    text.split("\u{1b}[").enumerate().map(|(index, piece)| {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
        rest.strip_prefix(['m', 'K'])
            .filter(|_| index > 0)
            .unwrap_or(piece)
    })
}

fn utf16_order(bytes: &[u8]) -> Option<fn([u8; 2]) -> u16> {
    let pairs = &bytes.as_chunks::<2>().0[..bytes.len().min(512) / 2];
    let is_mostly_zero =
        |half: usize| 2 * pairs.iter().filter(|pair| pair[half] == 0).count() > pairs.len();
    match bytes {
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if is_mostly_zero(1) && !is_mostly_zero(0) => Some(u16::from_le_bytes),
        _ if is_mostly_zero(0) && !is_mostly_zero(1) => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// What web pages and word processors put for ASCII. `None` takes no room at all.
pub(super) fn plain(c: char) -> Option<char> {
    match c {
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => None,
        '\u{2028}' | '\u{2029}' | '\u{85}' | '\u{c}' => Some('\n'),
        '\u{201c}' | '\u{201d}' => Some('"'),
        '\u{2010}'..='\u{2014}' | '\u{2212}' => Some('-'),
        _ if c.is_whitespace() && !c.is_ascii() => Some(' '),
        _ => Some(c),
    }
}

pub(crate) fn with_plain_spaces(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.chars().all(|c| plain(c) == Some(c)) {
        return text;
    }
    text.chars().filter_map(plain).collect()
}
