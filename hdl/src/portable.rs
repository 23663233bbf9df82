//! Everything of a board's design but its clocks and pads.

use crate::{
    Design,
    control::{Controller, LinkState, pace::Pace, sequencer::PowerPins},
    crossing::Synchroniser,
    lvds::{pipeline::LvdsPipeline, words::LinkSettings},
    remote::ddc::DdcReader,
    source::stream::Beat,
};
use panelgen_panel::Error;
use rust_hdl::prelude::*;

/// The controller and the link, joined. A part that a design may lack is a `Vec` of none or one.
///
/// `control_clock` must keep running when the PLL does not. The design starts from registers that
/// are all zero.
#[derive(LogicBlock)]
pub struct Core {
    pub control_clock: Signal<In, Clock>,
    pub pixel_clock: Signal<In, Clock>,
    /// High while the pixel clock and the serialiser are good. From any clock.
    pub locked: Signal<In, Bit>,
    /// High while pressed. From any clock.
    pub button: Signal<In, Bit>,
    pub serial_rx: Signal<In, Bit>,
    pub serial_tx: Signal<Out, Bit>,
    /// SCL and SDA as they are on the bus, and whether to pull each low.
    pub ddc_levels: Vec<Signal<In, Bit>>,
    pub ddc_pulls: Vec<Signal<Out, Bit>>,
    /// On the control clock.
    pub power: Signal<Out, PowerPins>,
    /// For the LEDs: lock, power and backlight.
    pub lights: [Signal<Out, Bit>; 3],
    /// On the pixel clock, for each of `Link::lvds_lanes`. Bit 6 is sent first.
    pub words: Vec<Signal<Out, Bits<7>>>,
    controller: Controller,
    ddc: Vec<DdcReader>,
    running: Synchroniser<Bit>,
    lvds: Vec<LvdsPipeline>,
    pattern: Signal<Local, Bits<5>>,
    wiring: Signal<Local, LinkSettings>,
    no_beat: Constant<Beat>,
    no_training: Constant<LinkState>,
}

impl Core {
    pub fn new(design: &Design, pace: Pace) -> Result<Self, Error> {
        let lanes = design.lvds_lanes().len();
        Ok(Self {
            control_clock: Signal::default(),
            pixel_clock: Signal::default(),
            locked: Signal::default(),
            button: Signal::default(),
            serial_rx: Signal::default(),
            serial_tx: Signal::default(),
            ddc_levels: vec![Signal::default(); 2],
            ddc_pulls: vec![Signal::default(); 2],
            power: Signal::default(),
            lights: Default::default(),
            words: vec![Signal::default(); lanes],
            controller: Controller::new(design, pace)?,
            ddc: vec![DdcReader::new(pace.clock_hz)],
            running: Synchroniser::default(),
            lvds: Vec::from_iter(
                (lanes > 0).then(|| LvdsPipeline::new(design, design.options().feed())),
            ),
            pattern: Signal::default(),
            wiring: Signal::default(),
            no_beat: Constant::new(Beat::default()),
            no_training: Constant::new(LinkState::default()),
        })
    }
}

impl Logic for Core {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, control_clock, controller);
        clock!(self, pixel_clock, running);
        self.controller.locked.next = self.locked.val();
        self.controller.pressed.next = self.button.val();
        self.controller.serial_rx.next = self.serial_rx.val();
        self.controller.link.next = self.no_training.val();
        self.serial_tx.next = self.controller.serial_tx.val();
        self.power.next = self.controller.power.val();
        self.lights[0].next = self.locked.val();
        self.lights[1].next = self.power.val().panel_power;
        self.lights[2].next = self.power.val().backlight_enable;
        self.pattern.next = self.controller.choices.val().pattern;
        self.wiring.next = self.controller.choices.val().link;
        self.running.raw.next = self.power.val().video;

        for d in 0..self.ddc.len() {
            self.ddc[d].clock.next = self.control_clock.val();
            self.ddc[d].request.next = self.controller.edid_request.val();
            self.controller.edid_answer.next = self.ddc[d].answer.val();
            for i in 0..2 {
                self.ddc[d].levels[i].next = self.ddc_levels[i].val();
                self.ddc_pulls[i].next = self.ddc[d].pulls[i].val();
            }
        }
        for l in 0..self.lvds.len() {
            self.lvds[l].clock.next = self.pixel_clock.val();
            self.lvds[l].reset.next = !self.running.settled.val();
            self.lvds[l].pattern.next = self.pattern.val();
            self.lvds[l].settings.next = self.wiring.val();
            self.lvds[l].beat.next = self.no_beat.val();
            for i in 0..self.words.len() {
                self.words[i].next = self.lvds[l].words[i].val();
            }
        }
    }
}
