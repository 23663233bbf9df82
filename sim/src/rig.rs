//! A running model with everything attached: the cable, the panel and a serial host.

use crate::{
    Error, Fault,
    bench::{board_pins, stimulus},
    fault::Kind,
    model::Model,
    panel::{
        Eeprom, Findings, Setup, VirtualPanel,
        edp::{EdpPanel, EdpSetup},
        pins,
    },
    receiver::Receiver,
    serial::SerialLine,
    trace::Tracer,
};
use panelgen_hdl::{Design, internal::Pace};
use panelgen_panel::{Format, Lane, Link, Panel};

/// Samples handed to the virtual panel at a time. They stay in the processor's cache.
const CHUNK: usize = 4096;

pub struct Rig {
    pub model: Model,
    pub panel: Receiver,
    pub serial: SerialLine,
    /// The bits of [`stimulus`] that the caller holds, such as the button.
    pub held: u64,
    /// The last sample.
    pub pins: u64,
    pub(crate) tracer: Option<Tracer>,
    noisy_aux: bool,
    dead_legs: u64,
    buffer: Vec<u64>,
}

/// The far end of the cable, which the design's options make up for and the faults then spoil.
pub(crate) struct FarEnd {
    panel: Panel,
    setup: Setup,
    edp: EdpSetup,
    edid: Vec<u8>,
    dead_legs: u64,
}

impl FarEnd {
    pub fn new(
        design: &Design,
        attached: &Panel,
        faults: &[Fault],
    ) -> Result<Self, panelgen_panel::Error> {
        let edid_of = |panel: &Panel| {
            let written = || {
                panel
                    .write(Format::Edid)
                    .map(|written| written.bytes)
                    .unwrap_or_default()
            };
            panel.edid().map_or_else(written, <[u8]>::to_vec)
        };
        let mut end = Self {
            panel: attached.clone(),
            setup: Setup::new(1.0),
            edp: EdpSetup::new(),
            edid: edid_of(attached),
            dead_legs: 0,
        };
        end.setup.inverted.clone_from(&design.options().invert);
        end.setup.swapped_channels = design.options().swap_channels;
        end.edp.pixel_clock_hz = (!design.is_identify()).then(|| design.sent_pixel_clock_hz());
        let link = attached.link();
        let misfit = || {
            panelgen_panel::Error::new(
                "the fault does not fit this panel",
                format!("The link is {link}."),
                "pick another --fault",
            )
        };
        let on_cable = |lane: &Lane| {
            link.lvds_lanes()
                .contains(lane)
                .then_some(*lane)
                .ok_or_else(misfit)
        };
        for Fault(kind) in faults {
            match (kind, link) {
                (Kind::Dead(lane), _) => {
                    end.dead_legs |= pins::plus(on_cable(lane)?) | pins::minus(*lane)
                }
                (Kind::Inverted(lane), _) if end.setup.inverted.contains(lane) => {
                    end.setup.inverted.retain(|other| other != lane)
                }
                (Kind::Inverted(lane), _) => end.setup.inverted.push(on_cable(lane)?),
                (Kind::SwappedChannels, Link::Lvds { channels: 2, .. }) => {
                    end.setup.swapped_channels ^= true
                }
                (&Kind::Mapping(mapping), Link::Lvds { channels, .. }) => {
                    end.panel = end.panel.with_link(Link::Lvds { channels, mapping })?
                }
                (Kind::Attached(other), _) => end.edid = edid_of(other),
                (Kind::Ddc(_), Link::Lvds { .. }) | (Kind::NoisyAux, Link::Edp { .. }) => {}
                (&Kind::Edp(quirk), Link::Edp { .. }) => end.edp.quirks.push(quirk),
                _ => return Err(misfit()),
            }
        }
        Ok(end)
    }

    /// `pace` gives the length of the design's milliseconds and serial bits.
    pub fn attach(
        self,
        model: Model,
        pace: Pace,
        faults: &[Fault],
        expect_power_down: bool,
    ) -> Result<Rig, Error> {
        let rate = model.ticks_per_second();
        let panel = if let Link::Edp { .. } = self.panel.link() {
            let mut setup = self.edp;
            (setup.power_speedup, setup.expect_power_down) = (pace.speedup(), expect_power_down);
            Receiver::Edp(Box::new(EdpPanel::new(&self.panel, self.edid, setup)?))
        } else {
            let mut setup = Setup::new(rate);
            (setup.inverted, setup.swapped_channels) =
                (self.setup.inverted, self.setup.swapped_channels);
            (setup.power_speedup, setup.expect_power_down) = (pace.speedup(), expect_power_down);
            let with_fault = |eeprom: Eeprom, fault: &Fault| match fault.0 {
                Kind::Ddc(fault) => eeprom.with(fault),
                _ => eeprom,
            };
            let eeprom = faults.iter().fold(Eeprom::new(self.edid, rate), with_fault);
            Receiver::Lvds(
                Box::new(VirtualPanel::new(&self.panel, setup)?),
                Box::new(eeprom),
            )
        };
        Ok(Rig {
            panel,
            serial: SerialLine::new(f64::from(pace.cycles_per_bit) * rate / pace.clock_hz),
            model,
            held: 0,
            pins: 0,
            tracer: None,
            noisy_aux: faults.iter().any(|fault| matches!(fault.0, Kind::NoisyAux)),
            dead_legs: self.dead_legs,
            buffer: vec![0; CHUNK],
        })
    }
}

impl Rig {
    /// Runs for up to `most` ticks, or until a `watched` pin changes or something on the far side
    /// has to act.
    pub fn step(&mut self, most: u64, watched: u64) -> Result<(), Error> {
        let now = self.model.ticks();
        let (serial_low, serial_until) = self.serial.drive(now);
        let (driven, wakes_at) = self.panel.drive(now, self.noisy_aux);
        let inputs = self.held | driven | if serial_low { stimulus::SERIAL_LOW } else { 0 };
        let length = serial_until
            .min(wakes_at)
            .saturating_sub(now)
            .min(most)
            .clamp(1, CHUNK as u64);
        let watched = watched | board_pins::DDC_LOW | board_pins::SERIAL_LOW;
        let buffer = &mut self.buffer[..length as usize];
        let samples = match &mut self.tracer {
            Some(tracer) => tracer.run(&mut self.model, inputs, watched, buffer)?,
            None => self.model.run(inputs, watched, buffer)?,
        };
        if self.dead_legs != 0 {
            samples
                .iter_mut()
                .for_each(|sample| *sample &= !self.dead_legs);
        }
        let now = self.model.ticks();
        self.panel.feed(self.pins, samples, now);
        self.pins = samples.last().copied().unwrap_or(self.pins);
        self.serial
            .observe(now, self.pins & board_pins::SERIAL_LOW != 0);
        Ok(())
    }

    /// What the panel found.
    pub fn finish(self) -> Findings {
        self.panel.finish()
    }
}
