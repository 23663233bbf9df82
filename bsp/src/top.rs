//! The top level: the portable core between a board's pins and its family's clocks and pads.

use crate::{Target, clocks, ecp5::phy::Ecp5Phy, family::FamilyKind, ice40::phy::Ice40Phy};
use panelgen_hdl::internal::{ClockDivider, LvdsCore, Pace};
use panelgen_panel::Error;
use rust_hdl::prelude::*;

/// A part that a board may lack is a `Vec` of none or one, which `#[hdl_gen]` can loop over.
#[derive(LogicBlock)]
pub(crate) struct Top {
    oscillator: Signal<In, Clock>,
    buttons: Vec<Signal<In, Bit>>,
    plus: Vec<Signal<Out, Bit>>,
    minus: Vec<Signal<Out, Bit>>,
    panel_power: Signal<Out, Bit>,
    backlight_power: Signal<Out, Bit>,
    backlight_pwm: Signal<Out, Bit>,
    backlight_enable: Signal<Out, Bit>,
    leds: Vec<Signal<Out, Bit>>,
    // The constraints name these nets.
    clock_control: Signal<Local, Clock>,
    clock_pixel: Signal<Local, Clock>,
    clock_ddr: Signal<Local, Clock>,
    locked: Signal<Local, Bit>,
    lanes_on: Signal<Local, Bit>,
    shown: [Signal<Local, Bit>; 3],
    divider: ClockDivider,
    core: LvdsCore,
    ice40: Vec<Ice40Phy>,
    ecp5: Vec<Ecp5Phy>,
    button_active_low: Constant<Bit>,
    leds_active_low: Vec<Constant<Bit>>,
}

impl Top {
    pub fn new(target: &Target, pace: Pace) -> Result<Self, Error> {
        let controls = &target.board().file.controls;
        let lanes = target.lane_pairs().len();
        let leds = controls.leds.iter();
        let is_ice40 = target.family_kind() == FamilyKind::Ice40;
        Ok(Self {
            oscillator: Signal::default(),
            buttons: controls.button.iter().map(|_| Signal::default()).collect(),
            plus: vec![Signal::default(); lanes],
            minus: vec![Signal::default(); if is_ice40 { lanes } else { 0 }],
            panel_power: Signal::default(),
            backlight_power: Signal::default(),
            backlight_pwm: Signal::default(),
            backlight_enable: Signal::default(),
            leds: vec![Signal::default(); leds.len()],
            clock_control: Signal::default(),
            clock_pixel: Signal::default(),
            clock_ddr: Signal::default(),
            locked: Signal::default(),
            lanes_on: Signal::default(),
            shown: Default::default(),
            divider: ClockDivider::new(clocks::control_halvings(target.board())),
            core: LvdsCore::new(target.design(), pace)?,
            ice40: Vec::from_iter(is_ice40.then(|| Ice40Phy::new(target.pll(), lanes))),
            ecp5: Vec::from_iter((!is_ice40).then(|| Ecp5Phy::new(target))),
            button_active_low: Constant::new(
                controls.button.as_ref().is_some_and(|pin| pin.active_low),
            ),
            leds_active_low: leds.map(|pin| Constant::new(pin.active_low)).collect(),
        })
    }
}

impl Logic for Top {
    #[hdl_gen]
    fn update(&mut self) {
        self.divider.clock.next = self.oscillator.val();
        self.clock_control.next = self.divider.divided.val();
        self.lanes_on.next = self.core.power.val().link;

        for f in 0..self.ice40.len() {
            self.ice40[f].oscillator.next = self.oscillator.val();
            self.ice40[f].lanes_on.next = self.lanes_on.val();
            self.clock_pixel.next = self.ice40[f].pixel_clock.val();
            self.clock_ddr.next = self.ice40[f].ddr_clock.val();
            self.locked.next = self.ice40[f].locked.val();
            for i in 0..self.plus.len() {
                self.ice40[f].words[i].next = self.core.words[i].val();
                self.plus[i].next = self.ice40[f].plus[i].val();
                self.minus[i].next = self.ice40[f].minus[i].val();
            }
        }
        for f in 0..self.ecp5.len() {
            self.ecp5[f].oscillator.next = self.oscillator.val();
            self.ecp5[f].control_clock.next = self.clock_control.val();
            self.ecp5[f].lanes_on.next = self.lanes_on.val();
            self.clock_pixel.next = self.ecp5[f].pixel_clock.val();
            self.clock_ddr.next = self.ecp5[f].fast_clock.val();
            self.locked.next = self.ecp5[f].locked.val();
            for i in 0..self.plus.len() {
                self.ecp5[f].words[i].next = self.core.words[i].val();
                self.plus[i].next = self.ecp5[f].plus[i].val();
            }
        }

        self.core.control_clock.next = self.clock_control.val();
        self.core.pixel_clock.next = self.clock_pixel.val();
        self.core.locked.next = self.locked.val();
        self.core.button.next = false;
        for i in 0..self.buttons.len() {
            self.core.button.next = self.buttons[i].val() ^ self.button_active_low.val();
        }
        self.panel_power.next = self.core.power.val().panel_power;
        self.backlight_power.next = self.core.power.val().backlight_power;
        self.backlight_pwm.next = self.core.power.val().backlight_pwm;
        self.backlight_enable.next = self.core.power.val().backlight_enable;

        self.shown[0].next = self.locked.val();
        self.shown[1].next = self.core.power.val().panel_power;
        self.shown[2].next = self.core.power.val().backlight_enable;
        for i in 0..self.leds.len() {
            self.leds[i].next = self.shown[i].val() ^ self.leds_active_low[i].val();
        }
    }
}
