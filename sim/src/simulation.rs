//! One run: power up, watch some frames, power down.

use crate::{
    Error, Report,
    bench::{Bench, board_pins, stimulus},
    frames::{FrameFiles, unwritable},
    model::Model,
    panel::{Check, Setup, VirtualPanel},
    picture::PictureCheck,
    trace::Tracer,
};
use panelgen_bsp::{Target, internal::FamilyKind};
use panelgen_hdl::{
    Design,
    internal::{Button, Pace},
};
use panelgen_toolchain::Toolchain;
use std::path::Path;

/// Samples handed to the virtual panel at a time. They stay in the processor's cache.
const CHUNK: usize = 4096;

const PWM_PERIODS: u64 = 3;

/// A design, run in Verilator against the virtual panel.
#[derive(Clone, Debug)]
pub struct Simulation {
    design: Design,
    target: Option<Target>,
    frames: u32,
    real_time: bool,
    trace: bool,
    netlist: bool,
}

impl Simulation {
    /// The design behind an ideal serialiser, at exactly the panel's clock.
    pub fn ideal(design: Design) -> Self {
        Self {
            design,
            target: None,
            frames: 2,
            real_time: false,
            trace: false,
            netlist: false,
        }
    }

    /// A board's top level, with models of its primitives, at the clock that its PLL makes.
    pub fn on_board(target: Target) -> Self {
        Self {
            target: Some(target.clone()),
            ..Self::ideal(target.design().clone())
        }
    }

    /// The gate-level netlist of the very build that `flash` would load: after place and route on
    /// iCE40, and after synthesis on ECP5.
    pub fn of_netlist(target: Target) -> Self {
        Self {
            netlist: true,
            ..Self::on_board(target)
        }
    }

    /// How many frames to save. The default is 2, and the least is 1.
    #[must_use]
    pub fn frames(mut self, frames: u32) -> Self {
        self.frames = frames.max(1);
        self
    }

    /// Runs the power delays whole, instead of about 1000 times faster.
    #[must_use]
    pub fn real_time(mut self, real_time: bool) -> Self {
        self.real_time = real_time;
        self
    }

    /// Writes a waveform of the power sequence and the first lines.
    #[must_use]
    pub fn trace(mut self, trace: bool) -> Self {
        self.trace = trace;
        self
    }

    /// Runs it, and writes the pictures into `out`.
    pub fn run(&self, tools: &Toolchain, out: &Path) -> Result<Report, Error> {
        let bench = match &self.target {
            Some(target) if self.netlist => Bench::netlist(target, self.pace(), tools)?,
            _ => self.bench()?,
        };
        self.run_bench(&bench, tools, out)
    }

    #[doc(hidden)]
    pub fn pace(&self) -> Pace {
        let real = self
            .target
            .as_ref()
            .map_or(Pace::real(self.design.clock_hz()), Target::pace);
        if self.real_time {
            real
        } else {
            real.shortened(self.design.latency_seconds())
        }
    }

    #[doc(hidden)]
    pub fn bench(&self) -> Result<Bench, Error> {
        match &self.target {
            Some(target) => Bench::board(target, self.pace()),
            None => Bench::ideal(&self.design, self.pace()),
        }
    }

    /// A virtual panel on a cable that the design's options make up for.
    #[doc(hidden)]
    pub fn virtual_panel(&self, model: &Model) -> Result<VirtualPanel, Error> {
        let mut setup = Setup::new(model.ticks_per_second());
        setup.power_speedup = self.pace().speedup();
        setup.inverted.clone_from(&self.design.options().invert);
        setup.swapped_channels = self.design.options().swap_channels;
        setup.expect_power_down = self.has_button();
        Ok(VirtualPanel::new(self.design.panel(), setup)?)
    }

    /// As [`Simulation::run`], with another bench for the same design.
    #[doc(hidden)]
    pub fn run_bench(&self, bench: &Bench, tools: &Toolchain, out: &Path) -> Result<Report, Error> {
        let files = FrameFiles::new(out, self.frames)?;
        let unwritable = |cause: std::io::Error| unwritable(out, &cause);
        // The waveform grows here, and gets its name when it is whole.
        let scratch = tempfile::tempdir_in(out).map_err(unwritable)?;
        let unfinished = self.trace.then(|| scratch.path().join("trace.vcd"));
        let model = bench.start(tools, unfinished.as_deref())?;
        let mut report = self.watch(model, tools, files)?;
        if let Some(unfinished) = unfinished {
            let path = out.join("trace.vcd");
            std::fs::rename(unfinished, &path).map_err(unwritable)?;
            report.trace = Some(path);
        }
        Ok(report)
    }

    fn watch(
        &self,
        mut model: Model,
        tools: &Toolchain,
        mut files: FrameFiles,
    ) -> Result<Report, Error> {
        let mut panel = self.virtual_panel(&model)?;
        let options = self.design.options();
        let pattern = options.source.is_none().then_some(options.pattern.name());
        let mut picture =
            pattern.and_then(|pattern| PictureCheck::new(pattern, self.design.panel()));
        let mut tracer = self.trace.then(|| self.tracer(&model));
        let expected_ticks = self.expected_seconds() * model.ticks_per_second();

        let mut buffer = [0; CHUNK];
        let (mut stopping, mut shown_percent, mut last_pins) = (false, None, 0);
        // A design that has not finished in twice its time never will.
        while (model.ticks() as f64) < 2.0 * expected_ticks {
            let pressed = if stopping { stimulus::BUTTON } else { 0 };
            let samples = match &mut tracer {
                Some(tracer) => tracer.run(&mut model, pressed, &mut buffer)?,
                None => model.run(pressed, 0, &mut buffer)?,
            };
            panel.feed(samples);
            last_pins = samples.last().copied().unwrap_or(last_pins);
            while let Some(frame) = panel.take_frame() {
                picture.iter_mut().for_each(|check| check.add(&frame));
                files.save(&frame)?;
            }
            let status = panel.status();
            let has_timed_ms =
                !self.netlist || model.ticks() as f64 > 3e-3 * model.ticks_per_second();
            stopping |= files.is_full() && status.pwm_periods >= PWM_PERIODS && has_timed_ms;
            if stopping && !(status.powered && self.has_button()) {
                break;
            }
            let percent =
                (100.0 * model.ticks() as f64 / expected_ticks).min(99.0) as u32 / 10 * 10;
            if shown_percent.replace(percent) != Some(percent) {
                tools.progress(&format!("simulating: {percent} %"));
            }
        }
        let (mut findings, mut notes) = (panel.finish(), self.notes());
        if picture.is_none() {
            notes.push("There is no reference for this picture, so its pixels were not compared: look at it.".into());
        }
        let checks = &mut findings.checks;
        checks.extend(picture.map(PictureCheck::finish));
        if self.netlist {
            let is_right = last_pins & board_pins::MILLISECOND_RIGHT != 0;
            let measured = if is_right { "1 ms" } else { "another period" };
            checks.push(Check::new(
                "millisecond counter",
                is_right,
                measured,
                "1 ms",
            ));
        }
        Ok(Report {
            power_speedup: self.pace().speedup(),
            bit_times: model.ticks(),
            ..Report::new(findings, files, notes)
        })
    }

    fn has_button(&self) -> bool {
        let has = |target: &Target| {
            target
                .connections()
                .iter()
                .any(|pin| pin.signal == "button")
        };
        self.target.as_ref().is_none_or(has)
    }

    fn tracer(&self, model: &Model) -> Tracer {
        let ms = 1e-3 / self.pace().speedup() * model.ticks_per_second();
        let words =
            self.design.panel().timing().horizontal().total() / self.design.pixels_per_clock();
        Tracer::new(ms as u64, 7 * u64::from(words))
    }

    fn expected_seconds(&self) -> f64 {
        let panel = self.design.panel();
        let power_ms = panel.power().cycle_ms() + f64::from(Button::LONG_PRESS_MS);
        let video = (f64::from(self.frames) + 0.1) / panel.timing().refresh_hz();
        let pwm = (PWM_PERIODS + 1) as f64 / panel.backlight().pwm_hz;
        power_ms * 1e-3 / self.pace().speedup() + video.max(pwm).max(3e-3)
    }

    fn notes(&self) -> Vec<String> {
        let is_routed = |target: &Target| target.family_kind() == FamilyKind::Ice40;
        let mut notes = vec![match &self.target {
            Some(target) if self.netlist => format!(
                "Ran the netlist for {} {}, with Yosys' models of the logic cells and ours of the \
                 clocks and pads. That does not cover {}, gate delays or anything analogue.",
                target.board().name(),
                if is_routed(target) {
                    "after place and route"
                } else {
                    "after synthesis"
                },
                if is_routed(target) {
                    "the bitstream's packing"
                } else {
                    "place and route, the bitstream's packing"
                },
            ),
            Some(target) => format!(
                "Ran the top level for {}, with models of its primitives: {}.",
                target.board().name(),
                target.clock_summary()
            ),
            None => "Ran with an ideal serialiser at the exact clock; --board runs a board's own."
                .into(),
        }];
        let speedup = self.pace().speedup();
        if speedup > 1.0 {
            notes.push(format!(
                "Power delays ran {speedup:.0} times faster than life, and are reported at full \
                 length; --real-time runs them whole."
            ));
        }
        if speedup > 1.0 && self.netlist {
            notes.push("For that, one net was cut: the millisecond counter's output, which was timed apart.".into());
        }
        if !self.has_button() {
            notes.push("The board has no button, so the way down was not run.".into());
        }
        let options = self.design.options();
        if options.swap_channels || !options.invert.is_empty() {
            notes.push(
                "The virtual cable was crossed to match --swap-channels and --invert.".into(),
            );
        }
        notes
    }
}
