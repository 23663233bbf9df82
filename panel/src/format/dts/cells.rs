//! The numbers in a value such as `<8 (2 * 5) 0x10>`, and the conditions of `#if`.

use super::macros::{Macros, next_token};
use super::{MAX_DEPTH, excerpt, split_word, strip_prefix_any_case, too_deep};
use crate::Error;

/// C's binary operators and their precedence. Longer ones come first, so that `<<` is not `<`.
#[rustfmt::skip]
const OPERATORS: [(&str, u8); 18] = [
    ("||", 1), ("&&", 2), ("==", 6), ("!=", 6), ("<=", 7), (">=", 7), ("<<", 8), (">>", 8),
    ("|", 3), ("^", 4), ("&", 5), ("<", 7), (">", 7), ("+", 9), ("-", 9), ("*", 10), ("/", 10),
    ("%", 10),
];

/// The cells of a value whose macros are expanded.
pub(super) fn evaluate(value: &str) -> Result<Vec<u64>, Error> {
    let mut reader = Reader { rest: value };
    let mut cells = Vec::new();
    loop {
        let mut bits = 32;
        if let Some(rest) = strip_prefix_any_case(reader.rest.trim_start(), "/bits/") {
            reader.rest = rest;
            bits = reader.operand(0)?.clamp(0, 64);
        }
        reader.expect("<")?;
        while !reader.eat(">") {
            let cell = reader.operand(0)?;
            if !(0..1 << bits).contains(&cell) {
                return Err(Error::new(
                    format!("{cell} does not fit a cell"),
                    format!("A cell is a number from 0 up, of {bits} bits."),
                    "correct the value",
                ));
            }
            cells.push(cell as u64);
        }
        if reader.rest.trim().is_empty() {
            return Ok(cells);
        }
        reader.expect(",")?;
    }
}

/// Whether a condition holds, and whether that is a guess. As in C, an unknown name counts as 0.
pub(super) fn condition(text: &str, line: usize, macros: &Macros) -> (bool, bool) {
    // The fixed part keeps millions of tiny conditions cheap.
    if !macros.can_afford(text.len() + 32) {
        return (false, true);
    }
    let (mut is_guess, mut after_defined) = (false, false);
    let tested = replace_names(text, |name| {
        if name == "defined" {
            after_defined = true;
            Some("")
        } else if std::mem::take(&mut after_defined) {
            let is_defined = macros.is_defined(name, line);
            is_guess |= !is_defined;
            Some(if is_defined { "1" } else { "0" })
        } else {
            None
        }
    });
    let value = macros.expand(&tested, line).and_then(|expanded| {
        let numeric = replace_names(&expanded, |_| {
            is_guess = true;
            Some("0")
        });
        Reader { rest: &numeric }.expression(0)
    });
    value.map_or((false, true), |value| (value != 0, is_guess))
}

fn replace_names(mut text: &str, mut with: impl FnMut(&str) -> Option<&'static str>) -> String {
    let mut replaced = String::new();
    while !text.is_empty() {
        let token = next_token(text);
        text = &text[token.len()..];
        replaced.push_str(
            is_name(token)
                .then(|| with(token))
                .flatten()
                .unwrap_or(token),
        );
    }
    replaced
}

fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest = self.rest.trim_start();
        let rest = self.rest.strip_prefix(token);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn expect(&mut self, token: &str) -> Result<(), Error> {
        match self.eat(token) {
            true => Ok(()),
            false => Err(self.unexpected(&format!("`{token}`"))),
        }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let word = excerpt(split_word(self.rest).0);
        if is_name(&word) {
            return Error::new(
                format!("the macro {word} is not defined"),
                "Included files are not read.",
                format!("put its number there, or add `#define {word} ...` above"),
            );
        }
        Error::new(
            format!("expected {wanted} at `{}`", excerpt(self.rest)),
            "Cells are whole numbers between < and >, with any arithmetic in parentheses.",
            "write it like <40> or <(2 * 20)>",
        )
    }

    fn expression(&mut self, depth: usize) -> Result<i128, Error> {
        let test = self.binary(0, depth)?;
        if !self.eat("?") {
            return Ok(test);
        }
        let then = self.expression(depth + 1)?;
        self.expect(":")?;
        let otherwise = self.expression(depth + 1)?;
        Ok(if test != 0 { then } else { otherwise })
    }

    /// Operands joined by operators that bind tighter than `floor`.
    fn binary(&mut self, floor: u8, depth: usize) -> Result<i128, Error> {
        let mut left = self.operand(depth)?;
        loop {
            self.rest = self.rest.trim_start();
            let next = OPERATORS
                .iter()
                .find(|(sign, _)| self.rest.starts_with(sign));
            let Some(&(sign, precedence)) = next.filter(|(_, level)| *level > floor) else {
                return Ok(left);
            };
            self.rest = &self.rest[sign.len()..];
            let right = self.binary(precedence, depth)?;
            left = apply(left, sign, right).ok_or_else(|| {
                Error::new(
                    format!("{left} {sign} {right} has no value"),
                    "Arithmetic may not overflow or divide by zero.",
                    "correct the expression",
                )
            })?;
        }
    }

    fn operand(&mut self, depth: usize) -> Result<i128, Error> {
        if depth > MAX_DEPTH {
            Err(too_deep("expressions"))
        } else if self.eat("(") {
            let value = self.expression(depth + 1)?;
            self.expect(")").map(|()| value)
        } else if depth > 0 && self.eat("-") {
            Ok(self.operand(depth + 1)?.saturating_neg())
        } else if self.eat("~") {
            Ok(!self.operand(depth + 1)?)
        } else if self.eat("!") {
            Ok((self.operand(depth + 1)? == 0).into())
        } else {
            let (word, rest) = split_word(self.rest);
            let value = literal(word).ok_or_else(|| self.unexpected("a number"))?;
            self.rest = rest;
            Ok(value.into())
        }
    }
}

fn literal(word: &str) -> Option<u64> {
    let digits = word.trim_end_matches(['u', 'U', 'l', 'L']);
    match strip_prefix_any_case(digits, "0x") {
        Some(hex) => u64::from_str_radix(hex, 16).ok(),
        None if digits.starts_with('0') => u64::from_str_radix(digits, 8).ok(),
        None => digits.parse().ok(),
    }
}

fn apply(left: i128, sign: &str, right: i128) -> Option<i128> {
    let shift = u32::try_from(right).ok().filter(|&bits| bits < 64);
    Some(match sign {
        "+" => left.checked_add(right)?,
        "-" => left.checked_sub(right)?,
        "*" => left.checked_mul(right)?,
        "/" => left.checked_div(right)?,
        "%" => left.checked_rem(right)?,
        "<<" => left.checked_mul(1 << shift?)?,
        ">>" => left >> shift?,
        "&" => left & right,
        "|" => left | right,
        "^" => left ^ right,
        "&&" => (left != 0 && right != 0).into(),
        "||" => (left != 0 || right != 0).into(),
        "==" => (left == right).into(),
        "!=" => (left != right).into(),
        "<" => (left < right).into(),
        ">" => (left > right).into(),
        "<=" => (left <= right).into(),
        ">=" => (left >= right).into(),
        _ => return None,
    })
}
