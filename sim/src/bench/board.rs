//! A board's top level, with models of its primitives, wired by the names of its ports.

use super::{Bench, board_pins, drive_pins};
use crate::{Error, panel::pins};
use panelgen_bsp::{
    Target,
    internal::{FamilyKind, Role},
};
use panelgen_hdl::internal::Pace;

impl Bench {
    /// A bench for the Verilog that `build` synthesises.
    pub fn board(target: &Target, pace: Pace) -> Result<Self, Error> {
        let top = target.verilog("panelgen", pace)?;
        Ok(Self::around(target).source("panelgen.v", &top.text))
    }

    /// A bench that still lacks its module `panelgen`, which has the ports of `target`.
    pub fn around(target: &Target) -> Self {
        let mut body = String::new();
        let mut ports = Vec::new();
        let mut signals = Vec::new();
        for pin in target.connections() {
            let (port, polarity) = (&pin.signal, if pin.active_low { "!" } else { "" });
            let mask = match (pin.role, port.as_str()) {
                (Role::Oscillator | Role::Button, _) => {
                    ports.push(format!(".{port}({polarity}{port})"));
                    continue;
                }
                (Role::Plus(lane), _) => pins::plus(lane),
                (Role::Minus(lane), _) => pins::minus(lane),
                (_, "panel_power") => pins::PANEL_POWER,
                (_, "backlight_power") => pins::BACKLIGHT_POWER,
                (_, "backlight_pwm") => pins::BACKLIGHT_PWM,
                (_, "backlight_enable") => pins::BACKLIGHT_ENABLE,
                (_, "led_lock") => board_pins::LED_LOCK,
                (_, "led_power") => board_pins::LED_POWER,
                _ => board_pins::LED_BACKLIGHT,
            };
            // A released pin reads low, as its resistors make it.
            body += &format!("    tri0 {port};\n");
            ports.push(format!(".{port}({port})"));
            signals.push((mask, format!("{polarity}{port}")));
        }
        body += &format!("    panelgen board ({});\n", ports.join(", "));
        body += &drive_pins(&signals);
        let models = match target.family_kind() {
            FamilyKind::Ice40 => include_str!("../../models/ice40.v"),
        };
        let clock = include_str!("../../models/locking_clock.v");
        Self::new(&body, target.board().oscillator_hz() as f64)
            .source("locking_clock.v", clock)
            .source("primitives.v", models)
    }
}
