//! EDID, read from its bytes or from any text that shows them, and written.

mod blocks;
mod decoded;
mod dump;
mod headers;
mod name;
mod rows;
mod stream;
mod table;
#[cfg(test)]
mod tests;
mod timings;
mod words;
mod write;

pub(crate) use write::{write, write_notes};

use super::found::{FoundPanel, Reading};
use crate::Error;

const HEADER: [u8; 8] = [0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0];
const BLOCK: usize = 128;
const MAX_BYTES: usize = 256 * BLOCK;
const VERSION: usize = 18;
const EXTENSION_COUNT: usize = 126;
/// Where the first of the base block's four descriptors lies.
const FIRST_TIMING: std::ops::Range<usize> = 54..72;
const MAX_PANELS: usize = 64;
const DUMP_AGAIN: &str = "dump it again, for example with `xxd /sys/class/drm/card0-eDP-1/edid`";

/// Reads an EDID, or the first in an EEPROM image.
pub(crate) fn read_binary(bytes: &[u8]) -> Reading {
    if let Some(&fill @ (0 | 0xff)) = bytes.first()
        && bytes.iter().all(|&byte| byte == fill)
    {
        return Some(Err(erased(fill)));
    }
    let find = |bytes: &[u8]| {
        let is_start = |start: &[u8]| start.starts_with(&HEADER) && start[VERSION] == 1;
        bytes.windows(VERSION + 1).position(is_start)
    };
    // Erased bytes ahead of an EDID match six of eight too, but no maker's code starts with ff.
    let is_repairable =
        resembles_header(bytes) && bytes.get(VERSION) == Some(&1) && bytes[8] < 0x80;
    let start = if bytes.starts_with(&HEADER) || is_repairable {
        0
    } else {
        find(bytes)?
    };
    let edid = declared(&bytes[start..]);
    let rest = &bytes[start + edid.len()..];
    Some(blocks::read(edid).map(|mut panel| {
        if find(rest).is_some_and(|at| !is_copy(edid, declared(&rest[at..]))) {
            let note = "another EDID follows the first in the file, and was left out";
            panel.notes.push(note.into());
        }
        vec![panel]
    }))
}

/// Reads every EDID that a text shows. The text has LF line ends and plain spaces.
pub(crate) fn read_text(text: &str) -> Reading {
    let mut edids = Edids::default();
    let mut failure = None;
    for dump in dump::find(text).chain(table::find(text)) {
        match dump {
            Ok(bytes) => {
                if let Err(error) = edids.add(declared(&bytes)) {
                    return Some(Err(error));
                }
            }
            Err(dump::Flaw::TooMany) => return Some(Err(too_many())),
            Err(flaw) => failure = failure.or(Some(flaw)),
        }
    }
    if edids.0.is_empty() {
        match (decoded::read(text), dump::find_damaged(text)) {
            (_, Some(bytes)) => edids.0.push(declared(&bytes).to_vec()),
            (Some(reading), None) => return Some(reading),
            (None, None) if failure.is_none() => {
                return headers::erased_with(text).map(|fill| Err(erased(fill)));
            }
            (None, None) => {}
        }
    }
    edids.into_panels(failure.map(dump::Flaw::error))
}

/// The distinct EDIDs of one input.
#[derive(Default)]
struct Edids(Vec<Vec<u8>>);

impl Edids {
    fn add(&mut self, edid: &[u8]) -> Result<(), Error> {
        match self.0.iter().position(|known| is_copy(known, edid)) {
            Some(index) => {
                let worth = |bytes: &[u8]| (is_sound(bytes), bytes.len());
                if worth(edid) > worth(&self.0[index]) {
                    self.0[index] = edid.to_vec();
                }
            }
            None if self.0.len() == MAX_PANELS => return Err(too_many()),
            None => self.0.push(edid.to_vec()),
        }
        Ok(())
    }

    /// An unreadable EDID is an error only if there is no other.
    fn into_panels(self, mut failure: Option<Error>) -> Reading {
        let mut panels: Vec<FoundPanel> = Vec::new();
        for edid in &self.0 {
            match blocks::read(edid) {
                Ok(panel) => panels.push(panel),
                Err(error) => failure = Some(error),
            }
        }
        if panels.is_empty() {
            return failure.map(Err);
        }
        if failure.is_some() {
            for panel in &mut panels {
                let note = "another EDID in the input is cut off or garbled, and was left out";
                panel.notes.push(note.into());
            }
        }
        Some(Ok(panels))
    }
}

/// Whether two EDIDs agree as far as both go. Serial numbers do not count: they make no other
/// panel, and tools that blank them miss the repeat in an EEPROM that wraps round.
fn is_copy(a: &[u8], b: &[u8]) -> bool {
    const SERIAL_TEXT: [u8; 4] = [0, 0, 0, 0xff];
    let length = a.len().min(b.len());
    let agree = |start: usize, end: usize| {
        let range = start.min(length)..end.min(length);
        a[range.clone()] == b[range]
    };
    let descriptor_agrees = |at: usize| {
        let is_serial = a.get(at..at + 4) == Some(&SERIAL_TEXT);
        agree(at, at + if is_serial { 4 } else { 18 })
    };
    agree(8, 12)
        && agree(16, FIRST_TIMING.start)
        && [54, 72, 90, 108].into_iter().all(descriptor_agrees)
        && agree(BLOCK, length.max(BLOCK))
}

/// The bytes that belong to the EDID at the start. Small EEPROMs wrap round and repeat it.
fn declared(bytes: &[u8]) -> &[u8] {
    let extensions = bytes.get(EXTENSION_COUNT).map_or(0, |&n| usize::from(n));
    let own = bytes
        .chunks(BLOCK)
        .skip(1)
        .take(extensions)
        .take_while(|block| !block.starts_with(&HEADER));
    &bytes[..bytes.len().min(BLOCK * (1 + own.count()))]
}

/// Linux repairs a header in which six of the eight bytes are right.
fn resembles_header(bytes: &[u8]) -> bool {
    bytes.iter().zip(HEADER).filter(|&(&a, b)| a == b).count() >= 6
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

/// Whether the base block is whole and its checksum holds, given a right header.
fn is_sound(bytes: &[u8]) -> bool {
    let body = bytes.get(HEADER.len()..BLOCK);
    body.is_some_and(|body| sum(body).wrapping_add(sum(&HEADER)) == 0)
}

fn erased(fill: u8) -> Error {
    Error::new(
        format!("the dump is erased: every byte is {fill:02x}"),
        "An EDID starts with 00 ff ff ff ff ff ff 00.",
        "check the EEPROM's supply and that it was read at I2C address 0x50",
    )
}

fn too_short(length: usize) -> Error {
    Error::new(
        format!("only {length} bytes of the EDID can be read"),
        "An EDID has at least 128 bytes, and its first timing ends at byte 72.",
        DUMP_AGAIN,
    )
}

fn too_many() -> Error {
    Error::new(
        format!("the input holds more than {MAX_PANELS} EDIDs"),
        format!("At most {MAX_PANELS} are read from one input."),
        "pass only the part that describes your panel",
    )
}
