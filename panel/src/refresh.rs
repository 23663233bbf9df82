//! Reaching a refresh rate by changing only the blanking.

use crate::{Axis, Bounds, Error, Limits, Timing};
use std::ops::RangeInclusive;

/// Rates this close to the wanted one count as exact, and the smaller change wins.
const EXACT: f64 = 5e-5;

/// A rate further off than this is refused.
const TOLERANCE: f64 = 2e-3;

/// The timing nearest to `timing` that runs at `hz`. `in_pairs` keeps the line's length even.
pub(crate) fn retimed(
    timing: &Timing,
    limits: &Limits,
    hz: f64,
    in_pairs: bool,
) -> Result<Timing, Error> {
    let (line, frame) = (timing.horizontal(), timing.vertical());
    let clock = timing.pixel_clock_hz() as f64;
    let heights = totals(frame, limits.vertical_blanking);
    let (mut slowest, mut fastest) = (f64::INFINITY, 0.0_f64);
    let mut best: Option<((f64, f64), u32, u32)> = None;
    for width in totals(line, limits.horizontal_blanking) {
        let pixels = f64::from(width);
        let fewest = (limits.total_pixels.min.unwrap_or(0.0) / pixels).ceil() as u32;
        let most = (limits.total_pixels.max.unwrap_or(f64::MAX) / pixels).floor() as u32;
        let (fewest, most) = (fewest.max(*heights.start()), most.min(*heights.end()));
        if fewest > most || (in_pairs && width % 2 == 1) {
            continue;
        }
        let rate = |height: u32| clock / (pixels * f64::from(height));
        slowest = slowest.min(rate(most));
        fastest = fastest.max(rate(fewest));
        let height = ((clock / hz / pixels).round() as u32).clamp(fewest, most);
        let growth =
            |new: u32, old: Axis| (f64::from(new - old.active) / f64::from(old.blanking())).ln();
        let change = growth(width, line).powi(2) + growth(height, frame).powi(2);
        let score = ((rate(height) / hz - 1.0).abs().max(EXACT), change);
        if hz.is_finite() && best.is_none_or(|(other, ..)| score < other) {
            best = Some((score, width, height));
        }
    }
    match best {
        Some(((error, _), width, height)) if error <= TOLERANCE => Timing::new(
            timing.pixel_clock_hz(),
            with_total(line, width),
            with_total(frame, height),
        ),
        _ => Err(Error::new(
            format!("{timing} cannot refresh at {hz} Hz"),
            format!(
                "The blanking that the panel is known to allow gives {slowest:.2} to {fastest:.2} Hz."
            ),
            "pass a --refresh in that range, or another --mode",
        )),
    }
}

/// The allowed totals. Without a known minimum, the blanking is never shortened.
fn totals(axis: Axis, blanking: Bounds) -> RangeInclusive<u32> {
    let least = blanking
        .min
        .map_or(axis.blanking(), |min| min.ceil() as u32);
    let most = blanking.max.map_or(u32::MAX, |max| max as u32);
    axis.active + least.max(1)..=axis.active.saturating_add(most).min(Axis::MAX_TOTAL)
}

/// The back porch gives and takes first. When it runs out, all three parts shrink alike.
fn with_total(mut axis: Axis, total: u32) -> Axis {
    let (old, new) = (axis.blanking(), total - axis.active);
    if axis.front_porch + axis.sync > new {
        axis.sync = (axis.sync * new).div_ceil(old);
        axis.front_porch = axis.front_porch * new / old;
    }
    axis.back_porch = new - axis.front_porch - axis.sync;
    axis
}
