//! The portable core behind a perfect serialiser, at exactly the panel's clock.

use super::{Bench, board_pins, drive_pins};
use crate::{Error, panel::pins};
use panelgen_hdl::{
    Design,
    internal::{Core, Pace, Style, print},
};

/// `fast` has an edge for each bit, so a word is seven of its edges.
const SERIALISER: &str = "    assign multiply = 7;
    assign divide = 2;
    reg [2:0] slot = 0;
    reg word_clock = 0;
    always @(posedge fast or negedge fast) begin
        slot <= slot == 0 ? 6 : slot - 1;
        word_clock <= slot == 0 || slot > 4;
    end
    wire [5:0] power;
    wire serial_tx, scl_pull, sda_pull;
    wire scl = !(scl_pull | ddc_scl_pulled), sda = !(sda_pull | ddc_sda_pulled);
";

/// The serial port, and the bits of `PowerPins`.
pub(super) fn core_signals() -> Vec<(u64, String)> {
    vec![
        (pins::PANEL_POWER, "power[0]".into()),
        (pins::BACKLIGHT_POWER, "power[3]".into()),
        (pins::BACKLIGHT_PWM, "power[4]".into()),
        (pins::BACKLIGHT_ENABLE, "power[5]".into()),
        (board_pins::SERIAL_LOW, "!serial_tx".into()),
    ]
}

impl Bench {
    /// A bench for the design without a board. For LVDS its control clock is the word clock.
    pub fn ideal(design: &Design, pace: Pace) -> Result<Self, Error> {
        if design.is_edp() {
            return Self::ideal_edp(design, pace);
        }
        let core = print(&mut Core::new(design, pace)?, &Style::named("panelgen"))?;
        let mut body = SERIALISER.to_owned();
        let mut ports = ", .serial_rx(serial_rx), .serial_tx(serial_tx), .ddc_levels_0(scl), \
            .ddc_levels_1(sda), .ddc_pulls_0(scl_pull), .ddc_pulls_1(sda_pull)"
            .to_owned();
        let mut signals = core_signals();
        signals.extend([
            (board_pins::SCL_LOW, "!scl".into()),
            (board_pins::SDA_LOW, "!sda".into()),
        ]);
        for (index, lane) in design.lvds_lanes().into_iter().enumerate() {
            body += &format!("    wire [6:0] {lane};\n");
            ports += &format!(", .words_{index}({lane})");
            signals.push((pins::plus(lane), format!("power[1] & {lane}[slot]")));
            signals.push((pins::minus(lane), format!("power[1] & ~{lane}[slot]")));
        }
        body += &format!(
            "    panelgen core (.control_clock(word_clock), .pixel_clock(word_clock), \
             .locked(!pll_fault), .button(button), .power(power){ports});\n"
        );
        body += &drive_pins(&signals);
        Ok(Self::new(&body, design.clock_hz())
            .source("panelgen.v", &core.text)
            .with_source_of(design))
    }
}
