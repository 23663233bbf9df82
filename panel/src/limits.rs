//! The range of timings that a panel accepts.

use crate::{Error, Timing, text::decimal};
use serde::{Deserialize, Serialize};

/// An inclusive range. An end that the data sheet leaves open is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Bounds {
    /// The least allowed value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub min: Option<f64>,
    /// The greatest allowed value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max: Option<f64>,
}

impl Bounds {
    /// A range with either end open or closed.
    pub const fn new(min: Option<f64>, max: Option<f64>) -> Self {
        Self { min, max }
    }

    /// A range with both ends.
    pub const fn between(min: f64, max: f64) -> Self {
        Self::new(Some(min), Some(max))
    }

    /// Whether `value` is allowed.
    pub fn contains(&self, value: f64) -> bool {
        self.min.is_none_or(|min| value >= min) && self.max.is_none_or(|max| value <= max)
    }

    /// Whether every value is allowed.
    pub const fn is_open(&self) -> bool {
        self.min.is_none() && self.max.is_none()
    }

    /// The range in words, counted in units of `per_unit`: "65 to 80 MHz" for 1e6 and "MHz".
    pub fn describe(&self, per_unit: f64, unit: &str) -> String {
        let show = |value: f64| decimal(value / per_unit);
        match (self.min, self.max) {
            (Some(min), Some(max)) => format!("{} to {} {unit}", show(min), show(max)),
            (Some(min), None) => format!("at least {} {unit}", show(min)),
            (None, Some(max)) => format!("at most {} {unit}", show(max)),
            (None, None) => "any".into(),
        }
    }

    pub(crate) fn check(&self, key: &str) -> Result<(), Error> {
        let ends = [self.min, self.max];
        let usable = |end: &f64| end.is_finite() && *end >= 0.0 && self.contains(*end);
        if ends.iter().flatten().all(usable) {
            return Ok(());
        }
        Err(Error::new(
            format!("{key} is {}", self.describe(1.0, "").trim_end()),
            "The ends of a range are numbers from 0 up, and min is not above max.",
            format!("correct {key}"),
        ))
    }
}

/// What the data sheet allows. An open range means that it does not say.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Limits {
    /// Pixels a second, over all channels.
    #[serde(skip_serializing_if = "Bounds::is_open")]
    pub pixel_clock_hz: Bounds,
    /// Pixels of blanking in a line.
    #[serde(skip_serializing_if = "Bounds::is_open")]
    pub horizontal_blanking: Bounds,
    /// Lines of blanking in a frame.
    #[serde(skip_serializing_if = "Bounds::is_open")]
    pub vertical_blanking: Bounds,
    /// Pixel times in a frame, blanking included.
    #[serde(skip_serializing_if = "Bounds::is_open")]
    pub total_pixels: Bounds,
}

impl Limits {
    /// Fails on the first figure of `timing` that is out of range.
    pub fn check(&self, timing: &Timing) -> Result<(), Error> {
        let clock = timing.pixel_clock_hz() as f64;
        let line = f64::from(timing.horizontal().blanking());
        let frame = f64::from(timing.vertical().blanking());
        let total = timing.total_pixels() as f64;
        for (key, bounds, value, per_unit, unit) in [
            ("pixel_clock_hz", self.pixel_clock_hz, clock, 1e6, "MHz"),
            (
                "horizontal_blanking",
                self.horizontal_blanking,
                line,
                1.0,
                "pixels",
            ),
            (
                "vertical_blanking",
                self.vertical_blanking,
                frame,
                1.0,
                "lines",
            ),
            ("total_pixels", self.total_pixels, total, 1.0, "pixels"),
        ] {
            bounds.check(&format!("limits.{key}"))?;
            if !bounds.contains(value) {
                let figure = key.trim_end_matches("_hz").replace('_', " ");
                return Err(Error::new(
                    format!("{figure} is {} {unit}", decimal(value / per_unit)),
                    format!("The panel allows {}.", bounds.describe(per_unit, unit)),
                    format!("change the timing, or limits.{key} if the data sheet allows more"),
                ));
            }
        }
        Ok(())
    }
}
