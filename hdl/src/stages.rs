//! The top levels of the `rgb` and `words` exports. They need no initial values.

use crate::{
    Design, Pattern,
    control::{
        pace::Pace,
        power::{Power, first_brightness},
    },
    crossing::Synchroniser,
    lvds::{pipeline::LvdsPipeline, words::LinkSettings},
    source::stream::Beat,
    video::{Feed, Video},
};
use panelgen_panel::{Depth, Error, Panel};
use rust_hdl::prelude::*;

/// A port that only some exports have is a `Vec` of none or one.
#[derive(LogicBlock, Default)]
pub struct StageTop {
    clock: Signal<In, Clock>,
    reset: Signal<In, Bit>,
    control_clock: Vec<Signal<In, Clock>>,
    locked: Vec<Signal<In, Bit>>,
    power_down: Vec<Signal<In, Bit>>,
    one_pixel: Vec<Signal<In, Bits<24>>>,
    two_pixels: Vec<Signal<In, Bits<48>>>,
    /// `tvalid`, `tuser` and `tlast`.
    marks: Vec<Signal<In, Bit>>,
    /// `tready` and `underflow`.
    answers: Vec<Signal<Out, Bit>>,
    /// `de`, `hsync` and `vsync`.
    syncs: Vec<Signal<Out, Bit>>,
    colours: Vec<Signal<Out, Bits<8>>>,
    words: Vec<Signal<Out, Bits<7>>>,
    /// `lanes_on`, then the four power and backlight pins.
    switches: Vec<Signal<Out, Bit>>,
    offer: BeatPacker,
    rgb: Vec<RgbStage>,
    lvds: Vec<WordsStage>,
}

impl StageTop {
    /// Parallel video, one pixel a clock.
    pub fn rgb(panel: &Panel, pattern: Pattern, feed: Feed) -> Self {
        Self {
            syncs: vec![Signal::default(); 3],
            colours: vec![Signal::default(); 3],
            rgb: vec![RgbStage::new(panel, pattern, feed)],
            ..Self::fed_by(feed, 1)
        }
    }

    /// LVDS words and the power sequence, which runs on a clock of its own if `control_hz` is given.
    pub fn words(design: &Design, feed: Feed, control_hz: Option<f64>) -> Result<Self, Error> {
        let apart = usize::from(control_hz.is_some());
        Ok(Self {
            control_clock: vec![Signal::default(); apart],
            locked: vec![Signal::default(); apart],
            power_down: vec![Signal::default()],
            words: vec![Signal::default(); design.panel().link().lvds_lanes().len()],
            switches: vec![Signal::default(); 5],
            lvds: vec![WordsStage::new(design, feed, control_hz)?],
            ..Self::fed_by(feed, design.pixels_per_clock())
        })
    }

    fn fed_by(feed: Feed, stride: u32) -> Self {
        let count = usize::from(matches!(feed, Feed::Stream));
        Self {
            one_pixel: vec![Signal::default(); count * usize::from(stride == 1)],
            two_pixels: vec![Signal::default(); count * usize::from(stride == 2)],
            marks: vec![Signal::default(); 3 * count],
            answers: vec![Signal::default(); 2 * count],
            ..Self::default()
        }
    }

    /// The name that each port has in the export.
    pub fn port_names(panel: &Panel) -> Vec<(String, String)> {
        let lanes: Vec<String> = panel
            .link()
            .lvds_lanes()
            .iter()
            .map(ToString::to_string)
            .collect();
        let lanes: Vec<&str> = lanes.iter().map(String::as_str).collect();
        let groups: [(&str, &[&str]); 11] = [
            ("control_clock", &["control_clock"]),
            ("locked", &["locked"]),
            ("power_down", &["power_down"]),
            ("one_pixel", &["s_axis_tdata"]),
            ("two_pixels", &["s_axis_tdata"]),
            ("marks", &["s_axis_tvalid", "s_axis_tuser", "s_axis_tlast"]),
            ("answers", &["s_axis_tready", "underflow"]),
            ("syncs", &["de", "hsync", "vsync"]),
            ("colours", &["red", "green", "blue"]),
            ("words", &lanes),
            (
                "switches",
                &[
                    "lanes_on",
                    "panel_power",
                    "backlight_power",
                    "backlight_pwm",
                    "backlight_enable",
                ],
            ),
        ];
        crate::verilog::numbered_ports(&groups)
    }
}

impl Logic for StageTop {
    #[hdl_gen]
    fn update(&mut self) {
        self.offer.one_pixel.next = 0.into();
        self.offer.two_pixels.next = 0.into();
        for i in 0..self.one_pixel.len() {
            self.offer.one_pixel.next = self.one_pixel[i].val();
        }
        for i in 0..self.two_pixels.len() {
            self.offer.two_pixels.next = self.two_pixels[i].val();
        }
        for i in 0..3 {
            self.offer.marks[i].next = false;
        }
        for i in 0..self.marks.len() {
            self.offer.marks[i].next = self.marks[i].val();
        }

        for s in 0..self.rgb.len() {
            self.rgb[s].clock.next = self.clock.val();
            self.rgb[s].reset.next = self.reset.val();
            self.rgb[s].beat.next = self.offer.beat.val();
            for i in 0..self.answers.len() {
                self.answers[i].next = self.rgb[s].answers[i].val();
            }
            for i in 0..3 {
                self.syncs[i].next = self.rgb[s].syncs[i].val();
                self.colours[i].next = self.rgb[s].colours[i].val();
            }
        }
        for s in 0..self.lvds.len() {
            self.lvds[s].clock.next = self.clock.val();
            self.lvds[s].reset.next = self.reset.val();
            self.lvds[s].beat.next = self.offer.beat.val();
            self.lvds[s].power_down.next = self.power_down[s].val();
            self.lvds[s].control_clock.next = self.clock.val();
            self.lvds[s].locked.next = true;
            for i in 0..self.control_clock.len() {
                self.lvds[s].control_clock.next = self.control_clock[i].val();
                self.lvds[s].locked.next = self.locked[i].val();
            }
            for i in 0..self.answers.len() {
                self.answers[i].next = self.lvds[s].answers[i].val();
            }
            for i in 0..self.words.len() {
                self.words[i].next = self.lvds[s].words[i].val();
            }
            for i in 0..5 {
                self.switches[i].next = self.lvds[s].switches[i].val();
            }
        }
    }
}

#[derive(LogicBlock, Default)]
struct BeatPacker {
    one_pixel: Signal<In, Bits<24>>,
    two_pixels: Signal<In, Bits<48>>,
    marks: [Signal<In, Bit>; 3],
    beat: Signal<Out, Beat>,
}

impl Logic for BeatPacker {
    #[hdl_gen]
    fn update(&mut self) {
        self.beat.next.data = self.two_pixels.val() | bit_cast::<48, 24>(self.one_pixel.val());
        self.beat.next.valid = self.marks[0].val();
        self.beat.next.user = self.marks[1].val();
        self.beat.next.last = self.marks[2].val();
    }
}

#[derive(LogicBlock)]
struct RgbStage {
    clock: Signal<In, Clock>,
    reset: Signal<In, Bit>,
    beat: Signal<In, Beat>,
    answers: [Signal<Out, Bit>; 2],
    syncs: [Signal<Out, Bit>; 3],
    colours: [Signal<Out, Bits<8>>; 3],
    video: Video,
    pattern: Constant<Bits<5>>,
    deep: Constant<Bit>,
}

impl RgbStage {
    fn new(panel: &Panel, pattern: Pattern, feed: Feed) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            beat: Signal::default(),
            answers: Default::default(),
            syncs: Default::default(),
            colours: Default::default(),
            video: Video::new(panel, 1, feed),
            pattern: Constant::new(pattern.code().to_bits()),
            deep: Constant::new(panel.link().depth() == Depth::Eight),
        }
    }
}

impl Logic for RgbStage {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, video);
        self.video.reset.next = self.reset.val();
        self.video.pattern.next = self.pattern.val();
        self.video.deep.next = self.deep.val();
        self.video.beat.next = self.beat.val();
        self.answers[0].next = self.video.ready.val();
        self.answers[1].next = self.video.underflow.val();
        self.syncs[0].next = self.video.syncs.val().de;
        self.syncs[1].next = self.video.syncs.val().hsync;
        self.syncs[2].next = self.video.syncs.val().vsync;
        self.colours[0].next = self.video.pixels[0].val().red;
        self.colours[1].next = self.video.pixels[0].val().green;
        self.colours[2].next = self.video.pixels[0].val().blue;
    }
}

/// The words are zero while the lanes are off.
#[derive(LogicBlock)]
struct WordsStage {
    clock: Signal<In, Clock>,
    reset: Signal<In, Bit>,
    control_clock: Signal<In, Clock>,
    locked: Signal<In, Bit>,
    power_down: Signal<In, Bit>,
    beat: Signal<In, Beat>,
    answers: [Signal<Out, Bit>; 2],
    words: Vec<Signal<Out, Bits<7>>>,
    switches: [Signal<Out, Bit>; 5],
    power: Power,
    pipeline: LvdsPipeline,
    /// With two clocks: `reset`, `locked` and `power_down` on the control clock.
    to_control: Vec<Synchroniser<Bit>>,
    /// With two clocks: the sequencer's `video` on the pixel clock.
    to_pixel: Vec<Synchroniser<Bit>>,
    given: [Signal<Local, Bit>; 3],
    settled: [Signal<Local, Bit>; 3],
    video_wanted: Signal<Local, Bit>,
    running: Signal<Local, Bit>,
    lanes_on: Signal<Local, Bit>,
    pattern: Constant<Bits<5>>,
    settings: Constant<LinkSettings>,
    brightness: Constant<Bits<7>>,
}

impl WordsStage {
    fn new(design: &Design, feed: Feed, control_hz: Option<f64>) -> Result<Self, Error> {
        let panel = design.panel();
        let crossings = |count: usize| {
            (0..count * usize::from(control_hz.is_some()))
                .map(|_| Synchroniser::default())
                .collect()
        };
        Ok(Self {
            clock: Signal::default(),
            reset: Signal::default(),
            control_clock: Signal::default(),
            locked: Signal::default(),
            power_down: Signal::default(),
            beat: Signal::default(),
            answers: Default::default(),
            words: vec![Signal::default(); panel.link().lvds_lanes().len()],
            switches: Default::default(),
            power: Power::new(panel, Pace::real(control_hz.unwrap_or(design.clock_hz())))?,
            pipeline: LvdsPipeline::new(design, feed),
            to_control: crossings(3),
            to_pixel: crossings(1),
            given: Default::default(),
            settled: Default::default(),
            video_wanted: Signal::default(),
            running: Signal::default(),
            lanes_on: Signal::default(),
            pattern: Constant::new(design.options().pattern.code().to_bits()),
            settings: Constant::new(LinkSettings::of(design)),
            brightness: Constant::new(first_brightness(panel).to_bits()),
        })
    }
}

impl Logic for WordsStage {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, control_clock, power);
        clock!(self, clock, pipeline);
        self.given[0].next = self.reset.val();
        self.given[1].next = self.locked.val();
        self.given[2].next = self.power_down.val();
        for i in 0..3 {
            self.settled[i].next = self.given[i].val();
        }
        for i in 0..self.to_control.len() {
            self.to_control[i].clock.next = self.control_clock.val();
            self.to_control[i].raw.next = self.given[i].val();
            self.settled[i].next = self.to_control[i].settled.val();
        }
        self.power.reset.next = self.settled[0].val();
        self.power.locked.next = self.settled[1].val();
        self.power.wanted.next = !self.settled[2].val();
        self.power.hold.next = false;
        self.power.brightness.next = self.brightness.val();

        self.video_wanted.next = self.power.pins.val().video;
        self.running.next = self.video_wanted.val();
        for i in 0..self.to_pixel.len() {
            self.to_pixel[i].clock.next = self.clock.val();
            self.to_pixel[i].raw.next = self.video_wanted.val();
            self.running.next = self.to_pixel[i].settled.val();
        }
        self.pipeline.reset.next = self.reset.val() | !self.running.val();
        self.pipeline.pattern.next = self.pattern.val();
        self.pipeline.settings.next = self.settings.val();
        self.pipeline.beat.next = self.beat.val();
        self.answers[0].next = self.pipeline.ready.val();
        self.answers[1].next = self.pipeline.underflow.val();

        self.lanes_on.next = self.power.pins.val().link;
        for i in 0..self.words.len() {
            self.words[i].next = 0.into();
            if self.lanes_on.val() {
                self.words[i].next = self.pipeline.words[i].val();
            }
        }
        self.switches[0].next = self.lanes_on.val();
        self.switches[1].next = self.power.pins.val().panel_power;
        self.switches[2].next = self.power.pins.val().backlight_power;
        self.switches[3].next = self.power.pins.val().backlight_pwm;
        self.switches[4].next = self.power.pins.val().backlight_enable;
    }
}
