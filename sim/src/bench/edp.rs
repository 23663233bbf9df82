//! What eDP benches share, and the portable core behind a perfect SERDES.

use super::{Bench, drive_pins, ideal::core_signals};
use crate::{
    Error,
    panel::edp::pins::{self, PEAK_SWING_SHIFT, SETTLED_SWING_SHIFT},
};
use panelgen_hdl::{
    Design,
    internal::{Core, Pace, Style, print},
};

/// The control clock of an eDP design without a board.
pub const IDEAL_CONTROL_HZ: f64 = 12e6;

pub(super) const PACED_CLOCK: &str = include_str!("../../models/paced_clock.v");

/// Makes a tick a symbol time, and declares what the transmitters drive. The bench must also drive
/// `aux_driven` and `aux_high`.
pub(super) fn cable(oscillator_hz: f64, signals: &mut Vec<(u64, String)>) -> String {
    signals.extend((0..20).map(|bit| (1 << bit, format!("symbols[{bit}]"))));
    for bit in 0..7 {
        signals.push((1 << (SETTLED_SWING_SHIFT + bit), format!("swing[{bit}]")));
        signals.push((1 << (PEAK_SWING_SHIFT + bit), format!("swing[{}]", 8 + bit)));
    }
    signals.push((pins::AUX_DRIVEN, "aux_driven".into()));
    signals.push((pins::AUX_HIGH, "aux_high".into()));
    format!(
        "    assign multiply = 135_000_000, divide = {oscillator_hz};
    wire [19:0] symbols;
    wire [15:0] swing;
    wire aux_driven, aux_high;
    wire edp_aux_p = aux_driven ? aux_high : stimulus[5], edp_hpd = stimulus[6];
"
    )
}

/// The swing is the nominal one for each level: 400 mV, rising by half for each step.
const SERDES: &str = "    wire [5:0] power;
    wire [19:0] word0, word1;
    wire [1:0] level, emphasis;
    wire lanes_on, serial_tx, pixel_clock;
    wire [7:0] settled = 40 + 20 * level, peak = settled * (2 + emphasis) / 2;
    assign swing = {peak, settled};
    assign symbols = !lanes_on ? 0 : fast ? {word1[9:0], word0[9:0]} : {word1[19:10], word0[19:10]};
";

impl Bench {
    pub(super) fn ideal_edp(design: &Design, pace: Pace) -> Result<Self, Error> {
        let core = print(&mut Core::new(design, pace)?, &Style::named("panelgen"))?;
        let mut signals = core_signals();
        let mut body = cable(IDEAL_CONTROL_HZ, &mut signals) + SERDES;
        let mut codes = String::new();
        for lane in 0..2 {
            if lane < design.edp_lanes() {
                codes += &format!(", .codes_{lane}(word{lane})");
            } else {
                body += &format!("    assign word{lane} = 0;\n");
            }
        }
        body += &format!(
            "    paced_clock #(.HZ({:.0})) pixels (.fast(fast), .clock(pixel_clock));
    panelgen core (.control_clock(oscillator), .pixel_clock(pixel_clock), .link_clock_0(fast),
        .locked(!pll_fault), .button(button), .power(power), .serial_rx(serial_rx), .serial_tx(serial_tx),
        .hpd_0(edp_hpd), .aux_0(edp_aux_p), .edp_controls_0({{emphasis, level, lanes_on, aux_high, aux_driven}}){codes});
{}",
            design.clock_hz(),
            drive_pins(&signals)
        );
        Ok(Self::new(&body, IDEAL_CONTROL_HZ)
            .source("paced_clock.v", PACED_CLOCK)
            .source("panelgen.v", &core.text)
            .with_source_of(design))
    }
}
