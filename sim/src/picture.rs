//! What each pattern should look like, from its description. It shares no code with the gateware.

use crate::panel::{Check, Frame};
use panelgen_panel::{Depth, Panel};

const WHITE: [u8; 3] = [255; 3];
const BLACK: [u8; 3] = [0; 3];

/// The bars from left to right, which are also the solid colours.
const COLOURS: [(&str, [u8; 3]); 8] = [
    ("white", WHITE),
    ("yellow", [255, 255, 0]),
    ("cyan", [0, 255, 255]),
    ("green", [0, 255, 0]),
    ("magenta", [255, 0, 255]),
    ("red", [255, 0, 0]),
    ("blue", [0, 0, 255]),
    ("black", BLACK),
];

fn widened(six_bits: u32) -> u8 {
    let value = (six_bits % 64) as u8;
    value << 2 | value >> 4
}

fn colour(name: &str) -> Option<[u8; 3]> {
    COLOURS
        .iter()
        .find(|(known, _)| *known == name)
        .map(|(_, rgb)| *rgb)
}

/// The bytes of [`Frame::rgb`] for a pattern, or `None` if there is no such pattern.
pub fn expected_picture(pattern: &str, panel: &Panel) -> Option<Vec<u8>> {
    let timing = panel.timing();
    let size @ (width, height) = (timing.horizontal().active, timing.vertical().active);
    let lit = |is_lit: bool| if is_lit { WHITE } else { BLACK };
    Some(match pattern {
        "bars" => draw(size, |x, _| COLOURS[(8 * x / width) as usize].1),
        "coords" if panel.link().depth() == Depth::Six => draw(size, |x, y| {
            [x, y, y / 64 % 8 * 8 + x / 64 % 8].map(widened)
        }),
        "coords" => draw(size, |x, y| {
            [x, y, y / 256 % 16 * 16 + x / 256 % 16].map(|value| value as u8)
        }),
        "grey" => draw(size, |_, _| [widened(32); 3]),
        "checkerboard" => draw(size, |x, y| lit((x / 32 + y / 32) % 2 == 0)),
        "grid" => draw(size, |x, y| {
            lit(x % 32 == 0 || y % 32 == 0 || x == width - 1 || y == height - 1)
        }),
        _ => match pattern.strip_prefix("ramp-") {
            Some(name) => {
                let top = colour(&name.replace("grey", "white"))?;
                draw(size, |x, _| top.map(|full| full & widened(64 * x / width)))
            }
            None => {
                let rgb = colour(pattern)?;
                draw(size, |_, _| rgb)
            }
        },
    })
}

fn draw((width, height): (u32, u32), pixel: impl Fn(u32, u32) -> [u8; 3]) -> Vec<u8> {
    let mut rgb = Vec::with_capacity(width as usize * height as usize);
    for y in 0..height {
        rgb.extend((0..width).map(|x| pixel(x, y)));
    }
    rgb.into_flattened()
}

/// Compares every pixel of every frame with the pattern.
pub(crate) struct PictureCheck {
    pattern: String,
    expected: Vec<u8>,
    compared: u64,
    wrong: u64,
    first_fault: Option<String>,
}

impl PictureCheck {
    pub fn new(pattern: &str, panel: &Panel) -> Option<Self> {
        Some(Self {
            pattern: pattern.to_owned(),
            expected: expected_picture(pattern, panel)?,
            compared: 0,
            wrong: 0,
            first_fault: None,
        })
    }

    pub fn add(&mut self, frame: &Frame) {
        let (seen, expected) = (
            frame.rgb.as_chunks::<3>().0,
            self.expected.as_chunks::<3>().0,
        );
        self.compared += expected.len() as u64;
        if seen == expected {
            return;
        }
        let at = |index: usize| {
            format!(
                "({}, {})",
                index as u32 % frame.width,
                index as u32 / frame.width
            )
        };
        let wrong = || (0..expected.len()).filter(|&index| seen[index] != expected[index]);
        let (count, fault) = if seen.len() == expected.len() {
            let first = wrong().next().unwrap_or(0);
            (
                wrong().count(),
                format!(
                    "{} is {:?}, not {:?}",
                    at(first),
                    seen[first],
                    expected[first]
                ),
            )
        } else {
            (
                expected.len(),
                format!("a frame is {}x{}", frame.width, frame.height),
            )
        };
        self.wrong += count as u64;
        self.first_fault.get_or_insert(fault);
    }

    pub fn finish(self) -> Check {
        let measured = match self.first_fault {
            Some(fault) => format!("{} of {} wrong: {fault}", self.wrong, self.compared),
            None => format!("all {} right", self.compared),
        };
        let passed = self.compared > 0 && self.wrong == 0;
        Check::new(
            "pixels",
            passed,
            measured,
            format!("the {} pattern", self.pattern),
        )
    }
}
