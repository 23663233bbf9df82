//! What the pins do when the PLL fails or the user powers down.

use crate::support::*;
use panelgen_panel::Mapping;
use panelgen_sim::{
    internal::{board_pins::*, expected_picture, stimulus},
    panel::pins::*,
};

const LEDS: u64 = LED_LOCK | LED_POWER | LED_BACKLIGHT;

fn lose_lock_and_recover(board: &str) {
    let panel = small_panel(2, Mapping::Jeida18);
    let simulation = on_board(design(&panel, "coords"), board);
    let mut rig = Rig::new(&simulation);
    rig.run(0, 0, 1000.0);
    // Each round stops the clock at another point of the word.
    for round in 0..14 {
        assert_eq!(rig.pins & LEDS, LEDS);
        let mut order = Vec::new();
        for pin in [BACKLIGHT_ENABLE, BACKLIGHT_POWER, PANEL_POWER] {
            rig.run(stimulus::PLL_FAULT, pin, 4.0);
            order.push((rig.pins & CONTROLS & !BACKLIGHT_PWM, rig.pins & LANES != 0));
        }
        assert_eq!(
            order,
            [
                (PANEL_POWER | BACKLIGHT_POWER, true),
                (PANEL_POWER, true),
                (0, false)
            ]
        );
        assert_eq!(rig.pins & (LEDS | CABLE), 0);

        // A fresh panel judges the way back, from the off time to the picture.
        rig.panel = simulation.virtual_panel(&rig.model).unwrap();
        rig.frames.clear();
        rig.run(stimulus::PLL_FAULT, 0, 20.0);
        rig.run(0, 0, 1000.0 + 0.013 * f64::from(round));
        assert_eq!(
            rig.frames[0].rgb,
            expected_picture("coords", &panel).unwrap()
        );
        assert!(!rig.panel.status().violated);
    }
    rig.run(stimulus::BUTTON, 0, 1400.0);
    assert_passes(&rig.panel.finish().checks);
}

#[test]
fn losing_lock_cuts_the_backlight_then_the_panel_on_ice40() {
    lose_lock_and_recover("alchitry-cu");
}

#[test]
fn the_panel_stays_off_until_the_pll_locks() {
    let mut rig = Rig::new(&on_board(
        design(&small_panel(2, Mapping::Jeida18), "coords"),
        "alchitry-cu",
    ));
    rig.run(stimulus::PLL_FAULT, CABLE, 2000.0);
    assert_eq!(rig.pins & (LEDS | CABLE), 0);
    rig.run(0, PANEL_POWER, 10.0);
    assert_eq!(
        rig.pins & (LEDS | CABLE),
        LED_LOCK | LED_POWER | PANEL_POWER
    );
}

#[test]
fn long_presses_switch_off_and_on_again() {
    let mut rig = Rig::new(&on_board(
        design(&small_panel(2, Mapping::Jeida18), "coords"),
        "alchitry-cu",
    ));
    for lit in [true, false, true, false] {
        rig.run(0, 0, 1500.0);
        assert_eq!(rig.pins & BACKLIGHT_ENABLE != 0, lit);
        assert_eq!(rig.pins & LANES != 0, lit);
        rig.run(stimulus::BUTTON, 0, if lit { 1100.0 } else { 1040.0 });
    }
    rig.run(0, 0, 1500.0);
    rig.run(stimulus::BUTTON, 0, 1400.0);
    assert_passes(&rig.panel.finish().checks);
}

#[test]
fn losing_lock_cuts_the_backlight_then_the_panel_on_ecp5() {
    lose_lock_and_recover("ulx3s-25f");
}
