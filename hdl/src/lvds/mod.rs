//! Everything of an LVDS design but its clocks and pads.

pub mod pipeline;
pub mod serialiser;
pub mod words;

use crate::{
    Design,
    control::{Controller, pace::Pace, sequencer::PowerPins},
    crossing::Synchroniser,
    source::stream::Beat,
};
use panelgen_panel::Error;
use pipeline::LvdsPipeline;
use rust_hdl::prelude::*;
use words::LinkSettings;

/// The controller and the pixel pipeline, joined.
///
/// `control_clock` must keep running when the PLL does not. The design starts from registers that
/// are all zero, which is the controller's reset state.
#[derive(LogicBlock)]
pub struct LvdsCore {
    pub control_clock: Signal<In, Clock>,
    pub pixel_clock: Signal<In, Clock>,
    /// High while the pixel clock and the serialiser are good. From any clock.
    pub locked: Signal<In, Bit>,
    /// High while pressed. From any clock.
    pub button: Signal<In, Bit>,
    /// On the control clock.
    pub power: Signal<Out, PowerPins>,
    /// On the pixel clock, for each of `Link::lvds_lanes`. Bit 6 is sent first.
    pub words: Vec<Signal<Out, Bits<7>>>,
    controller: Controller,
    running: Synchroniser<Bit>,
    pipeline: LvdsPipeline,
    settings: Constant<LinkSettings>,
    no_beat: Constant<Beat>,
}

impl LvdsCore {
    pub fn new(design: &Design, pace: Pace) -> Result<Self, Error> {
        let lanes = design.panel().link().lvds_lanes();

        Ok(Self {
            control_clock: Signal::default(),
            pixel_clock: Signal::default(),
            locked: Signal::default(),
            button: Signal::default(),
            power: Signal::default(),
            words: vec![Signal::default(); lanes.len()],
            controller: Controller::new(design, pace)?,
            running: Synchroniser::default(),
            pipeline: LvdsPipeline::new(design, design.options().feed()),
            settings: Constant::new(LinkSettings::of(design)),
            no_beat: Constant::new(Beat::default()),
        })
    }
}

impl Logic for LvdsCore {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, control_clock, controller);
        clock!(self, pixel_clock, running, pipeline);
        self.controller.locked.next = self.locked.val();
        self.controller.pressed.next = self.button.val();
        self.power.next = self.controller.power.val();

        self.running.raw.next = self.controller.power.val().video;
        self.pipeline.reset.next = !self.running.settled.val();
        self.pipeline.pattern.next = self.controller.pattern.val();
        self.pipeline.settings.next = self.settings.val();
        self.pipeline.beat.next = self.no_beat.val();
        for i in 0..self.words.len() {
            self.words[i].next = self.pipeline.words[i].val();
        }
    }
}
