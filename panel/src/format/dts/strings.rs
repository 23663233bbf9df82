//! String literals, both ways.

/// Bounds the memory. A `compatible` lists a handful.
const MAX_STRINGS: usize = 64;

/// The length of the literal that opens `bytes`. An unclosed one, as in prose, ends with its line.
pub(super) fn literal_len(bytes: &[u8]) -> usize {
    let mut is_escaped = false;
    for (at, &byte) in bytes.iter().enumerate().skip(1) {
        match byte {
            b'\n' => return at,
            b'"' if !is_escaped => return at + 1,
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    bytes.len()
}

/// The first strings of a property's value.
pub(super) fn list(value: &str) -> Vec<String> {
    let mut rest = value.as_bytes();
    let mut strings = Vec::new();
    while let Some(start) = rest.iter().position(|&byte| byte == b'"') {
        let (literal, after) = rest[start..].split_at(literal_len(&rest[start..]));
        let body = &literal[1..];
        // Decompilers join the strings of a list with \0.
        let joined = unescape(body.strip_suffix(b"\"").unwrap_or(body));
        let room = MAX_STRINGS - strings.len();
        strings.extend(joined.split('\0').take(room).map(str::to_owned));
        rest = after;
    }
    strings
}

fn unescape(body: &[u8]) -> String {
    let mut plain = Vec::new();
    let mut bytes = body.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        let Some(escape) = bytes.next_if(|_| byte == b'\\') else {
            plain.push(byte);
            continue;
        };
        let mut two_digits = |radix: u32, mut value: u32| {
            let digit = |byte: u8| char::from(byte).to_digit(radix);
            for _ in 0..2 {
                if let Some(next) = bytes.next_if(|&b| digit(b).is_some()).and_then(digit) {
                    value = value * radix + next;
                }
            }
            value as u8
        };
        plain.push(match escape {
            b'x' | b'X' => two_digits(16, 0),
            b'0'..=b'7' => two_digits(8, u32::from(escape - b'0')),
            b'n' => b'\n',
            b'r' => b'\r',
            b't' => b'\t',
            other => other,
        });
    }
    String::from_utf8_lossy(&plain).into_owned()
}

/// `text` as a literal that means the same to dtc, the C preprocessor and a mail reader.
pub(super) fn quote(text: &str) -> String {
    let mut literal = String::from('"');
    // A NUL would end the string.
    for byte in text.replace('\0', "\u{fffd}").bytes() {
        if byte.is_ascii_alphanumeric() || b" -_.,+()".contains(&byte) {
            literal.push(byte.into());
        } else {
            literal.push_str(&format!("\\x{byte:02x}"));
        }
    }
    literal + "\""
}
