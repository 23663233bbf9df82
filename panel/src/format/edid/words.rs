//! The words of a text, and the bytes that they spell.

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    pub start: usize,
    pub text: &'a [u8],
}

impl Word<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// Runs of letters and digits. A decimal fraction is one word, so that neither half is a byte.
pub(super) fn words(text: &[u8]) -> impl Iterator<Item = Word<'_>> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let start = at + text[at..].iter().position(u8::is_ascii_alphanumeric)?;
        at = start + 1;
        while text.get(at).is_some_and(|&c| {
            c.is_ascii_alphanumeric()
                || c == b'.'
                    && text[at - 1].is_ascii_digit()
                    && text.get(at + 1).is_some_and(u8::is_ascii_digit)
        }) {
            at += 1;
        }
        let text = &text[start..at];
        Some(Word { start, text })
    })
}

/// The digits of `0x1f`, `\x1f` or `1fh`, or `None` for a word with no such mark.
pub(super) fn marked_hex(word: &[u8]) -> Option<&[u8]> {
    match word {
        [b'0', b'x' | b'X', digits @ .., b'u' | b'U']
        | [b'0', b'x' | b'X', digits @ ..]
        | [b'x' | b'X', digits @ ..]
        | [digits @ .., b'h' | b'H'] => Some(digits),
        _ => None,
    }
}

pub(super) fn unmarked(word: &[u8]) -> &[u8] {
    marked_hex(word).unwrap_or(word)
}

pub(super) fn number(digits: &[u8], radix: u32) -> Option<u32> {
    if digits.is_empty() {
        return None;
    }
    digits.iter().try_fold(0u32, |value, &digit| {
        let digit = char::from(digit).to_digit(radix)?;
        value.checked_mul(radix)?.checked_add(digit)
    })
}

pub(super) fn byte(digits: &[u8], radix: u32) -> Option<u8> {
    number(digits, radix)?.try_into().ok()
}

/// How a dump spells its bytes. The spelling of the header tells which.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    /// Pairs of hex digits, in order.
    Hex,
    /// Little-endian hex words, as from `hexdump` and `xxd -e`.
    Swapped,
    /// Source code: hex where it is marked, and otherwise decimal.
    Literals,
    /// `od -b`.
    OctalBytes,
    /// Plain `od`.
    OctalWords,
}

impl Notation {
    /// Appends the word's bytes, or leaves `bytes` alone and returns false.
    pub fn decode(self, word: &[u8], bytes: &mut Vec<u8>) -> bool {
        let before = bytes.len();
        match self {
            Self::Hex | Self::Swapped => {
                let digits = unmarked(word);
                if digits.len().is_multiple_of(2) && digits.iter().all(u8::is_ascii_hexdigit) {
                    bytes.extend(digits.chunks(2).filter_map(|pair| byte(pair, 16)));
                }
                if self == Self::Swapped {
                    bytes[before..].reverse();
                }
            }
            Self::Literals => bytes.extend(match (marked_hex(word), word) {
                (Some(digits), _) => byte(digits, 16),
                (None, [b'0', b'b' | b'B', digits @ ..]) => byte(digits, 2),
                (None, _) => byte(word, 10),
            }),
            Self::OctalBytes => bytes.extend(byte(word, 8).filter(|_| word.len() == 3)),
            Self::OctalWords => {
                let value = number(word, 8).and_then(|value| u16::try_from(value).ok());
                let value = value.filter(|_| word.len() == 6);
                bytes.extend(value.into_iter().flat_map(u16::to_le_bytes));
            }
        }
        bytes.len() > before
    }
}
