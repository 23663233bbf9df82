//! The pixel clock's half of an LVDS design.

use super::words::{LinkSettings, LvdsWords};
use crate::{
    Design,
    crossing::BetweenFrames,
    source::stream::Beat,
    video::{Feed, Video},
};
use rust_hdl::prelude::*;

/// [`Video`] packed into words. Latency: [`Feed::latency`] and one clock more.
#[derive(LogicBlock)]
pub struct LvdsPipeline {
    pub clock: Signal<In, Clock>,
    /// The words are blank, with the clock lane running.
    pub reset: Signal<In, Bit>,
    /// These two may come from any clock, and take effect between frames.
    pub pattern: Signal<In, Bits<5>>,
    pub settings: Signal<In, LinkSettings>,
    /// These three matter only with [`Feed::Stream`].
    pub beat: Signal<In, Beat>,
    pub ready: Signal<Out, Bit>,
    pub underflow: Signal<Out, Bit>,
    /// For each of `Link::lvds_lanes`. Bit 6 is sent first.
    pub words: Vec<Signal<Out, Bits<7>>>,
    video: Video,
    wiring: BetweenFrames<LinkSettings>,
    link: LvdsWords,
    /// The `Lane::index` of each of `words`.
    lanes: Vec<Constant<Bits<4>>>,
    indices: Vec<Constant<Bits<4>>>,
}

impl LvdsPipeline {
    pub fn new(design: &Design, feed: Feed) -> Self {
        let lanes = design.panel().link().lvds_lanes();
        let index = |index: usize| Constant::new(index.to_bits());
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            pattern: Signal::default(),
            settings: Signal::default(),
            beat: Signal::default(),
            ready: Signal::default(),
            underflow: Signal::default(),
            words: vec![Signal::default(); lanes.len()],
            video: Video::new(design.panel(), design.pixels_per_clock(), feed),
            wiring: BetweenFrames::default(),
            link: LvdsWords::default(),
            lanes: lanes.iter().map(|lane| index(lane.index())).collect(),
            indices: (0..10).map(index).collect(),
        }
    }
}

impl Logic for LvdsPipeline {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, video, wiring, link);
        self.wiring.reset.next = self.reset.val();
        self.wiring.open.next =
            self.video.syncs.val().frame_gap & self.video.syncs.val().line_start;
        self.wiring.wanted.next = self.settings.val();
        self.video.reset.next = self.reset.val();
        self.video.pattern.next = self.pattern.val();
        self.video.deep.next = self.wiring.current.val().deep;
        self.video.beat.next = self.beat.val();
        self.ready.next = self.video.ready.val();
        self.underflow.next = self.video.underflow.val();

        self.link.settings.next = self.wiring.current.val();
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
