//! Small panels, and a board on a bench that a test can poke.

use fastrand::Rng;
use panelgen_bsp::{Board, Target};
use panelgen_hdl::{Design, Options};
use panelgen_panel::{Axis, Link, Mapping, Panel, PowerSequence, Timing};
use panelgen_sim::{
    Report, Simulation,
    internal::{Bench, Rig},
    panel::{Check, Frame},
};
use panelgen_toolchain::Toolchain;

pub fn tools() -> Toolchain {
    Toolchain::new().unwrap()
}

pub fn panel(line: Axis, frame: Axis, channels: u8, mapping: Mapping) -> Panel {
    let timing = Timing::new(50_000_000 * u64::from(channels), line, frame).unwrap();
    Panel::new("small", timing, Link::Lvds { channels, mapping }).unwrap()
}

/// Large enough to show every pattern's features, with a width that 8 does not divide.
pub fn small_panel(channels: u8, mapping: Mapping) -> Panel {
    panel(
        Axis::new(150, 2, 4, 6),
        Axis::new(70, 1, 2, 3),
        channels,
        mapping,
    )
}

/// Tiny and awkward: porches and syncs are often zero.
pub fn random_panel(random: &mut Rng) -> Panel {
    let channels = random.u8(1..=2);
    let mut axis = |most: u32, scale: u32| {
        let mut parts = [(); 3].map(|()| random.u32(0..6).saturating_sub(2));
        if parts == [0; 3] {
            parts[random.usize(0..3)] = 1;
        }
        let [front, sync, back] = parts.map(|part| part * scale);
        Axis::new(random.u32(1..=most) * scale, front, sync, back)
            .with_sync_active_high(random.bool())
    };
    let (line, frame) = (axis(20, channels.into()), axis(6, 1));
    panel(line, frame, channels, *random.choice(Mapping::ALL).unwrap())
}

/// A power sequence of a few milliseconds, for runs that cannot shorten it.
pub fn brisk_power() -> PowerSequence {
    let mut power = PowerSequence::default();
    for delay in [
        &mut power.vdd_rise_max_ms,
        &mut power.video_to_backlight_ms,
        &mut power.vled_rise_max_ms,
        &mut power.vled_to_pwm_ms,
        &mut power.pwm_to_enable_ms,
        &mut power.enable_off_to_pwm_off_ms,
        &mut power.pwm_off_to_vled_off_ms,
        &mut power.backlight_off_to_video_off_ms,
        &mut power.vdd_fall_max_ms,
        &mut power.off_time_ms,
    ] {
        *delay = 0.5;
    }
    power
}

pub fn design(panel: &Panel, pattern: &str) -> Design {
    let mut options = Options::default();
    options.pattern = pattern.parse().unwrap();
    Design::new(panel, options).unwrap()
}

pub fn on_board(design: Design, board: &str) -> Simulation {
    Simulation::on_board(Target::new(design, Board::open(board).unwrap()).unwrap())
}

pub fn run(simulation: &Simulation, bench: &Bench) -> Report {
    simulation
        .run_bench(bench, &tools(), tempfile::tempdir().unwrap().path())
        .unwrap()
}

pub fn failures(checks: &[Check]) -> Vec<&str> {
    checks
        .iter()
        .filter(|check| !check.passed)
        .map(|check| check.name.as_str())
        .collect()
}

#[track_caller]
pub fn assert_passes(checks: &[Check]) {
    let failed: Vec<&Check> = checks.iter().filter(|check| !check.passed).collect();
    assert!(failed.is_empty() && !checks.is_empty(), "{failed:#?}");
}

/// The simulation's bench, with a piece of its Verilog replaced.
#[track_caller]
pub fn edited(simulation: &Simulation, from: &str, to: &str) -> Bench {
    let mut bench = simulation.bench().unwrap();
    let (_, text) = bench
        .sources
        .iter_mut()
        .find(|(_, text)| text.contains(from))
        .expect(from);
    *text = text.replace(from, to);
    bench
}

/// A rig that keeps every frame.
pub struct Probe {
    pub rig: Rig,
    pub frames: Vec<Frame>,
    ticks_per_ms: f64,
}

impl Probe {
    pub fn new(simulation: &Simulation) -> Self {
        let model = simulation.bench().unwrap().start(&tools(), None).unwrap();
        Self {
            ticks_per_ms: model.ticks_per_second() * 1e-3 / simulation.pace().speedup(),
            rig: simulation.rig(model).unwrap(),
            frames: Vec::new(),
        }
    }

    /// Runs for `ms` of the sequencer's milliseconds, or until a `watched` pin changes.
    pub fn run(&mut self, held: u64, watched: u64, ms: f64) {
        let (before, end) = (
            self.rig.pins,
            self.rig.model.ticks() + (ms * self.ticks_per_ms).ceil() as u64,
        );
        self.rig.held = held;
        while self.rig.model.ticks() < end && (self.rig.pins ^ before) & watched == 0 {
            self.rig
                .step(end - self.rig.model.ticks(), watched)
                .unwrap();
            self.frames
                .extend(std::iter::from_fn(|| self.rig.panel.take_frame()));
        }
    }
}
