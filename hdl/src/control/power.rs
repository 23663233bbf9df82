//! The power sequence and the backlight's PWM, with their time base.

use super::{
    pace::{Pace, Ticker},
    pwm::Pwm,
    sequencer::{PowerPins, PowerSequencer},
};
use panelgen_panel::{Error, Panel};
use rust_hdl::prelude::*;

/// The backlight's duty at first, unless the panel needs more.
pub fn first_brightness(panel: &Panel) -> u8 {
    panel.backlight().min_duty_percent.max(80)
}

/// Drives a panel's power and backlight pins. All inputs belong to `clock`.
#[derive(LogicBlock)]
pub struct Power {
    pub clock: Signal<In, Clock>,
    /// Cuts everything at once. Registers that are all zero are in the same state.
    pub reset: Signal<In, Bit>,
    pub wanted: Signal<In, Bit>,
    /// High while the link's clocks are good.
    pub locked: Signal<In, Bit>,
    /// Keeps the sequence from climbing.
    pub hold: Signal<In, Bit>,
    /// In percent.
    pub brightness: Signal<In, Bits<7>>,
    /// High for one clock each millisecond.
    pub tick: Signal<Out, Bit>,
    pub pins: Signal<Out, PowerPins>,
    /// The same, with the PWM not modulated.
    pub steps: Signal<Out, PowerPins>,
    millisecond: Ticker,
    sequencer: PowerSequencer,
    pwm: Pwm,
}

impl Power {
    pub fn new(panel: &Panel, pace: Pace) -> Result<Self, Error> {
        Ok(Self {
            clock: Signal::default(),
            reset: Signal::default(),
            wanted: Signal::default(),
            locked: Signal::default(),
            brightness: Signal::default(),
            tick: Signal::default(),
            pins: Signal::default(),
            steps: Signal::default(),
            hold: Signal::default(),
            millisecond: Ticker::new(pace.cycles_per_ms),
            sequencer: PowerSequencer::new(panel.power()),
            pwm: Pwm::new(panel.backlight(), pace.clock_hz)?,
        })
    }
}

impl Logic for Power {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, millisecond, sequencer, pwm);
        self.millisecond.reset.next = self.reset.val();
        self.tick.next = self.millisecond.tick.val();
        self.sequencer.reset.next = self.reset.val();
        self.sequencer.tick.next = self.millisecond.tick.val();
        self.sequencer.wanted.next = self.wanted.val();
        self.sequencer.locked.next = self.locked.val();
        self.sequencer.hold.next = self.hold.val();
        self.steps.next = self.sequencer.pins.val();
        self.pwm.running.next = self.sequencer.pins.val().backlight_enable;
        self.pwm.percent.next = self.brightness.val();
        self.pins.next = self.sequencer.pins.val();
        self.pins.next.backlight_pwm =
            self.sequencer.pins.val().backlight_pwm & self.pwm.high.val();
    }
}
