//! Removes quoting, comments and preprocessor lines. Every line keeps its number.

use super::macros::Macros;
use super::quoting::{Line, unquote};
use super::{MAX_DEPTH, at_line, cells, excerpt, split_word, strings, too_deep};
use crate::Error;

/// Stands where a patch skips lines.
pub(super) const JUMP: u8 = 1;

#[derive(Default)]
pub(super) struct Source {
    pub text: String,
    pub macros: Macros,
    pub notes: Vec<String>,
    /// Kept for later, since it counts only if the text proves to be a device tree.
    pub error: Option<Error>,
}

/// An open `#if`.
struct Conditional {
    is_active: bool,
    /// No later branch can be active.
    is_settled: bool,
    /// The line of a condition that depends on something outside the text.
    guessed_at: Option<usize>,
}

#[derive(Default)]
struct Preprocessor {
    source: Source,
    conditionals: Vec<Conditional>,
    in_comment: bool,
    /// Parentheses open since the last statement ended.
    parentheses: usize,
}

pub(super) fn preprocess(text: &str) -> Source {
    let mut state = Preprocessor::default();
    state.source.text.reserve(text.len() + 1);
    // A directive gathers here until a line does not end in a backslash.
    let mut code = String::new();
    for (line, number) in text.lines().zip(1..) {
        let may_be_source = state.in_comment || state.parentheses > 0 || !code.is_empty();
        match unquote(line, may_be_source) {
            Line::Removed | Line::Kept("") if code.is_empty() => {}
            Line::Removed => {}
            Line::Jump => {
                (state.in_comment, state.parentheses) = (false, 0);
                state.conditionals.clear();
                code.clear();
                state.source.text.push(JUMP.into());
            }
            Line::Kept(line) => {
                state.strip_comments(line.trim_ascii(), &mut code);
                if code.starts_with('#') && code.ends_with('\\') {
                    code.pop();
                    code.push(' ');
                } else {
                    state.take_line(code.trim_ascii(), number);
                    code.clear();
                }
            }
        }
        state.source.text.push('\n');
    }
    state.source
}

impl Preprocessor {
    fn strip_comments(&mut self, line: &str, code: &mut String) {
        let bytes = line.as_bytes();
        let (mut at, mut kept_from) = (0, 0);
        while let Some(&byte) = bytes.get(at) {
            let mut step = 1;
            match (self.in_comment, byte, bytes.get(at + 1)) {
                (true, b'*', Some(b'/')) => (self.in_comment, kept_from, step) = (false, at + 2, 2),
                (true, ..) => {}
                (_, b'"', _) => step = strings::literal_len(&bytes[at..]),
                (_, b'/', Some(b'/')) => return code.push_str(&line[kept_from..at]),
                (_, b'/', Some(b'*')) if !is_glob(bytes, at) => {
                    code.push_str(&line[kept_from..at]);
                    code.push(' ');
                    (self.in_comment, step) = (true, 2);
                }
                (_, b'(', _) => self.parentheses += 1,
                (_, b')', _) => self.parentheses = self.parentheses.saturating_sub(1),
                (_, b';' | b'{' | b'}', _) => self.parentheses = 0,
                _ => {}
            }
            at += step;
        }
        if !self.in_comment {
            code.push_str(&line[kept_from..]);
        }
    }

    fn is_active(&self) -> bool {
        self.conditionals.last().is_none_or(|open| open.is_active)
    }

    fn take_line(&mut self, code: &str, line: usize) {
        if let Some(directive) = code.strip_prefix('#')
            && self.source.error.is_none()
        {
            match self.directive(directive, line) {
                Ok(false) => {}
                Ok(true) => return,
                Err(error) => {
                    self.source.error = Some(at_line(error, line));
                    return;
                }
            }
        }
        if self.is_active() {
            self.source.text.push_str(code);
        } else {
            self.note_skipped(code);
        }
    }

    /// Says so, once, when a guess hides something that may describe the panel.
    fn note_skipped(&mut self, code: &str) {
        let guess = self.conditionals.last().and_then(|open| open.guessed_at);
        let Some(line) = guess.filter(|_| self.source.notes.is_empty() && code.len() > 6) else {
            return;
        };
        let lower = code.to_ascii_lowercase();
        let words = [
            "active", "porch", "sync", "clock-f", "data-", "dual", "native", "define",
        ];
        if words.iter().any(|word| lower.contains(word)) {
            self.source.notes.push(format!(
                "the condition on line {line} needs a macro that the text does not define, so \
                 `{}` and the rest of its branch were skipped; add a #define to change that",
                excerpt(code)
            ));
        }
    }

    /// Whether `text` was a directive: `#address-cells` is none.
    fn directive(&mut self, text: &str, line: usize) -> Result<bool, Error> {
        let (word, rest) = split_word(text.trim_ascii_start());
        if word.len() > 7 || rest.starts_with('-') {
            return Ok(false);
        }
        let rest = rest.trim_ascii();
        match word.to_ascii_lowercase().as_str() {
            "define" | "undef" if !self.is_active() => self.note_skipped(text),
            "define" => self.source.macros.define(rest, line)?,
            "undef" => self.source.macros.undefine(rest, line)?,
            "include" => {}
            word @ ("if" | "ifdef" | "ifndef") => {
                if self.conditionals.len() == MAX_DEPTH {
                    return Err(too_deep("conditionals"));
                }
                let is_settled = !self.is_active();
                let outer = self.conditionals.last().filter(|_| is_settled);
                self.conditionals.push(Conditional {
                    is_active: false,
                    is_settled,
                    guessed_at: outer.and_then(|outer| outer.guessed_at),
                });
                self.branch(word, rest, line);
            }
            word @ ("elif" | "else") => self.branch(word, rest, line),
            "endif" => drop(self.conditionals.pop()),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn branch(&mut self, word: &str, condition: &str, line: usize) {
        let Some(open) = self.conditionals.last_mut() else {
            return;
        };
        open.is_active = false;
        if open.is_settled {
            return;
        }
        let macros = &self.source.macros;
        let (holds, is_guess) = match word {
            "else" => (true, false),
            "if" | "elif" => cells::condition(condition, line, macros),
            _ => {
                let is_defined = macros.is_defined(split_word(condition).0, line);
                (is_defined == (word == "ifdef"), !is_defined)
            }
        };
        (open.is_active, open.is_settled) = (holds, holds);
        if is_guess {
            open.guessed_at = Some(line);
        }
    }
}

/// Whether the `/*` at `at` is part of a path in prose, such as `boot/dts/*.dtsi`.
fn is_glob(bytes: &[u8], at: usize) -> bool {
    bytes[..at].last().is_some_and(u8::is_ascii_lowercase)
        && matches!(bytes.get(at + 2), Some(b'.' | b'/' | b'-'))
}
