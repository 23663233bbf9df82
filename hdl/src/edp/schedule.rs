//! Where each symbol of a line goes. Pixel clock and link clock share an oscillator, so every line
//! is laid out alike, and the layout is worked out here once.

use crate::Design;
use panelgen_panel::{Error, Link, Timing, text::decimal};

/// Symbols a second on a lane at 2.7 Gbit/s.
pub const SYMBOL_HZ: f64 = 270e6;

/// The link's logic handles two symbols a clock.
pub const LINK_CLOCK_HZ: f64 = SYMBOL_HZ / 2.0;

/// Symbols in a transfer unit.
const UNIT: u32 = 64;

/// How far the link runs behind the pixels: more than a unit's burst and the buffer's latency, and
/// well short of the buffer's 128 bytes.
const LAG_BYTES: f64 = 40.0;

/// A shorter line would be over before the link had begun it.
const LEAST_LINE_BYTES: u32 = 64;

/// BE and its word, an enhanced marker, the longest header, and a word of jitter to each side.
const OVERHEAD_SYMBOLS: u32 = 2 + 4 + 12 + 4;

const NVID: u32 = 0x8000;

#[derive(Clone, Debug)]
pub struct Schedule {
    pub timing: Timing,
    pub lanes: u32,
    pub bits_per_pixel: u32,
    /// Pixel bytes in a unit, in 65536ths.
    pub unit_bytes: u32,
    /// From BE to the marker.
    pub active_symbols: u32,
    /// Link clocks from a line's first pixel to its BE.
    pub lag_clocks: u32,
    pub mvid: u32,
}

impl Schedule {
    pub fn new(design: &Design) -> Result<Self, Error> {
        let (timing, link) = (design.panel().timing(), design.panel().link());
        let (line, frame) = (timing.horizontal(), timing.vertical());
        let refuse = |rule: String, help: &str| {
            Err(Error::new(
                format!("{timing} does not fit {link}"),
                rule,
                help,
            ))
        };
        let Link::Edp {
            lanes: lanes @ (1 | 2),
            bits_per_colour,
        } = link
        else {
            return refuse(
                "panelgen drives one or two lanes.".into(),
                "a four-lane panel may take a slower mode on two",
            );
        };
        let (lanes, bits_per_pixel) = (u32::from(lanes), 3 * u32::from(u8::from(bits_per_colour)));
        let pixels_per_symbol = design.sent_pixel_clock_hz() / SYMBOL_HZ;
        let load = pixels_per_symbol * f64::from(bits_per_pixel) / f64::from(8 * lanes);
        if !(0.04..0.995).contains(&load) {
            let rule = format!(
                "It would fill {} % of the link at 2.7 Gbit/s; 4 to 99.5 % can be sent.",
                decimal(100.0 * load)
            );
            return refuse(
                rule,
                "change the lanes or bits_per_colour in a panel file, or pass another --mode",
            );
        }
        let unit_bytes = (load * f64::from(UNIT << 16)).round() as u32;
        let line_bytes = (line.active / lanes * bits_per_pixel).div_ceil(8);
        let sent_in = |units: u32| ((u64::from(units) * u64::from(unit_bytes)) >> 16) as u32;
        let whole_units = (0..)
            .find(|&units| sent_in(units + 1) >= line_bytes)
            .unwrap_or(0);
        let active_symbols = UNIT * whole_units + line_bytes - sent_in(whole_units);
        let line_symbols = (f64::from(line.total()) / pixels_per_symbol) as u32;
        if line_bytes < LEAST_LINE_BYTES
            || line_symbols < active_symbols + OVERHEAD_SYMBOLS
            || frame.blanking() < 2
        {
            let rule = format!(
                "A line needs {LEAST_LINE_BYTES} bytes a lane and {OVERHEAD_SYMBOLS} symbols of blanking, and a frame 2 blank lines.\n\
                 It has {line_bytes}, {} and {}.",
                line_symbols.saturating_sub(active_symbols),
                frame.blanking()
            );
            return refuse(rule, "give it more blanking, or a wider line");
        }
        Ok(Self {
            timing,
            lanes,
            bits_per_pixel,
            unit_bytes,
            active_symbols,
            lag_clocks: (LAG_BYTES / (2.0 * load)).ceil() as u32,
            mvid: (pixels_per_symbol * f64::from(NVID)).round() as u32,
        })
    }

    /// The bytes of the main stream attributes on one lane.
    pub fn attributes(&self, lane: u32) -> Vec<u8> {
        let (line, frame) = (self.timing.horizontal(), self.timing.vertical());
        // The top bit of a sync's width means active low.
        let sync = |axis: panelgen_panel::Axis| axis.sync | u32::from(!axis.sync_active_high) << 15;
        // MISC0: the clocks are synchronous, and the colour depth.
        let misc = 1 | u32::from(self.bits_per_pixel == 24) << 5;
        let blocks = [
            [line.total(), frame.total(), sync(line)],
            [
                line.sync + line.back_porch,
                frame.sync + frame.back_porch,
                sync(frame),
            ],
            [line.active, frame.active, 0],
            [NVID >> 8, (NVID & 0xff) << 8 | misc, 0],
        ];
        let own = blocks
            .iter()
            .skip(lane as usize)
            .step_by(self.lanes as usize);
        let bytes = |words: &[u32; 3]| {
            let words = words.iter().flat_map(|&word| (word as u16).to_be_bytes());
            self.mvid
                .to_be_bytes()
                .into_iter()
                .skip(1)
                .chain(words)
                .collect::<Vec<u8>>()
        };
        own.flat_map(bytes).collect()
    }
}
