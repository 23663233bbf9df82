//! `#define`, and its expansion within a fixed amount of work.

use super::{MAX_DEPTH, split_word, strings, too_deep, too_many};
use crate::Error;
use std::{cell::Cell, collections::HashMap};

const MAX_DEFINITIONS: usize = 65_536;
const MAX_PARAMETERS: usize = 32;
/// Bytes that all expansions together may scan. 1024 timings need a tenth of it.
const MAX_WORK: usize = 2 << 20;

#[derive(Default)]
pub(super) struct Macros {
    /// For each name, what follows it in each `#define`, by line. `None` is an `#undef`.
    history: HashMap<String, Vec<(usize, Option<String>)>>,
    definitions: usize,
    work: Cell<usize>,
}

impl Macros {
    pub fn define(&mut self, text: &str, line: usize) -> Result<(), Error> {
        let (name, rest) = split_word(text);
        self.record(name, line, Some(rest.to_owned()))
    }

    pub fn undefine(&mut self, text: &str, line: usize) -> Result<(), Error> {
        self.record(split_word(text).0, line, None)
    }

    fn record(&mut self, name: &str, line: usize, text: Option<String>) -> Result<(), Error> {
        self.definitions += 1;
        if self.definitions > MAX_DEFINITIONS {
            return Err(too_many("macros", MAX_DEFINITIONS));
        }
        let history = self.history.entry(name.to_owned()).or_default();
        history.push((line, text));
        Ok(())
    }

    fn get(&self, name: &str, line: usize) -> Option<&str> {
        let history = self.history.get(name)?;
        let earlier = &history[..history.partition_point(|(at, _)| *at <= line)];
        earlier.last()?.1.as_deref()
    }

    pub fn is_defined(&self, name: &str, line: usize) -> bool {
        self.get(name, line).is_some()
    }

    /// Counts `bytes` of work, and says whether that is still within the limit.
    pub fn can_afford(&self, bytes: usize) -> bool {
        self.work.set(self.work.get().saturating_add(bytes));
        self.work.get() <= MAX_WORK
    }

    fn spend(&self, bytes: usize) -> Result<(), Error> {
        match self.can_afford(bytes + 1) {
            true => Ok(()),
            false => Err(too_many("bytes of values and expanded macros", MAX_WORK)),
        }
    }

    /// `text` with the macros known at `line` replaced. Other names stay.
    pub fn expand(&self, text: &str, line: usize) -> Result<String, Error> {
        let mut expanded = String::new();
        self.expand_into(&mut expanded, text, line, 0)?;
        Ok(expanded)
    }

    fn expand_into(
        &self,
        out: &mut String,
        text: &str,
        line: usize,
        depth: usize,
    ) -> Result<(), Error> {
        if depth > MAX_DEPTH {
            return Err(too_deep("macros"));
        }
        self.spend(text.len())?;
        let mut rest = text;
        while !rest.is_empty() {
            let token = next_token(rest);
            rest = &rest[token.len()..];
            let body = match self.get(token, line) {
                Some(text) if text.starts_with('(') => self.call(text, &mut rest)?,
                text => text.map(str::to_owned),
            };
            match body {
                Some(body) => {
                    self.expand_into(out, &format!("{} ", body.trim()), line, depth + 1)?
                }
                None => out.push_str(token),
            }
        }
        Ok(())
    }

    /// The body of a macro with parameters, filled in from the arguments that open `rest`.
    fn call(&self, definition: &str, rest: &mut &str) -> Result<Option<String>, Error> {
        self.spend(definition.len() + rest.len())?;
        let (Some((parameters, mut body)), Some((values, after))) =
            (arguments(definition), arguments(rest))
        else {
            return Ok(None);
        };
        if parameters.len() != values.len() || values.len() > MAX_PARAMETERS {
            return Ok(None);
        }
        let mut filled = String::new();
        while !body.is_empty() {
            let token = next_token(body);
            body = &body[token.len()..];
            let index = parameters.iter().position(|&name| name == token);
            let piece = index.map_or(token, |index| values[index]);
            self.spend(piece.len())?;
            filled.push_str(piece);
        }
        *rest = after;
        Ok(Some(filled))
    }
}

/// The word, string or single character that opens `text`.
pub(super) fn next_token(text: &str) -> &str {
    match split_word(text).0 {
        "" if text.starts_with('"') => &text[..strings::literal_len(text.as_bytes())],
        "" => &text[..text.ceil_char_boundary(1)],
        word => word,
    }
}

/// Splits `(a, b) rest`.
fn arguments(text: &str) -> Option<(Vec<&str>, &str)> {
    let text = text.trim_start().strip_prefix('(')?;
    let (mut list, mut start, mut depth) = (Vec::new(), 0, 0_usize);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b',' | b')' if depth == 0 => {
                list.push(text[start..at].trim());
                start = at + 1;
                if byte == b')' {
                    return Some((list, &text[start..]));
                }
            }
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ => {}
        }
    }
    None
}
