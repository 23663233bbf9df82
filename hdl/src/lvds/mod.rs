//! Everything of an LVDS design but its clocks and pads.

pub mod serialiser;
pub mod words;

use crate::{
    Design,
    control::{Controller, pace::Pace, sequencer::PowerPins},
    crossing::Synchroniser,
    video::Video,
};
use panelgen_panel::Error;
use rust_hdl::prelude::*;
use words::{LinkSettings, LvdsWords};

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
    video: Video,
    link: LvdsWords,
    settings: Constant<LinkSettings>,
    /// The `Lane::index` of each of `words`.
    lanes: Vec<Constant<Bits<4>>>,
    indices: Vec<Constant<Bits<4>>>,
}

impl LvdsCore {
    pub fn new(design: &Design, pace: Pace) -> Result<Self, Error> {
        let lanes = design.panel().link().lvds_lanes();
        let index = |index: usize| Constant::new(index.to_bits());
        Ok(Self {
            control_clock: Signal::default(),
            pixel_clock: Signal::default(),
            locked: Signal::default(),
            button: Signal::default(),
            power: Signal::default(),
            words: vec![Signal::default(); lanes.len()],
            controller: Controller::new(design, pace)?,
            running: Synchroniser::default(),
            video: Video::new(design),
            link: LvdsWords::default(),
            settings: Constant::new(LinkSettings::of(design)),
            lanes: lanes.iter().map(|lane| index(lane.index())).collect(),
            indices: (0..10).map(index).collect(),
        })
    }
}

impl Logic for LvdsCore {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, control_clock, controller);
        clock!(self, pixel_clock, running, video, link);
        self.controller.locked.next = self.locked.val();
        self.controller.pressed.next = self.button.val();
        self.power.next = self.controller.power.val();

        self.running.raw.next = self.controller.power.val().video;
        self.video.reset.next = !self.running.settled.val();
        self.video.pattern.next = self.controller.pattern.val();
        self.video.deep.next = self.settings.val().deep;

        self.link.settings.next = self.settings.val();
        self.link.syncs.next = self.video.syncs.val();
        self.link.pixels[1].next = self.video.pixels[0].val();
        for i in 0..self.video.pixels.len() {
            self.link.pixels[i].next = self.video.pixels[i].val();
        }
        for i in 0..self.words.len() {
            for j in 0..10 {
                if self.lanes[i].val() == self.indices[j].val() {
                    self.words[i].next = self.link.words[j].val();
                }
            }
        }
    }
}
