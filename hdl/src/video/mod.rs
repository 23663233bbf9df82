//! The pixel pipeline that every link and board shares.

mod font;
mod fraction;
mod lettering;
pub mod painter;
pub mod pattern;
pub mod shapes;
pub mod timing;

use crate::{
    PixelSource,
    crossing::BetweenFrames,
    source::{
        SourceInstance,
        stream::{Beat, StreamReader},
    },
};
use painter::Painter;
use panelgen_panel::Panel;
use rust_hdl::prelude::*;
use shapes::Spot;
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
    /// High at x = 0, on blank lines too.
    pub line_start: Bit,
}

/// Where the pixels come from.
#[derive(Clone, Copy, Debug)]
pub enum Feed<'a> {
    Patterns,
    Source(&'a PixelSource),
    Stream,
}

impl Feed<'_> {
    /// Clocks from the timing generator to [`Video`]'s outputs.
    pub fn latency(self) -> usize {
        1 + match self {
            Self::Patterns => Painter::LATENCY,
            Self::Source(source) => source.latency(),
            Self::Stream => StreamReader::LATENCY,
        }
    }
}

/// Timing and a pixel source, lined up: parallel video at one or two pixels a clock.
///
/// Outputs come from registers, [`Feed::latency`] clocks after the timing generator's. Pixels are
/// black outside DE. During reset, DE is low and the syncs are idle.
#[derive(LogicBlock)]
pub struct Video {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// A pattern's code, from any clock. It takes effect between frames.
    pub pattern: Signal<In, Bits<5>>,
    /// High if the panel takes 8 bits a colour.
    pub deep: Signal<In, Bit>,
    /// These three matter only with [`Feed::Stream`].
    pub beat: Signal<In, Beat>,
    pub ready: Signal<Out, Bit>,
    pub underflow: Signal<Out, Bit>,
    pub syncs: Signal<Out, Syncs>,
    /// The left pixel first.
    pub pixels: Vec<Signal<Out, Rgb>>,
    timing: TimingGenerator,
    shown: BetweenFrames<Bits<5>>,
    frame: DFF<Bits<16>>,
    // Only the kind of feed in use has any.
    painters: Vec<Painter>,
    sources: Vec<SourceInstance>,
    streams: Vec<StreamReader>,
    spots: [Signal<Local, Spot>; 2],
    left_spot: Signal<Local, Spot>,
    right_spot: Signal<Local, Spot>,
    colours: Vec<Signal<Local, Rgb>>,
    /// The syncs after each clock of delay.
    taps: Vec<Signal<Local, Syncs>>,
    delays: Vec<DFF<Syncs>>,
    early_syncs: Signal<Local, Syncs>,
    frame_gap: Signal<Local, Bit>,
    source_syncs: Signal<Local, Syncs>,
    source_de: Signal<Local, Bit>,
    blanked: Vec<DFF<Rgb>>,
    /// Low until the timing generator has left its reset.
    counting: DFF<Bit>,
    offsets: Vec<Constant<Bits<14>>>,
    height: Constant<Bits<14>>,
    idle: Constant<Syncs>,
    black: Constant<Rgb>,
}

impl Video {
    /// With a `stride` of two pixels a clock, the horizontal figures must be even.
    pub fn new(panel: &Panel, stride: u32, feed: Feed) -> Self {
        let timing = &panel.timing();
        let (mut painters, mut sources, mut streams) = (Vec::new(), Vec::new(), Vec::new());
        match feed {
            Feed::Patterns => {
                painters.extend((0..stride).map(|first| Painter::new(panel, first, stride)))
            }
            Feed::Source(source) => {
                sources.extend((0..stride).map(|_| SourceInstance::new(source)))
            }
            Feed::Stream => streams.push(StreamReader::new(timing.horizontal().active - stride)),
        }
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            pattern: Signal::default(),
            deep: Signal::default(),
            beat: Signal::default(),
            ready: Signal::default(),
            underflow: Signal::default(),
            syncs: Signal::default(),
            pixels: vec![Signal::default(); stride as usize],
            timing: TimingGenerator::stepping(timing, stride),
            shown: BetweenFrames::default(),
            frame: DFF::default(),
            painters,
            sources,
            streams,
            colours: vec![Signal::default(); stride as usize],
            taps: vec![Signal::default(); feed.latency() + 1],
            delays: vec![DFF::default(); feed.latency()],
            early_syncs: Signal::default(),
            frame_gap: Signal::default(),
            spots: Default::default(),
            left_spot: Signal::default(),
            right_spot: Signal::default(),
            source_syncs: Signal::default(),
            source_de: Signal::default(),
            blanked: vec![DFF::default(); stride as usize],
            counting: DFF::default(),
            offsets: (0..stride)
                .map(|first| Constant::new(first.to_bits()))
                .collect(),
            height: Constant::new(timing.vertical().active.to_bits()),
            idle: Constant::new(Syncs {
                hsync: !timing.horizontal().sync_active_high,
                vsync: !timing.vertical().sync_active_high,
                ..Syncs::default()
            }),
            black: Constant::new(Rgb::default()),
        }
    }
}

impl Logic for Video {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, frame, counting);
        clock!(self, clock, timing, shown);
        self.timing.reset.next = self.reset.val();
        self.counting.d.next = !self.reset.val();
        self.frame_gap.next = self.counting.q.val() & (self.timing.y.val() == self.height.val());
        self.early_syncs.next.de = self.timing.de.val();
        self.early_syncs.next.hsync = self.timing.hsync.val();
        self.early_syncs.next.vsync = self.timing.vsync.val();
        self.early_syncs.next.frame_gap = self.frame_gap.val();
        self.early_syncs.next.line_start = self.counting.q.val() & (self.timing.x.val() == 0);
        if self.reset.val() {
            self.frame.d.next = 0.into();
        } else if self.frame_gap.val() & self.early_syncs.val().line_start {
            self.frame.d.next = self.frame.q.val() + 1;
        }
        self.shown.reset.next = self.reset.val();
        self.shown.open.next = self.frame_gap.val();
        self.shown.wanted.next = self.pattern.val();

        self.left_spot.next.x = self.timing.x.val();
        self.left_spot.next.y = self.timing.y.val();
        self.left_spot.next.de = self.timing.de.val();
        self.left_spot.next.before_frame = self.frame_gap.val() | !self.counting.q.val();
        self.left_spot.next.frame = self.frame.q.val().get_bits::<6>(0);
        self.left_spot.next.deep = self.deep.val();
        self.right_spot.next = self.left_spot.val();
        self.right_spot.next.x = self.timing.x.val() | 1;
        self.spots[0].next = self.left_spot.val();
        self.spots[1].next = self.right_spot.val();
        for i in 0..self.painters.len() {
            self.painters[i].clock.next = self.clock.val();
            self.painters[i].spot.next = self.spots[i].val();
            self.painters[i].pattern.next = self.shown.current.val();
            self.colours[i].next = self.painters[i].colour.val();
        }
        for i in 0..self.sources.len() {
            self.sources[i].clock.next = self.clock.val();
            self.sources[i].reset.next = self.reset.val();
            self.sources[i].de.next = self.timing.de.val();
            self.sources[i].x.next = self.timing.x.val() | self.offsets[i].val();
            self.sources[i].y.next = self.timing.y.val();
            self.sources[i].frame.next = self.frame.q.val();
            self.colours[i].next = self.sources[i].colour.val();
        }
        self.ready.next = false;
        self.underflow.next = false;
        for s in 0..self.streams.len() {
            self.streams[s].clock.next = self.clock.val();
            self.streams[s].reset.next = self.reset.val();
            self.streams[s].de.next = self.timing.de.val();
            self.streams[s].x.next = self.timing.x.val();
            self.streams[s].frame_gap.next = self.frame_gap.val();
            self.streams[s].beat.next = self.beat.val();
            self.ready.next = self.streams[s].ready.val();
            self.underflow.next = self.streams[s].underflow.val();
            for i in 0..self.colours.len() {
                self.colours[i].next = self.streams[s].pixels[i].val();
            }
        }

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
        for i in 0..self.pixels.len() {
            self.blanked[i].clock.next = self.clock.val();
            self.blanked[i].d.next = self.black.val();
            if self.source_de.val() {
                self.blanked[i].d.next = self.colours[i].val();
            }
            self.pixels[i].next = self.blanked[i].q.val();
        }
    }
}
