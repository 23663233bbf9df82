//! What runs on the free-running clock: power, backlight and the button.

pub mod button;
pub mod pace;
pub mod power;
pub mod pwm;
pub mod sequencer;

use crate::{Design, Pattern, crossing::Synchroniser};
use button::Button;
use pace::Pace;
use panelgen_panel::Error;
use power::{Power, first_brightness};
use rust_hdl::prelude::*;
use sequencer::PowerPins;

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

    lock: Synchroniser<Bit>,
    button: Button,
    supply: Power,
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
        Ok(Self {
            clock: Signal::default(),
            locked: Signal::default(),
            pressed: Signal::default(),
            power: Signal::default(),
            pattern: Signal::default(),

            lock: Synchroniser::default(),
            button: Button::default(),
            supply: Power::new(design.panel(), pace)?,
            started: DFF::default(),
            wanted: DFF::default(),
            chosen: DFF::default(),
            first_pattern: Constant::new(design.options().pattern.code().to_bits()),
            last_pattern: Constant::new((Pattern::all().len() - 1).to_bits()),
            brightness: Constant::new(first_brightness(design.panel()).to_bits()),
        })
    }
}

impl Logic for Controller {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, started, wanted, chosen);
        clock!(self, clock, lock, button, supply);
        self.lock.raw.next = self.locked.val();
        self.button.tick.next = self.supply.tick.val();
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

        self.supply.reset.next = false;
        self.supply.wanted.next = self.wanted.q.val();
        self.supply.locked.next = self.lock.settled.val();
        self.supply.brightness.next = self.brightness.val();
        self.power.next = self.supply.pins.val();
    }
}
