//! The virtual panel of either link, with what answers on its side channel.

use crate::{
    bench::{board_pins, stimulus},
    panel::{Eeprom, Findings, Frame, Status, VirtualPanel, edp::EdpPanel},
};

/// An idle AUX pair lies at the input's threshold, so it reads as noise: a new level this often.
const NOISE_TICKS: u64 = 64;

pub enum Receiver {
    Lvds(Box<VirtualPanel>, Box<Eeprom>),
    Edp(Box<EdpPanel>),
}

impl Receiver {
    /// The bits of [`stimulus`] that it sets at the tick `now`, and the tick up to which they hold.
    pub(crate) fn drive(&self, now: u64, noisy_aux: bool) -> (u64, u64) {
        let bit = |is_set: bool, mask: u64| if is_set { mask } else { 0 };
        match self {
            Self::Lvds(_, eeprom) => {
                let (scl_low, sda_low) = eeprom.pulls_low();
                let bits = bit(scl_low, stimulus::SCL_LOW) | bit(sda_low, stimulus::SDA_LOW);
                (bits, eeprom.wakes_at().unwrap_or(u64::MAX))
            }
            Self::Edp(panel) => {
                let drive = panel.drive();
                let (aux_high, ticks) = match drive.aux_high {
                    None if noisy_aux => {
                        let hashed = (now / NOISE_TICKS).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                        (
                            hashed.count_ones() % 2 == 1,
                            drive.for_ticks.min(NOISE_TICKS),
                        )
                    }
                    level => (level == Some(true), drive.for_ticks),
                };
                (
                    bit(aux_high, stimulus::AUX_HIGH) | bit(drive.hpd, stimulus::HPD),
                    now + ticks,
                )
            }
        }
    }

    /// Takes the samples that follow `before` and end at the tick `now`.
    pub(crate) fn feed(&mut self, before: u64, samples: &[u64], now: u64) {
        match self {
            Self::Lvds(panel, eeprom) => {
                panel.feed(samples);
                let pins = samples.last().copied().unwrap_or(before);
                if (pins ^ before) & board_pins::DDC_LOW != 0
                    || eeprom.wakes_at().is_some_and(|at| now >= at)
                {
                    eeprom.observe(
                        now,
                        pins & board_pins::SCL_LOW == 0,
                        pins & board_pins::SDA_LOW == 0,
                    );
                }
            }
            Self::Edp(panel) => panel.feed(samples),
        }
    }

    /// The oldest frame not yet taken.
    pub fn take_frame(&mut self) -> Option<Frame> {
        match self {
            Self::Lvds(panel, _) => panel.take_frame(),
            Self::Edp(panel) => panel.take_frame(),
        }
    }

    /// How far the run has got.
    pub fn status(&self) -> Status {
        match self {
            Self::Lvds(panel, _) => panel.status(),
            Self::Edp(panel) => panel.status(),
        }
    }

    pub(crate) fn finish(self) -> Findings {
        match self {
            Self::Lvds(panel, eeprom) => {
                let mut findings = panel.finish();
                findings.checks.extend(eeprom.checks());
                findings
            }
            Self::Edp(panel) => panel.finish(),
        }
    }
}
