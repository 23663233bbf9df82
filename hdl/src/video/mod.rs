//! The pixel pipeline that every link and board shares.

mod fraction;
pub mod painter;
pub mod pattern;
pub mod timing;

use crate::{Design, crossing::BetweenFrames};
use painter::Painter;
use rust_hdl::prelude::*;
use timing::TimingGenerator;

/// A pixel, with red in the highest bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Rgb {
    pub blue: Bits<8>,
    pub green: Bits<8>,
    pub red: Bits<8>,
}

/// What travels beside the pixels. The syncs have the timing's polarity.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Syncs {
    pub hsync: Bit,
    pub vsync: Bit,
    pub de: Bit,
    /// High for the first blank line after a frame.
    pub frame_gap: Bit,
}

/// Timing and a pixel source, lined up: parallel video at one or two pixels a clock.
///
/// Outputs come from registers, [`Video::latency`] clocks after the timing generator's. Pixels are
/// black outside DE. During reset, DE is low and the syncs are idle.
#[derive(LogicBlock)]
pub struct Video {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// A pattern's code, from any clock. It takes effect between frames.
    pub pattern: Signal<In, Bits<5>>,
    /// High if the panel takes 8 bits a colour.
    pub deep: Signal<In, Bit>,
    pub syncs: Signal<Out, Syncs>,
    /// The left pixel first.
    pub pixels: Vec<Signal<Out, Rgb>>,
    timing: TimingGenerator,
    shown: BetweenFrames<Bits<5>>,
    painters: Vec<Painter>,
    /// The syncs after each clock of delay.
    taps: Vec<Signal<Local, Syncs>>,
    delays: Vec<DFF<Syncs>>,
    early_syncs: Signal<Local, Syncs>,
    source_syncs: Signal<Local, Syncs>,
    source_de: Signal<Local, Bit>,
    blanked: Vec<DFF<Rgb>>,
    offsets: Vec<Constant<Bits<14>>>,
    height: Constant<Bits<14>>,
    idle: Constant<Syncs>,
    black: Constant<Rgb>,
}

impl Video {
    pub fn new(design: &Design) -> Self {
        let timing = design.panel().timing();
        let stride = design.pixels_per_clock();
        let latency = Self::latency();
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            pattern: Signal::default(),
            deep: Signal::default(),
            syncs: Signal::default(),
            pixels: vec![Signal::default(); stride as usize],
            timing: TimingGenerator::stepping(&timing, stride),
            shown: BetweenFrames::default(),
            painters: (0..stride)
                .map(|first| Painter::new(&timing, first, stride))
                .collect(),
            taps: vec![Signal::default(); latency + 1],
            delays: vec![DFF::default(); latency],
            early_syncs: Signal::default(),
            source_syncs: Signal::default(),
            source_de: Signal::default(),
            blanked: vec![DFF::default(); stride as usize],
            offsets: (0..stride)
                .map(|first| Constant::new(first.to_bits()))
                .collect(),
            height: Constant::new(timing.vertical().active.to_bits()),
            idle: Constant::new(Syncs {
                hsync: !timing.horizontal().sync_active_high,
                vsync: !timing.vertical().sync_active_high,
                de: false,
                frame_gap: false,
            }),
            black: Constant::new(Rgb::default()),
        }
    }

    pub fn latency() -> usize {
        Painter::LATENCY + 1
    }
}

impl Logic for Video {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timing, shown);
        self.timing.reset.next = self.reset.val();
        self.early_syncs.next.de = self.timing.de.val();
        self.early_syncs.next.hsync = self.timing.hsync.val();
        self.early_syncs.next.vsync = self.timing.vsync.val();
        self.early_syncs.next.frame_gap = self.timing.y.val() == self.height.val();

        self.shown.reset.next = self.reset.val();
        self.shown.open.next = self.early_syncs.val().frame_gap;
        self.shown.wanted.next = self.pattern.val();

        self.taps[0].next = self.early_syncs.val();
        for i in 0..self.delays.len() {
            self.delays[i].clock.next = self.clock.val();
            self.delays[i].d.next = self.taps[i].val();
            if self.reset.val() {
                self.delays[i].d.next = self.idle.val();
            }
            self.taps[i + 1].next = self.delays[i].q.val();
            // The last pass wins: these are the last two taps.
            self.source_syncs.next = self.taps[i].val();
            self.syncs.next = self.taps[i + 1].val();
        }
        self.source_de.next = self.source_syncs.val().de & !self.reset.val();

        for i in 0..self.painters.len() {
            self.painters[i].clock.next = self.clock.val();
            self.painters[i].de.next = self.timing.de.val();
            self.painters[i].x.next = self.timing.x.val() | self.offsets[i].val();
            self.painters[i].y.next = self.timing.y.val();
            self.painters[i].pattern.next = self.shown.current.val();
            self.painters[i].deep.next = self.deep.val();
            self.blanked[i].clock.next = self.clock.val();
            self.blanked[i].d.next = self.black.val();
            if self.source_de.val() {
                self.blanked[i].d.next = self.painters[i].colour.val();
            }
            self.pixels[i].next = self.blanked[i].q.val();
        }
    }
}
