//! What mail and patches put around a line of source.

use std::borrow::Cow;

/// Undoes quoted-printable, which the raw mails of list archives use. Lines keep their numbers.
pub(super) fn decode_mail(text: &str) -> Cow<'_, str> {
    if !text.contains(" =3D <") {
        return text.into();
    }
    let escapes = [("3D", "="), ("09", "\t"), ("20", " "), ("C2=A0", " ")];
    let mut decoded = String::with_capacity(text.len());
    let mut owed_breaks = 0;
    for line in text.lines() {
        let continued = line.strip_suffix('=');
        let mut rest = continued.unwrap_or(line);
        while let Some(at) = rest.bytes().position(|byte| byte == b'=') {
            decoded.push_str(&rest[..at]);
            rest = &rest[at + 1..];
            let escape = escapes.iter().find(|(code, _)| rest.starts_with(code));
            let (code, plain) = escape.unwrap_or(&("", "="));
            decoded.push_str(plain);
            rest = &rest[code.len()..];
        }
        decoded.push_str(rest);
        owed_breaks += 1;
        if continued.is_none() {
            decoded.extend(std::iter::repeat_n('\n', std::mem::take(&mut owed_breaks)));
        }
    }
    decoded.into()
}

pub(super) enum Line<'a> {
    Kept(&'a str),
    Removed,
    /// The header of a file or a hunk: what follows is from somewhere else.
    Jump,
}

/// `may_be_source` says that an indented `+` or `-` could go on with a sum or a comment.
pub(super) fn unquote(line: &str, may_be_source: bool) -> Line<'_> {
    let mut line = line;
    while let Some(rest) = line.trim_ascii_start().strip_prefix('>') {
        // This `>` closes a list of cells.
        if rest.trim_ascii_start().starts_with([';', ',']) {
            break;
        }
        line = rest.strip_prefix(' ').unwrap_or(rest);
    }
    let trimmed = line.trim_ascii_start();
    if trimmed.starts_with("@@ ") || trimmed.starts_with("diff --git ") {
        return Line::Jump;
    }
    match trimmed.as_bytes().first() {
        _ if may_be_source && trimmed.len() < line.len() => Line::Kept(line),
        Some(b'+') => Line::Kept(&trimmed[1..]),
        // The last line of a ruled comment.
        Some(b'-') if may_be_source && line.ends_with("--*/") => Line::Kept(line),
        Some(b'-') => Line::Removed,
        _ => Line::Kept(line),
    }
}
