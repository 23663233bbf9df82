//! Video timing, always in whole pixels of the whole screen.

use crate::{Error, text::megahertz};
use serde::{Deserialize, Serialize, ser::SerializeStruct};
use std::fmt;

/// One direction of a timing: pixels of a line, or lines of a frame, in the order they are sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Axis {
    /// The visible part.
    pub active: u32,
    /// From the end of the visible part to the sync pulse.
    pub front_porch: u32,
    /// The width of the sync pulse.
    pub sync: u32,
    /// From the sync pulse to the next visible part.
    pub back_porch: u32,
    /// Whether the sync signal is high during the pulse.
    #[serde(default)]
    pub sync_active_high: bool,
}

impl Axis {
    /// The largest total: the gateware counts in 14 bits.
    pub const MAX_TOTAL: u32 = 16_384;

    /// An axis whose sync is active low.
    pub const fn new(active: u32, front_porch: u32, sync: u32, back_porch: u32) -> Self {
        Self {
            active,
            front_porch,
            sync,
            back_porch,
            sync_active_high: false,
        }
    }

    /// The same axis with the given sync polarity.
    #[must_use]
    pub const fn with_sync_active_high(mut self, high: bool) -> Self {
        self.sync_active_high = high;
        self
    }

    /// Both porches and the sync.
    pub const fn blanking(&self) -> u32 {
        self.front_porch
            .saturating_add(self.sync)
            .saturating_add(self.back_porch)
    }

    /// The visible part and the blanking.
    pub const fn total(&self) -> u32 {
        self.active.saturating_add(self.blanking())
    }

    fn check(&self, direction: &str, unit: &str) -> Result<(), Error> {
        let (problem, rule, help) = if self.active == 0 {
            (
                format!("the {direction} active size is 0 {unit}"),
                "A picture is at least 1x1.",
                "give the panel's resolution",
            )
        } else if self.blanking() == 0 {
            (
                format!("the {direction} blanking is 0 {unit}"),
                "A panel finds lines and frames by the gaps in DE.",
                "give the porches and the sync from the data sheet",
            )
        } else if self.total() > Self::MAX_TOTAL {
            (
                format!("the {direction} total is {} {unit}", self.total()),
                "A total is at most 16384.",
                "check the active size, the porches and the sync",
            )
        } else {
            return Ok(());
        };
        Err(Error::new(problem, rule, help))
    }
}

/// A valid video timing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Timing {
    pixel_clock_hz: u64,
    horizontal: Axis,
    vertical: Axis,
}

impl Timing {
    /// Checks the figures. Porches and syncs may be zero, as long as some blanking is left.
    pub fn new(pixel_clock_hz: u64, horizontal: Axis, vertical: Axis) -> Result<Self, Error> {
        horizontal.check("horizontal", "pixels")?;
        vertical.check("vertical", "lines")?;
        if !(100_000..=10_000_000_000).contains(&pixel_clock_hz) {
            return Err(Error::new(
                format!("the pixel clock is {pixel_clock_hz} Hz"),
                "A pixel clock is between 100 kHz and 10 GHz.",
                "check the unit: 72 MHz is 72000000 Hz",
            ));
        }
        Ok(Self {
            pixel_clock_hz,
            horizontal,
            vertical,
        })
    }

    /// Pixels a second, over all channels.
    pub const fn pixel_clock_hz(&self) -> u64 {
        self.pixel_clock_hz
    }

    /// A line, in pixels.
    pub const fn horizontal(&self) -> Axis {
        self.horizontal
    }

    /// A frame, in lines.
    pub const fn vertical(&self) -> Axis {
        self.vertical
    }

    /// Pixel times in a frame, blanking included.
    pub const fn total_pixels(&self) -> u64 {
        self.horizontal.total() as u64 * self.vertical.total() as u64
    }

    /// Frames a second.
    pub fn refresh_hz(&self) -> f64 {
        self.pixel_clock_hz as f64 / self.total_pixels() as f64
    }
}

impl fmt::Display for Timing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let clock = megahertz(self.pixel_clock_hz as f64);
        let (width, height) = (self.horizontal.active, self.vertical.active);
        write!(f, "{width}x{height} at {clock}")
    }
}

impl Serialize for Timing {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Timing", 4)?;
        fields.serialize_field("pixel_clock_hz", &self.pixel_clock_hz)?;
        fields.serialize_field("refresh_hz", &self.refresh_hz())?;
        fields.serialize_field("horizontal", &self.horizontal)?;
        fields.serialize_field("vertical", &self.vertical)?;
        fields.end()
    }
}
