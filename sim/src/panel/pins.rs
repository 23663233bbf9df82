//! The bits of a cable sample: a `u64` for each LVDS bit time.
//!
//! A pair with both legs low is undriven. Bits outside [`CABLE`] are ignored.

use panelgen_panel::Lane;

/// Where the plus legs begin, in the order of [`Lane::index`].
pub const PLUS_SHIFT: u32 = 0;
/// Where the minus legs begin, in the same order.
pub const MINUS_SHIFT: u32 = 10;
/// Every plus leg.
pub const PLUS: u64 = 0x3ff << PLUS_SHIFT;
/// Every minus leg.
pub const MINUS: u64 = 0x3ff << MINUS_SHIFT;
/// Both legs of every pair.
pub const LANES: u64 = PLUS | MINUS;
/// High while VDD is switched on.
pub const PANEL_POWER: u64 = 1 << 20;
/// High while VLED is switched on.
pub const BACKLIGHT_POWER: u64 = 1 << 21;
/// The backlight's PWM input.
pub const BACKLIGHT_PWM: u64 = 1 << 22;
/// The backlight's enable input.
pub const BACKLIGHT_ENABLE: u64 = 1 << 23;
/// The four control pins.
pub const CONTROLS: u64 = PANEL_POWER | BACKLIGHT_POWER | BACKLIGHT_PWM | BACKLIGHT_ENABLE;
/// Everything that is on the cable.
pub const CABLE: u64 = LANES | CONTROLS;

/// The plus leg of `lane`.
pub const fn plus(lane: Lane) -> u64 {
    1 << PLUS_SHIFT << lane.index()
}

/// The minus leg of `lane`.
pub const fn minus(lane: Lane) -> u64 {
    1 << MINUS_SHIFT << lane.index()
}
