//! What runs on the free-running clock: power, backlight and the button.

pub mod button;
pub mod pace;
pub mod pwm;
pub mod sequencer;

use crate::{Design, Pattern, crossing::Synchroniser};
use button::Button;
use pace::{Pace, Ticker};
use panelgen_panel::Error;
use pwm::Pwm;
use rust_hdl::prelude::*;
use sequencer::{PowerPins, PowerSequencer};

/// The backlight's duty after configuration, unless the panel needs more.
const BRIGHTNESS_PERCENT: u8 = 80;

/// Powers the panel up after configuration. A short press of the button gives the next pattern,
/// and a long press switches the panel off or on.
///
/// It starts from registers that are all zero.
#[derive(LogicBlock)]
pub struct Controller {
    pub clock: Signal<In, Clock>,
    /// High while the link's clocks are good. From any clock.
    pub locked: Signal<In, Bit>,
    /// High while the button is down. From any clock.
    pub pressed: Signal<In, Bit>,
    pub power: Signal<Out, PowerPins>,
    /// A pattern's code.
    pub pattern: Signal<Out, Bits<5>>,
    millisecond: Ticker,
    lock: Synchroniser<Bit>,
    button: Button,
    sequencer: PowerSequencer,
    pwm: Pwm,
    /// Low only in the first clock, which loads the settings.
    started: DFF<Bit>,
    wanted: DFF<Bit>,
    chosen: DFF<Bits<5>>,
    first_pattern: Constant<Bits<5>>,
    last_pattern: Constant<Bits<5>>,
    brightness: Constant<Bits<7>>,
}

impl Controller {
    pub fn new(design: &Design, pace: Pace) -> Result<Self, Error> {
        let backlight = design.panel().backlight();
        Ok(Self {
            clock: Signal::default(),
            locked: Signal::default(),
            pressed: Signal::default(),
            power: Signal::default(),
            pattern: Signal::default(),
            millisecond: Ticker::new(pace.cycles_per_ms),
            lock: Synchroniser::default(),
            button: Button::default(),
            sequencer: PowerSequencer::new(design.panel().power()),
            pwm: Pwm::new(backlight, pace.clock_hz)?,
            started: DFF::default(),
            wanted: DFF::default(),
            chosen: DFF::default(),
            first_pattern: Constant::new(design.options().pattern.code().to_bits()),
            last_pattern: Constant::new((Pattern::all().len() - 1).to_bits()),
            brightness: Constant::new(BRIGHTNESS_PERCENT.max(backlight.min_duty_percent).to_bits()),
        })
    }
}

impl Logic for Controller {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, started, wanted, chosen);
        clock!(self, clock, millisecond, lock, button, sequencer, pwm);
        self.millisecond.reset.next = false;
        self.lock.raw.next = self.locked.val();
        self.button.tick.next = self.millisecond.tick.val();
        self.button.pressed.next = self.pressed.val();

        self.started.d.next = true;
        if !self.started.q.val() {
            self.wanted.d.next = true;
            self.chosen.d.next = self.first_pattern.val();
        } else if self.button.long_press.val() {
            self.wanted.d.next = !self.wanted.q.val();
        } else if self.button.short_press.val() {
            self.chosen.d.next = self.chosen.q.val() + 1;
            if self.chosen.q.val() == self.last_pattern.val() {
                self.chosen.d.next = 0.into();
            }
        }
        self.pattern.next = self.chosen.q.val();

        self.sequencer.reset.next = false;
        self.sequencer.tick.next = self.millisecond.tick.val();
        self.sequencer.wanted.next = self.wanted.q.val();
        self.sequencer.locked.next = self.lock.settled.val();
        self.pwm.running.next = self.sequencer.pins.val().backlight_enable;
        self.pwm.percent.next = self.brightness.val();
        self.power.next = self.sequencer.pins.val();
        self.power.next.backlight_pwm =
            self.sequencer.pins.val().backlight_pwm & self.pwm.high.val();
    }
}
