//! Everything of a board's design but its clocks and pads.

use crate::{
    Design,
    control::{Controller, LinkState, lights::Lights, pace::Pace, sequencer::PowerPins},
    crossing::Synchroniser,
    edp::{EdpControls, EdpSource},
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
    /// High for one clock of the control clock each millisecond.
    pub tick: Signal<Out, Bit>,
    /// These five are an eDP port's: see [`EdpSource`].
    pub link_clock: Vec<Signal<In, Clock>>,
    pub hpd: Vec<Signal<In, Bit>>,
    pub aux: Vec<Signal<In, Bit>>,
    pub edp_controls: Vec<Signal<Out, EdpControls>>,
    pub codes: Vec<Signal<Out, Bits<20>>>,
    controller: Controller,
    leds: Lights,
    link_state: Signal<Local, LinkState>,
    edp: Vec<EdpSource>,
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
        let edp = usize::from(design.is_edp());
        Ok(Self {
            control_clock: Signal::default(),
            pixel_clock: Signal::default(),
            locked: Signal::default(),
            button: Signal::default(),
            serial_rx: Signal::default(),
            serial_tx: Signal::default(),
            ddc_levels: vec![Signal::default(); 2 - 2 * edp],
            ddc_pulls: vec![Signal::default(); 2 - 2 * edp],
            tick: Signal::default(),
            link_clock: vec![Signal::default(); edp],
            hpd: vec![Signal::default(); edp],
            aux: vec![Signal::default(); edp],
            edp_controls: vec![Signal::default(); edp],
            codes: vec![Signal::default(); design.edp_lanes()],
            leds: Lights::default(),
            link_state: Signal::default(),
            edp: (0..edp)
                .map(|_| EdpSource::new(design, pace))
                .collect::<Result<_, _>>()?,
            power: Signal::default(),
            lights: Default::default(),
            words: vec![Signal::default(); lanes],
            controller: Controller::new(design, pace)?,
            ddc: (edp..1).map(|_| DdcReader::new(pace.clock_hz)).collect(),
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
        clock!(self, control_clock, controller, leds);
        clock!(self, pixel_clock, running);
        self.controller.locked.next = self.locked.val();
        self.controller.pressed.next = self.button.val();
        self.controller.serial_rx.next = self.serial_rx.val();
        self.tick.next = self.controller.tick.val();
        self.serial_tx.next = self.controller.serial_tx.val();
        self.power.next = self.controller.power.val();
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
        self.link_state.next = self.no_training.val();
        for e in 0..self.edp.len() {
            self.edp[e].control_clock.next = self.control_clock.val();
            self.edp[e].pixel_clock.next = self.pixel_clock.val();
            self.edp[e].link_clock.next = self.link_clock[e].val();
            self.edp[e].video_reset.next = !self.running.settled.val();
            self.edp[e].pattern.next = self.pattern.val();
            self.edp[e].millisecond.next = self.controller.tick.val();
            self.edp[e].power.next = self.power.val();
            self.edp[e].edid_request.next = self.controller.edid_request.val();
            self.edp[e].hpd.next = self.hpd[e].val();
            self.edp[e].aux.next = self.aux[e].val();
            self.controller.edid_answer.next = self.edp[e].edid_answer.val();
            self.link_state.next = self.edp[e].state.val();
            self.edp_controls[e].next = self.edp[e].controls.val();
            for i in 0..self.codes.len() {
                self.codes[i].next = self.edp[e].codes[i].val();
            }
        }
        self.controller.link.next = self.link_state.val();

        self.leds.tick.next = self.controller.tick.val();
        self.leds.locked.next = self.locked.val();
        self.leds.power.next = self.power.val();
        self.leds.report.next = self.link_state.val().report;
        for i in 0..3 {
            self.lights[i].next = self.leds.lit[i].val();
        }
    }
}
